"""Results and instances as JSON, CSV and xlsx. Text always stays text."""

import csv
import errno
import io
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from fairfill.base import InputError, Number, exact, listing
from fairfill.base.words import CONTROL
from fairfill.formats.draft import Options
from fairfill.formats.grid import guarded
from fairfill.formats.lists import REOPENED
from fairfill.formats.reading import load
from fairfill.formats.sheets import RESULT_HEADER
from fairfill.formats.source import Source
from fairfill.model import Instance, problem_of
from fairfill.model.instance import FORMAT_VERSION
from fairfill.model.rules import Copies, Weights
from fairfill.outcome import division_of
from fairfill.result import Result

Rows = list[list[str | Number]]
DATA = (".json", ".csv", ".xlsx")
RESULTS = (*DATA, ".html")


def check_destination(path: Path, suffixes: Iterable[str], inputs: Iterable[object] = ()) -> None:
    """Refuse before the search, so that no work is lost."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: the name must end in {listing(suffixes, word='or')}.")
    try:
        if not path.parent.is_dir() or path.is_dir():
            raise InputError(f"Cannot write {path}: {'it is a' if path.is_dir() else 'there is no such'} folder.")
        sources = [Path(given) for given in inputs if isinstance(given, str | Path)]
        if path.exists() and any(given.exists() and path.samefile(given) for given in sources):
            raise InputError(f"{path} is an input, and is never replaced. Choose another name for -o.")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another name.") from None


def save(path: Path, data: bytes) -> None:
    """All of the new file or all of the old one, never a part."""
    path = Path(os.path.realpath(path))  # a symbolic link stays one, and its target is replaced
    temporary = path.with_name(f".fairfill-{os.urandom(6).hex()}.part")
    try:
        with temporary.open("xb") as file:
            if path.exists():
                temporary.chmod(path.stat().st_mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def cannot_write(place: object, error: OSError) -> InputError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    advice = "Free some space, or write to another disk." if full else "Close it if it is open, or choose another."
    return InputError(f"Cannot write {place}: {error.strerror}. {advice}")


def as_json(document: Any) -> bytes:
    """Readable, but with no character that could steer a terminal."""
    text = CONTROL.sub(_json_escape, json.dumps(document, indent=1, ensure_ascii=False))
    return f"{text}\n".encode()


def _json_escape(match: re.Match[str]) -> str:
    return match[0] if match[0] == "\n" else f"\\u{ord(match[0]):04x}"


def write(what: Result | Instance, path: str | os.PathLike[str], person: object = None) -> None:
    """Save a result or an instance as .json, .csv or .xlsx, or a result's report as .html.

    With `person`, the report shows nobody else's values. The write is atomic.
    """
    path = Path(path)
    check_destination(path, RESULTS if isinstance(what, Result) else DATA)
    suffix = path.suffix.lower()
    save(path, result_bytes(what, suffix, person) if isinstance(what, Result) else instance_bytes(what, suffix))


def result_bytes(result: Result, suffix: str, person: object = None) -> bytes:
    if suffix == ".html":
        from fairfill.report.page import document

        return document(result, person).encode(errors="replace")
    if person is not None:
        raise InputError("Only a report can be made for one person. Write to a name that ends in .html.")
    if suffix == ".json":
        return as_json(result.to_dict())
    if suffix == ".csv":
        return as_csv(result_rows(result))
    summary: Rows = [[line] for line in str(result).splitlines()]
    return as_xlsx({"Division": result_rows(result), "Summary": summary})


def instance_bytes(instance: Instance, suffix: str) -> bytes:
    """A sheet is read back before it is returned, since a name such as "Total" would not survive."""
    if suffix == ".json":
        return as_json({"version": FORMAT_VERSION} | instance.to_dict())
    rows = instance_rows(instance)
    data = as_csv(rows) if suffix == ".csv" else as_xlsx({"Values": rows})
    try:
        same = _as_text(load(Source(f"sheet{suffix}", data), Options()).to_dict()) == _as_text(instance.to_dict())
    except InputError:
        same = False
    if not same:
        raise InputError(
            "As a sheet this would not read back the same, as names or numbers would be misread. Write .json."
        )
    return data


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_text(entry) for key, entry in value.items()}
    return [str(entry) for entry in value] if isinstance(value, list) else value


def result_rows(result: Result) -> Rows:
    instance, held = result.instance, division_of(result)[0]
    if held is None:
        return [["Status", "Reason"], [result.status, result.reason or ""]]
    problem, rows = problem_of(instance), list[list[str | Number]]([list(RESULT_HEADER)])
    moved = problem.frozen.without(held)
    for i, agent in enumerate(instance.agents):
        bundle, frozen = held.bundle(i), set(problem.frozen.bundle(i).tolist())
        values = (
            [""] * len(bundle)
            if instance.kind == "rankings"
            else map(problem_of(instance).legend.amount, problem.preferences.row(i, bundle))
        )
        for g, value in zip(bundle.tolist(), values, strict=True):
            status = "already assigned" if g in frozen else ""
            if moved.counts[g]:
                status = REOPENED + "; ".join(
                    map(str, problem_of(instance).legend.agents.pick(moved.agents[moved.items == g]))
                )
            rows.append([str(agent), str(instance.items[g]), value, status])
        if result.payments and result.payments[agent]:
            rows.append([str(agent), "", result.payments[agent], "cash"])
        elif not len(bundle):
            rows.append([str(agent), "", "", "gets nothing"])
    return rows + [
        ["", str(item), "", f"{left['copies']} left over: {left['why']}"] for item, left in result.left_over.items()
    ]


def instance_rows(instance: Instance) -> Rows:
    """The standard sheet."""
    document, problem, agents = instance.to_dict(), problem_of(instance), instance.agents
    columns: Rows = [["Item (ranks)" if instance.kind == "rankings" else "Item", *map(str, instance.items)]]
    for i, agent in enumerate(agents):
        if instance.kind == "rankings" and problem.rankings:
            cells = (problem.rankings.place[i] + 1).tolist()
        elif instance.kind == "approvals":
            cells = ["yes" if value else "no" for value in problem.values[i]]
        else:
            cells = list(map(problem_of(instance).legend.amount, problem.values[i]))
        columns.append([str(agent), *cells])
    for heading, pairs in ("Assigned to", problem.frozen), ("Forbidden to", problem.forbidden):
        if len(pairs) or pairs is problem.frozen:
            names: list[list[str]] = [[] for _ in instance.items]
            for i, g in zip(pairs.agents.tolist(), pairs.items.tolist(), strict=True):
                names[g].append(str(agents[i]))
            columns.append([heading, *map("; ".join, names)])
    if "item_capacities" in document:
        columns.append(["Copies", *problem_of(instance).rule(Copies).most.tolist()])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if "weights" in document:
        rows.append(["Entitlement", *problem_of(instance).rule(Weights).stated])
    if "agent_capacities" in document:
        rows.append(["Max items", *(document["agent_capacities"].get(agent, "") for agent in agents)])
    return rows


def template_rows(people: list[str], items: list[str]) -> Rows:
    rows: Rows = [["Item", *people, "Assigned to"]]
    rows.extend([item, *[""] * (len(people) + 1)] for item in items)
    return rows


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([guarded(c) if isinstance(c, str) else exact.spell(c) for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to see UTF-8


def as_xlsx(sheets: dict[str, Rows]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell != "" and _write_cell(sheet, r, c, cell, None if r else bold):
                        raise InputError("The table, or a name in it, is too large for xlsx. Write .csv or .json.")
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return data.getvalue()


def _write_cell(sheet: Any, r: int, c: int, cell: str | Number, style: Any) -> bool:
    """True if it did not fit. A number that a spreadsheet would round goes in as text."""
    if not isinstance(cell, str) and -(10**15) < cell < 10**15 and Fraction(f"{float(cell):.15g}") == cell:
        return bool(sheet.write_number(r, c, float(cell), style))
    text = cell if isinstance(cell, str) else exact.spell(cell)
    return bool(sheet.write_string(r, c, text.encode(errors="replace").decode(), style))
