"""NumPy arrays on their way into and out of the library."""
from __future__ import annotations

import ctypes as c
import warnings
from typing import Any, Iterable, Mapping, Optional, Sequence, Tuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Error, Interval, Term, call, encoded
from ._result import Result
from ._units import plain
from ._vocabulary import PAIR, PARAMETERS, UNITS, index_of

# Pickles name Result as a member of this module.
__all__ = ["PAIR", "PARAMETERS", "Result", "index_of"]

Array = NDArray[Any]
Window = Optional[Sequence[Any]]
Shape = Tuple[int, ...]

_HUGE_PAGE = 2**18  # doubles


def flattened(values: Mapping[str, ArrayLike], **units: str) -> tuple[dict[str, Array], Shape]:
    """Broadcasts the values into contiguous doubles. What already is that is not copied.

    Quantities are converted to the unit given here, or else to the library's for that name.
    """
    arrays = [plain(value, units.get(name, UNITS.get(name, "")), name)
              for name, value in values.items()]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    flat = {name: np.require(np.broadcast_to(array, shape), np.float64, ("C", "A")).reshape(-1)
            for name, array in zip(values, arrays)}
    return flat, shape


def index_among(values: Iterable[Any]) -> Any:
    """The index that the pandas objects among the values share, or None."""
    indexes = [value.index for value in values if hasattr(value, "iloc")]
    if all(index.equals(indexes[0]) for index in indexes[1:]):
        return indexes[0] if indexes else None
    warnings.warn("the columns have different indexes, but are paired by position", stacklevel=2)
    return None


def new_columns(names: Sequence[str], size: int) -> dict[str, Array]:
    """Rows of one block. A large one lies on whole huge pages, which cost far less to touch."""
    count = len(names) * size
    page = _HUGE_PAGE if count > 2 * _HUGE_PAGE else 1
    room = np.empty(count + 2 * page)
    start = -(room.ctypes.data // room.itemsize) % page
    return dict(zip(names, room[start:start + count].reshape(len(names), size)))


def shaped(columns: Mapping[str, Array], shape: Shape) -> Result:
    return Result({name: column.reshape(shape)[()] for name, column in columns.items()})


def addresses(arrays: Iterable[Optional[Array]], part: slice = slice(None)) -> Any:
    """An array of pointers, which is also how the library's structs of columns are laid out."""
    pointers = [None if array is None else array[part].ctypes.data for array in arrays]
    return (c.c_void_p * len(pointers))(*pointers)


def length(part: slice) -> int:
    return int(part.stop - part.start)


def window_of(t: Window) -> Any:
    return None if t is None else c.byref(Interval(*unpack_range(t, "t")))


def unpack_range(value: Any, name: str, unit: Optional[str] = None,
                 sd: float = 0) -> tuple[float, float]:
    """A number, a pair, or text such as "3..8 ms"; with sd, also such as "5 +- 1 ms"."""
    unit = UNITS.get(name, "") if unit is None else unit
    if isinstance(value, str):
        found = Interval()
        call("term_read_spread", c.byref(found), None,
             c.byref(Term(encoded(name), encoded(unit), None)), encoded(value), sd)
        return found.lo, found.hi
    ends = plain(value, unit, name)
    if ends.shape not in ((), (2,)):
        raise Error(f"{name} must be a number or a pair (min, max)")
    return float(ends.flat[0]), float(ends.flat[-1])


def bits(names: Iterable[str]) -> int:
    return sum(1 << index_of(name) for name in names)
