"""PrefLib's soc, soi, toc, toi and cat files, in the present format and the one before 2022."""

import re
from collections import Counter

import numpy as np

from fairfill.base import Array, InputError, fold, quote, size_limits, tidy
from fairfill.files.cells.marks import is_barred
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.model.document import Answers

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_GROUP = re.compile(r"\{([\d,]*)\}|(\d+)", re.ASCII)
_BALLOT = re.compile(r"(\d{1,12})[:,]((?:\{[\d,]*+\}|\d++|,)*+)", re.ASCII)
Lines = list[tuple[int, str]]


def recognise(text: str) -> bool:
    return bool(
        re.match(r"\s*(# ?(FILE NAME|TITLE|DATA TYPE|NUMBER ALTERNATIVES):|\d+\s*\n[01],[^\n]*\n[12],)", text[:2000])
    )


def read(text: str, suffix: str, draft: Draft) -> None:
    lines = [(number, line.strip()) for number, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()]
    if not lines:
        raise InputError("the file is empty. It needs a PrefLib header and ballots.")
    header, names, ballots = _present(lines) if lines[0][1].startswith("#") else _former(lines)
    kind = header.get("DATA TYPE", suffix[1:]).lower()
    if kind and "DATA TYPE" in header and f".{kind}" not in SUFFIXES:
        raise InputError(f"PrefLib's {quote(kind)} holds no preferences over items. Use soc, soi, toc, toi or cat.")
    if not names or not ballots:
        raise InputError("found no alternatives or no ballots. Check that the whole PrefLib file is there.")
    places, times = _places(ballots, {key: g for g, key in enumerate(names)})
    for key, actual in ("NUMBER VOTERS", int(times.sum())), ("NUMBER ALTERNATIVES", len(names)):
        if header.get(key, str(actual)) != str(actual):
            raise InputError(f"{key} is {quote(header[key])}, but the file has {actual}. Check that it is whole.")
    uses = Counter(map(fold, names.values()))
    items = [name if name and uses[fold(name)] == 1 else f"{name} #{key}".strip() for key, name in names.items()]
    agents = [f"Voter {k + 1}" for k in range(times.sum())]
    if kind == "cat" or "NUMBER CATEGORIES" in header:
        categories = [name for key, name in header.items() if key.startswith("CATEGORY NAME")]
        _categories(
            draft,
            agents,
            items,
            np.repeat(places, times, axis=0),
            categories or [str(k + 1) for k in range(places.max())],
        )
    else:
        scoring.state_answers(draft, agents, items, Answers(np.repeat(places, times, axis=0)), "ranks")


def _present(lines: Lines) -> tuple[dict[str, str], dict[str, str], Lines]:
    header, names = {}, {}
    for _, line in lines:
        if line.startswith("#"):
            key, _, value = line[1:].partition(":")
            if (key := tidy(key).upper()).startswith("ALTERNATIVE NAME "):
                names[key.rpartition(" ")[2]] = tidy(value)
            else:
                header[key] = tidy(value)
    return header, names, [entry for entry in lines if not entry[1].startswith("#")]


def _former(lines: Lines) -> tuple[dict[str, str], dict[str, str], Lines]:
    """The number of alternatives, a line for each, a line of totals, and the ballots."""
    if not re.fullmatch("[0-9]{1,9}", lines[0][1]) or (m := int(lines[0][1])) + 2 > len(lines):
        raise InputError(f"line {lines[0][0]} should give the number of alternatives that follow, or start a # header.")
    names = {key.strip(): tidy(name) for key, _, name in (line.partition(",") for _, line in lines[1 : m + 1])}
    return (
        {"NUMBER VOTERS": lines[m + 1][1].partition(",")[0].strip(), "NUMBER ALTERNATIVES": str(m)},
        names,
        lines[m + 2 :],
    )


def _places(ballots: Lines, index: dict[str, int]) -> tuple[Array, Array]:
    """For each ballot and item, its group's place from 1, or 0 if it is left out; and how many cast each ballot."""
    parsed = []
    for number, line in ballots:
        if not (match := _BALLOT.fullmatch(re.sub(r"\s*([,:{}])\s*", r"\1", tidy(line)))):
            raise InputError(f"line {number}: {quote(line)} is not a ballot. Write it like 2: 1,{{3,4}},2")
        parsed.append((number, int(match[1]), match[2]))
    voters = sum(times for _, times, _ in parsed)
    if not 0 < voters <= size_limits.VOTERS:
        raise InputError(f"the ballots count {voters:,} voters. Use between 1 and {size_limits.VOTERS:,}.")
    size_limits.check_cells(max(voters, len(parsed)), len(index))
    places = np.zeros((len(parsed), len(index)), np.int32)
    for row, (number, _, ballot) in zip(places, parsed, strict=True):
        seen: dict[int, int] = {}
        for place, (group, single) in enumerate(_GROUP.findall(ballot), 1):
            for key in filter(None, (group or single).split(",")):
                if key not in index or index[key] in seen:
                    fault = "is listed twice" if key in index else "is not among the alternatives"
                    raise InputError(f"line {number}: {quote(key)} {fault}. Correct the ballot.")
                seen[index[key]] = place
        row[list(seen)] = list(seen.values())
    return places, np.array([times for _, times, _ in parsed])


def _categories(draft: Draft, agents: list[str], items: list[str], places: Array, categories: list[str]) -> None:
    if places.max() > len(categories):
        raise InputError(f"a ballot has more than the {len(categories)} categories that the header names. Correct it.")
    barred = [k + 1 for k, name in enumerate(categories) if is_barred(name)]
    scored = [k + 1 for k in range(len(categories)) if k + 1 not in barred]
    # PrefLib's bidding files record a conflict of interest by leaving the paper out.
    unlisted = draft.options.unlisted or ("forbidden" if "maybe" in map(fold, categories) and not barred else "zero")
    if not places.all():
        meaning = "are taken as conflicts, and forbidden" if unlisted == "forbidden" else "count as 0"
        draft.note(f"{(places == 0).sum():,} pairs that are in no category {meaning}.", "--unlisted sets this.")
    draft.honoured.add("unlisted")
    scoring.state_grades([categories[k - 1] for k in scored], draft)
    grades = np.array([scored.index(k) + 1 if k in scored else 0 for k in range(len(categories) + 1)])
    scoring.state_answers(draft, agents, items, Answers(grades[places]), "grades")
    scoring.state_barred(draft, agents, items, np.isin(places, barred + [0] * (unlisted == "forbidden")))
