"""Proposes a table with items down and people across, or the other way round."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.grid import NoTable
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.proposing import edges, lines, rows
from fairfill.files.proposing.columns import Columns
from fairfill.files.proposing.evidence import SAMPLE, Line
from fairfill.files.proposing.rules import has_rent, reconsider
from fairfill.files.reading_plan import Basis, Part, Reading
from fairfill.files.roles.mentions import GIVEN_TO, mentioned
from fairfill.model.names import Names

_PEERS = 30  # lines that a doubtful one is compared with
_PROVING = 4  # rows in which a product cannot hold by chance
_SERIAL = re.compile(r"\d+|(?<= )[A-Z]$")  # as in "Team 2" or "Flat B"
_MARGIN = ("number", "person-id", "item-id", "time", "contact")


def proposed(columns: Columns, layout: str | None) -> Reading:
    labels = columns.having("names") or _label_columns(columns, layout)
    _check_header(columns, labels[0])
    reading = Reading(layout, "stated") if layout else Reading(*_orientation(columns, labels[0]))
    reading.columns = {c: columns.lines[c].evidently("names") for c in labels} | columns.stated
    draft, frame = columns.draft, columns.frame
    draft.task = draft.task or next(filter(None, map(words.task, [frame.header[labels[0]], *frame.header[-3:]])), None)
    rest = _over_plain_rows(columns, labels[0], [c for c in columns.lines if c not in reading.columns])
    (_people_across if reading.layout == "items" else _items_across)(columns, reading, rest)
    reading.rows = rows.proposed(columns, reading)
    if reading.layout == "items":
        stated = _over_plain_rows(columns, labels[0], [c for c in columns.stated if c in columns.lines])
        reconsider(reading.columns, rest | stated, reading.rows, draft)
    else:
        across = reading.having("item")[:SAMPLE]
        cells = {r: [frame.columns[c][r] for c in across] for r in reading.rows}
        odd = {r: Line(part.place, part.heading, cells[r], draft) for r, part in reading.rows.items()}
        reconsider(reading.rows, odd, reading.columns, draft)
    edges.doubt(frame, reading)
    if reading.layout == "people":
        edges.doubt_what_has_no_seats(frame, reading)
    if has_rent(reading.rows if reading.layout == "items" else reading.columns, draft):
        edges.doubt_a_spare_room(frame, reading)
    if reading.layout == "items" and columns.lines[labels[0]].dated and not reading.having("date", "person"):
        reading.columns[labels[0]] = columns.lines[labels[0]].evidently("date")  # a list of dates alone
    return reading


def _label_columns(columns: Columns, layout: str | None) -> list[int]:
    frame, lines_of = columns.frame, columns.lines
    used = [c for c in columns.open() if lines_of[c].filled]
    if not used:
        raise NoTable("found no table with anything in it. Check --ignore.")

    def in_margin(c: int) -> bool:
        grouping = frame.hints[c] in ("note", "date") and (
            lines_of[c].repeats or "" in lines_of[c].cells
        )  # such as the room
        return grouping or frame.hints[c] in _MARGIN or (not frame.header[c] and lines_of[c].counts)

    start = next((k for k, c in enumerate(used) if not in_margin(c)), 0)
    first, people = used[start], columns.naming_people()
    listed = [c for c in columns.hinted("item") if not words.is_a("cohort", frame.header[c])]
    if people and (layout == "people" or columns.hinted("time") or (first in people and not listed)):
        return people if layout != "items" else [first]
    for c in columns.hinted("item", "name", "description"):
        if c == first or frame.hints[c] == "item" or not lines_of[c].has_entries:
            return [c]
    if lines_of[first].has_entries and (last := columns.hinted("person", "people")):
        return last[:1]
    return [used[start - 1] if start and lines_of[first].has_entries else first]


def _check_header(columns: Columns, label: int) -> None:
    """A first row that is like the rows under it is no header."""
    frame = columns.frame
    others = [line for c, line in columns.lines.items() if c != label and line.heading]
    if any(frame.hints) or not frame.header[label] or columns.stated:
        return
    below = {cell for line in others[:SAMPLE] for cell in line.filled if not line.has_entries}
    alike = [line for line in others[:SAMPLE] if line.heading in below or (numeral(line.heading) and line.numeric)]
    if others and 2 * len(alike) >= len(others[:SAMPLE]):
        raise NoTable(
            f"row {frame.top + 1} holds data, and no headings. Add a header above it, such as Item,Ana,Ben or "
            "Name,1st choice,2nd choice."
        )


def _share_named(texts: Iterable[str]) -> float:
    named = [words.names_a_person(text) for text in texts if text and not words.hint(text)]
    return sum(named) / max(len(named), 1)


def _orientation(columns: Columns, label: int) -> tuple[str, Basis]:
    frame, options, corner = columns.frame, columns.draft.options, columns.frame.hints[label]
    labels, across = columns.lines[label], [line for c, line in columns.lines.items() if c != label and line.heading]
    if columns.having("person") or columns.having("item"):
        return "items" if columns.having("person") else "people", "evident"
    if options.people:
        down = not set(map(fold, options.people)).isdisjoint(map(fold, frame.columns[label]))
        return "people" if down else "items", "evident"
    if corner in ("person", "people", "first-name", "last-name", "person-id") or columns.hinted("time", "contact"):
        return "people", "evident"
    if not across or corner in ("item", "item-id", "description", "date") or columns.valuers or options.assigned:
        return "items", "evident"
    roll = set(map(fold, columns.draft.roll))
    if roll and corner != "name" and columns.hinted("date") and roll.isdisjoint(map(fold, labels.filled)):
        return "items", "evident"
    if corner is None and frame.header[label] and labels.numeric:
        raise InputError(f'{frame.column(label)} holds numbers, not names. Add a column of names, or head it "Item".')
    lead = _share_named(labels.cells[:_PEERS]) - _share_named(line.heading for line in across[:_PEERS])
    if abs(lead) >= 0.5:
        return "people" if lead > 0 else "items", "evident"
    if corner != "name" and columns.hinted("assigned", "copies", "appraisal"):
        return "items", "evident"
    if any(words.hint(name) in ("assigned", "copies") for name in labels.cells[-4:] + labels.cells[:2]):
        return "people", "evident"
    if not any(line.has_entries for line in across):
        raise NoTable(rows.NO_VALUES)
    valued = [line for line in across if line.has_entries and not line.factual]
    wide = not frame.header[label] and lead >= 0 and len(valued) > len(frame.numbers)
    return "people" if corner == "name" or wide else "items", "guessed"


def _over_plain_rows(columns: Columns, label: int, wanted: list[int]) -> dict[int, Line]:
    """The columns without their totals and rules, which are not like the other cells."""
    names = columns.lines[label].cells
    plain = [r for r, name in enumerate(names) if name and words.hint(name) in (None, "note", "item")]
    if len(plain) in (0, len(names)):
        return {c: columns.lines[c] for c in wanted}
    return {c: columns.lines[c].only(plain) for c in wanted}


def _unheaded(columns: Columns, c: int, line: Line, others: list[Line]) -> Part:
    if line.sums_up(others):
        return line.evidently("total")
    if line.has_entries and c > min(columns.lines):
        r = next(r for r, cell in enumerate(columns.frame.columns[c]) if cell.strip())
        columns.draft.faults.append(
            InputError(
                f"{columns.frame.cell(r, c)} holds {quote(columns.frame.columns[c][r])} under no heading. "
                "Head the column, or empty it. A comma inside a number or a name needs quotes round the cell."
            )
        )
    return line.evidently("description")


def _items_across(columns: Columns, reading: Reading, rest: dict[int, Line]) -> None:
    candidates = {}
    for c, line in rest.items():
        if c in columns.asked and (line.has_entries or not line.filled or columns.hinted("time")):
            reading.columns[c] = line.evidently("item")
        elif part := lines.of_a_person(line, len(rest)):
            reading.columns[c] = part
        else:
            candidates[c] = line
    _take_a_series_as_items([line for line in candidates.values() if line.has_entries and not line.hint])
    asked = [rest[c] for c in reading.having("item") if c in rest]
    valued = asked or [x for x in candidates.values() if x.has_entries and x.heading and not (x.hint or x.factual)]
    for c, line in candidates.items():
        others = [other for other in valued[:_PEERS] if other is not line]
        if not line.heading:
            reading.columns[c] = _unheaded(columns, c, line, others)
        elif len(asked) > 1 and line.has_entries and not line.hint:
            reading.columns[c] = line.perhaps("description", "it is no part of the question about the items", "item")
        else:
            reading.columns[c] = line.evidently("description") if len(asked) > 1 else lines.item_column(line, others)
    rows.tell_apart(columns, reading)


def _take_a_series_as_items(valued: list[Line]) -> None:
    """A word that most headings end in, as "Big room" and "Box room" do, states no fact."""
    endings = Counter(fold(line.heading).split()[-1] for line in valued if " " in line.heading.strip())
    for line in valued:
        alike = endings[fold(line.heading).rpartition(" ")[2]]
        line.factual &= not (alike > 2 and 2 * alike > len(valued))


def _people_across(columns: Columns, reading: Reading, rest: dict[int, Line]) -> None:
    draft = columns.draft
    chosen = {fold(name) for name in draft.options.people}
    spoken_of = {fold(cell) for line in rest.values() if not line.has_entries for cell in line.filled}
    spoken_of.update(map(fold, draft.roll))
    stems = Counter(_SERIAL.sub("#", line.heading) for line in rest.values() if _SERIAL.search(line.heading))

    def vouched(c: int, line: Line) -> bool:
        one_of_a_series = stems[_SERIAL.sub("#", line.heading)] > 1
        return c in columns.valuers or c in columns.asked or one_of_a_series or fold(line.heading) in spoken_of

    plain = {c: line for c, line in rest.items() if line.has_entries and line.hint is None and not line.factual}
    surely = [line for c, line in plain.items() if vouched(c, line) or line.named or fold(line.heading) in chosen]
    for c, line in rest.items():
        peers = [peer for peer in surely[:_PEERS] if peer is not line]
        if fold(line.heading) in chosen:
            part = Part(line.place, line.heading, "person", "stated")
        elif not line.heading:
            part = _unheaded(columns, c, line, peers)
        elif c in columns.valuers or (
            not surely and line.keeps_budget([peer for peer in list(plain.values())[:_PEERS] if peer is not line])
        ):
            part = line.evidently("person")
        else:
            part = lines.beside_items(line, peers, vouched(c, line), draft.task)
        if chosen and part.basis != "stated" and "person" in (part.role, part.rival):
            part = Part(line.place, line.heading, "unused" if part.role == "person" else part.role, "stated")
        reading.columns[c] = part
    _keep_to_the_roll(draft, reading, rest)
    _priced_by_the_piece(reading, rest)
    _share_values(columns, reading, rest)
    _find_promises(columns, reading, rest)


def _keep_to_the_roll(draft: Draft, reading: Reading, rest: dict[int, Line]) -> None:
    """If a further table lists the people, columns that are only guessed to be some, and are not on it, are none."""
    people = [(c, reading.columns[c]) for c in reading.having("person")]
    if not draft.roll or any(part.basis != "guessed" or fold(part.heading) in draft.elsewhere for _, part in people):
        return
    for c, _ in people:
        line, doubt = rest[c], "it is not on the list of people"
        if reading.having("appraisal") and line.counts and line.numbers.max() < len(draft.roll):
            reading.columns[c] = line.perhaps("copies", f"{doubt}, and holds small counts", "description")
        else:
            reading.columns[c] = line.perhaps("description", doubt, "copies" if line.counts else "person")


def _priced_by_the_piece(reading: Reading, rest: dict[int, Line]) -> None:
    """One column is a quantity times a price. People's values are for one piece if they lie nearer to that price."""
    numeric = {c: x for c, x in list(rest.items())[:_PEERS] if x.numeric and reading.columns[c].basis != "stated"}
    counts = [c for c, line in numeric.items() if line.counts and line.repeats and set(line.filled) != {"1"}]
    for quantity, (price, amount) in itertools.product(counts, itertools.permutations(numeric, 2)):
        product = numeric[quantity].amounts * numeric[price].amounts
        if quantity in (price, amount) or len(product) < _PROVING or not np.allclose(product, numeric[amount].amounts):
            continue
        if any(np.array_equal(product, numeric[c].amounts) for c in (quantity, price)):  # times 1 or 0 shows nothing
            continue
        people = [rest[c].typical for c in reading.having("person") if c in rest and c not in (quantity, price, amount)]
        each = bool(people) and np.mean(people) ** 2 < numeric[price].typical * numeric[amount].typical
        worked_out = "it is a quantity times a price"
        reading.columns[amount] = numeric[amount].perhaps("total" if each else "appraisal", worked_out, "person")
        reading.columns[price] = numeric[price].perhaps(
            "appraisal" if each else "description", "it is a piece's price", "person"
        )
        role, rival = ("copies", "description") if each else ("description", "copies")
        reading.columns[quantity] = numeric[quantity].perhaps(
            role, f"the values seem to be for {'one piece' if each else 'the lot'}", rival
        )
        return


def _share_values(columns: Columns, reading: Reading, rest: dict[int, Line]) -> None:
    """If nobody has filled in a column of her own, one appraisal serves for all."""
    own = [rest.get(c) or columns.lines[c] for c in reading.having("person")]
    appraisals = [c for c in reading.having("appraisal") if columns.lines[c].filled]
    valued = [line for line in own if line.filled]
    if len(valued) > 1 and all(reading.columns[c].basis != "stated" for c in reading.having("person")):
        _check_not_divided(valued, [rest[c] for c in appraisals if c in rest])
    if valued or reading.having("values"):
        return
    if not appraisals and (
        columns.draft.options.people or own or columns.draft.roll
    ):  # whatever it is called, these amounts are all there is
        amounts = [c for c in reading.having("description", "unused") if c in rest and rest[c].numeric]
        appraisals = [c for c in amounts if not (rest[c].hint or rest[c].factual or rest[c].named or rest[c].years)]
    if appraisals:
        net = [c for c in appraisals if re.match(r"(?i)net|equity", reading.columns[c].heading)]
        line = columns.lines[c := (net or appraisals)[0]]
        sure = len(appraisals) == 1 and reading.columns[c].role == "appraisal"
        reading.columns[c] = (
            line.evidently("values")
            if sure or net
            else line.perhaps("values", "nobody has values of their own", "unused")
        )


def _check_not_divided(people: list[Line], appraisals: list[Line]) -> None:
    blanks = sum(len(line.cells) - len(line.filled) for line in people)
    if blanks > 1 and any(appraisal.sums_up(people) for appraisal in appraisals):
        names = listing(quote(line.heading) for line in people)
        raise InputError(
            f"{names} add up to the value of each row, so they are a division that is already made, and not what "
            "each thinks things are worth. To divide afresh, skip them with --ignore and name the people with "
            "--people. If they are values after all, give them the --role person."
        )


def _find_promises(columns: Columns, reading: Reading, rest: dict[int, Line]) -> None:
    """A column of text that names people may say who has each item, whatever its heading."""
    named = columns.draft.options.people or [reading.columns[c].heading for c in reading.having("person")]
    named = named or columns.draft.roll
    people = Names(dict.fromkeys(filter(None, named)), "person")
    first_names = {word for name in people.all[:SAMPLE] for word in fold(name).split()[:1] if len(word) > 2}
    for c in reading.having("description"):
        if c not in rest or rest[c].has_entries:
            continue
        line, bequest = rest[c], words.mentions("bequest", rest[c].heading)
        texts = [cell for cell in dict.fromkeys(columns.frame.columns[c]) if not words.names_nobody(cell)][:SAMPLE]
        naming = [cell for cell in texts if (found := mentioned(cell, people)) and all(i is not None for _, i in found)]
        given = [cell for cell in naming if GIVEN_TO.fullmatch(tidy(cell))]
        if naming and (bequest or line.hint == "people" or given == naming):
            reading.columns[c] = line.evidently("assigned" if bequest or line.hint == "people" else "promises")
        elif naming and naming == texts and len(line.filled) < len(line.cells) and not reading.having("assigned"):
            reading.columns[c] = line.perhaps("assigned", "it names people for some of the items", "description")
        elif naming:
            reading.columns[c] = line.perhaps("description", "it names people, but does not say why", "assigned")
        passing = [
            x
            for x in texts
            if x not in naming and (GIVEN_TO.match(x) or first_names & set(re.findall(r"\w+", fold(x))))
        ]
        if reading.columns[c].role != "assigned" and (passing or (bequest and texts and not naming)):
            columns.draft.warn(
                f"{columns.frame.column(c)} says {listing(map(quote, passing or texts), most=3)}, which was not "
                'taken as a promise. If it is one, put the name under "Assigned to".'
            )
    if not people.all and (roll := [c for c in columns.hinted("people") if reading.columns[c].role == "description"]):
        reading.columns[roll[0]] = replace(reading.columns[roll[0]], role="roll")
