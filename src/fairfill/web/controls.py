"""Messages name the command's flags. On the page each is a control, and is called what the page calls it."""

import re

_COLUMN_MENU = "the menu over the column"
_CONTROLS = {
    "role": _COLUMN_MENU,
    "ignore": _COLUMN_MENU,
    "assigned": _COLUMN_MENU,
    "layout": "“Each row is”",
    "ranks": "“The numbers are”",
    "values": "“The numbers are”",
    "chores": "“The table shows”",
    "people": "the box “People”",
    "sheet": "the box “Sheet”",
    "encoding": "the box “Encoding”",
    "decimal": "the box “Decimal mark”",
    "dates": "the box “Order of dates”",
    "scores": "the box “Scores”",
    "same": "the box “Same names”",
    "with": "a further file, opened together with this one",
    "cash": "“Money to divide”",
    "rent": "“The rent, in all”",
    "bequests": "“Does what is promised count towards a share?”",
    "equal-by": "“Even the lots by”",
    "selling-cost": "“Cost of selling”",
    "debts": "the column “Debt”",
    "tie": "the column “Stays with”",
    "weights": "the row of shares",
    "can-pay": "the row “Can pay at most”",
    "pay-in": "a buy-out",
    "copies": "the number of copies under the table",
    "min-copies": "the fewest copies under the table",
    "load": "the most items under the table",
    "min-load": "the fewest items under the table",
    "limits": "“Further limits”",
    "or-cancel": "“What misses its minimum is cancelled”",
    "only-wanted": "“Nobody gets what they did not ask for”",
    "fair-to": "“Be fair to the papers”",
    "mix": "“Weight of the second scores”",
    "frozen": "the column of what is already assigned",
    "forbidden": "the column of who may not have it",
    "without": "the × beside a name",
    "periods": "“Periods”",
    "per-period": "“Most in one period”",
    "repeat": "“Most times the same”",
    "rest": "“Free days between”",
    "from": "“Keep as agreed until”",
    "agreed": "“Mark as agreed”",
    "time-limit": "“Search for up to”",
    "require": "“Choose the guarantees yourself”",
    "seed": "the seed under “Ties”",
    "task": "“Task”",
}
_WORDS = "items|people|long|choices|values|appraisals|day-first|month-first"
_VALUE = rf' (?:"[^"]*"|\S+=[^\s,]*[^\s,.]|[A-Z]{{1,6}}\b|\d[\d.%]*(?<!\.)|{_WORDS})'
_FLAG = re.compile(
    rf"(?:\b([Aa]dd|[Dd]rop|[Gg]ive it another) )?(?<![\w\"-])--({'|'.join(_CONTROLS)})(?![\w-])(?:{_VALUE})?"
)
_TWICE = re.compile(r"(the box “[^”]+”) or \1")
_VERBS = {"add": "use", "drop": "clear", "give it another": "change it in"}


def in_page_words(text: str) -> str:
    def control(flag: re.Match[str]) -> str:
        verb = _VERBS.get((flag[1] or "").lower(), "")
        phrase = f"{verb} {_CONTROLS[flag[2]]}".strip()
        opens_a_sentence = flag.start() == 0 or text[: flag.start()].endswith(". ")
        return phrase[0].upper() + phrase[1:] if opens_a_sentence else phrase

    return _TWICE.sub(r"\1", _FLAG.sub(control, text)).replace(
        "Drop the flag.", "Choose another under “The table shows”."
    )
