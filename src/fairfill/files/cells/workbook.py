"""The sheets of an xlsx, xls or ods file."""

import io

from fairfill.base import InputError, fold, listing, quote, size_limits
from fairfill.files.cells.sheet import Sheet


def sheets_of(data: bytes, wanted: str | None) -> list[Sheet]:
    """The visible sheets, or just those that are `wanted`, by name or number and with commas between them."""
    try:
        sheets = _parsed(data)
    except (InputError, MemoryError):
        raise
    except Exception:  # each layer has its own ways to say that it cannot go on
        raise InputError("the workbook is damaged or locked. Open it and save a copy without a password.") from None
    if wanted is None:
        return [sheet for sheet in sheets if sheet.visible]
    known = {str(k): sheet for k, sheet in enumerate(sheets, 1)} | {fold(sheet.title): sheet for sheet in sheets}
    names = [wanted] if fold(wanted) in known else wanted.split(",")
    for name in (name for name in names if fold(name) not in known):
        raise InputError(
            f"there is no sheet {quote(name)}. Use {listing((quote(s.title) for s in sheets), word='or')}."
        )
    return [known[fold(name)] for name in names]


def _parsed(data: bytes) -> list[Sheet]:
    import zipfile

    from fairfill.files.cells import ods, xls, xlsx, xml2003

    if not data.startswith(b"PK"):
        return xls.read(data) if data.startswith(b"\xd0\xcf") else xml2003.read(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > size_limits.UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to more than {size_limits.UNPACKED_BYTES >> 20} MB. Save the table as CSV."
        )
    return ods.read(archive) if "content.xml" in archive.namelist() else xlsx.read(archive)
