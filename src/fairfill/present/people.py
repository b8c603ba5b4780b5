"""Each person's side of a division, in their own numbers."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from fairfill.base import Number, count
from fairfill.base.exact import in_cents
from fairfill.model import Pairs, problem_of
from fairfill.model.amounts import coin, in_whole_cents, leaves_money_aside, to_the_coin
from fairfill.model.endowments import endowments
from fairfill.model.instance import numbers_of, said
from fairfill.model.outcome import Outcome, advice_of
from fairfill.model.rules import EqualBy
from fairfill.notions import EF1, Condition
from fairfill.notions.cure import cure
from fairfill.notions.feasible_envy import usable
from fairfill.present import given
from fairfill.present.envy_left import in_feasible_terms


@dataclass(frozen=True)
class Person:
    """Amounts are in the instance's scaled units."""

    name: str
    cash: Number
    own: int
    proportional: Fraction
    maximin: tuple[Number, Number] | None  # its bounds, if it was worked out
    seen: list[Number]  # each bundle with its cash, scaled to this person's entitlement
    best_places: list[int]  # for rankings: the place of the best item in each bundle, or 0
    sentences: list[str]


class People:
    def __init__(self, result: Outcome, held: Pairs, reader: int | None = None) -> None:
        """With a `reader`, her sentences use no figure that would give away another person's values."""
        self.reader = reader
        self.result, self.held, self.legend = result, held, problem_of(result.instance).legend
        self.problem = problem = problem_of(result.instance)
        self.views = self.plain = problem.preferences.views(held)
        self.feasible = in_feasible_terms(result)
        if self.feasible:
            seen = [usable(problem, held, np.arange(problem.n), j) for j in range(problem.n)]
            self.views = replace(
                self.views, worth=np.stack([s[0] for s in seen], axis=1), best=np.stack([s[1] for s in seen], axis=1)
            )
        payments = {} if problem.rule(EqualBy).appraisals else result.payments or {}  # which are no points
        self.paid = list(in_whole_cents(payments).values()) or [Fraction(0)] * problem.n
        self.uncured = EF1.gaps(Condition(EF1), self.views, problem) > 0
        self.cash = [paid * problem.legend.scale for paid in payments.values()] or [0] * problem.n
        self.discreet = reader is not None and bool(problem.divisible or result.payments)
        # Her fair share would tell what the others already had, and a missing cost what they said.
        hidden = (endowments(problem).agents != reader).any() or numbers_of(result.instance).filled is not None
        self.secretive = reader is not None and bool(hidden)
        self.scored = said(result.instance).scale == "ranks" and not problem.legend.ordinal  # nobody gave these numbers
        self.discreet |= self.secretive or self.scored
        self.book = advice_of(result).shares

    def __getitem__(self, i: int) -> Person:
        problem, legend, weights = self.problem, self.legend, self.problem.weights.tolist()
        worth = self.views.worth[i].tolist()
        seen: list[Number] = [value + paid for value, paid in zip(worth, self.cash, strict=True)]
        if not problem.equal:
            seen = [Fraction(value * weights[i], weight) for value, weight in zip(seen, weights, strict=True)]
        places = [(problem.m + 1 - value.bit_length()) * (value > 0) for value in worth] if legend.ordinal else []
        proportional = Fraction((sum(self.plain.worth[i].tolist()) + sum(self.cash)) * weights[i], sum(weights))
        maximin = None if self.book is None else (self.book.lower[i], self.book.upper[i])
        person = Person(legend.agent(i), self.cash[i], worth[i], proportional, maximin, seen, places, [])
        person.sentences.extend([self._size(person, i), self._envy(person, i)])
        person.sentences.extend(
            [self._maximin(person, *maximin)] if maximin and not (self.secretive or self.scored) else []
        )
        return person

    def _size(self, person: Person, i: int) -> str:
        figure, have = self.legend.figure, person.own + person.cash
        if self.legend.ordinal or self.scored:
            mine = given.stated_pairs(self.result.instance, self.held)
            ranks = given.answers(self.result.instance, mine.where(mine.agents == i))[1]
            if best := min(filter(None, ranks), default=0):
                return f"The best item you get is your choice number {best}."
            return "You get nothing that you ranked." if ranks else "You get no item."
        share = "An equal share" if self.problem.equal else "Your entitlement's share"
        burden = have < 0 and person.proportional < 0
        fair = f" {share} would be {figure(-person.proportional if burden else person.proportional)}."
        if self.secretive or (self.reader is not None and self.result.payments):
            fair = ""  # it would give away the total paid to the others
        basis = "At the stated values" if given.stands_in(self.result.instance) else "By your own figures"
        if burden:
            return f"{basis} you carry a burden of {figure(-have)}.{fair}"
        if self.result.instance.kind == "approvals":
            return f"You get {count(person.own, 'item')} that you approve.{fair}"
        paid = self.paid[i]
        cash = f", including {in_cents(paid)} in cash" if paid > 0 else f", after paying {in_cents(-paid)}" * bool(paid)
        return f"{basis} you get {figure(have)}{cash}.{fair}"

    def _envy(self, person: Person, i: int) -> str:
        legend, seen = self.legend, person.seen
        envied = [j for j, value in enumerate(seen) if value > seen[i] and self.problem.may_envy(i, j)]
        allowing = "" if self.problem.equal else ", allowing for the different entitlements"
        allowing += ", counting only what you could hold" * self.feasible
        allowing += ", leaving aside those who are served before you" * self.problem.tiered
        allowing += ", leaving the money aside" * leaves_money_aside(self.problem)
        if not envied:
            return f"In your eyes no other lot is better than yours{allowing}."
        weights, last = self.problem.weights.tolist(), coin(self.problem)
        if all((seen[j] - seen[i]) * weights[j] <= last * weights[i] for j in envied):
            return f"In your eyes no other lot is better than yours, {to_the_coin(self.problem)}{allowing}."
        paying = any(self.cash)  # then money may be what she envies, and no one item explains it
        j = max(envied, key=lambda j: (self.uncured[i, j] and not paying, seen[j]))
        by = "" if legend.ordinal or self.discreet else f" by {legend.figure(seen[j] - seen[i])}"
        opening = f"You would prefer what {legend.agent(j)} gets{by}{allowing}"
        if paying:
            return f"{opening}, with the payments counted."
        item = cure(self.problem, self.held, i, j, self.feasible)
        item = item if isinstance(item, str) else f"item {item}"
        item = "that" if self.secretive and item.endswith(" already had") else item
        if self.uncured[i, j]:
            return f"{opening}, and would still do so without {item}."
        others = f" The same goes for {count(len(envied) - 1, 'other')}." if len(envied) > 1 else ""
        return f"{opening}, but only because of one item: set {item} aside and yours is at least as good.{others}"

    def _maximin(self, person: Person, low: Number, high: Number) -> str:
        have, figure = person.own + person.cash, self.legend.figure
        around = " around what is already assigned" if len(self.problem.frozen) else ""
        opening = f"If you made up the lots yourself{around}, and chose last,"
        if self.legend.ordinal:
            outcome = "no more than this" if have >= high else "more than this" if have < low else "about this"
            return f"{opening} you could be sure of {outcome}."
        sure = figure(low) if low == high else f"between {figure(low)} and {figure(high)}"
        if high < 0:
            sure = (
                f"a burden of no more than {figure(-low)}"
                if low == high
                else f"a burden of {figure(-high)} to {figure(-low)}"
            )
        verdict = " You do at least as well." if have >= high else " You get less than that." if have < low else ""
        return f"{opening} you could be sure of {sure}.{verdict}"
