"""Rate equations and their lookup tables."""
from __future__ import annotations

import ctypes as c
import os
import textwrap
import warnings
from functools import partial
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (Array, Result, addresses, flattened, index_among, length, new_columns,
                      shaped, unpack_range)
from ._figure import draw
from ._library import Error, Handle, Interval, call, declare, encoded, strings, taken
from ._read import File, Note, opened
from ._units import UnitError, number, plain, whole
from ._steps import steps_over
from ._work import in_chunks, interruptible

declare({"figure_rates": "!pppru", "rates_variable_unit": "sp", "equations_read": "!pp",
         "equations_celsius": "!pd", "equations_part": "spn", "lut_slopes": "ppn"})

_LANGUAGES = {"c": 3, "brian2": 4, "nmodl": 5}
_POLICIES = {"clamp": 0, "exact": 1, "error": 2}
# A name's dimension is not known in advance, so a quantity is tried in each of these.
_UNITS = ("", "mV", "ms", "1/ms", "mM", "nS", "pA", "pF", "K", "um", "um**2", "um**3", "1/mV",
          "Mohm", "mS/cm**2", "uA/cm**2", "uF/cm**2", "cm/s", "1/mM/ms", "1/mV/ms", "1/mM", "mV/ms")
_SI_BASES = dict(m="metre", kg="kilogram", s="second", A="amp", K="kelvin", mol="mole")
_LEAST_CHUNK, _MOST_SHOWN = 2**14, 12


def _choice(choices: Mapping[str, int], name: str) -> int:
    if name not in choices:
        raise Error(f"{name!r} is not one of {', '.join(choices)}")
    return choices[name]


def _exported(function: str, *arguments: Any) -> str:
    text = c.c_void_p()
    call(function, c.byref(text), *arguments)
    return taken(text)


def _as_text(value: Any, name: str) -> str:
    """A value as it would be typed after NAME=."""
    if isinstance(value, (str, int, np.integer, np.bool_)):
        return str(value)
    for unit in ("", "degC") if name == "celsius" else _UNITS:
        try:
            size = number(value, unit, name)
        except UnitError:
            continue
        return f"{size!r} {unit.lstrip('1') if unit != 'degC' else ''}".rstrip()

    if not hasattr(value, "dim"):
        raise UnitError(f"{name} is {value}; give it as text, such as '2 mS/cm**2'")
    powers = (f"*{base}**{value.dim.get_dimension(symbol)}" for symbol, base in _SI_BASES.items())
    return repr(float(value)) + "".join(powers)


def _settings(show: Sequence[str], values: Optional[Mapping[str, Any]], celsius: Any, q10: Any,
              repair: bool, variable: Optional[str]) -> dict[str, Any]:
    """The arguments of Rates, free of quantities, so that they pickle anywhere."""
    if q10 is not None and (isinstance(q10, str) or not hasattr(q10, "__len__") or len(q10) != 3):
        raise TypeError("q10 must be (Q10, reference temperature, temperature)")
    if q10 is not None and celsius is not None:
        raise TypeError("q10 holds the temperature, so celsius must not be given too")
    if "celsius" in (values or {}) and celsius is not None:
        raise TypeError("the temperature is given twice, as celsius and in values")
    if q10 is not None:
        q10 = tuple(number(x, unit, "q10") for x, unit in zip(q10, ("", "degC", "degC")))
    return dict(show=[show] if isinstance(show, str) else list(show),
                values={name: _as_text(value, name) for name, value in (values or {}).items()},
                celsius=None if celsius is None else number(celsius, "degC", "celsius"),
                q10=q10, repair=repair, variable=variable)


def _compiled(equations: Handle, settings: Mapping[str, Any]) -> Handle:
    for name, value in settings["values"].items():
        call("equations_set", equations, encoded(name), encoded(value))
    if settings["variable"] is not None:
        call("equations_variable", equations, encoded(settings["variable"]))
    if settings["q10"] is not None:
        call("equations_q10", equations, *settings["q10"])
    if settings["celsius"] is not None:
        call("equations_celsius", equations, settings["celsius"])
    call("equations_repair", equations, settings["repair"])

    names = (c.c_char_p * len(settings["show"]))(*map(encoded, settings["show"]))
    return interruptible(lambda: Handle.new("rates_new", equations, names, len(names)))


def _restored(path: str, part: str, data: bytes, settings: Mapping[str, Any]) -> Rates:
    """From the file, with what it includes, if that is unchanged; else from the copy of it."""
    is_unchanged = os.path.isfile(path) and Path(path).read_bytes() == data
    rates = Rates.__new__(Rates)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)
        rates._load(path + part if is_unchanged else data, path + part, settings)
    rates._recipe = partial(_restored, path, part, data, settings)
    return rates


def _listing(lines: Sequence[str], rest: str) -> list[str]:
    cut = [textwrap.shorten(line, 96) if len(line) > 96 else line for line in lines[:_MOST_SHOWN]]
    return ["  " + line for line in cut + [f"... {rest}"] * (len(lines) > _MOST_SHOWN)]


class Rates:
    """A channel model, compiled into functions of v. from_file reads one from a file.

    text is in Brian 2's syntax, or is the content of a model file. show picks curves by name.
    values gives names that the model leaves open: numbers, quantities, or text with units. celsius
    is the temperature of a NeuroML or NMODL channel, and q10 scales any other model: it is (Q10,
    reference temperature, temperature). variable names one that is not the voltage.

    names and units describe the curves, and notes says what was repaired, assumed or set aside.
    """

    def __init__(self, text: str, *, show: Sequence[str] = (),
                 values: Optional[Mapping[str, Any]] = None, celsius: Any = None, q10: Any = None,
                 repair: bool = True, variable: Optional[str] = None) -> None:
        text = str(text)
        if not set(text) & set("=<\n") and os.path.isfile(text.split("#")[0]):
            raise Error(f"{text} is a file; read it with Rates.from_file")

        settings = _settings(show, values, celsius, q10, repair, variable)
        self._recipe = partial(Rates, text, **settings)
        try:
            self._load(encoded(text), "the text", settings)
        except Error as error:
            place = f"line {error.line}, column {error.column}: " if error.line else ""
            error.args = (place + error.reason,)
            raise

    @classmethod
    def from_file(cls, path: File, *, show: Sequence[str] = (),
                  values: Optional[Mapping[str, Any]] = None, celsius: Any = None, q10: Any = None,
                  repair: bool = True, variable: Optional[str] = None) -> Rates:
        """Reads equations, a Brian script, NeuroML or NMODL, as dexpeak rates does.

        "PATH#ID" picks one channel or model of several; parts lists their ids. Nothing is run.
        """
        settings = _settings(show, values, celsius, q10, repair, variable)
        rates = cls.__new__(cls)
        if isinstance(path, (str, os.PathLike)):
            location = os.path.expanduser(path)
            name = rates._load(location, location, settings)
            part = location[len(name):] if location.startswith(name) else ""
            data = Path(name).read_bytes() if os.path.isfile(name) else b""
            name = os.path.abspath(name)
        else:
            content = path if isinstance(path, bytes) else path.read()
            data = content.encode() if isinstance(content, str) else content
            name, part = str(getattr(path, "name", "the data")), ""
            rates._load(data, name, settings)
        rates._recipe = partial(_restored, name, part, data, settings)
        return rates

    def _load(self, file: File, name: str, settings: Mapping[str, Any]) -> str:
        """Returns the file's name, without any #ID."""
        with opened(file, name) as source:
            equations = interruptible(lambda: Handle.new("equations_read", source))
            self._handle = handle = _compiled(equations, settings)
            name = os.fsdecode(call("source_name", source))

        self.parts = tuple(strings(lambda k: call("equations_part", equations, k)))
        self.variable: str = call("rates_variable", handle).decode()
        self.variable_unit: str = call("rates_variable_unit", handle).decode()
        self.names = tuple(strings(lambda k: call("rates_name", handle, k)))
        self.units = dict(zip(self.names, strings(lambda k: call("rates_unit", handle, k))))
        self.notes = strings(lambda k: call("rates_note", handle, k))
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, ()

    def __repr__(self) -> str:
        curves = ", ".join(name + f" ({unit})" * bool(unit) for name, unit in self.units.items())
        heading = textwrap.fill(f"Rates of {self.variable}: {curves}", 100, max_lines=6,
                                subsequent_indent="  ", placeholder=" ... names lists them all")
        notes = [f"note: {note}" for note in self.notes]
        return "\n".join([heading, *_listing(notes, "notes lists them all")])

    def _columns(self, v: Any, step: Any) -> tuple[Array, dict[str, Array], tuple[int, ...]]:
        unit = self.variable_unit
        if step is not None or (isinstance(v, str) and ".." in v):
            v = steps_over(Interval(*unpack_range(v, self.variable, unit)), step, unit, 150)
        columns, shape = flattened({"v": plain(v, unit, self.variable)})
        return columns["v"], new_columns(self.names, columns["v"].size), shape

    def _result(self, result: Result, v: Any, curves: Any) -> Result:
        units = {self.variable: self.variable_unit, **self.units}
        return result.made_by("rates", index_among([v]), curves=curves, units=units)

    def __call__(self, v: ArrayLike, *, step: Any = None, seed: int = 1,
                 threads: Optional[int] = None) -> Result:
        """Every curve at these values; or over a range, given as (min, max) with a step."""
        x, out, shape = self._columns(v, step)
        in_chunks(lambda part: call("rates_evaluate", addresses(out.values(), part), self._handle,
                                    x[part].ctypes, length(part), seed, part.start),
                  x.size, threads=threads, least=_LEAST_CHUNK)
        return self._result(shaped({self.variable: x, **out}, shape), v, self)

    def plot(self, ax: Any = None, *, v: Any = (-100, 50), view: Any = None,
             size: Any = None) -> Any:
        """Draws the curves over v = (min, max) with Matplotlib, a panel per unit."""
        return self._draw(None, v, ax=ax, view=view, size=size)

    def _draw(self, table: Optional[Handle], v: Any, **options: Any) -> Any:
        unit = self.variable_unit
        return draw("figure_rates", self._handle, table, Interval(*unpack_range(v, "v", unit)), 1,
                    unit=unit, **options)

    def table(self, v: Sequence[float], *, step: Optional[float] = None,
              tol: Optional[float] = None, order: int = 1) -> Table:
        """A lookup table over v = (min, max), with this step or within this tolerance."""
        return Table(self, v, step=step, tol=tol, order=order)

    def export(self, language: str, *, prefix: str = "rates_") -> str:
        """Source code in "c", "brian2" or "nmodl"."""
        return _exported("rates_export", self._handle, _choice(_LANGUAGES, language),
                         encoded(prefix))


class Table:
    """Interpolates rates over v = (min, max), linearly or with order=3 cubically.

    It takes a step, or a tolerance in each curve's own unit. error_bound has each curve's proven
    bound, or inf if it has none.
    """

    def __init__(self, rates: Rates, v: Sequence[float], *, step: Optional[float] = None,
                 tol: Optional[float] = None, order: int = 1) -> None:
        if (step is None) == (tol is None):
            raise TypeError("a table needs either step or tol")
        if step is not None:
            step = number(step, rates.variable_unit, "step")
        else:
            units = set(rates.units.values())
            tol = number(tol, units.pop() if len(units) == 1 else "", "tol")

        self.rates, self.order = rates, whole(order, "order")
        self.min, self.max = span = unpack_range(v, rates.variable, rates.variable_unit)
        self._recipe = partial(Table, rates, span, step=step, tol=tol, order=self.order)
        self._handle = interruptible(lambda: Handle.new(
            "lut_new" if tol is None else "lut_new_within", rates._handle, Interval(*span),
            step if tol is None else tol, self.order))

        self.step: float = call("lut_step", self._handle)
        self.celsius: float = call("lut_celsius", self._handle)
        self.error_bound: dict[str, float] = {
            name: call("lut_error_bound", self._handle, k) for k, name in enumerate(rates.names)}
        self.outside_count = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, (), {"outside_count": self.outside_count}

    def __repr__(self) -> str:
        rates = self.rates
        heading = (f"{'Cubic' if self.order == 3 else 'Linear'} table of "
                   f"{call('lut_points', self._handle)} points, {rates.variable} = {self.min:g}.."
                   f"{self.max:g} in steps of {self.step:.9g} {rates.variable_unit}").rstrip()
        bounds = [f"{name}: error at most {bound!r} {rates.units[name]}".rstrip()
                  for name, bound in self.error_bound.items()]
        return "\n".join([heading, *_listing(bounds, "error_bound lists them all")])

    def _array(self, function: str, *curve: int) -> Array:
        size = call("lut_points", self._handle) * c.sizeof(c.c_double)
        return np.frombuffer(c.string_at(call(function, self._handle, *curve), size)).copy()

    @property
    def points(self) -> Result:
        """The grid, and each curve's values on it."""
        values = {name: self._array("lut_values", k) for k, name in enumerate(self.rates.names)}
        grid = Result({self.rates.variable: self._array("lut_grid"), **values})
        return self.rates._result(grid, None, self)

    @property
    def slopes(self) -> Result:
        """The grid of a cubic table, and each curve's derivative on it, as d_NAME_d_v."""
        if self.order != 3:
            raise Error("only a cubic table has slopes")
        variable = self.rates.variable
        slopes = {f"d_{name}_d_{variable}": self._array("lut_slopes", k) / self.step
                  for k, name in enumerate(self.rates.names)}
        return Result({variable: self._array("lut_grid"), **slopes})

    def __call__(self, v: ArrayLike, *, outside: str = "clamp",
                 threads: Optional[int] = None) -> Result:
        """outside is "clamp", "exact" or "error"; outside_count adds up such values."""
        x, out, shape = self.rates._columns(v, None)
        policy = _choice(_POLICIES, outside)
        counts: list[c.c_uint64] = []

        def look_up(part: slice) -> None:
            count = c.c_uint64()
            counts.append(count)
            call("lut_lookup", addresses(out.values(), part), c.byref(count), self._handle,
                 x[part].ctypes, length(part), policy)

        try:
            in_chunks(look_up, x.size, threads=threads, least=_LEAST_CHUNK)
        finally:
            self.outside_count += sum(count.value for count in counts)
        return self.rates._result(shaped({self.rates.variable: x, **out}, shape), v, self)

    def plot(self, ax: Any = None, *, v: Any = None, view: Any = None, size: Any = None) -> Any:
        """Draws the curves, and beside them the measured errors and their proven bounds."""
        span = (self.min, self.max) if v is None else v
        return self.rates._draw(self._handle, span, ax=ax, view=view, size=size)

    def export(self, language: str, *, outside: str = "clamp", prefix: str = "rates_") -> str:
        """Source code in "c", "brian2" or "nmodl"."""
        return _exported("lut_export", self._handle, _choice(_LANGUAGES, language),
                         _choice(_POLICIES, outside), encoded(prefix))
