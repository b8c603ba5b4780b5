"""The public functions against enumeration: as shipped, and with the package's own enumeration off."""

from fractions import Fraction

import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import ESTATE, FEASIBLE, RULES, STYLES, TIMETABLE, documents, randoms, requirements, unchecked_document

import fairfill
from fairfill import Instance

GOODS = [rule for rule in RULES if rule not in ("chores", "mixed")]


def of_every_kind(**options):
    return st.one_of(*(documents(**options, more=more) for more in ((), ESTATE, TIMETABLE, ESTATE + TIMETABLE)))


@pytest.fixture(autouse=True, params=["as shipped", "by search"])
def route(request):
    if request.param == "by search":
        request.getfixturevalue("no_enumeration")


@given(of_every_kind(rules=RULES), requirements())
def test_complete(document, requirement):
    completes_as_it_should(document, requirement)


@given(of_every_kind(rules=[*GOODS, "loads", "forbidden"]), requirements(FEASIBLE))
def test_feasible_envy(document, requirement):
    completes_as_it_should(document, requirement)


@given(randoms.map(unchecked_document))
def test_rules_are_refused_just_when_nothing_meets_them(document):
    if Brute(document).completions:
        completes_as_it_should(document, None)
    else:
        with pytest.raises(fairfill.InputError):
            fairfill.complete(Instance(**document))


def completes_as_it_should(document, requirement):
    brute, result = Brute(document), fairfill.complete(Instance(**document), requirement)
    good = brute.meeting(requirement)
    assert result.status == ("found" if good else "impossible")
    if good:
        assert brute.chosen(result) in good
        assert tuple(result.values.values()) == brute.own(brute.chosen(result))
    else:
        assert result.reason and result.allocation is None


@given(of_every_kind(rules=RULES), requirements(), st.randoms(use_true_random=False))
def test_check(document, requirement, rng):
    brute, instance = Brute(document), Instance(**document)
    for allocation in rng.choices(brute.completions, k=4):
        verdict = fairfill.check(instance, brute.write(allocation), requirement, parts=brute.parts(allocation))
        assert verdict.holds == brute.holds(requirement, allocation)
        for witness in verdict.witnesses:
            if witness["kind"] == "dominated":
                better, own = brute.own(brute.read(witness["allocation"], witness.get("parts"))), brute.own(allocation)
                assert better != own and all(a >= b for a, b in zip(better, own, strict=True))


@given(of_every_kind(rules=RULES), st.booleans())
def test_shares(document, classic):
    brute, shares = Brute(document), fairfill.maximin_shares(Instance(**document), classic=classic)
    for i, (agent, expected) in enumerate(zip(brute.agents, brute.shares(classic), strict=True)):
        assert shares[agent].lower == shares[agent].upper == expected
        partition = brute.read(shares[agent].partition, shares[agent].parts)
        assert partition in brute.completing(brute.nothing if classic else brute.frozen)
        assert brute.worst_bundle(i, partition) == expected


@pytest.mark.parametrize("objective", ["nash", "leximin", "total"])
@given(data=st.data(), requirement=st.sampled_from([None, None, "ef1", "mms", "ef1+po-rest", "prop1+po"]))
def test_maximize(objective, data, requirement):
    document = data.draw(of_every_kind(rules=GOODS if objective == "nash" else RULES))
    brute, result = Brute(document), fairfill.complete(Instance(**document), requirement, maximize=objective)
    good = brute.meeting(requirement)
    assert result.status == ("found" if good else "impossible")
    if good:
        chosen = brute.chosen(result)
        assert result.optimal and chosen in good
        assert brute.welfare(objective, chosen) == max(brute.welfare(objective, other) for other in good)


@given(of_every_kind(rules=RULES))
def test_recommend(document):
    brute, result = Brute(document), fairfill.recommend(Instance(**document), time_limit=None)
    pool, goods = brute.completions, all(value >= 0 for row in brute.values for value in row.values())
    assert {"ef1", "mms", "po-rest", "ef"} <= result.guarantees.keys()
    main = next(notion for notion in result.guarantees if notion in ("ef1", "fef1"))
    for notion, outcome in result.guarantees.items():
        narrower = [allocation for allocation in pool if brute.holds(notion, allocation)]
        assert outcome == ("holds" if narrower else "impossible")
        pool = narrower or pool
    if result.guarantees[main] != "holds" and result.guarantees.get("fef1") != "holds":
        assert result.reason
        if not goods:
            assert brute.chosen(result) in pool
            return
        assert result.alpha == max(brute.alpha(main, allocation) for allocation in pool)
        pool = [allocation for allocation in pool if brute.alpha(main, allocation) == result.alpha]
    chosen, objective = brute.chosen(result), "nash" if goods else "leximin"
    assert result.optimal and chosen in pool
    assert brute.welfare(objective, chosen) == max(brute.welfare(objective, other) for other in pool)


@given(of_every_kind(rules=GOODS, frozen=[0.5, 0.7]), st.sampled_from(["ef1", "prop1", "mms", "fef1"]))
def test_closest(document, notion):
    brute, result = Brute(document), fairfill.closest(Instance(**document), notion)
    assert result.optimal and isinstance(result.alpha, Fraction)
    assert brute.chosen(result) in brute.completions
    best = max(brute.alpha(notion, allocation) for allocation in brute.completions)
    assert result.alpha == best == brute.alpha(notion, brute.chosen(result))


@given(of_every_kind(rules=RULES, frozen=[0.5, 0.7], agents=[2, 3]), requirements())
def test_release(document, requirement):
    brute, result = Brute(document), fairfill.release(Instance(**document), requirement)

    def promises(allocation):
        return sorted({(i, name_of(item)) for i in brute.everyone for item in allocation[i]})

    def name_of(item):
        return item[0] if isinstance(item, tuple) else item

    pairs = promises(brute.frozen)

    def solutions(released):
        kept = tuple(frozenset(g for g in brute.frozen[i] if (i, name_of(g)) not in released) for i in brute.everyone)
        return [other for other in brute.completing(kept) if brute.holds(requirement, other, kept)]

    subsets = sorted(([p for k, p in enumerate(pairs) if bits >> k & 1] for bits in range(2 ** len(pairs))), key=len)
    fewest = next((len(subset) for subset in subsets if solutions(subset)), None)
    assert result.status == ("impossible" if fewest is None else "found")
    if fewest is not None:
        released = promises(brute.read(result.released))
        assert result.optimal and len(released) == fewest
        assert brute.chosen(result) in solutions(released)


@given(of_every_kind(rules=RULES, styles=STYLES[2:]))
def test_settle(document):
    brute, instance = Brute(document), Instance(**document)
    sums = [cash for cash in map(brute.least_cash, brute.completions) if cash is not None]
    result = fairfill.settle(instance)
    assert result.status == ("found" if sums else "impossible")
    if not sums:
        return
    generous = fairfill.settle(instance, cash=min(sums) + 7)
    for outcome, total in (result, min(sums)), (generous, min(sums) + 7):
        allocation, paid = brute.chosen(outcome), list(outcome.payments.values())
        assert outcome.optimal and allocation in brute.completions and sum(paid) == total and min(paid) >= 0
        assert brute.envy_free(allocation, paid)
    if min(sums):
        short = fairfill.settle(instance, cash=min(sums) / 2)
        assert short.status == "impossible" and short.evidence["needed"] == min(sums)


@given(of_every_kind(rules=RULES, styles=["small", "wide", "identical", "decimals"]), st.integers(0, 20), randoms)
def test_buy_out(document, cash, rng):
    """The best terms for each completion come from linear programs, which share nothing with the package."""
    brute = Brute(document)
    limits = {agent: rng.choice([0, 3, 40]) for agent in brute.agents} if rng.random() < 0.5 else True
    result = fairfill.settle(Instance(**document), cash, pay_in=limits)
    terms = [best for allocation in brute.completions if (best := brute.buy_out(allocation, cash, limits))]
    assert result.status == ("found" if terms else "impossible")
    if terms:
        chosen, paid = brute.chosen(result), list(result.payments.values())
        assert result.optimal and chosen in brute.completions and sum(paid) == cash and brute.envy_free(chosen, paid)
        assert limits is True or all(-amount <= limits[agent] for agent, amount in result.payments.items())
        level = min((own + amount) / w for own, amount, w in zip(brute.own(chosen), paid, brute.weights, strict=True))
        assert level == pytest.approx(max(terms)[0], abs=1e-5)
        least = min(paid_in for reached, paid_in in terms if reached > level - 1e-6)
        assert -sum(min(amount, 0) for amount in paid) == pytest.approx(least, abs=1e-4)


@given(documents(frozen=[0.6, 0.8], agents=[3, 4]), st.sampled_from(["ef1", "mms", "prop1", "ef"]))
def test_the_group_in_a_reason_is_a_smallest_that_conflicts(document, notion):
    brute, result = Brute(document), fairfill.complete(Instance(**document), notion)
    if result.status == "impossible":
        contented = [{i for i in brute.everyone if brute.content(notion, a, i)} for a in brute.completions]
        groups = [{i for i in brute.everyone if bits >> i & 1} for bits in range(2 ** len(brute.agents))]
        conflicting = [group for group in groups if not any(group <= content for content in contented)]
        named = {brute.agents.index(agent) for agent in result.evidence["agents"]}
        assert named in conflicting and len(named) == min(map(len, conflicting))
