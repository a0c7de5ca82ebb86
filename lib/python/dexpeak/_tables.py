"""Gives a job its tables and keywords: as ranges and lists, or as sets that broadcast."""
from __future__ import annotations

import ctypes as c
from typing import Any, Mapping, Optional

import numpy as np

from ._arrays import Array, Shape, index_among, unpack_range
from ._frames import Columns, column_in, heading_row, keys_of
from ._job import POINTS, Job
from ._library import Error, Term, call, declare, encoded
from ._read import Contents, is_file, note
from ._rows import Sets, rows_of
from ._units import plain

declare({"job_lend_rows": "-ppn"})

_Lender = c.CFUNCTYPE(c.c_void_p, c.c_size_t, c.POINTER(Term), c.c_int, c.c_void_p)


class HasRanges(Error):
    """A range table came where given sets were expected."""

    def __str__(self) -> str:
        return f"{super().__str__()}; a range table goes to dexpeak.sweep, or to psp with samples="


def _set_range(job: Job, name: str, ends: tuple[float, float]) -> None:
    call("job_set_range", job.handle, encoded(name), *ends)


def _give_range_or_list(job: Job, typed: str, value: Any) -> None:
    """A tuple is a range. A set is a list, as is any other sequence but one of two values."""
    name, unit = job.term(typed)
    if isinstance(value, str):
        call("job_set", job.handle, encoded(name), encoded(value))
        return

    is_set = isinstance(value, (set, frozenset))
    values = plain(list(value) if is_set or isinstance(value, range) else value, unit, name)
    may_be_list = values.ndim == 1 and not isinstance(value, tuple) and name != "t"
    if may_be_list and (is_set or values.size != 2):
        values = np.sort(values) if is_set else np.ascontiguousarray(values)
        call("job_set_list", job.handle, encoded(name), values.ctypes, values.size)
        return

    if may_be_list:
        note(f"{name} is taken as a range, since it has two values; a tuple (lo, hi) says so, and "
             "a set {a, b} gives the two as values to compare", code="pair", parameter=name)
    _set_range(job, name, unpack_range(values, name, unit))


def _give_range_table(job: Job, table: Any) -> None:
    if hasattr(table, "to_frame") and table.index.name is None:  # a row of a DataFrame
        table = table.to_frame().T.reset_index(drop=True)
    if hasattr(table, "to_csv"):
        table = table.to_csv(index=table.index.dtype.kind not in "iu").encode()
    if is_file(table):
        job.file("params", table, job.options.get("columns"))
        return

    job.option("rows_of", "the table")
    for name, value in table.items():
        _give_range_or_list(job, name, value)
    job.option("rows_of")


def give_tables(job: Job, tables: Any) -> None:
    for table in tables if isinstance(tables, list) else [tables]:
        if table is not None:
            _give_range_table(job, table)


def give_ranges(job: Job, tables: Any, keywords: Mapping[str, Any]) -> Job:
    """The tables are a path, a DataFrame, a mapping or a list of those. It settles the job."""
    job.option("ranges")
    give_tables(job, tables)
    for name, value in keywords.items():
        if value is not None:
            _give_range_or_list(job, name, value)
    return job.settle()


def job_of_ranges(task: str, tables: Any, options: Mapping[str, Any],
                  keywords: Mapping[str, Any]) -> Job:
    return give_ranges(Job(task, options), tables, keywords)


def rereadable(table: Any) -> Any:
    return Contents.of(table, "the table") if hasattr(type(table), "read") else table


def _as_frame(table: Any, columns: Columns) -> tuple[Any, Columns]:
    """A table in memory, and the renames of its headings."""
    if isinstance(table, np.ndarray) and table.ndim == 2 and table.shape[1] == len(columns or ()):
        return dict(zip(columns, table.T)), None
    if columns is None or isinstance(columns, Mapping):
        return table, columns
    return table, dict(zip(keys_of(table), columns))


def as_read(task: str, table: Any, columns: Columns, **options: Any) -> Optional[Job]:
    """A job that only reads the file, or the headings in memory. None if that is no table."""
    job = Job(task, options)
    job.option("as_read")
    job.unsaid = ("reader", "renamed")  # the job itself reads it again
    try:
        if not is_file(table):
            frame, columns = _as_frame(table, columns)
            table = heading_row(keys_of(frame))
        job.file("params", table, columns)
        return job.settle()
    except Error:
        return None


def _pair_in(job: Job, frame: Any) -> Optional[str]:
    """A parameter of which a mapping holds a range."""
    for key in keys_of(frame) if isinstance(frame, Mapping) else ():
        if isinstance(frame[key], tuple) and len(frame[key]) == 2 and job.has_term(str(key)):
            return str(key)
    return None


def holds_ranges(task: str, table: Any, columns: Columns) -> bool:
    """Whether a table has ranges, rather than given sets."""
    if table is None or isinstance(table, list):
        return table is not None
    if _pair_in(Job(task, {}), table):
        return True
    job = as_read(task, table, columns)
    if job is None or job.layout.mode == POINTS:
        return False
    spans = (lo < hi for name, (lo, hi) in job.rows().items() if name != "t")
    return not is_file(table) or any(spans)


def _shape_of(column: Any) -> Shape:
    """NumPy would drop the units of a list's items, and warn of it."""
    if isinstance(column, (list, tuple)):
        return (len(column), *(_shape_of(column[0]) if column else ()))
    return np.shape(column)


def _flat(array: Array, shape: Shape) -> Array:
    """What already is contiguous doubles of this shape is not copied."""
    return np.require(np.broadcast_to(array, shape), np.float64, ("C", "A")).reshape(-1)


def _lend_frame(job: Job, frame: Any, sets: Sets, shape: Shape) -> None:
    """Lends the columns that the job asks for, and settles it."""
    errors: list[BaseException] = []

    def lend(place: int, term: Any, power: int, _: Any) -> Optional[int]:
        name, unit = term[0].name.decode(), (term[0].unit or b"").decode()
        try:
            column = column_in(frame, sets.others[place][0], name, unit, power)
            sets.arrays[name] = _flat(column, shape)
        except BaseException as error:
            errors.append(error)
            return None
        return int(sets.arrays[name].ctypes.data)

    lender = _Lender(lend)
    call("job_lend_rows", job.handle, lender, int(np.prod(shape)))
    try:
        job.settle()
    except Error as error:
        raise errors[0] if errors else error from None


def _give_single_values(job: Job, keywords: Mapping[str, Any]) -> dict[str, Array]:
    """Returns the other keywords, as arrays."""
    arrays: dict[str, Array] = {}
    unknown = job.options.get("solve") and job.term(job.options["solve"])[0]  # it takes a range
    for typed, value in keywords.items():
        if value is None:
            continue
        name, unit = job.term(typed)
        if isinstance(value, str) or name in ("t", unknown):
            _give_range_or_list(job, name, value)
            continue

        numbers = plain(value, unit, name)
        if numbers.ndim == 0:
            _set_range(job, name, (float(numbers), float(numbers)))
        elif arrays.setdefault(name, numbers) is not numbers:
            raise TypeError(f"{name} is repeated")
    return arrays


def give_sets(job: Job, table: Any, keywords: Mapping[str, Any]) -> Sets:
    """The sets are the table's rows and the keywords, which broadcast. It settles the job."""
    job.option("points")
    arrays, columns = _give_single_values(job, keywords), job.options.get("columns")
    table = rereadable(table)

    # Arrays broadcast against a file's rows, so those are read first.
    shared = {name: value for name, value in job.options.items()
              if name in ("skip_bad", "model") or name.endswith("shape")}
    reading = as_read(job.task, table, columns, **shared) if arrays and is_file(table) else None
    if reading is not None and reading.layout.mode == POINTS:
        reading.unsaid = ()
        table, columns = rows_of(reading), None

    frame = None
    sets = Sets(index=index_among(keywords.values()))
    if is_file(table):
        job.file("params", table, columns)
    elif table is not None:
        frame, columns = _as_frame(table, columns)
        if _pair_in(job, frame):
            raise HasRanges(f"{_pair_in(job, frame)} is a pair, which is a range")
        sets.others = [(key, frame[key]) for key in keys_of(frame)]
        sets.index = index_among(column for _, column in sets.others)
        job.file("params", heading_row(keys_of(frame)), columns)

    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()),
                                *(_shape_of(column) for _, column in sets.others))
    sets.arrays = {name: _flat(array, shape) for name, array in arrays.items()}
    job.borrowed.append(sets.arrays)
    for name, array in sets.arrays.items():
        call("job_set_array", job.handle, encoded(name), array.ctypes, array.size)

    if frame is None:
        job.settle()
    else:
        _lend_frame(job, frame, sets, shape)
    has_own_rows = is_file(table) and not arrays and (job.layout.set_count != 1 or job.has_labels())
    sets.shape = None if has_own_rows else shape
    return sets
