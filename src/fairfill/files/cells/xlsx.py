"""xlsx, parsed as XML. The workbook libraries drop errors, strike-through and formats, or allocate before they look."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.base import InputError
from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.number_formats import BUILT_IN, NumberFormat
from fairfill.files.cells.sheet import Sheet, direction_of, without_struck

_TRUE = ("1", "true")
_MOST_COLUMNS = 16_384  # that the format allows
_PLAIN = NumberFormat(), False
_EXACT_DIGITS = 15
_CHUNK = 2**16  # bytes
Runs = list[tuple[str, bool | None]]  # pieces of a text, each with whether it is struck through; None as its cell is


@dataclass
class Book:
    strings: list[Runs]
    styles: dict[
        str | None, tuple[NumberFormat, bool]
    ]  # each with whether it strikes through; only those that change anything
    from_1904: bool
    uncalculated: bool  # programs that write formulas without calculating them store 0, and ask for a calculation
    shared: dict[str | None, int] = field(default_factory=dict)  # the direction of each shared formula


def _links(archive: zipfile.ZipFile, source: str) -> list[tuple[str, str, str]]:
    """The id, the kind and the part of each relationship. A target is a URI, and part names ignore case."""
    folder, name = posixpath.split(source)
    members = {posixpath.normpath(unquote(x).replace("\\", "/")).lstrip("/").lower(): x for x in archive.namelist()}
    listed = members.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
    links = []
    for link in ElementTree.fromstring(archive.read(listed)) if listed else ():
        target = posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target", "")).replace("\\", "/")))
        if part := members.get(target.lstrip("/").lower()):
            links.append((link.get("Id", ""), link.get("Type", "").rpartition("/")[2], part))
    return links


def read(archive: zipfile.ZipFile) -> list[Sheet]:
    main = next((part for _, kind, part in _links(archive, "") if kind == "officeDocument"), "xl/workbook.xml")
    if main.endswith(".bin") or "xl/workbook.bin" in archive.namelist():
        raise InputError("this is a binary workbook (xlsb). Save it as xlsx.")
    root, links = ElementTree.fromstring(archive.read(main)), _links(archive, main.replace("\\", "/").lstrip("/"))
    paths = {key: part for key, kind, part in links if kind == "worksheet"}
    others = {key for key, kind, _ in links if kind != "worksheet"}  # such as a chart on a sheet of its own

    def part(wanted: str) -> Element:
        found = [part for _, kind, part in links if kind == wanted]
        return ElementTree.fromstring(archive.read(found[0])) if found else Element("")

    def asks(tag: str, attribute: str) -> bool:
        return any(element.get(attribute) in _TRUE for element in root.iterfind(f"{{*}}{tag}"))

    strings = [_runs(entry) for entry in part("sharedStrings").iterfind("{*}si")]
    book = Book(strings, _styles(part("styles")), asks("workbookPr", "date1904"), asks("calcPr", "fullCalcOnLoad"))
    sheets = []
    for entry in root.iterfind(".//{*}sheet"):
        link = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
        if link in others:
            continue
        sheet = Sheet(_unescaped(entry.get("name", "")), entry.get("state", "visible") == "visible")
        with archive.open(paths[link]) as file:
            _fill(sheet, _elements(file), book)
        sheets.append(sheet)
    return sheets


def _is_struck(properties: Element | None) -> bool:
    strike = None if properties is None else properties.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _unescaped(text: str) -> str:
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _runs(entry: Element) -> Runs:
    if len(entry) == 1 and not len(entry[0]):
        return [(_unescaped(entry[0].text or ""), None)]
    fonts = [(run.findtext("{*}t", ""), run.find("{*}rPr")) for run in (entry, *entry.iterfind("{*}r"))]
    return [(_unescaped(text), None if font is None else _is_struck(font)) for text, font in fonts]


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
        formula = cell.find(f"{space}f") if len(cell) > 1 or not text else None
        if formula is not None:
            ways = direction_of(formula.text, r, c) if formula.text else book.shared.get(formula.get("si"), 0)
            sheet.formulas[r, c] = book.shared[formula.get("si")] = ways
        if formula is not None and ((not text and kind != "str") or (book.uncalculated and text in ("", "0"))):
            text = UNCALCULATED
        elif kind == "n" and text:
            text = (
                text
                if form is _PLAIN[0] and text.isdigit() and len(text) < _EXACT_DIGITS
                else form.cell(float(text), book.from_1904)
            )
        elif kind in ("s", "inlineStr"):
            inline = cell.find(f"{space}is") if kind != "s" else None
            runs = book.strings[int(text)] if kind == "s" else [] if inline is None else _runs(inline)
            text, struck = without_struck([(run, struck if own is None else own) for run, own in runs])
        elif kind == "str":
            text = _unescaped(text)
        elif kind == "d":
            text = text[:19].replace("T", " ").removesuffix(" 00:00:00")
        elif kind == "b":
            text = str(text in _TRUE)
        if text:
            cells[c] = text
        if struck:
            sheet.struck.add((r, c))
    return cells
