"""Sizes past which input is refused at once. docs/formats.md lists them."""

from fairfill.base.errors import InputError

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 1024 * 2**20
CELLS = 50_000_000
VOTERS = 1_000_000
JSON_DEPTH = 20
DIGITS = 1000
EXPONENT = 400


def check_cells(rows: int, columns: int, what: str = "people by items") -> None:
    if rows * columns > CELLS:
        raise InputError(
            f"{rows:,} by {columns:,} ({what}) is past the limit of {CELLS:,} cells. Split the problem into parts."
        )
