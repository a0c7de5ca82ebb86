"""Computes a job's rows, on threads and in blocks short enough for Ctrl-C to get through."""
from __future__ import annotations

import ctypes as c
import threading
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Optional

import numpy as np

from ._arrays import Array, Shape, new_columns
from ._job import PASSING, RENAMED, RESULT, TIMES, Job
from ._library import UNDECIDED, call, declare, strings
from ._result import Result
from ._work import on_threads, thread_count

declare({"block_new": "!ppn", "block_free": "-p", "block_take": "!ppun", "block_compute": "!ppp",
         "block_columns": "pp", "block_sets": "pp", "job_finish": "!p"})

_NUMBERS, _BOUNDS, _LABELS, _BOOLEANS, _STRINGS = range(5)  # dexpeak_column_type
_UNCOUNTED = 2**64 - 1
_FAST_BLOCK, _MANY = 256, 16  # blocks of at least that size are quick, so that many go as one

_Label = c.CFUNCTYPE(c.c_char_p, c.c_int)
Consumer = Callable[[c.c_void_p, int, int], None]


@dataclass
class Sets:
    """What the rows of given sets take over from the caller's own arrays."""

    shape: Optional[Shape] = None  # None where the library counts the sets
    index: Any = None
    arrays: dict[str, Array] = field(default_factory=dict)  # by parameter, flat
    others: list[tuple[Any, Any]] = field(default_factory=list)  # every column, and its heading


def _capacity(job: Job) -> int:
    layout = job.layout
    is_quick = layout.block_size >= _FAST_BLOCK and not (layout.has_trains or layout.mode == TIMES)
    size = int(layout.block_size) * (_MANY if is_quick else 1)
    return size if layout.per_pulse else max(1, min(size, int(layout.set_count)))


def run(job: Job, consume: Consumer) -> None:
    """Passes each block to consume(block, first set, sets), and gives the closing notes."""
    layout, capacity = job.layout, _capacity(job)
    lock, first = threading.Lock(), 0

    def work() -> None:
        nonlocal first
        block, taken = c.c_void_p(), c.c_size_t()
        job.call("block_new", c.byref(block), job.handle, capacity)
        try:
            while job.is_wanted:
                with lock:
                    start = first
                    job.call("block_take", c.byref(taken), block, start, capacity)
                    first += taken.value
                if not taken.value:
                    break
                consume(block, start, taken.value)
        except BaseException:
            job.is_wanted = False
            raise
        finally:
            call("block_free", block)

    # Only the caller's thread can take an interrupt, and a single row may follow 10**7 pulses.
    count = min(thread_count(job.options.get("threads")), -(-layout.set_count // capacity))
    may_be_slow = layout.has_trains or layout.events or layout.block_size < _FAST_BLOCK or \
        "psp_peak" in job.columns()
    with job.speaking():
        try:
            if count > 1 or may_be_slow:
                on_threads(work, max(count, 1))
            else:
                work()
        finally:
            job.is_wanted = False
        job.call("job_finish", job.handle, allow=UNDECIDED)


def read_cells(job: Job, column: int, address: int, count: int) -> Array:
    """A copy of so many cells of the library's."""
    kind = job.layout.columns[column].type
    if kind == _STRINGS:
        texts = (c.c_char_p * count).from_address(address)
        return np.array([(text or b"").decode() for text in texts[:]], dtype=object)
    cell: Any = c.c_double if kind in (_NUMBERS, _BOUNDS) else c.c_uint8
    return np.frombuffer((cell * count).from_address(address), cell).copy()


def _pieces(job: Job, block: c.c_void_p) -> Iterator[list[Optional[Array]]]:
    """The columns of the block's rows, and last the number of each row's set."""
    count, width = c.c_size_t(1), job.layout.column_count
    while count.value and job.is_wanted:
        job.call("block_compute", c.byref(count), None, block)
        addresses = (c.c_void_p * width).from_address(call("block_columns", block))
        sets = (c.c_uint64 * count.value).from_address(call("block_sets", block))
        yield [*(read_cells(job, k, address, count.value) if address else None
                 for k, address in enumerate(addresses)), np.array(sets, np.intp)]


def _gathered(job: Job) -> list[Optional[Array]]:
    """For rows whose number is not known beforehand."""
    pieces: dict[int, list[list[Optional[Array]]]] = {}
    run(job, lambda block, first, _: pieces.update({first: list(_pieces(job, block))}))

    ordered = [piece for first in sorted(pieces) for piece in pieces[first]]
    if not ordered:
        return [*(np.empty(0, "u1" if column.type in (_LABELS, _BOOLEANS) else float)
                  for column in job.layout.columns[:job.layout.column_count]), np.empty(0, np.intp)]
    return [None if parts[0] is None else np.concatenate(parts) for parts in zip(*ordered)]


def _in_place(job: Job, sets: Sets) -> list[Optional[Array]]:
    """Where row k is set k, the library writes straight into the result's arrays."""
    layout, names = job.layout, job.columns()
    size, kinds = layout.set_count, [column.type for column in layout.columns[:len(names)]]
    lent = {k: sets.arrays[name] for k, name in enumerate(names)
            if name in sets.arrays and RESULT < layout.roles[k] < PASSING}
    numeric = [k for k, kind in enumerate(kinds) if kind in (_NUMBERS, _BOUNDS) and k not in lent]
    own = dict(zip(numeric, new_columns(list(map(str, numeric)), size).values()))
    own.update({k: np.empty(size, "u1") for k, kind in enumerate(kinds)
                if kind in (_LABELS, _BOOLEANS)})

    starts = np.array([own[k].ctypes.data if k in own else 0 for k in range(len(names))], np.uintp)
    strides = np.array([own[k].itemsize if k in own else 0 for k in range(len(names))], np.uintp)

    def compute(block: c.c_void_p, first: int, _: int) -> None:
        columns = starts + strides * np.uintp(first)
        job.call("block_compute", c.byref(c.c_size_t()), columns.ctypes, block)

    job.borrowed.append(own)  # a thread that an interrupt leaves behind still writes there
    run(job, compute)
    return [*(own.get(k, lent.get(k)) for k in range(len(names))), None]


def _as_python(declared: Any, cells: Array) -> Array:
    if declared.type == _BOOLEANS:
        return cells.view(bool)
    if declared.type == _LABELS:
        return np.array(strings(_Label(declared.label)), dtype=object)[cells]
    return cells


def rows_of(job: Job, sets: Optional[Sets] = None) -> Result:
    """The parameters come first, then the results, and then what passes through."""
    sets, layout, names = sets or Sets(), job.layout, job.columns()
    owns_text = (job.has_labels() and not sets.others) or any(
        layout.columns[k].type == _STRINGS and layout.roles[k] == RESULT for k in range(len(names)))
    is_in_place = layout.row_per_set and layout.set_count != _UNCOUNTED and not owns_text and \
        "shard" not in job.options
    *cells, numbers = _in_place(job, sets) if is_in_place else _gathered(job)
    shape = sets.shape if layout.row_per_set and "shard" not in job.options else None

    if sets.index is not None and numbers is not None and shape is None:
        keeps_index = sets.shape == (len(sets.index),) and not layout.per_pulse
        sets.index = sets.index[numbers] if keeps_index else None

    out = Result()
    leads = job.task not in ("kernel", "weight")
    is_parameter = [RESULT < role < PASSING for role in layout.roles[:len(names)]]
    for k in sorted(range(len(names)), key=lambda k: leads and not is_parameter[k]):
        column = cells[k]
        if column is None or (sets.others and layout.roles[k] >= PASSING):
            key, given = sets.others[layout.places[k]]
            column = np.asarray(given)
            if shape is None and numbers is not None:
                column = np.broadcast_to(column, sets.shape or ()).ravel()[numbers]
            out[names[k] if layout.roles[k] == RENAMED else key] = column
        else:
            column = _as_python(layout.columns[k], column)
            out[names[k]] = column if shape is None else column.reshape(shape)[()]
    return out
