"""The main job and its kin: the net peak, the potential and the waveforms, of sets or of ranges."""
from __future__ import annotations

import ctypes as c
from typing import Any, Mapping

import numpy as np

from ._arrays import Window, unpack_range
from ._job import FOUND, GRID, VARIED, Job
from ._library import Error, call, encoded
from ._ranges import nominal_row, report_of
from ._result import Result
from ._rows import Sets, rows_of
from ._shapes import shape_text
from ._tables import give_ranges, give_sets, holds_ranges, rereadable
from ._units import number, plain
from ._vocabulary import MEMBRANE, OF_POINTS, OF_RANGES, OF_STAGES, OF_SWEEPS, takes

Options = dict[str, Any]
_OF_SYNAPSES = ("exc", "inh", "exc_shape", "inh_shape")
_OF_ONE_RUN = ("samples", "first", "shard", "threads")


def _has_waveform(job: Job) -> bool:
    found = c.c_void_p()
    job.call("job_waveform", c.byref(found), job.handle, 0)
    return bool(found)


def _synapse_options(job: Job) -> Options:
    """What gives the same waveforms again."""
    return {name: shape_text(x) if name.endswith("shape") else x
            for name, x in job.options.items() if name in _OF_SYNAPSES}


def _origin(job: Job) -> dict[str, Any]:
    """What a result records for its figure."""
    layout = job.layout
    origin: dict[str, Any] = dict(t=job.window())
    if job.events is not None:
        origin.update(events=job.events)
    if _has_waveform(job):
        origin.update(shapes=(job.task, _synapse_options(job), job.terms()))
    if layout.result:
        origin.update(result=layout.result.decode())
    if FOUND in layout.roles[:layout.column_count]:
        origin.update(found_g_e=True)
    return origin


def _answers(job: Job, rows: Result) -> Result:
    """The share of the rows that meet a condition comes with them."""
    if job.options.get("where"):
        rows.where = Result(report_of(job)["where"])
    return rows


def _of_sets(task: str, table: Any, options: Options, keywords: Mapping[str, Any]) -> Result:
    job = Job(task, options)
    job.option("keep_unused")
    sets = give_sets(job, table, keywords)
    kind = "pulses" if job.layout.per_pulse else "net" if job.events is None else "events"
    rows = _answers(job, rows_of(job, sets))
    return rows.made_by(kind, sets.index, **_origin(job))


def _of_ranges(task: str, ranges: Any, options: Options, keywords: Mapping[str, Any]) -> Result:
    job = Job(task, options)
    job.option("keep_unused")
    layout = give_ranges(job, ranges, keywords).layout

    origin = dict(_origin(job), seed=options.get("seed", 1), grid=options.get("grid"))
    if layout.has_nominal and job.events is None:
        origin.update(ranges=job.rows())
    if layout.has_phases and job.events is None and "solve" not in options:
        asked = {name: x for name, x in options.items() if name not in (*OF_RANGES, *_OF_ONE_RUN)}
        asked.update(_synapse_options(job) if "shapes" in origin else {})
        origin.update(phases=(task, asked))
    varied = [name for k, name in enumerate(job.columns()) if layout.roles[k] == VARIED]
    if layout.mode == GRID or layout.has_lists or len(varied) == layout.dimension:
        origin.update(varied=varied)
    rows = _answers(job, rows_of(job))
    return rows.made_by("pulses" if layout.per_pulse else "sweep", **origin)


def _of_times(task: str, ranges: Any, times: Any, options: Options,
              keywords: Mapping[str, Any]) -> Result:
    job, sets = Job(task, options), Sets()
    if times is not None:
        times = plain(times, "ms", "times")
        sets.shape, flat = times.shape, np.ascontiguousarray(times).reshape(-1)
        job.borrowed.append(flat)
        call("job_set_array", job.handle, b"times", flat.ctypes, flat.size)
    give_ranges(job, ranges, keywords)

    origin = dict(_origin(job), own_times=times is not None)
    values = zip(job.terms(), job.layout.set[:job.layout.term_count])
    origin.update(parameters={name: x for name, x in values if not np.isnan(x)})
    return rows_of(job, sets).made_by("wave" if task == "wave" else "psp_wave", **origin)


@takes(OF_POINTS, OF_STAGES, but=MEMBRANE)
def net_peak(table: Any = None, *, t: Window = None, options: Options, **parameters: Any) -> Result:
    """The global peak, trough and zero crossing of E - I over the window t = (lo, hi).

    The sets are the rows of a table (a path, a DataFrame or a mapping), whose other columns pass
    through, or the keywords below, which broadcast. Ratios or the delay law may stand in, and the
    onsets default to 0. exc and inh name synapse files. exc_shape and inh_shape give any waveform,
    as text or a SymPy expression in t, whose parameters are keywords too. certify, area, gradient
    and approx add columns. A time that does not exist is NaN.

    pulses and interval make each set a train. events, a table with the columns type, onset, g,
    tau_rise and tau_decay, takes the place of the sets. per_pulse gives a row for each pulse.
    """
    return _of_sets("net", table, options, dict(parameters, t=t))


@takes(OF_POINTS, {name: x for name, x in OF_STAGES.items() if name != "certify"}, but=MEMBRANE)
def certify(table: Any = None, *, t: Window = None, options: Options, **parameters: Any) -> Result:
    """net_peak, with proven enclosures (peak_lo, peak_hi and so on), certified and reason."""
    return _of_sets("net", table, dict(options, certify=True), dict(parameters, t=t))


@takes(OF_SWEEPS, OF_STAGES)
def sweep(ranges: Any = None, *, options: Options, **more: Any) -> Result:
    """net_peak for the samples of a range table, 100,000 from `first` on, as the command draws.

    ranges is a path, a DataFrame, a mapping or a list of those. The keywords below replace its
    rows, as (min, max) or a value, and `without` drops rows. The row t is the window. A mean and
    a standard deviation give the range that reaches `sd` of those to each side.

    grid takes that many steps along each free parameter instead of samples, and `even` makes them
    even. A set such as {1, 2}, or a list that is not a pair, gives values to compare; the ranges
    are then held at their middles, unless grid or samples is given.

    per_pulse gives a row for each pulse of each set. psp() takes these arguments for potentials.
    """
    return _of_ranges("net", ranges, options, more)


@takes(OF_SWEEPS)
def sample(ranges: Any = None, *, options: Options, **more: Any) -> Result:
    """The sets that sweep() solves, from the same arguments."""
    return _of_ranges("sets", ranges, options, more)


def _is_window(t: Any) -> bool:
    return t is None or isinstance(t, str) or (isinstance(t, tuple) and len(t) == 2)


@takes(OF_RANGES, dict(events=None, step=None), but=MEMBRANE)
def wave(ranges: Any = None, *, t: Any = None, times: Any = None, options: Options,
         **parameters: Any) -> Result:
    """t, e, i, c = e - i, dc and d2c of one set, a range table's nominal point, or events.

    times, or t, is an array of times. A tuple t = (lo, hi) is covered with this step instead. By
    default it covers the whole waveform, in up to 1000 round steps.
    """
    if times is None and "step" not in options and not _is_window(t):
        t, times = None, t
    return _of_times("wave", ranges, times, options, dict(parameters, t=t))


def _refuse_arrays(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """To psp without ranges an array is so many sets, and a trace is of one."""
    sizes = {name: len(x) for name, x in keywords.items() if name != "t"
             and not isinstance(x, str) and getattr(x, "ndim", hasattr(x, "__len__"))}
    if max(sizes.values(), default=1) != 1:
        raise Error(f"a trace is of one set, but there are {max(sizes.values())}")
    return {name: next(iter(x)) if name in sizes else x for name, x in keywords.items()}


@takes(OF_POINTS, OF_SWEEPS, OF_STAGES, dict(step=None))
def psp(table: Any = None, *, t: Any = None, times: Any = None, psp: Any = None, options: Options,
        **parameters: Any) -> Result:
    """net_peak, and the peak and trough of a passive compartment's voltage, from rest.

    It takes the tables, trains and events that net_peak takes. An event may have e_rev and mg.
    The membrane's parameters default as in the command, and tau_m and r_in may stand in for c_m
    and g_leak. E or I may be left out. certify adds proven enclosures, such as psp_peak_lo.
    psp, a wanted psp_peak in mV, takes the place of g_e, which is then found for each set. It may
    be a column of the table.

    With a range table, samples or grid, the sets are those of sweep(), and a pair is a range.

    With a step, or an array of times, the result is instead t, v, psp and psp_e for one set, or
    for a range table's nominal point.
    """
    if times is None and not _is_window(t) and np.shape(t) not in ((), (2,)):
        t, times = None, t
    table, keywords = rereadable(table), dict(parameters, psp=psp, t=t)
    has_ranges = any(name in options for name in ("samples", "grid", "even", "sd", "without")) or \
        holds_ranges("psp", table, options.get("columns"))

    if times is not None or "step" in options:
        if not has_ranges and isinstance(table, Mapping):
            typed = {name: x for name, x in keywords.items() if x is not None}
            table, keywords = None, {**table, **typed}
        return _of_times("psp", table, times, options,
                         keywords if has_ranges else _refuse_arrays(keywords))
    return (_of_ranges if has_ranges else _of_sets)("psp", table, options, keywords)


@takes(but=["g_e"])
def g_e_for_psp(psp: float, *, t: Window = None, options: Options, **parameters: float) -> float:
    """The least g_e whose PSP peaks at psp mV, for one set. With P, g_i follows g_e."""
    if any(np.ndim(value) for value in (psp, *parameters.values())):
        raise TypeError("g_e_for_psp takes single numbers; psp(psp=...) takes arrays")
    return float(_of_sets("psp", None, options, dict(parameters, psp=psp, t=t)).g_e)


def _decimal(value: Any, name: str, unit: str) -> str:
    """Text and whole numbers are exact, and a float is the shortest decimal that gives it."""
    return str(value) if isinstance(value, (str, int)) else repr(number(value, unit, name))


@takes(but=MEMBRANE)
def digits(count: int, *, t: Window = None, options: Options, **parameters: Any) -> Result:
    """One set's results as text, each to `count` proven digits. 0.1 means exactly a tenth."""
    job = Job("net", dict(options, digits=count))
    for name, value in parameters.items():
        if value is not None:
            call("job_set", job.handle, encoded(name), encoded(_decimal(value, *job.term(name))))

    if t is not None and not isinstance(t, str) and np.ndim(t) == 0:
        t = unpack_range(t, "t")
    if t is not None:
        window = t if isinstance(t, str) else "..".join(_decimal(end, "t", "ms") for end in t)
        call("job_set", job.handle, b"t", encoded(window))
    return nominal_row(job.settle())
