"""Numbers as people type them. The decimal mark is decided once, from all the cells."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fairfill.base import InputError, Number, exact, quote, tidy
from fairfill.base.words import STORED
from fairfill.files.cells.number_formats import CURRENCY_CODES
from fairfill.files.draft import Draft, Unreadable
from fairfill.model.notes import Setting

_UNIT = rf"(?:[A-Z]{{0,2}}[$€£¥₹₪₩₽₺¢]|{CURRENCY_CODES}|Kč|Ft|Fr\.?|kr\.?|zł|Rs\.?|%)"
_SHAPE = re.compile(
    rf"'?(\()?([+-])? ?({_UNIT})? ?([+-])? ?(\()?([.,]?\d[\d.,' ]*?(?:[eE][+-]?\d+"
    rf"|/\d+)?)(?:[.,]-+)? ?({_UNIT})? ?(-)?(\))?"
)
MINUTES = "minutes"  # the unit of every duration
_DURATION = re.compile(
    r"(?i)(?:(\d{1,4}(?:[.,]\d\d?)?) ?(?:h|hrs?|hours?|std|uur|horas?|ore|heures?)\.? ?)?"
    r"(?:(\d{1,5}(?:[.,]\d\d?)?) ?(min\w*\.?|(?(1)m|(?!)))?)?"
)
_NAMED_FAULTS = 8
_THOUSANDS = re.compile(r"(?<=\d)[kK]$")
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/", "٫": ".", "٬": "'"})


def _grouped(mark: str) -> str:
    gap = f"[{'.' if mark == ',' else ','}' ]"
    return rf"(?:\d*|[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}})"


_VALID = {mark: re.compile(rf"{_grouped(mark)}(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?|\d+/\d+") for mark in ".,"}


class Numeral(NamedTuple):
    digits: str
    negative: bool
    unit: str
    marks: str  # the decimal marks under which the digits make sense


def _minutes(cell: str) -> float | None:
    """A duration such as 0:30, "30 min" or "1h 15"."""
    if clock := re.fullmatch(r"\s*(\d{1,3}):([0-5]\d)(?::([0-5]\d))?\s*", cell):
        return int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60
    if (said := _DURATION.fullmatch(cell.strip())) and (said[1] or said[3]):
        return float((said[1] or "0").replace(",", ".")) * 60 + float((said[2] or "0").replace(",", "."))
    return None


def numeral(cell: str) -> Numeral | None:
    """The parts of a cell that looks like a number."""
    if cell.startswith(STORED):
        digits, _, unit = cell[1:].partition(" ")
        return Numeral(digits.lstrip("-"), cell[1] == "-", unit, STORED)
    if len(cell) > 2000:
        return None
    if (minutes := _minutes(cell)) is not None:
        return Numeral(f"{minutes:.15g}", False, MINUTES, STORED)
    if not cell.isascii():
        if any(unicodedata.category(letter) == "No" for letter in cell):  # "1½" must not become 11/2
            return None
        cell = unicodedata.normalize("NFKC", tidy(cell)).translate(_PLAIN)
        cell = "".join(str(unicodedata.decimal(letter, letter)) for letter in cell)
    if not (match := _SHAPE.fullmatch(_THOUSANDS.sub("e3", cell.strip()))):
        return None
    opened, sign, before, later_sign, reopened, digits, after, trailing, closed = match.groups("")
    marks = "".join(mark for mark in ".," if _VALID[mark].fullmatch(digits.strip()))
    signs = sign + later_sign + trailing + closed
    if not marks or len(signs) > 1 or bool(opened or reopened) != bool(closed):
        return None
    return Numeral(digits.strip(), signs not in ("", "+"), before or after, marks)


def read_all(cells: Iterable[str], where: Callable[[str], str], draft: Draft, separator: str) -> dict[str, Number]:
    """The value of each distinct cell. `where(cell)` names a place where it stands."""
    found = {cell: numeral(cell) for cell in cells}
    parsed = {cell: parts for cell, parts in found.items() if parts is not None}
    if odd := [cell for cell in found if cell not in parsed]:
        said = [f"{where(cell)}: {quote(cell)} is not a number" for cell in odd[:_NAMED_FAULTS]]
        more = f"; nor are {len(odd) - _NAMED_FAULTS:,} other entries" * (len(odd) > _NAMED_FAULTS)
        formulas = " Mend each formula, and save the sheet once it is calculated." * any(x[:1] == "#" for x in odd)
        raise InputError(
            f"{'; '.join(said)}{more}.{formulas} Type a number, or leave the cell empty for 0. Give words their scores "
            "with --scores good=2,fair=1. If the column holds no values, skip it with --ignore."
        )
    _check_units(parsed, where)
    units = {parts.unit for parts in parsed.values()}
    draft.document.currency = draft.document.currency or min(units - {"", "%", MINUTES}, default=None)
    draft.context += units & {MINUTES}
    mark = draft.options.decimal or _decimal_mark(parsed, where, draft, separator)
    values = {}
    for cell, (digits, negative, _, marks) in parsed.items():
        if marks != STORED:
            if mark not in marks:
                raise InputError(
                    f"{where(cell)}: {quote(cell)} does not fit the decimal mark {quote(mark)}. Retype it."
                )
            digits = re.sub(f"[{'.' if mark == ',' else ','}' ]", "", digits).replace(",", ".")
        value = exact.number(digits, lambda cell=cell: where(cell))  # type: ignore[misc]
        values[cell] = -value if negative else value
    return values


def _check_units(parsed: dict[str, Numeral], where: Callable[[str], str]) -> None:
    signs = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "BRL": "R$", "kr.": "kr", "Fr.": "Fr", "Rs.": "Rs"}
    units = {signs.get(found.unit, found.unit): cell for cell, found in parsed.items() if found.unit}
    if "%" in units:  # a bare 0.25 beside 30% could mean either
        units.update(
            ("", c) for c, found in parsed.items() if not found.unit and re.match(r"0?[.,]0*[1-9]", found.digits)
        )
    if len(units) > 1:
        first, second = list(units.values())[:2]
        raise InputError(f"{where(first)} has {quote(first)}, but {where(second)} has {quote(second)}. Use one unit.")


def _decimal_mark(parsed: dict[str, Numeral], where: Callable[[str], str], draft: Draft, separator: str) -> str:
    proofs = {found.marks: cell for cell, found in reversed(parsed.items()) if found.marks in (".", ",")}
    if len(proofs) == 2:
        point, comma = proofs["."], proofs[","]
        raise InputError(
            f"{where(point)} has a decimal point ({quote(point)}), but {where(comma)} has a decimal comma "
            f"({quote(comma)}). Write all numbers one way."
        )
    open_ended = {
        cell: found for cell, found in parsed.items() if found.marks == ".," and re.search("[.,]", found.digits)
    }
    known = next(iter(proofs), None) or (draft.proved_mark if open_ended else None)
    mark = known or (_by_habit(parsed, open_ended, separator) if open_ended else ".")
    draft.proved_mark = draft.proved_mark or (mark if proofs or open_ended else None)
    if mark is None:
        cell = next(iter(open_ended))
        raise Unreadable(
            f"{where(cell)}: {quote(cell)} could be in the thousands or have three decimals. "
            'Name the decimal mark with --decimal "." or --decimal ",".',
            "decimal",
        )
    plain = not known and separator != "," and [cell for cell, parts in open_ended.items() if not parts.unit]
    if plain and mark not in plain[0] and separator not in plain[0]:
        other = "," if mark == "." else "."
        text = f"{quote(plain[0])} and the like are taken to be in the thousands."
        draft.guess(text, Setting("decimal", mark), "they have three decimals", Setting("decimal", other), True)
    elif mark == "," or (not proofs and any(mark in cell for cell in open_ended)):
        note_mark(draft, mark)
    return mark


def note_mark(draft: Draft, mark: str) -> None:
    draft.note(f"The decimal mark is taken to be {quote(mark)}.", "--decimal sets it.", of_values=True)


def _by_habit(parsed: dict[str, Numeral], open_ended: dict[str, Numeral], separator: str) -> str | None:
    """The decimal mark when every mark in the table stands before exactly three digits."""
    used = {found.digits[-4] for found in open_ended.values()}
    if len(used) > 1 or not used <= {".", ","}:
        return None
    mark = used.pop()
    other = "," if mark == "." else "."
    if any(found.unit not in ("", "%") for found in open_ended.values()) or mark == separator:
        return other
    bare = [found.digits for found in parsed.values() if found.digits.isdigit() and found.digits.strip("0")]
    # A format that pads 1.2 to 1.200 would have padded 300 too.
    padded = bool(bare) and any(found.digits.endswith("0") for found in open_ended.values())
    if separator == ",":
        return None if padded else mark
    round_ones = len(open_ended) > 2 and all(found.digits.endswith("0") for found in open_ended.values())
    return other if (padded or round_ones) and max(map(len, bare), default=0) <= 3 else None


def rough_value(cell: str) -> float:
    """A guess from this cell alone, or NaN. It serves as evidence, and never as a value."""
    if cell.isascii() and cell.isdigit():
        return float(cell)
    if not cell or (found := numeral(cell)) is None:
        return math.nan
    digits = found.digits
    if found.marks != STORED:
        thousands = re.search(r"^[1-9].*([.,])\d{3}$", digits) if found.marks == ".," else None
        mark = {".": ",", ",": "."}[thousands[1]] if thousands else found.marks[0]
        digits = re.sub(f"[{'.' if mark == ',' else ','}' ]", "", digits).replace(",", ".")
    try:
        above, _, below = digits.partition("/")
        return float(above) / float(below or 1) * (-1 if found.negative else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def typed(value: Number) -> str:
    """As text that reads back the same. A fourth decimal keeps 1.125 from looking like a thousand and more."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", exact.spell(value))
