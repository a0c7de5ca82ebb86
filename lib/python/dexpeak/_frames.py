"""Tables in memory: DataFrames, mappings and arrays. The library reads their headings alone."""
from __future__ import annotations

import csv
import io
from typing import Any, Mapping, Optional, Sequence

import numpy as np

from ._arrays import Array
from ._library import Error
from ._read import Contents
from ._units import has_unit, plain

Columns = Any  # {theirs: ours}, or the headings of a table that has none


def _as_csv(cells: Sequence[Any]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def heading_row(keys: Sequence[Any]) -> Contents:
    return Contents.of(_as_csv(keys).encode(), "the table")


def renames_and_header(columns: Columns) -> tuple[list[str], Optional[str]]:
    """The keyword columns, as the library's readers of tables take it."""
    if isinstance(columns, Mapping):
        return [f"{theirs}={ours}" for theirs, ours in columns.items()], None
    return [], columns if columns is None or isinstance(columns, str) else _as_csv(columns).strip()


def keys_of(frame: Any) -> list[Any]:
    names = getattr(getattr(frame, "dtype", None), "names", None)
    if not names and not hasattr(frame, "keys"):
        raise TypeError("a table is a path, a DataFrame, a mapping, or an array with columns=[...]")
    keys = list(names or frame.keys())
    if len(set(keys)) < len(keys):
        raise Error("the table has two columns of one name")
    return keys


def column_in(frame: Any, key: Any, name: str, unit: str, power: int) -> Array:
    """The column in that unit. Its heading's is 10**power of that, and counts for bare numbers."""
    column = frame[key]
    numbers = plain(column, unit, name)
    if not power or has_unit(column):
        return numbers
    if np.asarray(column).dtype.kind not in "fiu":
        raise Error(f"column {key!r} has a unit, so it must hold plain numbers or quantities")
    scaled: Array = numbers * 10.0 ** power if power > 0 else numbers / 10.0 ** -power
    return scaled
