"""What people write in place of a number."""

import re
from functools import cache

from fairfill.base import fold, tidy
from fairfill.files import words
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft

BLANK = frozenset({"", "-", "–", "—", "--", "$-", "$ -", "- €", "n/a", "na", "none"})
TICKS = frozenset({"✓", "✔", "✔️", "☑", "✅", "√"})
_CROSSES = frozenset({"✗", "✘", "❌", "☐"})
UNCALCULATED = "#formula without a value"  # a blank in its place would count as 0
NO_BID = ("no answer", "no response", "not entered", "no bid")
BIDS = ("eager", "yes", "willing", "maybe", "in a pinch", *NO_BID, "not willing", "no")  # from best to worst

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
            r"neutral|neither .*|indifferent|do ?n[o']t (mind|care)|ok(ay)?|meh|medium|med"
            r"|maybe|unsure|(possible )?if need(ed| be)|possible",
            rf"(somewhat|moderately|fairly)( {_GOOD}| agree)?|nice to have",
            rf"agree|(would )?like|want|yes|high|prefer(red)?|(quite )?{_GOOD}",
            rf"(very|really)( {_GOOD}| want| like)?|a lot|very high",
            rf"extremely( {_GOOD})?|strongly (agree|like|want)|(would )?love|must[ -]have|essential|definitely",
        ),
    )
)


def is_yes(key: str) -> bool:
    return key in TICKS or (key.isalpha() and words.is_a("yes", key))


def is_no(key: str) -> bool:
    return key in _CROSSES or (key.isalpha() and words.is_a("no", key))


def is_barred(cell: str) -> bool:
    return cell[:1].isalpha() and words.is_a("barred", cell)


def is_broken(cell: str) -> bool:
    """A spreadsheet's error, or a formula that was never calculated."""
    return cell == UNCALCULATED or bool(re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|Err:\d+", cell))


def bid_in(key: str) -> str:
    """ "eager" from "5 - eager"."""
    word = re.sub(r"^\d ?[-–=:.] ?", "", key)
    return word if word in BIDS else key


def listed_in(cell: str) -> list[str]:
    return [text for entry in re.split(";|\n" if re.search(";|\n", cell) else ",", cell) if (text := tidy(entry))]


@cache
def _ordinals() -> dict[str, int]:
    return {word: place for language in words.in_each_language("ordinals") for place, word in enumerate(language, 1)}


def ordinal(key: str) -> int | None:
    """3 for "3rd", "third" or "3rd choice". `key` is folded."""
    word = re.sub(r" (choice|preference|pick|option)$", "", key)
    if match := re.fullmatch(r"(\d{1,4})(st|nd|rd|th)|(?:choice|rank|#) ?(\d{1,4})", word):
        return int(match[1] or match[3])
    return _ordinals().get(word)


def place_in(heading: str) -> tuple[str, int] | None:
    """The rest of a heading such as "2nd choice" or "Wish 2", and its number."""
    text = words.plain(re.sub(r"\(.*?\)", "", heading))
    for word in text.split():
        if place := ordinal(word):
            return text.replace(word, "", 1).strip(), place
    number = re.search(r"(?<!\d)(\d\d?)(?!\d)(?:ere|eme|er|e|de|ste|a|o)?", text)
    return (text.replace(number[0], "", 1).strip(" #"), int(number[1])) if number else None


def stars(key: str) -> int | None:
    if match := re.fullmatch(r"(\d) ?(stars?|[★⭐])", key):
        return int(match[1])
    bare = key.replace(" ", "").replace("\ufe0f", "")
    return len(bare.rstrip("☆")) if re.fullmatch(r"[★⭐*♥❤]*☆*", bare) and bare else None


def likert(key: str) -> int | None:
    said = re.sub(r"^\d+ ?[-–=:.] ?| (it|this|them)\b|[.!]+$", "", key[:80])
    return next((level for level, pattern in enumerate(_LIKERT) if pattern.fullmatch(said)), None)


def named_categories(draft: Draft) -> list[str]:
    scored = [entry.rpartition("=")[0] for entry in draft.options.scores if "=" in entry]
    return [fold(name) for name in (*scored, *draft.options.approve)]


def is_entry(cell: str, draft: Draft) -> bool:
    """Whether the cell could state a preference."""
    if cell.isdigit() or numeral(cell) is not None:
        return True
    key = fold(cell)
    worded = is_yes(key) or is_no(key) or is_barred(key) or bid_in(key) in BIDS or key in named_categories(draft)
    return worded or any(scale(key) is not None for scale in (ordinal, stars, likert))
