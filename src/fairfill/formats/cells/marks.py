"""What people write in place of a number."""

import re

from fairfill.base import fold
from fairfill.formats.cells.numerals import numeral
from fairfill.formats.draft import Draft

BLANK = frozenset({"", "-", "–", "—", "--", "$-", "$ -", "- €", "n/a", "na", "none"})
TICKS = frozenset({"✓", "✔", "✔️", "☑", "✅", "√"})
YES = TICKS | {"yes", "y", "true", "x", "ja", "oui", "sí", "si", "wahr", "vrai"}
NO = frozenset({"no", "n", "false", "✗", "✘", "❌", "☐", "nein", "non", "falsch", "faux"})
BARRED = frozenset(
    {"forbidden", "conflict", "conflicts", "coi", "conflict of interest", "cannot", "can't", "never", "excluded"}
)
NO_BID = ("no answer", "no response", "not entered", "no bid")
BIDS = ("eager", "yes", "willing", "maybe", "in a pinch", *NO_BID, "not willing", "no")  # from best to worst

_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_GOOD = "(interested|interesting|interest|keen|important|willing|likely|happy|satisfied|attached|desirable|good|much)"
# From worst to best. Only wanting is graded: "very hard" could run either way, so it is refused.
_LIKERT = tuple(
    map(
        re.compile,
        (
            rf"not at all( {_GOOD})?|not {_GOOD} at all|no interest|strongly dis(agree|like)|hate|(very"
            rf"|extremely) (un|dis){_GOOD}|very low|definitely not",
            rf"dis(agree|like)|(not |un|dis){_GOOD}|no|do ?n[o']t (want|like)|not wanted"
            r"|(would )?rather not|low|no thanks",
            rf"not (very|so|really)( {_GOOD})?|(somewhat|slightly) (un|dis)({_GOOD}|agree|like)",
            rf"(slightly|a little|a bit)( {_GOOD})?",
            r"neutral|neither .*|indifferent|do ?n[o']t (mind|care)|ok(ay)?|meh|medium|maybe|unsure",
            rf"(somewhat|moderately|fairly)( {_GOOD}| agree)?|nice to have",
            rf"agree|(would )?like|want|yes|high|(quite )?{_GOOD}",
            rf"(very|really)( {_GOOD}| want| like)?|a lot|very high",
            rf"extremely( {_GOOD})?|strongly (agree|like|want)|(would )?love|must[ -]have|essential|definitely",
        ),
    )
)


def ordinal(key: str) -> int | None:
    """3 for "3rd", "third" or "3rd choice". `key` is folded."""
    word = re.sub(r" (choice|preference|pick|option)$", "", key)
    if match := re.fullmatch(r"(\d{1,4})(st|nd|rd|th)|(?:choice|rank|#) ?(\d{1,4})", word):
        return int(match[1] or match[3])
    return _ORDINALS.index(word) + 1 if word in _ORDINALS else None


def stars(key: str) -> int | None:
    if match := re.fullmatch(r"(\d) ?(stars?|[★⭐])", key):
        return int(match[1])
    bare = key.replace(" ", "").replace("\ufe0f", "")
    return len(bare.rstrip("☆")) if re.fullmatch(r"[★⭐*♥❤]*☆*", bare) and bare else None


def likert(key: str) -> int | None:
    words = re.sub(r"^\d+ ?[-–=:.] ?| (it|this|them)\b|[.!]+$", "", key[:80])
    return next((level for level, pattern in enumerate(_LIKERT) if pattern.fullmatch(words)), None)


def named_categories(draft: Draft) -> list[str]:
    scored = [entry.rpartition("=")[0] for entry in draft.options.scores if "=" in entry]
    return [fold(name) for name in (*scored, *draft.options.approve)]


def is_entry(cell: str, draft: Draft) -> bool:
    """Whether the cell could state a preference."""
    if cell.isdigit() or numeral(cell) is not None:
        return True
    key = fold(cell)
    worded = key in YES or key in NO or key in BARRED or key in BIDS or key in named_categories(draft)
    return worded or any(scale(key) is not None for scale in (ordinal, stars, likert))
