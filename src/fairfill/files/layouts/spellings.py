"""Choices that are typed by hand: "Robotics." and "Robtics" are likely Robotics, but that is a guess."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from fairfill.base import fold, listing, quote
from fairfill.base.words import nearly_same
from fairfill.files.draft import Draft
from fairfill.files.layouts.naming import same_names
from fairfill.model.notes import Setting

_COMPARED = 400  # names; in a longer list they were not typed by hand


def spellings(picks: Sequence[tuple[int, str]], draft: Draft) -> dict[str, str]:
    """The name that each folded text stands for. `picks` has who typed each."""
    typed, same = Counter(text for _, text in picks), same_names(draft)
    names = {fold(text): text for text, _ in reversed(typed.most_common())}
    choosers: dict[str, set[int]] = {}
    for person, text in picks:
        choosers.setdefault(fold(text), set()).add(person)
    # The spelling of a further table is the right one, and otherwise the commoner.
    ranked = sorted(choosers, key=lambda key: (key not in draft.elsewhere, -len(choosers[key]), len(key)))
    for k, key in enumerate(ranked if len(ranked) <= _COMPARED else ()):
        earlier = (other for other in ranked[:k] if fold(names[other]) == other and not choosers[key] & choosers[other])
        if (
            key in same
            or key in draft.elsewhere
            or not (usual := next((x for x in earlier if nearly_same(key, x)), None))
        ):
            continue
        text, other = names[key], names[usual]
        merging, keeping = Setting("same", f"{text}={other}"), Setting("same", f"{text}={text}")
        lettered = [[letter for letter in each if letter.isalnum()] for each in (key, usual)]
        if usual in draft.elsewhere or lettered[0] == lettered[1] or 2 * len(choosers[key]) <= len(choosers[usual]):
            names[key] = other
            draft.guess(f"{quote(text)} is taken to be {quote(other)}.", merging, "it is another", keeping)
        else:
            both = listing(map(quote, (text, other)))
            draft.guess(f"{both} are taken as two, though they are nearly the same.", keeping, "they are one", merging)
    draft.honoured.add("same")
    return names | {key: names.get(fold(right), right) for key, right in same.items() if key in names}
