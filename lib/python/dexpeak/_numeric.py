"""The elementary functions."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import flattened
from ._library import call


def _apply(function: str, constants: tuple[float, ...], **arguments: ArrayLike) -> Any:
    columns, shape = flattened(arguments)
    out = np.empty(shape)
    call(function, out.ctypes, *constants, *(column.ctypes for column in columns.values()),
         out.size)
    return out[()]


def exprel(x: ArrayLike) -> Any:
    """(exp(x) - 1)/x, and 1 at 0, to under 1 ulp."""
    return _apply("exprel_array", (), x=x)


def exprelr(x: ArrayLike) -> Any:
    """x/(exp(x) - 1), and 1 at 0."""
    return _apply("exprelr_array", (), x=x)


def vtrap(x: ArrayLike, y: ArrayLike) -> Any:
    """x/(exp(x/y) - 1), and y at x = 0."""
    return _apply("vtrap_array", (), x=x, y=y)


def q10(q10: float, t_ref: float, t: ArrayLike) -> Any:
    """q10**((t - t_ref)/10), the factor on a rate."""
    return _apply("q10_array", (q10, t_ref), t=t)
