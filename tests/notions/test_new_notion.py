"""A notion defined in one place is parsed, solved, checked and explained."""

import numpy as np
import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import documents

from fairfill import Instance, check, complete
from fairfill.notions import NOTIONS, Breach, Notion


class Something(Notion):
    name, label = "something", "Something"
    meaning, claim = "everyone gets something that they want", "gets something that they want"

    def breach(self, condition, case, held):
        agents = np.flatnonzero((case.problem.preferences.own(held) <= 0) & condition.mask(case.problem.n))
        return Breach(agents, [1] * len(agents)) if len(agents) else None

    def complaint(self, agent, other, by):
        return f"{agent} gets nothing that they want"


@pytest.fixture(autouse=True, params=["as shipped", "by search"])
def registered(request, monkeypatch):
    monkeypatch.setitem(NOTIONS, "something", Something())
    if request.param == "by search":
        request.getfixturevalue("no_enumeration")


@given(documents(agents=[2, 3], rules=["forbidden", "chores"]), st.sampled_from(["", "+ef1", "+po"]))
def test_it_is_solved(document, more):
    document["frozen"] = {}
    brute = Brute(document)
    if len(brute.completions) > 100:  # with no encoding, the program rules candidates out one at a time
        return
    good = [a for a in brute.meeting(more[1:]) if min(brute.own(a)) > 0]
    result = complete(Instance(**document), f"something{more}")
    assert brute.read(result.allocation) in good if good else result.status == "impossible"


def test_it_is_checked_and_explained():
    instance = Instance(valuations={"Ana": {"x": 1}, "Ben": {"x": 2}, "Cy": {"y": 1}})
    assert "Something: Ben gets nothing that they want." in str(
        check(instance, {"Ana": ["x"], "Cy": ["y"]}, "something")
    )
    result = complete(instance, "something")
    assert "each of Ana and Ben gets something that they want" in result.reason
    assert str(result).startswith("No division exists in which everyone gets something that they want (Something).")
