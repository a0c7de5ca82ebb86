"""Loads libdexpeak, declares its functions, and turns its failures into exceptions."""
from __future__ import annotations

import ctypes as c
import os
import weakref
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Callable, NoReturn

from ._soname import SONAME

UNDECIDED, NO_MEMORY, UNREADABLE, BAD_ROW = 3, 5, 6, 7


class Error(ValueError):
    """A message from the library. line is that of a text, or a row counted from 1; else 0."""

    __module__ = "dexpeak"
    status, reason = 0, ""  # the library's status, and the message without its place
    code, parameter = "", ""  # of a job's message: what kind it is, and what it is about

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line, self.column = line, column
        self.reason = message

    def _reworded(self, place: str, line: int) -> Error:
        error = type(self)(f"{place}: {self.reason}", line, self.column)
        vars(error).update(vars(self), line=line)
        return error

    def moved(self, rows: int) -> Error:
        """The same error, for a batch that started that many rows into the arrays."""
        line = self.line + rows
        return self._reworded(f"element {line - 1}", line) if self.line else self

    def placed(self, file: str, line: int = 0) -> Error:
        """The same error, as FILE:LINE:COLUMN: REASON."""
        line = line or self.line
        return self._reworded(":".join(str(x) for x in (file, line, self.column) if x), line)


class Interval(c.Structure):
    _fields_ = [("lo", c.c_double), ("hi", c.c_double)]


class Term(c.Structure):
    _fields_ = [("name", c.c_char_p), ("unit", c.c_char_p), ("meaning", c.c_char_p)]


class _Report(c.Structure):
    _fields_ = [("line", c.c_size_t), ("column", c.c_size_t), ("message", c.c_char * 512)]


_TYPES: dict[str, Any] = {
    "-": None, "p": c.c_void_p, "s": c.c_char_p, "d": c.c_double, "i": c.c_int, "b": c.c_bool,
    "n": c.c_size_t, "u": c.c_uint64, "r": Interval}

# The result's type, then the arguments'. A "!" is a status, with a dexpeak_error as last argument.
_SIGNATURES = {
    "version": "s", "free": "-p", "kind_name": "si", "verdict_reason": "si",
    "exprel_array": "-ppn", "exprelr_array": "-ppn", "vtrap_array": "-pppn", "q10_array": "-pddpn",
    "term_read_spread": "!pppsd",
    "bounds_free": "-p", "bounds_work": "bpd",
    "fit_gamma": "!ppppn",
    "equations_new": "!ps", "equations_free": "-p", "equations_set": "!pss",
    "equations_variable": "!ps", "equations_q10": "!pddd", "equations_repair": "-pb",
    "rates_new": "!pppn", "rates_free": "-p", "rates_name": "spn", "rates_unit": "spn",
    "rates_note": "spn", "rates_variable": "sp", "rates_evaluate": "!pppnuu",
    "rates_export": "!ppis",
    "lut_new": "!pprdi", "lut_new_within": "!pprdi", "lut_free": "-p", "lut_points": "np",
    "lut_step": "dp", "lut_celsius": "dp", "lut_grid": "pp", "lut_values": "ppn",
    "lut_error_bound": "dpn", "lut_lookup": "!ppppni", "lut_export": "!ppiis",
}


def _load() -> c.CDLL:
    # Installed with the package, built in its source tree, or on the system's search path.
    package = Path(__file__).resolve().parent
    places = [package / SONAME, package / "../../../build/lib/.libs" / SONAME]
    path = os.environ.get("DEXPEAK_LIBRARY") or str(next(filter(Path.exists, places), SONAME))
    try:
        library = c.CDLL(path)
    except OSError as error:
        raise ImportError(f"cannot load libdexpeak ({error}); set DEXPEAK_LIBRARY") from error
    return library


def declare(signatures: dict[str, str]) -> None:
    """Makes functions known to call(), by their names without the prefix."""
    for name, signature in signatures.items():
        function = getattr(_library, "dexpeak_" + name)
        codes = f"i{signature[1:]}p" if signature[0] == "!" else signature
        function.restype, *argument_types = (_TYPES[code] for code in codes)
        function.argtypes = argument_types
    _SIGNATURES.update(signatures)


_library = _load()
declare(_SIGNATURES)


def call(name: str, *arguments: Any, place: str = "element", allow: int = 0) -> Any:
    """Calls dexpeak_<name>. place says what the library's line counts: elements or lines."""
    function = getattr(_library, "dexpeak_" + name)
    if _SIGNATURES[name][0] != "!":
        return function(*arguments)
    report = _Report()
    status = function(*arguments, c.byref(report))
    if status in (0, allow):
        return None
    if status == NO_MEMORY:
        raise MemoryError
    where = f"line {report.line}, column {report.column}: " if place == "line" else \
        f"element {report.line - 1}: "
    message = report.message.decode(errors="replace")
    error = Error(where + message if report.line else message, report.line, report.column)
    error.status, error.reason = status, message
    raise error


class Handle(c.c_void_p):
    """An object of the library's, freed along with this one."""

    _free: Any

    def __reduce__(self) -> NoReturn:
        raise TypeError("a pointer into libdexpeak cannot be copied or pickled")

    @classmethod
    def new(cls, constructor: str, *arguments: Any, free: str = "") -> Handle:
        handle = cls()
        if _SIGNATURES[constructor][0] == "!":
            call(constructor, c.byref(handle), *arguments, place="line")
        else:
            handle.value = call(constructor, *arguments)
        if not handle.value:
            raise MemoryError
        destructor = free or constructor.split("_")[0] + "_free"
        handle._free = weakref.finalize(handle, call, destructor, handle.value)
        # A thread that an interrupt left behind may still be using it.
        handle._free.atexit = False
        return handle

    def __enter__(self) -> Handle:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not KeyboardInterrupt:
            self._free()


def strings(item: Callable[[int], Any]) -> list[str]:
    """A list of the library's that ends in NULL."""
    return [text.decode() for text in takewhile(lambda text: text is not None, map(item, count()))]


def taken(text: c.c_void_p) -> str:
    """Text that the library returned, which is then freed."""
    copy = c.string_at(text).decode()
    call("free", text)
    return copy


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise Error("the text holds a zero character")
    return text.encode()


def version() -> str:
    return str(call("version").decode())
