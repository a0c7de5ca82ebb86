"""What every function returns: columns by name, which print as a table."""
from __future__ import annotations

import ctypes as c
import html
import importlib
import shutil
from typing import Any, Dict, Iterator, Mapping, Optional

import numpy as np

from ._library import Handle, call, declare
from ._vocabulary import UNITS

declare({"summary_new": "p", "summary_free": "-p", "summary_add": "ippn", "summary_mean": "dp",
         "summary_sd": "dp", "summary_count": "up", "summary_quantile": "dpd"})

_ROWS_AT_EACH_END, _MOST_LINES = 5, 40
_QUANTILES = dict(min=0.0, p05=0.05, median=0.5, p95=0.95, max=1.0)


def _cell(value: Any) -> str:
    text = f"{value:.6g}" if isinstance(value, (float, np.floating)) else str(value)
    text = text.encode("unicode_escape").decode() if not text.isprintable() else text
    return text if len(text) <= 40 else text[:37] + "..."


def _brief(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_brief(item)}" for key, item in value.items()) + "}"
    if isinstance(value, np.ndarray) and value.ndim:
        return f"array of {' x '.join(map(str, value.shape))}"
    return _cell(value)


def _outline(nested: Mapping[str, Any], path: str) -> Iterator[str]:
    """A line for each entry, going down into those that hold nothing but further mappings."""
    for key, value in nested.items():
        inner = value.values() if isinstance(value, Mapping) else [0]
        if all(item is None or isinstance(item, Mapping) for item in inner):
            yield from _outline(value, f"{path}{key}.")
        else:
            yield f"{path}{key}: {_brief(value)}"


def summary_of(values: Any) -> c.c_void_p:
    summary = Handle.new("summary_new")
    numbers = np.ascontiguousarray(values, np.float64)
    if call("summary_add", summary, numbers.ctypes, numbers.size):
        raise MemoryError
    return summary


class Result(Dict[str, Any]):
    """Columns by name, as keys and attributes. pandas.DataFrame takes 1-D ones as they are."""

    origin: Mapping[str, Any] = {}  # what made it, for plot()
    where: Any  # with a condition: the share of the rows that met it, from lo to hi
    _index: Any = None  # of the pandas objects that went in

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(name for name in self if str(name).isidentifier())]

    def made_by(self, kind: str, index: Any = None, **details: Any) -> Result:
        """Records its origin, and returns itself."""
        self.origin, self._index = dict(details, kind=kind), index
        return self

    def to_pandas(self) -> Any:
        """A DataFrame with a row per element, whatever the shape. It keeps the input's index."""
        columns = {name: np.ravel(column) for name, column in self.items()}
        fits = self._index is not None and self._shape() == (len(self._index),)
        return importlib.import_module("pandas").DataFrame(columns, self._index if fits else None)

    def summary(self) -> Result:
        """Each numeric column's min, p05, median, p95, max, mean, sd and count."""
        numeric = [name for name, column in self.items() if np.asarray(column).dtype.kind == "f"]
        out = Result()
        for name in numeric:
            summary = summary_of(self[name])
            out[name] = Result({key: call("summary_quantile", summary, p)
                                for key, p in _QUANTILES.items()},
                               mean=call("summary_mean", summary), sd=call("summary_sd", summary),
                               count=call("summary_count", summary))
        return out

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws what the command's --plot draws, with Matplotlib."""
        return importlib.import_module("._plot", __package__).plot(self, ax, **options)

    def _unit(self, name: str) -> str:
        return str(self.origin.get("units", UNITS).get(name, ""))

    def _shape(self) -> Optional[tuple[int, ...]]:
        """The shape that all columns share; None if this is not a table."""
        plain = (np.ndarray, np.generic, int, float, str)
        shapes = {np.shape(value) if isinstance(value, plain) else None for value in self.values()}
        return shapes.pop() if len(shapes) == 1 else None

    def _cells(self) -> list[list[str]]:
        """Columns of text, each under its name and unit, with the middle rows left out."""
        shape = self._shape()
        if shape is None:
            keys = list(next(iter(self.values())))
            return [["", "", *self], *([key, "", *(_cell(row[key]) for row in self.values())]
                                       for key in keys)]
        size = int(np.prod(shape))
        rows: list[Optional[int]] = list(range(min(size, 2 * _ROWS_AT_EACH_END)))
        if size > len(rows):
            rows[_ROWS_AT_EACH_END:] = [None, *range(size - _ROWS_AT_EACH_END, size)]
        labels = np.arange(size) if self._index is None or len(self._index) != size else self._index
        return [[str(name), self._unit(name),
                 *("..." if row is None else _cell(np.asarray(column).flat[row]) for row in rows)]
                for name, column in [("", labels), *self.items()]]

    def _is_table(self) -> bool:
        rows = [row for row in self.values() if isinstance(row, Result) and row._shape() == ()]
        alike = len(rows) == len(self) and len({tuple(row) for row in rows}) == 1
        return alike or bool(self._shape())

    def _lines(self, width: int) -> list[str]:
        if self._shape() == ():
            room = max(map(len, self))
            return [f"{name:{room}}  {_cell(value)} {self._unit(name)}".rstrip()
                    for name, value in self.items()]
        if not self._is_table():
            return [line if len(line) <= width else line[:width - 3] + "..."
                    for line in _outline(self, "")]

        # Columns that do not fit go into a further block.
        labels, *others = ([cell.rjust(max(map(len, column))) for cell in column]
                           for column in self._cells())
        blocks = [labels]
        for column in others:
            if blocks[-1] is not labels and len(blocks[-1][0] + column[0]) + 2 > width:
                blocks.append(labels)
            blocks[-1] = [f"{line}  {cell}" for line, cell in zip(blocks[-1], column)]
        return [line for block in blocks for line in block if line.strip()]

    def __repr__(self) -> str:
        lines = self._lines(shutil.get_terminal_size((100, 24)).columns)
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1:] = ["... keys() lists every column"]
        shape = self._shape()
        footer = [f"[{' x '.join(map(str, shape))} rows, {len(self)} columns]"] if shape else []
        return "\n".join(lines + footer)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> Optional[str]:
        if not self._is_table() and self._shape() != ():
            return None
        rows = ["".join(f"<t{'hd'[k > 1]}>{html.escape(cell)}</t{'hd'[k > 1]}>" for cell in row)
                for k, row in enumerate(zip(*self._cells()))]
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
