"""Which of the library's figures each kind of result gets."""
from __future__ import annotations

import ctypes as c
import math
import warnings
from functools import partial
from typing import Any, Callable, Mapping, Optional, Sequence

import numpy as np

from ._arrays import Array, addresses, bits, length, window_of
from ._check import SUBJECTS
from ._figure import new_figure, render
from ._job import Job
from ._library import Error, Handle, Interval, call, declare, encoded
from ._ranges import effects
from ._read import Note
from ._result import Result
from ._rows import run
from ._synapses import waveform_job, waveforms_of
from ._tables import give_ranges, give_sets
from ._vocabulary import KINDS, MEMBRANE, PAIR, PARAMETERS, names
from ._work import in_chunks, interruptible

declare({"figure_job": "!pp", "figure_add_block": "!pp",
         "figure_add_sets": "!ppnpppn", "figure_sets": "!psuppn", "figure_effects": "!pspn",
         "figure_wave": "!ppnp", "figure_kernels": "!ppppn", "figure_gamma": "!pddppn",
         "figure_add_errors": "!pirppn", "figure_errors": "!p",
         "figure_add_waveform": "!ppps", "figure_waveforms": "!p",
         "figure_events": "!pppp", "figure_currents": "!ppppppn"})

_CURRENT = ("current", "tau_m", "c_m", "tau_rise", "tau_decay")
_FOLLOWERS = (("g_i", "P"), ("interval", "rate"), ("delta_i", "delta_min"), ("c_m", "tau_m"),
              ("g_leak", "r_in"))  # a parameter, and what stands in for it
_NAMED_ROWS = 16  # more are not drawn one by one
_EFFECT_SAMPLES = (100, 1000)  # the least and the most, as in the command


def _numbers(column: Any) -> Array:
    return np.ascontiguousarray(np.ravel(column), np.float64)


def _by_parameter(values: Mapping[str, float]) -> Array:
    return np.array([values.get(name, math.nan) for name in PARAMETERS])


def _row_names(result: Result, size: int) -> Any:
    """From the first column of text that passed through, or from the index of a DataFrame."""
    texts = [np.ravel(column) for name, column in result.items()
             if not str(name).endswith("_kind") and name != "reason"]
    texts.append(np.ravel(result._index))
    for column in texts:
        if column.size == size <= _NAMED_ROWS and column.dtype.kind in "OU" and column[0]:
            return (c.c_char_p * size)(*(encoded(str(name)) for name in column))
    return None


def _without_pulses(result: Result) -> Result:
    """Of rows per pulse, the first of each set, without the results of the pulse."""
    pulse = np.ravel(result["pulse"])
    first = (pulse <= np.append(np.inf, pulse[:-1])) | np.isinf(pulse)
    own = names("pulse")
    return Result({name: np.ravel(column)[first] for name, column in result.items()
                   if name not in own and name != "reason"})


def _sets(figure: Handle, result: Result) -> None:
    origin = result.origin
    target = "psp_peak" if "psp_peak" in result else "peak"
    if origin.get("found_g_e"):
        target = "t_psp_peak"
    target = origin.get("result", target)
    if origin.get("kind") == "pulses":
        result = _without_pulses(result)
    columns = {name: _numbers(result[name]) for name in PARAMETERS if name in result}
    size = columns["g_e"].size
    results = _numbers(result[target]) if "peak_kind" in result else None
    row_names = _row_names(result, size) if size <= _NAMED_ROWS else None

    def add(part: slice) -> None:
        codes = np.zeros(length(part), np.uint8)
        for code, kind in enumerate(KINDS if results is not None else ()):
            codes[np.ravel(result["peak_kind"])[part] == kind] = code
        call("figure_add_sets", figure, addresses(map(columns.get, PARAMETERS), part),
             len(PARAMETERS), None if results is None else results[part].ctypes, codes.ctypes,
             row_names, codes.size)

    in_chunks(add, size, threads=1, least=2**16)

    varied = origin.get("varied", ())
    moved: Mapping[str, float] = {}
    if "ranges" in origin and size > _NAMED_ROWS and not origin.get("found_g_e"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Note)  # the sweep has given them
            moved = effects(origin["ranges"], on=target, seed=origin.get("seed", 1),
                            samples=int(np.clip(size, *_EFFECT_SAMPLES)))
    if not set(varied) <= set(columns):
        varied = ()
    sizes = _by_parameter(moved)
    interruptible(partial(call, "figure_sets", figure, encoded(target), bits(varied),
                          window_of(origin.get("t")), sizes.ctypes, sizes.size))


def _of_shapes(figure: Handle, result: Result) -> None:
    """A result keeps only where its waveforms came from, so a job of its own sets draws them."""
    origin = result.origin
    task, options, terms = origin["shapes"]
    given = _without_pulses(result) if origin.get("kind") == "pulses" else result
    given = origin.get("parameters", given)
    left_out = ["t", "psp", *(follower for follower, leader in _FOLLOWERS if leader in given)]
    columns = {name: _numbers(given[name]) for name in terms
               if name in given and name not in left_out}
    solved = ~np.isnan(list(columns.values())).any(axis=0)
    if not solved.any():
        raise Error("there are no rows to draw")
    values = {name: x[solved] if len(np.unique(x[solved])) > 1 else x[solved][0]
              for name, x in columns.items()}

    def add(block: c.c_void_p, *_: int) -> None:
        job.call("block_compute", c.byref(c.c_size_t()), None, block)
        job.call("figure_add_block", figure, block)

    job = Job("psp" if task == "psp" else "net",
              dict(options, threads=1, result=origin.get("result")))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)  # the result has given them
        give_sets(job, None, dict(values, t=origin.get("t")))
        run(job, add)
    interruptible(partial(job.call, "figure_job", figure, job.handle))


def _phases(figure: Handle, result: Result) -> None:
    """A result keeps only the sets that meet its condition, so the job tests a grid of its own."""
    task, options = result.origin["phases"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)  # the sweep has given them
        job = give_ranges(Job(task, options), None, result.origin["ranges"])
    interruptible(partial(job.call, "figure_job", figure, job.handle))


def _wave(figure: Handle, result: Result) -> None:
    values = _by_parameter(result.origin["parameters"])
    call("figure_wave", figure, values.ctypes, values.size, window_of(result.origin["t"]))


def _potential(figure: Handle, result: Result) -> None:
    one = Result(result.origin["parameters"], psp_peak=math.nan)
    _sets(figure, one.made_by("net", t=result.origin["t"]))


def _events(figure: Handle, result: Result) -> None:
    membrane, given = None, result.origin.get("parameters", result)
    if "c_m" in given:
        sides = [np.unique(given[name]) for name in MEMBRANE[:5]]
        if any(values.size != 1 for values in sides):
            raise Error("a list of events is drawn on one membrane, not on several")
        membrane = np.concatenate(sides).ctypes
    interruptible(partial(call, "figure_events", figure, result.origin["events"].handle, membrane,
                          window_of(result.origin.get("t"))))


def _effects(figure: Handle, result: Result) -> None:
    if not set(result) <= set(PARAMETERS):
        raise Error("the effects of a waveform's parameters have no figure; to_pandas() has them")
    values = _by_parameter(result)
    call("figure_effects", figure, encoded(result.origin["on"]), values.ctypes, values.size)


def _kernels(figure: Handle, result: Result) -> None:
    rise, decay = _numbers(result["tau_rise"]), _numbers(result["tau_decay"])
    call("figure_kernels", figure, rise.ctypes, decay.ctypes, _row_names(result, rise.size),
         rise.size)


def _waveforms(figure: Handle, result: Result) -> None:
    """The waveforms are read again, since a result keeps only where they came from."""
    job = waveform_job(result.origin["shape"], result.origin["model"], {})
    job.unsaid = ("reader",)
    waveforms, ids = waveforms_of(job), np.ravel(result["id"])
    labels = _row_names(Result({name: result[name] for name in result if name != "id"}), ids.size)
    for row, name in enumerate(ids):
        waveform, defaults = waveforms[name]
        columns = {name: result.origin["columns"].get(name) for name in defaults}
        values = np.array([np.ravel(result[column])[row] if column else defaults[name]
                           for name, column in columns.items()], np.float64)
        call("figure_add_waveform", figure, waveform, values.ctypes, labels and labels[row])
    call("figure_waveforms", figure)


def _bounds(figure: Handle, result: Result) -> None:
    """The sets that come nearest to the proven extremes."""
    wanted = {"highest peak": ("peak", "max"), "lowest peak": ("peak", "min"),
              "deepest trough": ("trough", "min"), "shallowest trough": ("trough", "max")}
    if "peak" not in result or "trough" not in result:
        raise Error("this figure shows the extremes of the peak and the trough; "
                    "call bounds without result= and where=")
    attained = {"max": "lo", "min": "hi"}
    found = {name: dict(result[of][end]["at"], value=result[of][end][attained[end]])
             for name, (of, end) in wanted.items() if result[of][end]["at"]}
    columns = {name: _numbers([one[name] for one in found.values()]) for name in (*PAIR, "value")}
    labels = (c.c_char_p * len(found))(*map(encoded, found))
    call("figure_add_sets", figure, addresses(map(columns.get, PARAMETERS)), len(PARAMETERS),
         columns["value"].ctypes, None, labels, len(found))
    call("figure_sets", figure, b"extremum", 0, window_of(result.origin.get("t")), None, 0)


def _currents(figure: Handle, result: Result) -> None:
    columns = [_numbers(result[name]) for name in _CURRENT]
    call("figure_currents", figure, *(column.ctypes for column in columns), columns[0].size)


def _gamma(figure: Handle, result: Result) -> None:
    epsilon, theta = (_numbers(result.origin[name]) for name in ("epsilon", "theta"))
    call("figure_gamma", figure, math.nan, float(result.gamma), epsilon.ctypes, theta.ctypes,
         theta.size)


def _check(figure: Handle, result: Result) -> None:
    """The same points are measured again, since a result keeps only the worst."""
    subject = SUBJECTS.index(result.origin["function"])
    span = Interval(*result.origin["x"])

    def measure(part: slice) -> None:
        x, ulps = np.empty(length(part)), np.empty(len(result.rows.method) * length(part))
        call("check_measure", x.ctypes, ulps.ctypes, subject, span, part.start, x.size)
        call("figure_add_errors", figure, subject, span, x.ctypes, ulps.ctypes, x.size)

    in_chunks(measure, result.origin["samples"], threads=1, least=512)
    call("figure_errors", figure)


Filler = Callable[[Handle, Result], None]

# By the kind of a result's origin: what fills in its figure, and the unit of the view.
FILLERS: dict[str, tuple[Filler, str]] = {
    "wave": (_wave, "ms"), "psp_wave": (_potential, "ms"),
    "effects": (_effects, ""), "bounds": (_bounds, "ms"),
    "waveform": (_waveforms, "ms"), "gamma": (_gamma, "mV"), "check": (_check, "")}


def _filler_for(result: Result) -> tuple[Filler, str]:
    kind = result.origin.get("kind")
    if "phases" in result.origin:
        return _phases, ""
    if "shapes" in result.origin:
        return _of_shapes, "ms"
    if "events" in result.origin:
        return _events, "ms"
    if kind in FILLERS:
        return FILLERS[kind]
    if all(name in result and np.asarray(result[name]).dtype.kind == "f" for name in PAIR):
        return _sets, "ms"
    if all(name in result for name in _CURRENT):
        return _currents, "ms"
    if "tau_rise" in result and "tau_decay" in result:
        return _kernels, "ms"
    raise Error("this result has no figure; to_pandas().plot() draws its columns")


def _own_view(result: Result) -> Optional[Sequence[float]]:
    """A wave at times of the caller's own choice is drawn over those."""
    if not result.origin.get("own_times"):
        return None
    lo, hi = np.min(result.t), np.max(result.t)
    return (lo, hi) if lo < hi else None


def plot(result: Result, ax: Any = None, *, view: Any = None, size: Any = None) -> Any:
    """Result.plot."""
    if "curves" in result.origin:
        v = next(iter(result.values()))
        span = (np.nanmin(v), np.nanmax(v))
        return result.origin["curves"].plot(ax, v=span, view=view, size=size)

    fill, unit = _filler_for(result)
    figure = new_figure(_own_view(result) if view is None else view, size, unit)
    fill(figure, result)
    return render(figure, ax)
