"""What there is to say of a range table as a whole.

`ranges` is a path, a DataFrame, a mapping or a list of those. A row is name=(min, max) or
name=value, and keywords replace the table's rows.
"""
from __future__ import annotations

import ctypes as c
import json
from functools import partial
from typing import Any, Optional

import numpy as np

from ._frames import Columns
from ._job import Job
from ._library import Error, Handle, call, declare, taken
from ._result import Result
from ._rows import read_cells, run
from ._tables import give_ranges, job_of_ranges
from ._units import whole
from ._vocabulary import OF_RANGES, PARAMETERS, UNITS, index_of, names, takes
from ._work import interruptible

declare({"job_nominal": "!pp", "job_report": "!pp", "job_effects": "!ppn", "space_new": "!pp",
         "space_free": "-p", "space_range": "rpi", "ranges_narrowing": "upi"})

Options = dict[str, Any]
_STAND_INS = PARAMETERS[index_of("P"):index_of("c_m")]  # the ratios, the window and the delay law


def read_ranges(table: Any, *, columns: Columns = None, sd: Optional[float] = None) -> Result:
    """The rows of a range table as name: (min, max), from a file, a DataFrame or a list of those.

    columns renames headings, as {theirs: ours}, or lists those of a table that has none.
    A mean and a standard deviation give the range that reaches sd of those to each side.
    """
    job = Job("bounds", dict(columns=columns, sd=sd))
    job.option("as_read")
    return Result(give_ranges(job, table, {}).rows())


def nominal_row(job: Job) -> Result:
    columns = c.POINTER(c.c_void_p)()
    with job.speaking():
        interruptible(partial(job.call, "job_nominal", c.byref(columns), job.handle))
    return Result({name: read_cells(job, k, columns[k], 1).item()
                   for k, name in enumerate(job.columns())})


def report_of(job: Job) -> Any:
    text = c.c_void_p()
    with job.speaking():
        interruptible(partial(job.call, "job_report", c.byref(text), job.handle))
    return json.loads(taken(text))


@takes(OF_RANGES)
def nominal(ranges: Any = None, *, options: Options, **more: Any) -> Result:
    """The middle of each range, or the nearest point to it that obeys every row."""
    job = job_of_ranges("sets", ranges, options, more)
    if job.layout.has_lists:
        raise Error("a list has no nominal point; each value must be a number or a pair (min, max)")
    return Result({name: x for name, x in nominal_row(job).items() if name not in _STAND_INS})


@takes(OF_RANGES)
def narrowed(ranges: Any = None, *, options: Options, **more: Any) -> Result:
    """For each row that others narrow: the min and max that are left, and `by` which rows."""
    job = Job("sets", options)
    job.unsaid = ("narrowed",)
    table = give_ranges(job, ranges, more).layout.ranges
    space, out = Handle.new("space_new", table), Result()
    for index, name in enumerate(PARAMETERS):
        rows, left = call("ranges_narrowing", table, index), call("space_range", space, index)
        if rows:
            by = [other for bit, other in enumerate(PARAMETERS) if rows >> bit & 1]
            out[name] = Result(min=left.lo, max=left.hi, by=by)
    return out


def _job_about(on: str, ranges: Any, options: Options, more: Options) -> Job:
    job = Job("psp" if on in names("psp") else "net", dict(options, result=on))
    job.option("keep_unused")
    job.option("summary")
    return give_ranges(job, ranges, more)


@takes(OF_RANGES, dict(seed=1))
def effects(ranges: Any = None, *, on: str = "peak", samples: float = 1000, options: Options,
            **more: Any) -> Result:
    """How far each parameter that varies moves a result, such as psp_peak, with the others held.

    It is the mean size of the slope over the samples, times the width of the parameter's range.
    """
    job = _job_about(on, ranges, options, more)
    values = np.empty(job.layout.term_count)
    count = whole(samples, "samples")
    interruptible(partial(job.call, "job_effects", values.ctypes, job.handle, count))
    out = Result({name: x for name, x in zip(job.terms(), values.tolist()) if not np.isnan(x)})
    return out.made_by("effects", on=on, units=dict.fromkeys(out, UNITS.get(on, "")))


@takes(OF_RANGES, dict(samples=100_000, seed=1))
def sensitivity(ranges: Any = None, *, on: str = "peak", options: Options, **more: Any) -> Result:
    """The share of a result's variance that goes with each parameter, as in the command's JSON."""
    job = _job_about(on, ranges, dict(options, threads=1), more)
    run(job, lambda block, *_: job.call("block_compute", c.byref(c.c_size_t()), None, block))
    shares = report_of(job)["sensitivity"]
    return Result({name: np.nan if x is None else x for name, x in shares.items()}).made_by(
        "sensitivity", units={})
