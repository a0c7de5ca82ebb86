"""What is proved for every set of a range table."""
from __future__ import annotations

import ctypes as c
import time
from typing import Any, Optional

import numpy as np

from ._arrays import Array
from ._library import Handle, Interval, call
from ._result import Result
from ._tables import job_of_ranges
from ._vocabulary import KINDS, MEMBRANE, OF_RANGES, PAIR, takes
from ._work import on_threads, thread_count


def _set_or_none(values: Array) -> Optional[dict[str, float]]:
    return None if np.isnan(values[0]) else dict(zip(PAIR, values.tolist()))


def _search(search: Handle, seconds: float, threads: Optional[int]) -> None:
    deadline = time.monotonic() + seconds

    def work() -> None:
        # Short turns let an interrupt end it.
        while call("bounds_work", search, 0.05) and time.monotonic() < deadline:
            pass

    try:
        on_threads(work, thread_count(threads))
    finally:
        deadline = 0


@takes(OF_RANGES, but=MEMBRANE)
def bounds(ranges: Any = None, *, tol: float = 1e-3, seconds: float = 60,
           threads: Optional[int] = None, options: dict[str, Any], **more: Any) -> Result:
    """What is proved for every set of a range table, laid out as the command's JSON."""
    job = job_of_ranges("bounds", ranges, options, more)
    search = Handle.new("bounds_new", job.layout.ranges, tol)
    _search(search, seconds, threads)

    out: dict[str, Any] = {"peak": {}, "trough": {}, "t_peak": {}, "peak_kinds": {}, "examples": {}}
    enclosure, at, complete = Interval(), np.empty(len(PAIR)), True
    for extreme in range(6):
        settled = call("bounds_extreme", c.byref(enclosure), at.ctypes, search, extreme)
        out[list(out)[extreme // 2]]["max" if extreme % 2 else "min"] = dict(
            lo=enclosure.lo, hi=enclosure.hi, at=_set_or_none(at), settled=settled)
        complete &= settled
    for kind, name in enumerate(KINDS):
        answer = call("bounds_kind", at.ctypes, search, kind)
        out["peak_kinds"][name] = ("undecided", "occurs", "impossible")[answer]
        out["examples"][name] = _set_or_none(at)
        complete &= answer != 0
    return Result(out, complete=complete).made_by("bounds", t=job.window(), ranges=job.rows())
