"""The elementary functions."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import flattened, length
from ._library import Error, call, declare
from ._units import number, plain
from ._work import in_chunks

declare({"exp_difference_array": "-ppnn"})


def _apply(function: str, constants: tuple[float, ...], unit: str, **arguments: ArrayLike) -> Any:
    columns, shape = flattened(arguments, **dict.fromkeys(arguments, unit))
    out = np.empty(int(np.prod(shape)))
    in_chunks(lambda part: call(function, out[part].ctypes, *constants,
                                *(x[part].ctypes for x in columns.values()), length(part)),
              out.size, threads=1, least=2**21)
    return out.reshape(shape)[()]


def exprel(x: ArrayLike) -> Any:
    """(exp(x) - 1)/x, and 1 at 0, to under 1 ulp."""
    return _apply("exprel_array", (), "", x=x)


def exprelr(x: ArrayLike) -> Any:
    """x/(exp(x) - 1), and 1 at 0."""
    return _apply("exprelr_array", (), "", x=x)


def vtrap(x: ArrayLike, y: ArrayLike) -> Any:
    """x/(exp(x/y) - 1), and y at x = 0."""
    return _apply("vtrap_array", (), "mV", x=x, y=y)


def exp_difference(nodes: ArrayLike) -> Any:
    """The divided difference of exp at the 1 to 32 nodes along the last axis, which may meet."""
    z = np.require(np.atleast_1d(plain(nodes, "", "nodes")), np.float64, ("C", "A"))
    if not 1 <= z.shape[-1] <= 32:
        raise Error(f"there are {z.shape[-1]} nodes, but there must be 1 to 32")
    sets = z.reshape(-1, z.shape[-1])
    out = np.empty(len(sets))
    in_chunks(lambda part: call("exp_difference_array", out[part].ctypes, sets[part].ctypes,
                                z.shape[-1], length(part)), out.size, threads=1, least=2**16)
    return out.reshape(z.shape[:-1])[()]


def q10(q10: float, t_ref: float, t: ArrayLike) -> Any:
    """q10**((t - t_ref)/10), the factor on a rate."""
    return _apply("q10_array", (number(q10, "", "q10"), number(t_ref, "degC", "t_ref")), "degC",
                  t=t)
