"""Range tables: samples, sweeps and proven bounds."""
from __future__ import annotations

import ctypes as c
import operator
import os
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Mapping, Optional, Sequence, Union

import numpy as np

from ._arrays import PAIR, PARAMETERS, Array, Result, addresses, index_of, new_columns, unpack_range
from ._library import Error, Handle, Interval, call
from ._net import KINDS, solve

Range = Union[float, Sequence[float]]
Ranges = Optional[Mapping[str, Range]]


def _table(rows: Mapping[str, Range]) -> Handle:
    table = Handle.new("ranges_new")
    for name, value in rows.items():
        call("ranges_set", table, index_of(name), *unpack_range(value, name))
    return table


def sample(ranges: Ranges = None, *, samples: int = 100_000, seed: int = 1, first: int = 0,
           **more: Range) -> Result:
    """Sets first to first + samples - 1 of a range table: the same as the command draws.

    A row is name=(min, max) or name=value, in the mapping or as a keyword.
    """
    rows = {**(ranges or {}), **more}
    if not all(0 <= operator.index(number) < 2**63 for number in (samples, seed, first)):
        raise Error("samples, seed and first must be whole numbers from 0 to 2**63 - 1")
    space = Handle.new("space_new", _table(rows))
    names = PAIR + [name for name in PARAMETERS[index_of("c_m"):] if name in rows]
    columns = new_columns(names, samples)
    call("space_sample", addresses(map(columns.get, PARAMETERS)), len(PARAMETERS), space, seed,
         first, samples)
    return Result(columns)


def sweep(ranges: Ranges = None, *, samples: int = 100_000, seed: int = 1, first: int = 0,
          certify: bool = False, **more: Range) -> Result:
    """net_peak, or certify, for each sample of a range table. A row t is the window."""
    rows = {**(ranges or {}), **more}
    sets = sample(rows, samples=samples, seed=seed, first=first)
    return Result(solve(sets, unpack_range(rows["t"], "t") if "t" in rows else None, certify))


def _set_or_none(values: Array) -> Optional[dict[str, float]]:
    return None if np.isnan(values[0]) else dict(zip(PAIR, values.tolist()))


def bounds(ranges: Ranges = None, *, tol: float = 1e-3, seconds: float = 60,
           threads: Optional[int] = None, **more: Range) -> Result:
    """What is proved for every set of a range table, laid out as the command's JSON."""
    search = Handle.new("bounds_new", _table({**(ranges or {}), **more}), tol)
    deadline, count = time.monotonic() + seconds, threads or os.cpu_count() or 1
    with ThreadPoolExecutor(count) as pool:
        # Short turns let an interrupt through.
        while any(list(pool.map(lambda _: bool(call("bounds_work", search, 0.05)), range(count)))):
            if time.monotonic() >= deadline:
                break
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
    return Result(out, complete=complete)
