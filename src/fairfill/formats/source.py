"""Bytes from a path or standard input, and text from bytes."""

import codecs
import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

from fairfill.base import InputError, limits, quote, suggestion
from fairfill.formats.draft import Draft

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def fetch(source: object) -> Source:
    """`source` is a path, "-" for standard input, an open file, or a `Source`."""
    most = limits.FILE_BYTES + 1
    if isinstance(source, Source):
        name, data = source
    elif hasattr(source, "read"):
        name, data = str(getattr(source, "name", "the input")), source.read(most)
        data = data.encode("utf-8", "replace") if isinstance(data, str) else data
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"Cannot read a {type(source).__name__}. Give a path, an open file or a fairpyx Instance.")
    elif source == "-":
        name, data = "standard input", sys.stdin.buffer.read(most)
    else:
        name, data = str(source), _contents(Path(source), most)
    if len(data) >= most:
        raise _too_large(name)
    if not data.strip():
        raise InputError(f"{name} is empty. Fill in a sheet from `fairfill template`, or see docs/formats.md.")
    return Source(name, data)


def _contents(path: Path, most: int) -> bytes:
    try:
        if path.stat().st_size >= most:
            raise _too_large(str(path))
        with path.open("rb") as file:
            return file.read(most)
    except FileNotFoundError:
        near = suggestion(path.name, (other.name for other in path.parent.glob("*")))
        raise InputError(f"There is no file {path}.{near or ' Check the name and the folder.'}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}. Name a readable file.") from None


def _too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {limits.FILE_BYTES >> 20} MB. Build the instance from arrays.")


def decode(source: Source, draft: Draft) -> str:
    data, chosen = source.data, draft.options.encoding
    encoding = chosen or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _guess(data, draft)
    try:
        text = data.decode(encoding)
    except (LookupError, UnicodeError, ValueError) as error:
        where = (
            f"line {data[: error.start].count(10) + 1} is not" if isinstance(error, UnicodeDecodeError) else "it is not"
        )
        raise InputError(f"{where} {quote(encoding)} text. Save it as UTF-8, or name the right --encoding.") from None
    if "\0" in text:
        raise InputError("this is neither text nor a workbook. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _guess(data: bytes, draft: Draft) -> str:
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        western = re.sub(rb"[\x80\xa0\xa3\x85\x91-\x97]", b" ", data[:1_000_000])
        garbled = re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", western)
        if garbled:  # another script's code page, or UTF-8 with damage: a guess would scramble names
            line = western.count(10, 0, garbled.start()) + 1
            raise InputError(
                f"the encoding is unclear, as line {line} shows. Save the file as UTF-8, "
                "or name it with --encoding, such as cp1251, gbk or cp932."
            ) from None
        draft.warn("the file is not UTF-8, so it was read as Windows-1252. If names look wrong, set --encoding.")
        return "cp1252"
    return "utf-8"
