"""NumPy arrays on their way into and out of the library."""
from __future__ import annotations

import ctypes as c
import importlib
from typing import Any, Dict, Iterable, Mapping, Optional, Sequence, Tuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Error, Interval, call, strings

Array = NDArray[Any]
Window = Optional[Sequence[float]]
Shape = Tuple[int, ...]

PARAMETERS = strings(lambda index: call("parameter_name", index))
PAIR = PARAMETERS[:8]
_HUGE_PAGE = 2**18  # doubles


class Result(Dict[str, Any]):
    """Columns by name, as keys and attributes. pandas.DataFrame takes 1-D ones as they are."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def to_pandas(self) -> Any:
        """A DataFrame with a row per element, whatever the shape."""
        return importlib.import_module("pandas").DataFrame(
            {name: np.ravel(column) for name, column in self.items()})


def flattened(values: Mapping[str, ArrayLike]) -> tuple[dict[str, Array], Shape]:
    """Broadcasts the values into contiguous doubles. What already is that is not copied."""
    arrays = [np.asarray(value) for value in values.values()]
    if any(map(np.iscomplexobj, arrays)):
        raise TypeError("dexpeak takes real numbers")
    if any(hasattr(value, "dim") or hasattr(value, "units") for value in values.values()):
        raise TypeError("dexpeak takes plain numbers in ms, mV, nS, pF and pA; divide by the unit")
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    flat = {name: np.require(np.broadcast_to(array, shape), np.float64, ("C", "A")).reshape(-1)
            for name, array in zip(values, arrays)}
    return flat, shape


def new_columns(names: Sequence[str], size: int) -> dict[str, Array]:
    """Rows of one block. A large one lies on whole huge pages, which cost far less to touch."""
    count = len(names) * size
    page = _HUGE_PAGE if count > 2 * _HUGE_PAGE else 1
    room = np.empty(count + 2 * page)
    start = -(room.ctypes.data // room.itemsize) % page
    return dict(zip(names, room[start:start + count].reshape(len(names), size)))


def shaped(columns: Mapping[str, Array], shape: Shape) -> Result:
    return Result({name: column.reshape(shape)[()] for name, column in columns.items()})


def addresses(arrays: Iterable[Optional[Array]]) -> Any:
    """An array of pointers, which is also how the library's structs of columns are laid out."""
    pointers = [None if array is None else array.ctypes.data for array in arrays]
    return (c.c_void_p * len(pointers))(*pointers)


def window_of(t: Window) -> Any:
    return None if t is None else c.byref(Interval(*unpack_range(t, "t")))


def unpack_range(value: Any, name: str) -> tuple[float, float]:
    ends = np.asarray(value, dtype=float)
    if ends.shape not in ((), (2,)):
        raise Error(f"{name} must be a number or a pair (min, max)")
    return float(ends.flat[0]), float(ends.flat[-1])


def index_of(name: str) -> int:
    if name not in PARAMETERS:
        raise TypeError(f"{name!r} is not a parameter; the names are {', '.join(PARAMETERS)}")
    return PARAMETERS.index(name)


def completed(parameters: Mapping[str, ArrayLike]) -> tuple[dict[str, Array], Shape]:
    """The eight parameters, with ratios and the delay law applied, and then any others given."""
    given = sum(1 << index_of(name) for name in parameters)
    columns, shape = flattened(parameters)
    size = int(np.prod(shape))
    columns = {**{name: np.zeros(size) for name in PAIR if name not in columns}, **columns}
    # The solvers check the eight themselves, so rows are visited only for what else is given.
    rows = size if set(parameters) & set(PARAMETERS[8:PARAMETERS.index("c_m")]) else 0
    call("parameters_complete", addresses(map(columns.get, PARAMETERS)), len(PARAMETERS), given,
         rows)
    return {name: columns[name] for name in PARAMETERS if name in columns}, shape
