"""Small pieces of English, and the rule for when two names are the same."""

import re
import unicodedata
from collections.abc import Iterable

STORED = "\ufdd0"  # a noncharacter that marks a cell as a workbook's own decimal, whatever the table's convention
_INVISIBLE = dict.fromkeys(map(ord, f"\u200b\u200e\u200f\u2060\ufeff\u00ad{STORED}"))
_APOSTROPHES = dict.fromkeys(map(ord, "’‘ʼ"), "'")
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SHORTEST_SLIP, _LONG_NAME, _SLIPS = 4, 10, 2  # letters: a short name with one changed is another name


def tidy(text: str) -> str:
    """A name without stray spaces, in composed Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: object) -> str:
    """Equal for names that differ only in case, spacing or Unicode form."""
    text = str(name)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_APOSTROPHES)
    return tidy(text.casefold())


def printable(name: object) -> str:
    """Text that cannot steer a terminal."""
    return CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(name))


def quote(value: object) -> str:
    text = printable(value).replace(STORED, "")
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def listing(names: Iterable[object], most: int = 8, word: str = "and") -> str:
    parts = [str(name) for name in names]
    if len(parts) > most + 1:
        parts[most:] = [f"{len(parts) - most:,} more"]
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def count(amount: int, singular: str, plural: str = "") -> str:
    return f"{amount:,} {singular if amount == 1 else plural or singular + 's'}"


def suggestion(name: object, known: Iterable[object]) -> str:
    """' Did you mean ...?' if one of `known` is close, and otherwise nothing."""
    import difflib
    import itertools

    folded = {fold(other): other for other in itertools.islice(known, 20_000)}
    near = difflib.get_close_matches(fold(name)[:200], folded, n=1)
    return f" Did you mean {quote(folded[near[0]])}?" if near else ""


def nearly_same(first: str, second: str) -> bool:
    """Whether one could be the other with a slip of the hand. A number or a single letter is no slip."""
    import difflib

    ours, theirs = (
        re.findall(
            r"[^\W_]+",
            unicodedata.normalize("NFKD", fold(x).partition("@")[0]).encode("ascii", "ignore").decode() or fold(x),
        )
        for x in (first, second)
    )
    if "".join(ours) == "".join(theirs):
        return True
    marks = [[piece for word in text for piece in re.findall(r"\d+|^\w$|^[ivx]+$", word)] for text in (ours, theirs)]
    one, other = "".join(ours), "".join(theirs)
    if marks[0] != marks[1] or min(len(one), len(other)) < _SHORTEST_SLIP or abs(len(one) - len(other)) > _SLIPS:
        return False
    kept = sum(block.size for block in difflib.SequenceMatcher(None, one, other).get_matching_blocks())
    return max(len(one), len(other)) - kept <= (1 if len(one) < _LONG_NAME else _SLIPS)
