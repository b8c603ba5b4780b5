"""What the format of a workbook's cell adds to its number: a currency, or that it is a date or a duration."""

from __future__ import annotations

import datetime
import re
from typing import NamedTuple

from fairfill.files.cells.stored import as_cell

# The built-in formats that have no code in the file. Those for money show the reader's own currency.
BUILT_IN = dict.fromkeys([*range(14, 18), 22], "yyyy") | dict.fromkeys([*range(18, 22), *range(45, 48)], "h:mm")
_CURRENCY = re.compile(r"[$€£¥₹₪₩₽₺]|\b(?:USD|EUR|GBP|CHF|CAD|AUD|NZD|INR|JPY|SEK|NOK|DKK|PLN|kr|zł)\b")
_LAST_DAY = 2_900_000  # near the year 9999
_SECONDS_A_DAY = 86_400


class NumberFormat(NamedTuple):
    kind: str = ""  # "date", "time" or nothing
    currency: str = ""

    @classmethod
    def of(cls, code: str) -> NumberFormat:
        letters = re.sub(r'"[^"]*"|\\.|_.|\*.|\[(?![hms]+\])[^]]*\]|general', "", code.lower())
        kind = "date" if re.search("[yd]", letters) else "time" if re.search("[hs]", letters) else ""
        sign = _CURRENCY.search(re.sub(r"\[\$|_.", "[", code))
        return cls(kind, sign[0] if sign else "")

    def cell(self, number: float, from_1904: bool = False) -> str:
        if self.kind == "time" and 0 <= number < _LAST_DAY:
            minutes, seconds = divmod(round(number * _SECONDS_A_DAY), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        if self.kind == "date" and 0 <= number < _LAST_DAY:
            start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
            return str(start + datetime.timedelta(seconds=round(number * _SECONDS_A_DAY))).removesuffix(" 00:00:00")
        return as_cell(number, self.currency)
