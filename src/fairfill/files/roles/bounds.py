"""A bound such as "Max credits" takes two lines. This finds the other by its heading."""

from __future__ import annotations

from dataclasses import replace

from fairfill.files import words
from fairfill.files.roles.facts import RawFact


def measure_in(heading: str) -> str:
    """ "credit" in "Max credits"."""
    kept = (
        word for word in words.plain(words.without_unit(heading)).split() if words.hint(word) not in ("most", "fewest")
    )
    return " ".join(word.removesuffix("s") for word in kept if not words.mentions("cap", word))


def pair_bounds(listed: list[RawFact]) -> list[RawFact]:
    """A line that a bound names holds sizes, whatever else it was taken for."""
    measures = {measure_in(fact.part.heading) for fact in listed if fact.part.role in ("max-credits", "min-credits")}

    def holds_sizes(fact: RawFact) -> bool:
        spare = fact.about == "item" and fact.part.role in ("appraisal", "description") and not fact.shared
        return spare and measure_in(fact.part.heading) in measures

    return [fact._replace(part=replace(fact.part, role="credits")) if holds_sizes(fact) else fact for fact in listed]
