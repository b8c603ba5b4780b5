"""What the format of a workbook's cell adds to its number: a unit, or that it is a date or a duration."""

from __future__ import annotations

import datetime
import re
from typing import NamedTuple

from fairfill.files.cells.stored import as_cell

# The built-in formats that have no code in the file. Those for money show the reader's own currency.
_DATES = (*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75), 77, 81)
_TIMES = (*range(18, 22), *range(32, 36), *range(45, 48), 55, 56, 75, 76, *range(78, 81))
BUILT_IN = dict.fromkeys(_DATES, "yyyy") | dict.fromkeys(_TIMES, "h:mm") | dict.fromkeys((9, 10, 67, 68), "0%")
CURRENCY_CODES = "USD|EUR|GBP|CHF|CAD|AUD|NZD|INR|JPY|SEK|NOK|DKK|PLN|BRL|MXN|CZK|HUF|ZAR|CNY|SGD|HKD"
_CURRENCY = re.compile(rf"(?:\b[A-Z]{{1,2}})?[$€£¥₹₪₩₽₺]|\b(?:{CURRENCY_CODES}|kr|zł|Kč|Ft|Fr|Rs)\b|%")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|_.|\*.|\[(?![hms]+\])[^]]*\]', re.IGNORECASE)
_LAST_DAY = 2_900_000  # near the year 9999
_SECONDS_A_DAY = 86_400


class NumberFormat(NamedTuple):
    kind: str = ""  # "date", "time", "percent" or nothing
    unit: str = ""

    @classmethod
    def of(cls, code: str) -> NumberFormat:
        """By the section for positive numbers. Quoted and escaped text is shown, and means nothing else."""
        shown = _LITERAL.sub(lambda found: "".join(filter(None, found.groups())).replace(";", " "), code).partition(
            ";"
        )[0]
        bare = re.sub(rf"(?i)general|{CURRENCY_CODES}|kr|zł|Rs", "", _LITERAL.sub("", code).partition(";")[0]).lower()
        if "%" in bare:
            return cls("percent", "%")
        kind = "date" if re.search("[yd]|mmm", bare) else "time" if re.search(r"[hs]|\[m", bare) else ""
        sign = _CURRENCY.search(re.sub(r"[#0?]", " ", shown))
        return cls(kind, sign[0] if sign and not kind else "")

    def cell(self, number: float, from_1904: bool = False) -> str:
        if self.kind == "time" and 0 <= number < _LAST_DAY:
            minutes, seconds = divmod(round(number * _SECONDS_A_DAY), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        if self.kind == "date" and 0 <= number < _LAST_DAY:
            start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
            return str(start + datetime.timedelta(seconds=round(number * _SECONDS_A_DAY))).removesuffix(" 00:00:00")
        return as_cell(number * 100 if self.kind == "percent" else number, self.unit)
