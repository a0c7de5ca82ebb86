"""What is proved for every set of a range table."""
from __future__ import annotations

import ctypes as c
import json
import math
import time
from typing import Any, Optional

from ._library import Handle, call, declare, encoded, taken
from ._result import Result
from ._tables import job_of_ranges
from ._vocabulary import OF_RANGES, takes
from ._work import on_threads, thread_count

declare({"bounds_ask": "!ppdss", "bounds_report": "!pp"})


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


def _with_ends(entry: dict[str, Any]) -> dict[str, Any]:
    """JSON has null for an end that is infinite, and for those of a result that no set has."""
    for end, endless in [("lo", -math.inf), ("hi", math.inf)]:
        if entry.get(end, 0) is None:
            entry[end] = math.nan if entry["settled"] else endless
    return entry


@takes(OF_RANGES)
def bounds(ranges: Any = None, *, result: Optional[str] = None, where: Optional[str] = None,
           tol: float = 1e-3, seconds: float = 60, threads: Optional[int] = None,
           options: dict[str, Any], **more: Any) -> Result:
    """What is proved for every set of a range table, laid out as the command's JSON.

    `result` names the one result to speak of, such as "t_cross" or "psp_peak". `where` is a
    condition, and ["where"]["holds"] is then "always", "never", "sometimes" or "undecided".
    """
    job = job_of_ranges("bounds", ranges, dict(options, result=result, where=where), more)
    questions = [None if text is None else encoded(text) for text in (result, where)]
    search = Handle.new("bounds_ask", job.layout.ranges, tol, *questions)
    _search(search, seconds, threads)

    text = c.c_void_p()
    call("bounds_report", c.byref(text), search)
    report = json.loads(taken(text), object_hook=_with_ends)
    answers = {key: report[key] for key in report if key not in ("version", "ranges", "tol")}
    answers["complete"] = answers.pop("complete")
    return Result(answers).made_by("bounds", t=job.window(), ranges=job.rows())
