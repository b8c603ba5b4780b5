"""What NumPy, SciPy and pandas hand us, as plain arrays and lists that lose no label, mask or digit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from fairfill.base import Array, InputError, quote


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "index") and hasattr(value, "to_numpy")


def is_series(value: object) -> bool:
    return hasattr(value, "index") and hasattr(value, "to_numpy") and not hasattr(value, "columns")


def is_matrix(value: object) -> bool:
    return is_frame(value) or hasattr(value, "tocsr") or (isinstance(value, np.ndarray) and value.ndim == 2)


def as_written(array: Array) -> Array:
    """Narrow floats as the doubles of their own shortest decimals. Plain widening makes 0.1 into 0.10000000149."""
    narrow = array.dtype.kind == "f" and array.dtype.itemsize < np.dtype(float).itemsize
    return array.astype(str).astype(float) if narrow else array


def unmasked(array: Array) -> Array:
    """A masked cell is a missing entry, which is 0."""
    return np.asarray(array.filled(0) if hasattr(array, "filled") else array)


def frame_cells(frame: Any) -> Array:
    """Columns of different types keep their own, so that no integer passes through a float."""
    if len(set(frame.dtypes)) <= 1 and (cells := frame.to_numpy()).dtype != object:
        return np.asarray(cells)
    columns = [as_written(column.to_numpy()).astype(object) for _, column in frame.items()]
    return np.array(columns, object).T.reshape(frame.shape)


def labelled(series: Any, place: str) -> dict[Any, Any]:
    if series.index.has_duplicates:
        twice = series.index[series.index.duplicated()][0]
        raise InputError(f"{place}: {quote(twice)} appears twice. Merge the two entries.")
    return dict(zip(series.index, as_written(series.to_numpy()).tolist(), strict=True))


def as_list(value: Any, place: str, wanted: str) -> list[Any]:
    """Anything whose labels a list would lose is refused. A masked cell becomes None."""
    if is_frame(value) or (is_series(value) and value.index.dtype.kind not in "iu"):
        raise InputError(f"{place} must be {wanted}, and the labels of a {type(value).__name__} have no place in one.")
    if is_series(value):
        value = value.to_numpy()
    if isinstance(value, np.ndarray) and value.ndim:
        return list(as_written(value).tolist())
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, str | bytes | Mapping | np.ndarray) or not isinstance(value, Iterable):
        raise InputError(f"{place} must be {wanted}, not {quote(value)}.")
    return list(value)
