"""Checks a proof that no completion of an instance meets a requirement.

    python check.py INSTANCE.json PROOF.json

The exit status is 0 if the proof is sound, and otherwise 1. This file needs only Python's standard library. It works in
exact fractions, derives every inequality from the instance, and searches for nothing.

A proof is a tree of cases, written out in the order in which it is walked. In each case every item has some people who
may still get it. A `split` makes two cases of one. A `sum` or a `trade` shows that a case holds no fair completion.
"""

import json
import re
import sys
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import Any

MOST_BYTES = 64 * 2**20
MOST_WORK = 20_000_000  # cells of inequalities that are added up, and of cases that are copied; a few minutes
MOST_DIGITS = 2000  # in one number
NUMBER = re.compile(r"[-+]?\d+(/\d+|(\.\d+)?([eE][-+]?\d{1,3})?)")
PREFERENCES = ("valuations", "approvals", "rankings")
UNDERSTOOD = (*PREFERENCES, "items", "frozen", "forbidden", "weights")
IRRELEVANT = ("$schema", "version", "stated", "appraisals", "equal_by", "sale_prices")  # no notion here reads these
# Each notion, with the claims that may be used when it is required: a stronger notion implies the weaker ones.
CLAIMS = {
    "ef": {"ef", "efx", "ef1"},
    "efx": {"efx", "ef1"},
    "ef1": {"ef1"},
    "prop": {"prop", "prop1"},
    "prop1": {"prop1"},
    "mms": {"mms"},
    "po": {"po", "po-rest"},
    "po-rest": {"po-rest"},
}

Case = dict[str, frozenset[str]]  # for each item, who may still get it


class Rejected(Exception):
    """Why the proof shows nothing."""


def demand(holds: object, complaint: str) -> None:
    if not holds:
        raise Rejected(complaint)


def number(given: object) -> Fraction:
    text = str(given)
    demand(len(text) <= MOST_DIGITS and NUMBER.fullmatch(text), f"{text[:40]!r} is no number of a usable size")
    return Fraction(text)


class Instance:
    """Names are compared as text. An item that is forbidden to everybody goes to nobody, and is left out."""

    def __init__(self, document: dict[str, Any]) -> None:
        for key, entry in document.items():
            demand(key in UNDERSTOOD + IRRELEVANT or entry in (None, {}, []), f"proofs do not cover {key!r}")
        kinds = [kind for kind in PREFERENCES if document.get(kind) is not None]
        demand(len(kinds) == 1, "the instance needs exactly one of valuations, approvals and rankings")
        rows = document[kinds[0]]
        rows = {str(i): row for i, row in (rows.items() if isinstance(rows, dict) else enumerate(rows))}
        self.agents = list(rows)
        stated = {agent: self._values(kinds[0], row, document.get("items")) for agent, row in rows.items()}
        mentioned = list(dict.fromkeys(item for row in stated.values() for item in row))
        frozen, self.forbidden = (self._pairs(document.get(key) or {}) for key in ("frozen", "forbidden"))
        items = mentioned if document.get("items") is None else list(map(str, document["items"]))
        named = {*mentioned, *(item for _, item in frozen | self.forbidden)}
        demand(len(set(items)) == len(items) and named <= set(items), "the instance must list each item once")
        self.values = {agent: defaultdict(Fraction, row) for agent, row in stated.items()}
        self.frozen = {item: agent for agent, item in frozen}
        demand(len(self.frozen) == len(frozen) and not frozen & self.forbidden, "the frozen items break a rule")
        takers = {g: frozenset(i for i in self.agents if (i, g) not in self.forbidden) for g in items}
        self.everything: Case = {
            g: frozenset([self.frozen[g]]) if g in self.frozen else x for g, x in takers.items() if x
        }
        weights = {str(agent): number(weight) for agent, weight in (document.get("weights") or {}).items()}
        demand(set(weights) <= set(rows) and all(w > 0 for w in weights.values()), "the weights must be above 0")
        self.weights = {agent: weights.get(agent, Fraction(1)) for agent in self.agents}

    @staticmethod
    def _values(kind: str, row: Any, items: list[Any] | None) -> dict[str, Fraction]:
        if kind == "approvals":
            return {str(item): Fraction(1) for item in row}
        if kind == "rankings":
            return {str(item): Fraction(2 ** (len(row) - rank)) for rank, item in enumerate(row, 1)}
        cells = row.items() if isinstance(row, dict) else zip(items or range(len(row)), row, strict=True)
        return {str(item): number(value) for item, value in cells}

    def _pairs(self, bundles: dict[Any, list[Any]]) -> set[tuple[str, str]]:
        demand(all(str(agent) in self.agents for agent in bundles), "the instance names somebody who has no values")
        return {(str(agent), str(item)) for agent, items in bundles.items() for item in items}


class Inequality:
    """`constant` plus the `gains` of the pairs that are held is at least 0, in every completion that is fair."""

    def __init__(self) -> None:
        self.constant = Fraction(0)
        self.gains: dict[tuple[str, str], Fraction] = defaultdict(Fraction)

    def add(self, other: "Inequality", multiplier: Fraction) -> None:
        self.constant += multiplier * other.constant
        for pair, gain in other.gains.items():
            self.gains[pair] += multiplier * gain

    def most(self, case: Case) -> Fraction:
        """With each item going to whoever makes it largest."""
        return self.constant + sum(max(self.gains[agent, item] for agent in case[item]) for item in case)


def work(steps: list[dict[str, Any]], agents: int, items: int) -> int:
    return sum(items * (2 * len(step["sum"]) + agents) if "sum" in step else items // 20 + 1 for step in steps)


class Checker:
    def __init__(self, instance: Instance, proof: dict[str, Any]) -> None:
        self.instance, self.proof = instance, proof
        required = [name.strip() for name in proof["requirement"].lower().split("+")]
        demand(set(required) <= set(CLAIMS), f"proofs do not cover the requirement {proof['requirement'][:40]!r}")
        self.allowed = set[str]().union(*(CLAIMS[name] for name in required))
        self.shares = {agent: self.share(agent, lots) for agent, lots in proof.get("shares", {}).items()}

    def run(self) -> None:
        steps = self.proof["steps"]
        cost = work(steps, len(self.instance.agents), len(self.instance.everything))
        demand(cost <= MOST_WORK, "the proof is too long to check")
        waiting = [self.instance.everything]
        for place, step in enumerate(steps, 1):
            demand(waiting, f"step {place} comes after the last case is closed")
            try:
                waiting += self.take(step, waiting.pop())
            except Rejected as complaint:
                raise Rejected(f"step {place}: {complaint}") from None
        demand(not waiting, "the proof ends with a case still open")

    def take(self, step: dict[str, Any], case: Case) -> list[Case]:
        """The cases that are left of this one, with the next to be taken last."""
        ((kind, content),) = step.items()
        if kind == "split":
            agent, item = content
            demand(agent in self.instance.agents, f"there is no {agent!r}")
            return [case | {item: case[item] - {agent}}, case | {item: case[item] & {agent}}]
        demand(kind in ("sum", "trade"), f"{kind[:40]!r} is no kind of step")
        if all(case.values()):  # otherwise some item has nowhere to go, and the case is empty
            self.check_sum(content, case) if kind == "sum" else self.check_trade(content, case)
        return []

    def check_sum(self, terms: list[dict[str, Any]], case: Case) -> None:
        total = Inequality()
        for term in terms:
            multiplier = number(term["times"])
            demand(multiplier >= 0 and multiplier.denominator == 1, "a multiplier must be a whole number, 0 or more")
            total.add(self.inequality(term, case), multiplier)
        demand(total.most(case) < 0, "some allocation in this case meets the sum")

    def check_trade(self, takers: dict[str, str], case: Case) -> None:
        """Whatever happens to the other items, this trade would help somebody and hurt nobody."""
        instance, gains = self.instance, defaultdict[str, Fraction](Fraction)
        demand("po-rest" in self.allowed, "a trade shows nothing unless efficiency is required")
        for item, taker in takers.items():
            demand(len(case[item]) == 1, f"it is not yet settled who has {item!r}")
            demand("po" in self.allowed or item not in instance.frozen, f"{item!r} is frozen")
            demand((taker, item) not in instance.forbidden, f"{item!r} is forbidden to {taker!r}")
            (giver,) = case[item]
            gains[taker] += instance.values[taker][item]
            gains[giver] -= instance.values[giver][item]
        demand(min(gains.values(), default=0) >= 0 < max(gains.values(), default=0), "the trade hurts, or helps nobody")

    def share(self, agent: str, lots: dict[str, str]) -> Fraction:
        """Her maximin share is at least her value for the worst lot of any completion."""
        instance = self.instance
        demand(all(lots.get(g) in takers for g, takers in instance.everything.items()), "a share needs a completion")
        worth = dict.fromkeys(instance.agents, Fraction(0))
        for item in instance.everything:
            worth[lots[item]] += instance.values[agent][item]
        return min(worth[j] * instance.weights[agent] / instance.weights[j] for j in instance.agents)

    def inequality(self, term: dict[str, Any], case: Case) -> Inequality:
        """In the units of the agent whose claim it is: what she has, less what she is owed."""
        claim, agent, instance = term["claim"], term["of"], self.instance
        demand(claim in self.allowed - {"po", "po-rest"}, f"the requirement does not imply {str(claim)[:40]!r}")
        values, found = instance.values[agent], Inequality()
        for item in case:
            found.gains[agent, item] += values[item]
        if claim == "mms":
            found.constant -= self.shares[agent]
        elif claim in ("prop", "prop1"):
            self.proportional(found, term, case)
        else:
            self.envy(found, term, case)
        return found

    def proportional(self, found: Inequality, term: dict[str, Any], case: Case) -> None:
        agent, instance = term["of"], self.instance
        values = instance.values[agent]
        found.constant -= sum(values[item] for item in case) * instance.weights[agent] / sum(instance.weights.values())
        if term["claim"] == "prop1":
            # One good that she lacks, or one chore of hers, is excused. See `envy` for this bound on the largest.
            level = Fraction(0) if term.get("item") is None else abs(values[term["item"]])
            found.constant += level
            for item in case:
                excess = max(abs(values[item]) - level, Fraction(0))
                found.constant += excess if values[item] > 0 else 0
                found.gains[agent, item] += -excess if values[item] > 0 else excess

    def envy(self, found: Inequality, term: dict[str, Any], case: Case) -> None:
        agent, other, instance = term["of"], term["against"], self.instance
        demand(agent != other, "nobody envies herself")
        values, ratio = instance.values[agent], instance.weights[agent] / instance.weights[other]

        def relief(item: str) -> tuple[str, Fraction]:
            """Who must hold the item for its removal to ease the envy, and by how much that does."""
            return (other, values[item] * ratio) if values[item] > 0 else (agent, -values[item])

        for item in case:
            found.gains[other, item] -= values[item] * ratio
        if term["claim"] == "efx":
            holder, amount = relief(term["item"])
            demand(amount > 0 and case[term["item"]] == {holder}, f"{holder!r} must be known to have the item")
            found.constant += amount
        elif term["claim"] == "ef1":
            # For any level of 0 or more, the largest relief is at most that level plus each relief's excess over it.
            level = Fraction(0) if term.get("item") is None else relief(term["item"])[1]
            found.constant += level
            for item in case:
                holder, amount = relief(item)
                found.gains[holder, item] += max(amount - level, Fraction(0))


def complaint_about(instance: Any, proof: Any) -> str | None:
    """None if the proof shows that no completion of the instance meets its requirement."""
    try:
        Checker(Instance(instance), proof).run()
    except Rejected as complaint:
        return str(complaint)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        return f"the proof or the instance is malformed, or names something unknown ({repr(error)[:100]})"
    return None


def load(path: str) -> Any:
    with Path(path).open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    demand(len(data) <= MOST_BYTES, f"{path} is too large")
    return json.loads(data, parse_float=str)


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        print("Usage: python check.py INSTANCE.json PROOF.json")
        return 1
    try:
        instance, proof = map(load, arguments)
        complaint = complaint_about(instance, proof)
    except (Rejected, OSError, ValueError, RecursionError) as error:
        complaint = str(error)
    if complaint is None:
        print(f"Verified: no completion meets {proof['requirement']!a}.")
    else:
        print(f"Rejected: {ascii(complaint)[1:-1]}.")
    return int(complaint is not None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
