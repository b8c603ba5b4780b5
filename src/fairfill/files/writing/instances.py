"""An instance as a file."""

from typing import Any

from fairfill.base import InputError
from fairfill.files import limits_table
from fairfill.files.draft import Draft, Options
from fairfill.files.reading import understand
from fairfill.files.source import Source
from fairfill.files.writing.rows import instance_rows
from fairfill.files.writing.serial import Rows, as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.model.instance import format_version

DATA = (".json", ".csv", ".xlsx")


def instance_bytes(instance: Instance, suffix: str) -> bytes:
    """A sheet is read back before it is returned, since a name such as "Total" would not survive."""
    if suffix == ".json":
        return as_json({"version": format_version(instance)} | instance.to_dict())
    rows, limits = instance_rows(instance), [limits_table.row_of(each) for each in instance.to_dict().get("limits", ())]
    if limits and suffix == ".csv":
        raise InputError("Limits need a sheet of their own, and a CSV file has only one. Write .xlsx or .json.")
    second: Rows = [[*row] for row in (limits_table.HEADER, *map(dict.values, limits))]
    more = {limits_table.SHEET: second} if limits else {}
    data = as_csv(rows) if suffix == ".csv" else as_xlsx({"Values": rows} | more)
    try:
        same = _as_text(
            understand(Source(f"sheet{suffix}", data), Draft(Options(), keeps_debts=True)).to_dict()
        ) == _as_text(instance.to_dict())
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
    return (
        [_as_text(entry) if isinstance(entry, dict) else str(entry) for entry in value]
        if isinstance(value, list)
        else value
    )
