"""The accuracy of the elementary functions, on this machine."""
from __future__ import annotations

import ctypes as c
import itertools
import math
import threading
from typing import Any, Optional

import numpy as np

from ._arrays import length, unpack_range
from ._library import Error, Interval, call, declare
from ._result import Result
from ._units import whole
from ._work import in_chunks

declare({"check_method": "pin", "check_measure": "!ppirun", "prove_exprel": "!pp"})

SUBJECTS = ["exprel", "lambertw", "exp_difference"]  # in the order of dexpeak_check


class _Method(c.Structure):
    _fields_ = [("function", c.c_char_p), ("method", c.c_char_p), ("promised_ulp", c.c_double)]


def _survey(subject: int, span: Interval, samples: int, threads: Optional[int]) -> Result:
    found = itertools.takewhile(bool, (call("check_method", subject, k) for k in itertools.count()))
    methods = [_Method.from_address(address) for address in found]
    worst = [(-math.inf, -math.nan)] * len(methods)  # the error, and -x so that the lowest x wins
    not_finite, lock = np.zeros(len(methods)), threading.Lock()

    def measure(part: slice) -> None:
        x, ulps = np.empty(length(part)), np.empty((len(methods), length(part)))
        call("check_measure", x.ctypes, ulps.ctypes, subject, span, part.start, x.size)
        with lock:
            not_finite[:] += np.isinf(ulps).sum(axis=1)
            for k, errors in enumerate(np.where(np.isfinite(ulps), ulps, -np.inf)):
                if errors.max() >= 0:
                    worst[k] = max(worst[k], (errors.max(), -x[errors == errors.max()].min()))

    in_chunks(measure, samples, threads=threads, least=512)
    max_ulp, minus_x = np.array(worst).T
    return Result(function=np.array([one.function.decode() for one in methods], dtype=object),
                  method=np.array([one.method.decode() for one in methods], dtype=object),
                  max_ulp=np.where(max_ulp < 0, np.nan, max_ulp), worst_x=-minus_x,
                  not_finite=not_finite,
                  promised_ulp=np.array([one.promised_ulp for one in methods]))


def check(function: str = "exprel", *, x: Any = (-math.inf, math.inf), samples: float = 1_000_000,
          threads: Optional[int] = None) -> Result:
    """Measures "exprel", "lambertw" or "exp_difference" against Arb over x = (lo, hi).

    rows has each method's errors. For exprel, proved_ulp is a proven bound on proved_on.
    """
    if function not in SUBJECTS:
        raise Error(f"function is {function!r}, but must be {' or '.join(SUBJECTS)}")
    span, samples = unpack_range(x, "x", ""), whole(samples, "samples", 1)
    rows = _survey(SUBJECTS.index(function), Interval(*span), samples, threads)

    proved, on = c.c_double(math.nan), Interval()
    if function == "exprel":
        call("prove_exprel", c.byref(proved), c.byref(on))
    ours = ~np.isnan(rows.promised_ulp)
    passed = not (rows.max_ulp >= rows.promised_ulp).any() and not rows.not_finite[ours].any()
    headline = np.where(rows.promised_ulp == rows.promised_ulp[0], rows.max_ulp, -1).argmax()
    return Result(samples=samples, passed=passed, max_ulp=float(rows.max_ulp[headline]),
                  worst_x=float(rows.worst_x[headline]), proved_ulp=proved.value,
                  proved_on=(on.lo, on.hi) if function == "exprel" else None,
                  rows=rows).made_by("check", function=function, x=span, samples=samples)
