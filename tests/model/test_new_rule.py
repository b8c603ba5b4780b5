"""A rule defined in one place is safe: methods that have never heard of it stand aside."""

import itertools

import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import randoms

from fairfill import Instance, complete
from fairfill.base import thresholds
from fairfill.model.rules import RULES, Rule


class NotBoth(Rule):
    """The first two items go to different people, and the first to the later of them."""

    key = "not_both"

    def __init__(self, given, legend):
        self.given = bool(given)
        self.agents = [legend.agents.get(name) for name in "abc"]
        self.w, self.x = map(legend.items.get, "wx")

    def write(self, legend):
        return self.given

    @property
    def in_force(self):
        return self.given

    def violations(self, held, legend):
        if self.given and (held.owner[self.w], held.owner[self.x]) in itertools.combinations_with_replacement(
            self.agents, 2
        ):
            yield "The first item comes too early."

    def encode(self, program):
        for i, j in itertools.combinations_with_replacement(self.agents, 2):
            program.clause([~program.takes[i, self.w], ~program.takes[j, self.x]])


@pytest.mark.parametrize("search", [False, True])
@given(randoms, st.sampled_from(["ef1", "prop1", "mms", "ef", "ef1+po"]), st.sampled_from([1, 9]))
def test_a_new_rule_binds_every_answer(search, rng, requirement, top):
    items = list("wxyz")
    document = {"items": items, "valuations": {a: {g: rng.randint(0, top) for g in items} for a in "abc"}}
    brute = Brute(document)
    everything = brute.completing(brute.nothing)
    place = {a: {g: i for i, bundle in enumerate(a) for g in bundle} for a in everything}
    brute.completing = lambda frozen: [a for a in everything if place[a]["w"] > place[a]["x"]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(RULES, NotBoth.key, NotBoth)
        patch.setattr(thresholds, "LISTED_COMPLETIONS", 0 if search else thresholds.LISTED_COMPLETIONS)
        result = complete(Instance(**document, not_both=True), requirement, "total")
    good = brute.meeting(requirement)
    assert result.status == ("found" if good else "impossible")
    assert not good or sum(result.values.values()) == max(sum(brute.own(a)) for a in good)
