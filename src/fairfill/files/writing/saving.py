"""Putting bytes on disk without ever losing a file."""

import errno
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fairfill.base import InputError, listing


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
