"""The public functions against enumeration: as shipped, and with the package's own enumeration off."""

from fractions import Fraction

import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import RULES, STYLES, documents, requirements

import fairfill
from fairfill import Instance

GOODS = [rule for rule in RULES if rule not in ("chores", "mixed")]


@pytest.fixture(autouse=True, params=["as shipped", "by search"])
def route(request):
    if request.param == "by search":
        request.getfixturevalue("no_enumeration")


@given(documents(rules=RULES), requirements())
def test_complete(document, requirement):
    brute, result = Brute(document), fairfill.complete(Instance(**document), requirement)
    good = brute.meeting(requirement)
    assert result.status == ("found" if good else "impossible")
    if good:
        assert brute.read(result.allocation) in good
        assert tuple(result.values.values()) == brute.own(brute.read(result.allocation))
    else:
        assert result.reason and result.allocation is None


@given(documents(rules=RULES), requirements(), st.randoms(use_true_random=False))
def test_check(document, requirement, rng):
    brute, instance = Brute(document), Instance(**document)
    for allocation in rng.choices(brute.completions, k=4):
        verdict = fairfill.check(instance, brute.write(allocation), requirement)
        assert verdict.holds == brute.holds(requirement, allocation)
        for witness in verdict.witnesses:
            if witness["kind"] == "dominated":
                better, own = brute.own(brute.read(witness["allocation"])), brute.own(allocation)
                assert better != own and all(a >= b for a, b in zip(better, own, strict=True))


@given(documents(rules=RULES), st.booleans())
def test_shares(document, classic):
    brute, shares = Brute(document), fairfill.maximin_shares(Instance(**document), classic=classic)
    for i, (agent, expected) in enumerate(zip(brute.agents, brute.shares(classic), strict=True)):
        assert shares[agent].lower == shares[agent].upper == expected
        partition = brute.read(shares[agent].partition)
        assert partition in brute.completing(brute.nothing if classic else brute.frozen)
        assert brute.worst_bundle(i, partition) == expected


@pytest.mark.parametrize("objective", ["nash", "leximin", "total"])
@given(data=st.data(), requirement=st.sampled_from([None, None, "ef1", "mms", "ef1+po-rest", "prop1+po"]))
def test_maximize(objective, data, requirement):
    document = data.draw(documents(rules=GOODS if objective == "nash" else RULES))
    brute, result = Brute(document), fairfill.complete(Instance(**document), requirement, maximize=objective)
    good = brute.meeting(requirement)
    assert result.status == ("found" if good else "impossible")
    if good:
        chosen = brute.read(result.allocation)
        assert result.optimal and chosen in good
        assert brute.welfare(objective, chosen) == max(brute.welfare(objective, other) for other in good)


@given(documents(rules=RULES))
def test_recommend(document):
    brute, result = Brute(document), fairfill.recommend(Instance(**document), time_limit=None)
    pool, goods = brute.completions, all(value >= 0 for row in brute.values for value in row.values())
    for notion in "ef1", "mms", "po-rest", "ef":
        narrower = [allocation for allocation in pool if brute.holds(notion, allocation)]
        assert result.guarantees[notion] == ("holds" if narrower else "impossible")
        if notion == "ef1" and not narrower:
            assert result.reason
            if not goods:
                assert brute.read(result.allocation) in pool
                return
            assert result.alpha == max(brute.alpha("ef1", allocation) for allocation in pool)
            narrower = [allocation for allocation in pool if brute.alpha("ef1", allocation) == result.alpha]
        pool = narrower or pool
    chosen, objective = brute.read(result.allocation), "nash" if goods else "leximin"
    assert result.optimal and chosen in pool
    assert brute.welfare(objective, chosen) == max(brute.welfare(objective, other) for other in pool)


@given(documents(rules=GOODS, frozen=[0.5, 0.7]), st.sampled_from(["ef1", "prop1", "mms"]))
def test_closest(document, notion):
    brute, result = Brute(document), fairfill.closest(Instance(**document), notion)
    assert result.optimal and isinstance(result.alpha, Fraction)
    assert brute.read(result.allocation) in brute.completions
    best = max(brute.alpha(notion, allocation) for allocation in brute.completions)
    assert result.alpha == best == brute.alpha(notion, brute.read(result.allocation))


@given(documents(rules=RULES, frozen=[0.5, 0.7], agents=[2, 3]), requirements())
def test_release(document, requirement):
    brute, result = Brute(document), fairfill.release(Instance(**document), requirement)
    pairs = [(i, item) for i in brute.everyone for item in sorted(brute.frozen[i])]

    def solutions(released):
        kept = tuple(frozenset(g for g in brute.frozen[i] if (i, g) not in released) for i in brute.everyone)
        return [other for other in brute.completing(kept) if brute.holds(requirement, other, kept)]

    subsets = sorted(([p for k, p in enumerate(pairs) if bits >> k & 1] for bits in range(2 ** len(pairs))), key=len)
    fewest = next((len(subset) for subset in subsets if solutions(subset)), None)
    assert result.status == ("impossible" if fewest is None else "found")
    if fewest is not None:
        released = [(brute.agents.index(agent), g) for agent, bundle in result.released.items() for g in bundle]
        assert result.optimal and len(released) == fewest
        assert brute.read(result.allocation) in solutions(released)


@given(documents(rules=RULES, styles=STYLES[2:]))
def test_settle(document):
    brute, instance = Brute(document), Instance(**document)
    sums = [cash for cash in map(brute.least_cash, brute.completions) if cash is not None]
    result = fairfill.settle(instance)
    assert result.status == ("found" if sums else "impossible")
    if not sums:
        return
    generous = fairfill.settle(instance, cash=min(sums) + 7)
    for outcome, total in (result, min(sums)), (generous, min(sums) + 7):
        allocation, paid = brute.read(outcome.allocation), list(outcome.payments.values())
        assert outcome.optimal and allocation in brute.completions and sum(paid) == total and min(paid) >= 0
        for i in brute.everyone:
            seen = [(brute.worth(i, allocation[j]) + paid[j]) / brute.weights[j] for j in brute.everyone]
            assert seen[i] == max(seen)
    if min(sums):
        short = fairfill.settle(instance, cash=min(sums) / 2)
        assert short.status == "impossible" and short.evidence["needed"] == min(sums)


@given(documents(frozen=[0.6, 0.8], agents=[3, 4]), st.sampled_from(["ef1", "mms", "prop1", "ef"]))
def test_the_group_in_a_reason_is_a_smallest_that_conflicts(document, notion):
    brute, result = Brute(document), fairfill.complete(Instance(**document), notion)
    if result.status == "impossible":
        contented = [{i for i in brute.everyone if brute.content(notion, a, i)} for a in brute.completions]
        groups = [{i for i in brute.everyone if bits >> i & 1} for bits in range(2 ** len(brute.agents))]
        conflicting = [group for group in groups if not any(group <= content for content in contented)]
        named = {brute.agents.index(agent) for agent in result.evidence["agents"]}
        assert named in conflicting and len(named) == min(map(len, conflicting))
