"""Evenly spaced values, as the command's --step gives them."""
from __future__ import annotations

import ctypes as c
import math
from typing import Any

import numpy as np

from ._arrays import Array, length
from ._library import Interval, call, declare
from ._units import number
from ._work import in_chunks

declare({"steps_over": "!prdd", "steps_fill": "-ppun"})


class _Steps(c.Structure):
    _fields_ = [("span", Interval), ("step", c.c_double), ("count", c.c_uint64),
                ("scale", c.c_double)]


def steps_over(span: Interval, step: Any, unit: str = "ms", wanted: int = 1000) -> Array:
    """The values that the command's --step gives; round ones if step is None."""
    steps = _Steps()
    call("steps_over", c.byref(steps), span,
         math.nan if step is None else number(step, unit, "step"), wanted)
    values = np.empty(steps.count)
    in_chunks(lambda part: call("steps_fill", values[part].ctypes, c.byref(steps), part.start,
                                length(part)), values.size, threads=1, least=2**18)
    return values
