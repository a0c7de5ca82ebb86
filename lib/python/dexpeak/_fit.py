"""Synapses fitted to traces."""
from __future__ import annotations

import ctypes as c
import math
from contextlib import contextmanager
from typing import Any, Iterator, NamedTuple, Optional, Sequence

import numpy as np

from ._arrays import Array, unpack_range
from ._figure import draw
from ._frames import Columns
from ._library import Error, Handle, Interval, call, declare, encoded
from ._read import WORDING
from ._recording import TO_AVERAGE, TO_FIT, Channel, Options, Traces, channel_of, noting
from ._result import Result
from ._study import is_study, study
from ._units import number, plain, whole
from ._vocabulary import labels, names
from ._work import in_chunks, interruptible

declare({"fit_mean": "!ppppnnp", "fit_free": "-p", "fit_value": "dpsn", "fit_curve": "-pppn",
         "fit_ranges": "!ppbppnpp", "figure_fits": "!ppppnnp",
         "fitter_new": "!ppn", "fitter_free": "-p", "fitter_listen": "-ppp",
         "fitter_option": "!pss", "fitter_omit": "!pr", "fitter_prepare": "!ppppnpnn",
         "fitter_findings": "npp", "fitter_restore": "!ppn", "fitter_options": "pp",
         "fitter_has": "bps", "fitter_trace": "!ppp", "fitter_average": "!pppn",
         "fitter_review": "!pppn"})

_Reader = c.CFUNCTYPE(c.c_int, c.POINTER(c.c_double), c.c_size_t, c.c_size_t, c.c_size_t,
                      c.c_void_p, c.c_void_p)
_LABELS = {name: np.array(labels(name, "fit")) for name in ("verdict", "cause")}
_NAMES = [name.encode() for name in names("fit")]


@contextmanager
def _listening(fitter: Handle) -> Iterator[None]:
    with noting() as notes:
        call("fitter_listen", fitter, c.byref(notes), WORDING)
        try:
            yield
        finally:
            call("fitter_listen", fitter, None, WORDING)


class _Job(NamedTuple):
    """All that a fit follows from, in a form that can be pickled."""

    traces: Traces
    decays: int
    intervals: bool
    stimuli: Array
    blank: float
    v_hold: float
    e_rev: float
    further: tuple[tuple[str, str], ...] = ()  # the fitter's options
    omitted: tuple[tuple[float, float], ...] = ()
    findings: Optional[Array] = None  # about the whole recording
    averaged: Optional[Array] = None  # the sweeps, if the trace is their mean

    def options(self) -> Options:
        options = self.traces.options()
        options.decays, options.intervals, options.blank = self.decays, self.intervals, self.blank
        options.stimuli = self.stimuli.ctypes.data_as(c.POINTER(c.c_double))
        options.stimulus_count = self.stimuli.size
        options.v_hold, options.e_rev = self.v_hold, self.e_rev
        return options

    def fitter(self) -> Handle:
        fitter = Handle.new("fitter_new", c.byref(self.options()), self.traces.samples.shape[1])
        call("fitter_listen", fitter, None, WORDING)
        for name, value in self.further:
            call("fitter_option", fitter, encoded(name), encoded(value))
        for span in self.omitted:
            call("fitter_omit", fitter, Interval(*span))
        if self.findings is not None:
            call("fitter_restore", fitter, self.findings.ctypes, self.findings.size)
        return fitter

    def prepared(self, source: Channel) -> _Job:
        """With what the library finds in the whole recording: its noise, artefacts and stimuli."""
        failures: list[BaseException] = []

        def read(out: Any, sweep: int, first: int, n: int, *_: Any) -> int:
            try:
                row = np.ctypeslib.as_array(out, (n,))
                row[:] = math.nan
                source.read(row, sweep, first)
            except BaseException as failure:  # it cannot pass through the library
                failures.append(failure)
            return len(failures)

        fitter, lengths = self.fitter(), np.array(source.lengths, np.uintp)
        chosen = self.traces.numbers.astype(np.uintp)
        try:
            with _listening(fitter):
                call("fitter_prepare", fitter, _Reader(read), None, lengths.ctypes, lengths.size,
                     chosen.ctypes, chosen.size, self.traces.first)
        except Error as error:
            raise (failures[0] if failures else error) from None

        findings = np.empty(call("fitter_findings", None, fitter))
        call("fitter_findings", findings.ctypes, fitter)
        found = Options.from_address(call("fitter_options", fitter))
        return self._replace(findings=findings, blank=found.blank,
                             stimuli=np.array(found.stimuli[:found.stimulus_count], float))

    def solve(self, threads: Optional[int] = None) -> list[Handle]:
        samples, fitter, sweeps = self.traces.samples, self.fitter(), self.averaged
        if sweeps is not None:
            arguments = (fitter, sweeps.ctypes, len(sweeps))
            return [interruptible(lambda: Handle.new("fitter_average", *arguments,
                                                     free="fit_free"))]

        fits = [Handle()] * len(samples)

        def solve_part(part: slice) -> None:
            for k in range(part.start, part.stop):
                fits[k] = Handle.new("fitter_trace", fitter, samples[k].ctypes, free="fit_free")

        # A thread of its own lets Ctrl-C through, but costs as much as a short fit.
        if len(samples) == 1 and samples.size * max(self.stimuli.size, 1) > 10_000:
            interruptible(lambda: solve_part(slice(0, 1)))
        else:
            in_chunks(solve_part, len(samples), threads=threads, least=1)
        return fits


class Fit(Result):
    """What fit returns: a Result that also gives its curves, its spread and its figure."""

    __module__ = "dexpeak"
    _solved: Optional[list[Handle]] = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_solved": None}

    def _fits(self) -> Any:
        """After pickling they are found anew."""
        self._solved = self._solved or self.origin["job"].solve()
        return (c.c_void_p * len(self._solved))(*self._solved)

    def curve(self, t: Any) -> Array:
        """The fitted curve at these times; of several sweeps, a row for each."""
        times, fits = np.ascontiguousarray(plain(t, "ms", "t")), self._fits()
        out = np.empty((len(fits), times.size))
        for row, one in zip(out, fits):
            call("fit_curve", row.ctypes, one, times.ctypes, times.size)
        return out.reshape(np.shape(t) if self.origin["is_single"] else (len(fits), *np.shape(t)))

    def ranges(self, kind: str) -> Result:
        """The spread across sweeps, as a range table for "exc" or "inh"."""
        if kind not in ("exc", "inh"):
            raise Error(f"kind is {kind!r}, but must be 'exc' or 'inh'")

        job, fits = self.origin["job"], self._fits()
        parameters, spread = (c.c_char_p * 4)(), (Interval * 4)()
        with noting() as notes:
            call("fit_ranges", parameters, spread, kind == "inh", fits, job.traces.numbers.ctypes,
                 len(fits), c.byref(job.options()), c.byref(notes))
        return Result({name.decode(): (ends.lo, ends.hi) for name, ends in zip(parameters, spread)})

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws the first 12 sweeps, each with its fit and its residual."""
        job = self.origin["job"]
        samples = job.traces.samples
        return draw("figure_fits", self._fits(), samples.ctypes, job.traces.numbers.ctypes,
                    *samples.shape, c.byref(job.options()), ax=ax, **options)


def _averaged(traces: Traces) -> Traces:
    count, n = traces.samples.shape
    mean = np.empty((1, n))
    with noting() as notes:
        call("fit_mean", mean.ctypes, c.byref(c.c_size_t()), traces.samples.ctypes,
             traces.numbers.ctypes, count, n, c.byref(notes))
    return traces._replace(samples=mean, numbers=np.array([math.nan]))


def _spans(omit: Any) -> tuple[tuple[float, float], ...]:
    """One span, or several."""
    is_one = len(omit) > 0 and np.ndim(omit[0]) == 0
    return tuple(unpack_range(span, "t") for span in ([omit] if is_one else omit))


def _columns(job: _Job, fitter: Handle, fits: Sequence[Handle]) -> dict[str, Array]:
    pulses = range(max(job.stimuli.size, 1))
    out = {name.decode(): np.array([call("fit_value", one, name, pulse)
                                    for one in fits for pulse in pulses])
           for name in _NAMES if call("fitter_has", fitter, name)}

    sweeps = np.repeat(job.traces.numbers, len(pulses))
    out["sweep"] = sweeps if math.isnan(sweeps[0]) else sweeps.astype(int)
    for name, texts in _LABELS.items():
        out[name] = texts[out[name].astype(int)]
    out["trace_unit"] = np.full(sweeps.size, job.traces.unit)
    for name, kind in (("samples", int), ("pulse", int), ("slow_supported", bool)):
        if name in out:
            out[name] = out[name].astype(kind)
    return out


def _chosen(**options: Any) -> dict[str, Any]:
    """Those that are not fit's defaults."""
    defaults = fit.__kwdefaults__ or {}
    return {name: value for name, value in options.items()
            if not isinstance(value, type(defaults.get(name))) or value != defaults.get(name)}


def fit(traces: Any = None, dt: Any = None, *, t: Any = None, channel: Any = 0, sweeps: Any = None,
        average: bool = False, decays: int = 1, stimuli: Any = (), blank: Any = 0,
        v_hold: Any = None, e_rev: Any = None, unit: Optional[str] = None, intervals: bool = True,
        columns: Columns = None, threads: Optional[int] = None, baseline: str = "free",
        latency: str = "shared", neighbours: int = 0, omit: Any = (), artefacts: str = "omit",
        seed: int = 1, pair: bool = False, e_exc: Any = None, e_inh: Any = None, r_s: Any = None,
        c_m: Any = None, g_leak: Any = None, filter: Any = None, test_pulse: Any = None,
        v_step: Any = None, cells: Any = None, pooled: bool = False, plasticity: bool = False,
        increment: bool = False) -> Any:
    """Fits a baseline and a synaptic event to each sweep, with 95 % intervals and a verdict.

    traces is one trace or a row for each sweep, with a sample every dt; a path or a Recording; a
    DataFrame with a column for each sweep; or Neo's signal, segment, block or a list of them.
    Samples that are NaN are left out. unit names that of bare numbers.

    sweeps are numbers, a slice or a mask. t is the window, as (lo, hi), and average fits the
    sweeps' mean. decays=2 adds a slow decay where the data support one. stimuli are the times of
    a train, or "auto" to find them from their artefacts, and blank is left out after each. With
    v_hold and e_rev, a current gives the conductance g.

    The note on a poor fit says which of these would help. baseline is "free", "pinned" before the
    first stimulus, with a "drift", or on an earlier event's "tail". latency="each" gives each pulse
    its own. Up to `neighbours` other events are taken in. omit is a span (lo, hi) to leave out, or
    a list of them. Artefacts are left out unless artefacts="keep". seed is for resampling the
    sweeps of an average.

    There is a row for each sweep and pulse; a single event gives plain numbers. That is a Fit.

    These give a Study instead. pair fits E and I together, from v_hold (one, or one for each
    sweep), e_exc and e_inh. r_s (MOhm), c_m, g_leak and filter (Hz) describe a rig to fit through,
    or test_pulse=(lo, hi) and v_step measure it. cells is a table, or a DataFrame, with the columns
    cell, file and v_hold; pooled returns only their mean. plasticity fits U, tau_rec and tau_fac,
    and with increment f, to trains with stimuli or to a table of sweep, stimulus and amplitude.
    """
    asked = _chosen(
        e_exc=e_exc, e_inh=e_inh, r_s=r_s, c_m=c_m, g_leak=g_leak, filter=filter, v_step=v_step,
        test_pulse=test_pulse, cells=cells, pair=bool(pair), pooled=bool(pooled),
        plasticity=bool(plasticity), increment=bool(increment), dt=dt, t=t, channel=channel,
        sweeps=sweeps, average=bool(average), decays=decays, stimuli=stimuli, blank=blank,
        v_hold=v_hold, e_rev=e_rev, baseline=baseline, latency=latency, neighbours=neighbours,
        omit=_spans(omit), artefacts=artefacts, seed=seed)
    if traces is None and cells is None:
        raise TypeError("fit needs traces, or a table of cells")
    if is_study(asked):
        asked.update({} if intervals else {"no_intervals": True})
        return study(traces, asked, unit=unit, columns=columns, threads=threads)

    source, is_single = channel_of(traces, dt=dt, channel=channel, unit=unit, columns=columns)
    chosen = source.traces(sweeps, t, TO_AVERAGE if average else TO_FIT)
    is_single = is_single or average or isinstance(sweeps, (int, np.integer))

    further = dict(baseline=baseline, latency=latency, neighbours=neighbours, artefacts=artefacts,
                   seed=seed)
    if isinstance(stimuli, str):
        further["stimuli"], stimuli = stimuli, ()
    job = _Job(chosen, min(whole(decays, "decays"), 2**31 - 1), bool(intervals),
               np.array(plain(stimuli, "ms", "stimuli"), ndmin=1).ravel(),
               number(blank, "ms", "blank"),
               math.nan if v_hold is None else number(v_hold, "mV", "v_hold"),
               math.nan if e_rev is None else number(e_rev, "mV", "e_rev"),
               tuple((name, str(value)) for name, value in further.items()),
               _spans(omit)).prepared(source)
    if average:
        job = job._replace(traces=_averaged(chosen), averaged=chosen.samples)
    fits, fitter = job.solve(threads), job.fitter()

    rows = _columns(job, fitter, fits)
    is_plain = is_single and rows["sweep"].size == 1
    result = Fit({name: column[0] if is_plain else column for name, column in rows.items()})
    result._solved = fits
    result.made_by("fit", job=job, is_single=is_single)
    with _listening(fitter):
        call("fitter_review", fitter, result._fits(), job.traces.numbers.ctypes, len(fits))
    return result
