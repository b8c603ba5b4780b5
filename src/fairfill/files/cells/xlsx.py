"""xlsx, parsed as XML. The workbook libraries drop errors, strike-through and formats, or allocate before they look."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.base import InputError
from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.number_formats import BUILT_IN, NumberFormat
from fairfill.files.cells.sheet import Sheet

_TRUE = ("1", "true")
_MOST_COLUMNS = 16_384  # that the format allows
_PLAIN = NumberFormat(), False
_EXACT_DIGITS = 15
_CHUNK = 2**16  # bytes


@dataclass
class Book:
    strings: list[tuple[str, bool]]  # each with whether it is struck through
    styles: dict[str | None, tuple[NumberFormat, bool]]  # likewise; only those that change anything
    from_1904: bool
    uncalculated: bool  # programs that write formulas without calculating them store 0, and ask for a calculation


def read(archive: zipfile.ZipFile) -> list[Sheet]:
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("this is a binary workbook (xlsb). Save it as xlsx.")
    root = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = list(ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")))
    paths = {link.get("Id"): re.sub(r"^xl//", "", f"xl/{link.get('Target')}") for link in links}
    parts = {link.get("Type", "").rpartition("/")[2]: paths[link.get("Id")] for link in links}

    def part(kind: str) -> Element:
        return (
            ElementTree.fromstring(archive.read(parts[kind])) if parts.get(kind) in archive.namelist() else Element("")
        )

    def asks(tag: str, attribute: str) -> bool:
        return any(element.get(attribute) in _TRUE for element in root.iterfind(f"{{*}}{tag}"))

    strings = [_text(entry) for entry in part("sharedStrings")]
    book = Book(strings, _styles(part("styles")), asks("workbookPr", "date1904"), asks("calcPr", "fullCalcOnLoad"))
    sheets = []
    for entry in root.iterfind(".//{*}sheet"):
        sheet = Sheet(entry.get("name", ""), entry.get("state", "visible") == "visible")
        with archive.open(next(paths[value] for key, value in entry.attrib.items() if key.endswith("}id"))) as file:
            _fill(sheet, _elements(file), book)
        sheets.append(sheet)
    return sheets


def _is_struck(properties: Element | None) -> bool:
    strike = None if properties is None else properties.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _text(entry: Element) -> tuple[str, bool]:
    """Struck-through words within a text are left out. If all are, the cell is struck through."""
    if len(entry) == 1 and not len(entry[0]):
        text, struck = entry[0].text or "", False
    else:
        runs = [(run.findtext("{*}t", ""), _is_struck(run.find("{*}rPr"))) for run in (entry, *entry.iterfind("{*}r"))]
        kept = "".join(text for text, crossed in runs if not crossed)
        struck = not kept.strip() and any(crossed for _, crossed in runs)
        text = "".join(text for text, _ in runs) if struck else kept
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text, struck


def _styles(root: Element) -> dict[str | None, tuple[NumberFormat, bool]]:
    codes = BUILT_IN | {
        int(x.get("numFmtId", 0)): x.get("formatCode", "") for x in root.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {str(k) for k, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    styles = {
        str(k): (NumberFormat.of(codes.get(int(style.get("numFmtId", 0)), "")), style.get("fontId") in struck)
        for k, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }
    return {key: style for key, style in styles.items() if style != _PLAIN}


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * int(26**k) for k, letter in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _elements(file: IO[bytes]) -> Iterator[Element]:
    """Each row as soon as it is whole, so that they are never all held at once; and then everything else."""
    builder = ElementTree.TreeBuilder()
    top, parser = builder.start("top", {}), ElementTree.XMLParser(target=builder)
    while chunk := file.read(_CHUNK):
        parser.feed(chunk)
        if (rows := top.find("*/{*}sheetData")) is not None:
            yield from rows[:-1]
            del rows[:-1]
    parser.close()
    yield from top.iter()


def _fill(sheet: Sheet, elements: Iterator[Element], book: Book) -> None:
    rows: dict[int, dict[int, str]] = {}
    r = -1
    for element in elements:
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            r = int(element.get("r", r + 2)) - 1
            sheet.hidden_rows |= {r} if element.get("hidden") in _TRUE else set()
            rows[r] = _row(element, r, sheet, book)
        elif tag == "col" and element.get("hidden") in _TRUE:
            first, last = int(element.get("min", 1)), int(element.get("max", 0))
            sheet.hidden_columns.update(range(first - 1, min(last, _MOST_COLUMNS)))
        elif tag == "mergeCell" and ":" in (span := element.get("ref", "")):
            sheet.merged.append((*_place(span.partition(":")[0]), *_place(span.partition(":")[2])))
    sheet.lay_out(rows)


def _row(row: Element, r: int, sheet: Sheet, book: Book) -> dict[int, str]:
    cells, c, space = {}, -1, row.tag.removesuffix("row")
    value_tag, styles = f"{space}v", book.styles
    for cell in row:
        reference, kind = cell.get("r"), cell.get("t", "n")
        c = _column(reference.rstrip("0123456789")) if reference else c + 1
        if not len(cell):
            continue
        text = cell.findtext(value_tag) or ""
        form, struck = styles.get(cell.get("s"), _PLAIN) if styles else _PLAIN
        formula = (len(cell) > 1 or not text) and cell.find(f"{space}f") is not None
        if formula and ((not text and kind != "str") or (book.uncalculated and text in ("", "0"))):
            text = UNCALCULATED
        elif kind == "n" and text:
            text = (
                text
                if form is _PLAIN[0] and text.isdigit() and len(text) < _EXACT_DIGITS
                else form.cell(float(text), book.from_1904)
            )
        elif kind in ("s", "inlineStr"):
            inline = cell.find(f"{space}is") if kind != "s" else None
            text, crossed = book.strings[int(text)] if kind == "s" else ("", False) if inline is None else _text(inline)
            struck |= crossed
        elif kind == "b":
            text = str(text in _TRUE)
        if text:
            cells[c] = text
        if struck:
            sheet.struck.add((r, c))
    return cells
