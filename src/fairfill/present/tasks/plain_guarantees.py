"""What is guaranteed, in one or two sentences that need no theory."""

from __future__ import annotations

from fairfill.model import problem_of
from fairfill.model.amounts import leaves_money_aside
from fairfill.model.outcome import Outcome

# The strongest that holds is the one that is said.
_ENVY = {
    "ef": "nobody would rather have what another gets",
    "fef": "nobody would rather have what they could take of another's share",
    "efx": "any envy would end if even the least item were set aside",
    "efm": "any envy comes down to one item, and no money goes to anyone who is envied",
    "ef1": "any envy comes down to one item",
    "fef1": "any envy, for what one could take oneself, comes down to one item",
}
_OF_WHOLE_LOTS = ("ef", "fef")


def plain_guarantees(result: Outcome, task: str) -> list[str]:
    problem = problem_of(result.instance)
    holding = {name for name, outcome in result.guarantees.items() if outcome == "holds"}
    one_each = problem.loads.max(initial=0) <= 1  # then "up to one item" says nothing
    envy = next(
        (text for name, text in _ENVY.items() if name in holding and (name in _OF_WHOLE_LOTS or not one_each)), ""
    )
    if envy and problem.tiered:
        envy = f"leaving aside those who are served before them, {envy}"
    elif envy and not problem.equal:
        envy = f"allowing for the unequal shares, {envy}"
    if envy and leaves_money_aside(problem):
        envy = f"leaving the money aside, {envy}"
    sentences = [f"{envy[:1].upper()}{envy[1:]}."] * bool(envy)
    if "appraised-ef1" in holding and "appraised-ef" not in holding:
        sentences.insert(0, "At the appraisals, no lot is ahead of another by more than one item.")
    if holding & {"po", "po-rest"}:
        rest = " of what was not already assigned" * bool(len(problem.frozen) and "po" not in holding)
        sentences.append(f"No exchange{rest} could help anyone without hurting someone else.")
    elif "mms" in holding and task not in ("places", "reviews"):
        sentences.append("Each gets at least what they could be sure of by making up the shares and choosing last.")
    return sentences
