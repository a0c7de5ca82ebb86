"""Recordings: files through the library's readers, and arrays and Neo's signals as they are."""
from __future__ import annotations

import ctypes as c
import math
import re
from contextlib import contextmanager
from typing import Any, Callable, Iterator, Mapping, NamedTuple, Optional, Sequence

import numpy as np

from ._arrays import Array, unpack_range
from ._figure import draw
from ._frames import Columns
from ._library import Error, Handle, Interval, call, declare, encoded
from ._read import File, is_file, note, opened
from ._units import number, plain, whole
from ._work import interruptible

declare({"recording_open": "!ppdps", "recording_free": "-p", "recording_start": "dp",
         "recording_dt": "dp", "recording_channels": "np", "recording_name": "spn",
         "recording_unit": "spn", "recording_sweeps": "npn", "recording_samples": "npnn",
         "recording_read": "!ppnnnn", "recording_value": "dpns",
         "recording_note_channel": "-pnpp", "fit_choose_window": "!pppiddpnp",
         "fit_defaults": "-pd", "figure_sweeps": "!pppnnp"})

# dexpeak_window_use.
TO_READ, TO_FIT, TO_AVERAGE = range(3)
_GAINS = ("instrument_gain", "telegraph_gain", "signal_gain", "programmable_gain", "scale",
          "offset")
_NoteHandler = c.CFUNCTYPE(None, c.c_char_p, c.c_void_p)


class Notes(c.Structure):
    """dexpeak_fit_notes."""

    _fields_ = [("on_note", _NoteHandler), ("context", c.c_void_p)]


@contextmanager
def noting() -> Iterator[Notes]:
    """Warns of the library's notes once it has returned, as a warning may raise."""
    texts: list[bytes] = []
    yield Notes(_NoteHandler(lambda text, _: texts.append(text)), None)
    for text in texts:
        note(text.decode(errors="replace"))


class Options(c.Structure):
    """dexpeak_fit_options."""

    _fields_ = [("start", c.c_double), ("dt", c.c_double), ("unit", c.c_char_p),
                ("decays", c.c_int), ("intervals", c.c_bool), ("stimuli", c.POINTER(c.c_double)),
                ("stimulus_count", c.c_size_t), ("blank", c.c_double), ("v_hold", c.c_double),
                ("e_rev", c.c_double)]


class Traces(NamedTuple):
    """A row for each sweep, with NaN where a sample is missing."""

    samples: Array
    numbers: Array  # of the sweeps
    start: float
    dt: float
    unit: str
    first: int = 0  # the place in a sweep of the first sample

    def options(self) -> Options:
        options = Options()
        call("fit_defaults", c.byref(options), self.dt)
        options.start, options.unit = self.start, encoded(self.unit)
        return options


class Channel(NamedTuple):
    """Sweeps that have yet to be read. read fills a row, from a sweep and a first sample."""

    lengths: Sequence[int]
    start: float
    dt: float
    unit: str
    read: Callable[[Array, int, int], None]

    def _numbers(self, sweeps: Any) -> list[int]:
        count = len(self.lengths)
        if sweeps is None or isinstance(sweeps, slice):
            numbers = list(range(count)[sweeps or slice(None)])
        elif np.asarray(sweeps).dtype == bool:
            if np.shape(sweeps) != (count,):
                raise Error(f"a mask needs a value for each of the {count} sweeps, but has the "
                            f"shape {np.shape(sweeps)}")
            numbers = np.flatnonzero(sweeps).tolist()
        elif any(isinstance(sweep, (bool, np.bool_)) for sweep in np.array(sweeps, object).flat):
            if not all(isinstance(sweep, (bool, np.bool_)) for sweep in sweeps):
                raise Error("sweeps must be all numbers, or all True or False")
            return self._numbers(np.array(sweeps, bool))
        else:
            numbers = [whole(sweep, "a sweep") for sweep in np.ravel(sweeps).tolist()]
        if not numbers:
            raise Error("there are no sweeps")
        if max(numbers) >= count:
            raise Error(f"there is no sweep {max(numbers)}; the last is {count - 1}")
        return numbers

    def traces(self, sweeps: Any = None, t: Any = None, use: int = TO_READ) -> Traces:
        numbers = self._numbers(sweeps)
        lengths = np.array([self.lengths[sweep] for sweep in numbers], np.uintp)
        window = None if t is None else c.byref(Interval(*unpack_range(t, "t")))
        first, count = c.c_size_t(), c.c_size_t()
        with noting() as notes:
            call("fit_choose_window", c.byref(first), c.byref(count), window, use, self.start,
                 self.dt, lengths.ctypes, lengths.size, c.byref(notes))

        samples = np.full((len(numbers), count.value), math.nan)
        for row, sweep in zip(samples, numbers):
            self.read(row, sweep, first.value)
        return Traces(samples, np.array(numbers, float), self.start + first.value * self.dt,
                      self.dt, self.unit, first.value)


class Recording:
    """A recording, whose samples are read as they are asked for. read_recording makes one.

    Sample k of a sweep is at start + k dt, in ms, and rate is in Hz. names, units and sweeps have
    an item for each channel; the last are counts.
    """

    __module__ = "dexpeak"

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self.start: float = call("recording_start", handle)
        self.dt: float = call("recording_dt", handle)
        self.rate = 1000 / self.dt

        channels = range(call("recording_channels", handle))
        self.names: list[str] = [call("recording_name", handle, k).decode() for k in channels]
        self.units: list[str] = [call("recording_unit", handle, k).decode() for k in channels]
        self.sweeps: list[int] = [call("recording_sweeps", handle, k) for k in channels]

    def _index(self, channel: Any) -> int:
        index = self.names.index(channel) if channel in self.names else whole(channel, "channel")
        if index >= len(self.names):
            raise Error(f"there is no channel {index}; the last is {len(self.names) - 1}")
        return index

    def _channel(self, channel: Any) -> Channel:
        index = self._index(channel)

        def read(row: Array, sweep: int, first: int) -> None:
            call("recording_read", row.ctypes, self._handle, index, sweep, first, row.size)

        lengths = [call("recording_samples", self._handle, index, sweep)
                   for sweep in range(self.sweeps[index])]
        return Channel(lengths, self.start, self.dt, self.units[index], read)

    def lengths(self, channel: Any = 0) -> list[int]:
        """How many samples each sweep has. A channel is a number or a name."""
        return list(self._channel(channel).lengths)

    def gains(self, channel: Any = 0) -> dict[str, float]:
        """The gains of an ABF channel, and the scale and offset of its integers; else empty."""
        index = self._index(channel)
        values = {name: call("recording_value", self._handle, index, name.encode())
                  for name in _GAINS}
        return {name: value for name, value in values.items() if not math.isnan(value)}

    def read(self, channel: Any = 0, sweeps: Any = None, t: Any = None) -> tuple[Array, Array]:
        """The times in the window t, and a row of samples for each sweep. Missing ones are NaN."""
        traces = self._channel(channel).traces(sweeps, t)
        return traces.start + traces.dt * np.arange(traces.samples.shape[1]), traces.samples

    def plot(self, ax: Any = None, *, channel: Any = 0, sweeps: Any = None, view: Any = None,
             size: Any = None) -> Any:
        """Draws the sweeps over each other, and one by one."""
        traces = self._channel(channel).traces(sweeps)
        return draw("figure_sweeps", traces.samples.ctypes, traces.numbers.ctypes,
                    *traces.samples.shape, c.byref(traces.options()), ax=ax, view=view, size=size)

    def __repr__(self) -> str:
        lines = [f"Recording at {self.rate:.7g} Hz"]
        for k, (name, unit) in enumerate(zip(self.names, self.units)):
            about = ", ".join(filter(None, (name, unit)))
            lines.append(f"  channel {k}{about and f' ({about})'}: {self.sweeps[k]} sweeps of up "
                         f"to {max(self.lengths(k))} samples")
        return "\n".join(lines[:20])


def read_recording(file: File, *, dt: Any = None, columns: Columns = None) -> Recording:
    """Opens an ABF or ATF file, a table with a time column, or a .npy array, which needs dt.

    columns renames a table's headings, as {theirs: ours}, or lists those of one that has none.
    """
    renames, header = [], None
    if isinstance(columns, Mapping):
        renames = [encoded(f"{theirs}={ours}") for theirs, ours in columns.items()]
    elif columns is not None:
        header = encoded(columns if isinstance(columns, str) else ",".join(columns))

    step = math.nan if dt is None else number(dt, "ms", "dt")
    listed = (c.c_char_p * (len(renames) + 1))(*renames)
    with opened(file, "the recording") as source:
        return Recording(interruptible(
            lambda: Handle.new("recording_open", source, step, listed, header)))


def _of_rows(rows: Sequence[Array], start: float, dt: float, unit: str) -> Channel:
    def read(out: Array, sweep: int, first: int) -> None:
        part = rows[sweep][first:first + out.size]
        out[:part.size] = part

    if any(row.ndim != 1 for row in rows):
        raise Error("traces must be one trace, or a row for each sweep")
    return Channel([row.size for row in rows], start, dt, unit, read)


def _signal_column(signals: Sequence[Any], channel: int) -> Any:
    """Neo's signals have a column for each channel, and channels are counted through them all."""
    columns = [(signal, k) for signal in signals for k in range(signal.shape[1])]
    if channel >= len(columns):
        raise Error(f"there is no channel {channel}; the last is {len(columns) - 1}")
    signal, k = columns[channel]
    return signal[:, k:k + 1]


def _of_neo(items: Sequence[Any], channel: int) -> Channel:
    """Each item, a signal or a segment, is a sweep."""
    signals = [_signal_column(getattr(item, "analogsignals", [item]), channel) for item in items]
    steps = {number(signal.sampling_period, "ms", "the sampling period") for signal in signals}
    starts = {number(signal.t_start, "ms", "t_start") for signal in signals}
    if not math.isclose(min(steps), max(steps), rel_tol=1e-9):
        raise Error("the signals have different sampling rates")

    unit = signals[0].dimensionality.string
    rows = [plain(signal.as_quantity(), unit, "a signal").ravel() for signal in signals]
    return _of_rows(rows, starts.pop() if len(starts) == 1 else 0, min(steps),
                    "" if unit == "dimensionless" else unit)


def _with_unit(values: Any, unit: Optional[str]) -> tuple[Array, str]:
    """A quantity comes in the unit that is asked for, or in the first of the usual that suits."""
    first = values[0] if isinstance(values, (list, tuple)) and values else values
    if hasattr(first, "iloc") or not any(hasattr(first, mark) for mark in ("dim", "units", "unit")):
        named = _unit_in_name(values)
        if unit and named not in ("", unit):
            raise Error(f"this Series is in {named}, not {unit}")
        return plain(values, "", "traces"), unit or named

    for candidate in [unit] if unit else ["pA", "mV", "nS"]:
        try:
            return plain(values, candidate, "traces"), candidate
        except TypeError:
            continue
    raise Error(f"traces must be in a unit like {unit or 'pA, mV or nS'}")


def _step(dt: Any) -> float:
    if dt is None:
        raise TypeError("an array has no times; give dt, from one sample to the next")
    step = number(dt, "ms", "dt")
    if not 0 < step < math.inf:
        raise Error(f"dt is {step:g}, but must be positive and finite")
    return step


def _is_time(heading: Any) -> bool:
    return re.match(r"(t|time)(\b|_)", str(heading), re.IGNORECASE) is not None


def _as_table(frame: Any, dt: Any, columns: Columns) -> bytes:
    """A DataFrame as text, for the library to read its headings. Its index is never a sweep."""
    if frame.columns.nlevels > 1:
        frame = frame.set_axis([" ".join(map(str, names)) for names in frame.columns], axis=1)
    if _is_time(frame.index.name) or (columns and frame.index.name is not None):
        frame = frame.reset_index()

    has_times = any(map(_is_time, frame.columns))
    if dt is not None and has_times:
        raise Error("this DataFrame has its own times, so dt does not apply")
    if dt is not None:
        frame = frame.assign(**{"t (ms)": np.arange(len(frame)) * _step(dt)})
    elif not has_times and not columns:
        raise Error("this DataFrame has no column or index called t or time; name one so, or "
                    "give dt")
    return str(frame.to_csv(index=False)).encode()


def _is_headed_series(value: Any) -> bool:
    """A quantity brings a unit of its own."""
    return hasattr(value, "to_frame") and value.ndim == 1 and not hasattr(value.dtype, "units")


def _unit_in_name(series: Any) -> str:
    """The library reads it, and needs the size of the samples to tell I_A from current_A."""
    if not _is_headed_series(series) or not isinstance(series.name, str):
        return ""
    heading = " ".join(series.name.replace('"', "").split())
    size = float(np.nanmax(np.abs(plain(series, "", "traces")), initial=0))
    try:
        return read_recording(f't,"{heading}"\n0,{size!r}\n1,0\n'.encode()).units[0]
    except Error:  # it is called time
        return ""


def _of_arrays(values: Any, dt: Any, unit: Optional[str]) -> Channel:
    step = _step(dt)
    is_nested = isinstance(values, (list, tuple)) and values and np.ndim(values[0]) > 0
    parts = [_with_unit(part, unit) for part in (values if is_nested else [values])]
    if len({own for _, own in parts}) > 1:
        raise Error("the traces are in units of different kinds")
    rows = [row for row, _ in parts] if is_nested else list(np.atleast_2d(parts[0][0]))
    return _of_rows(rows, 0, step, parts[0][1])


def _is_neo(value: Any) -> bool:
    return hasattr(value, "analogsignals") or hasattr(value, "sampling_period")


def channel_of(traces: Any, *, dt: Any, channel: Any, unit: Optional[str],
               columns: Columns) -> tuple[Channel, bool]:
    """The sweeps of whatever fit takes, and whether that is a single trace."""
    is_series = _is_headed_series(traces)
    if is_series and dt is None and _is_time(traces.index.name):
        traces = traces.to_frame()
    if hasattr(traces, "columns") and hasattr(traces, "to_csv"):
        has_headings = any(isinstance(name, str) for name in [traces.index.name, *traces.columns])
        if dt is not None and not has_headings:
            return _of_arrays(traces.to_numpy().T, dt, unit), False
        traces, dt = _as_table(traces, dt, columns), None
    if not isinstance(traces, Recording) and is_file(traces):
        traces, dt = read_recording(traces, dt=dt, columns=columns), None

    items = getattr(traces, "segments", traces if isinstance(traces, (list, tuple)) else [traces])
    if isinstance(traces, Recording):
        found, is_single = traces._channel(channel), is_series
        with noting() as notes:
            call("recording_note_channel", traces._handle, traces._index(channel), notes.on_note,
                 None)
    elif len(items) > 0 and _is_neo(items[0]):
        found, is_single = _of_neo(items, whole(channel, "channel")), _is_neo(traces)
    elif channel != 0:
        raise Error("an array has one channel; each of its rows is a sweep")
    else:
        return _of_arrays(traces, dt, unit), len(items) > 0 and np.ndim(items[0]) == (
            0 if items is traces else 1)

    if dt is not None:
        raise Error("this recording has its own times, so dt does not apply")
    if unit and found.unit not in ("", unit):
        raise Error(f"this recording is in {found.unit}, not {unit}")
    return found._replace(unit=found.unit or unit or ""), is_single
