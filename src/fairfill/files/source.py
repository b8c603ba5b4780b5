"""Bytes from a path or standard input, and text from bytes."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from fairfill.base import InputError, size_limits, suggestion


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @property
    def is_workbook(self) -> bool:
        as_xml = b"urn:schemas-microsoft-com:office:spreadsheet" in self.data[:2000] and b"<" in self.data[:5]
        return as_xml or self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def fetch(source: object) -> Source:
    """`source` is a path, "-" for standard input, an open file, or a `Source`."""
    most = size_limits.FILE_BYTES + 1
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
        if path.stat().st_size < most:
            with path.open("rb") as file:
                return file.read(most)
    except FileNotFoundError:
        near = suggestion(path.name, (other.name for other in path.parent.glob("*")))
        raise InputError(f"There is no file {path}.{near or ' Check the name and the folder.'}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}. Name a readable file.") from None
    raise _too_large(str(path))


def _too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {size_limits.FILE_BYTES >> 20} MB. Build the instance from arrays.")
