"""A job of the library's: it is given options and values, and its messages become Python's."""
from __future__ import annotations

import ctypes as c
import os
import threading
from contextlib import contextmanager
from typing import Any, Iterator, Mapping, NamedTuple, Optional

from ._frames import Columns, renames_and_header
from ._library import UNREADABLE, Error, Handle, Interval, Term, call, declare, encoded
from ._read import WORDING, Contents, File, location, note, unreadable
from ._shapes import shape_text
from ._trains import KeptEvents, events_of
from ._units import number
from ._vocabulary import UNITS, Declared

declare({"job_new": "ps", "job_free": "-p", "job_listen": "-pppp", "job_option": "-pss",
         "job_source": "-psp", "job_events": "-pp", "job_set": "-pss", "job_set_range": "-psdd",
         "job_set_list": "-pspn", "job_set_array": "-pspn", "job_term": "!pps", "job_settle": "!p",
         "job_layout": "pp", "job_given": "bppn"})

ONE_SET, POINTS, SAMPLES, GRID, TIMES = range(5)  # dexpeak_mode
RESULT, HELD, VARIED, FOUND, PASSING, RENAMED = range(6)  # dexpeak_role
_NOTE, _SKIPPED, _FAILURE = range(3)  # dexpeak_message_kind

_EXTRAS = ("area", "gradient", "approx")  # what the command's --with adds
_UNITS = dict(sd="", step="ms")
_SWITCHES = ("even", "certify", "per_pulse", "skip_bad")


class UsageError(Error, TypeError):
    """Keywords that do not exist, or do not go together."""


class Layout(c.Structure):
    _fields_ = [("mode", c.c_int), ("set_count", c.c_uint64), ("block_size", c.c_size_t),
                ("row_per_set", c.c_bool), ("per_pulse", c.c_bool), ("has_lists", c.c_bool),
                ("has_trains", c.c_bool), ("has_nominal", c.c_bool), ("has_phases", c.c_bool),
                ("dimension", c.c_size_t),
                ("window", Interval), ("input", c.c_char_p), ("result", c.c_char_p),
                ("column_count", c.c_size_t), ("columns", c.POINTER(Declared)),
                ("roles", c.POINTER(c.c_int)), ("places", c.POINTER(c.c_int)),
                ("term_count", c.c_size_t), ("terms", c.POINTER(Term)),
                ("set", c.POINTER(c.c_double)), ("ranges", c.c_void_p), ("events", c.c_void_p)]


class _Message(c.Structure):
    _fields_ = [("kind", c.c_int), ("code", c.c_char_p), ("parameter", c.c_char_p),
                ("file", c.c_char_p), ("line", c.c_size_t), ("column", c.c_size_t),
                ("text", c.c_char_p)]


class Message(NamedTuple):
    kind: int
    code: str
    parameter: str
    file: str
    line: int
    column: int
    text: str

    def as_error(self, status: int = 0) -> Error:
        if status == UNREADABLE:
            return unreadable(self.file, self.text)
        kind = UsageError if self.code in ("usage", "unknown-name") else Error
        error = kind(self.text, self.line, self.column)
        error.status, error.code, error.parameter = status, self.code, self.parameter
        return error.placed(self.file) if self.file else error.moved(0)


_Handler = c.CFUNCTYPE(None, c.POINTER(_Message), c.c_void_p)


class Job:
    """The options are a function's keywords. `columns` waits for the tables that it is about."""

    layout: Layout
    is_wanted = True  # else its threads stop, as after a failure or an interrupt
    unsaid: tuple[str, ...] = ()  # the codes of notes that are not given

    def __init__(self, task: str, options: Mapping[str, Any]) -> None:
        self.task, self.options = task, dict(options)
        self.handle = Handle.new("job_new", encoded(task))
        self.events: Optional[KeptEvents] = None
        self.notes: list[Message] = []
        self._failures: dict[int, Message] = {}
        notes, failures = self.notes, self._failures

        def hear(pointer: Any, _: Any) -> None:
            fields = (getattr(pointer[0], name) for name in Message._fields)
            message = Message(*(x if isinstance(x, int) else (x or b"").decode(errors="replace")
                                for x in fields))  # type: ignore[arg-type]
            if message.kind == _FAILURE:
                failures[threading.get_ident()] = message
            else:
                notes.append(message)

        # Whatever the library has borrowed must last as long as the job.
        self.borrowed: list[Any] = [_Handler(hear)]
        call("job_listen", self.handle, self.borrowed[0], WORDING, None)
        for name, value in options.items():
            self._take_option(name, value)
        extras = ",".join(name for name in _EXTRAS if options.get(name))
        if extras:
            self.option("with", extras)

    def _take_option(self, name: str, value: Any) -> None:
        if name in ("columns", "threads", *_EXTRAS) or value is None or value is False:
            return
        if name == "events":
            self.events = KeptEvents(events_of(value, self.options.pop("columns", None)))
            call("job_events", self.handle, self.events.handle)
        elif name in ("exc", "inh"):
            self.file(name, value)
        elif name == "model":
            self.file("params", value)
        elif name.endswith("shape"):
            self.option(name, shape_text(value))
        elif name in _UNITS:
            self.option(name, repr(number(value, _UNITS[name], name)))
        elif name == "target" and not isinstance(value, str):
            [(column, wanted)] = value.items() if isinstance(value, Mapping) else [value]
            self.option(name, f"{column}={number(wanted, UNITS.get(column, ''), column)!r}")
        elif name == "without":
            if len(value):
                self.option(name, value if isinstance(value, str) else ",".join(value))
        elif name in _SWITCHES:
            if value:
                self.option(name)
        else:
            self.option(name, str(value))

    def option(self, name: str, value: Optional[str] = None) -> None:
        call("job_option", self.handle, encoded(name), None if value is None else encoded(value))

    def file(self, name: str, file: File, columns: Columns = None) -> None:
        if isinstance(file, (str, os.PathLike)):
            call("job_option", self.handle, encoded(name), location(file))
        else:
            data, source = Contents.of(file, "the table"), c.c_void_p()
            self.borrowed.append(data)
            call("source_from_memory", c.byref(source), data, len(data), os.fsencode(data.name),
                 None, None)
            call("job_source", self.handle, encoded(name), source)

        renames, header = renames_and_header(columns)
        for rename in renames:
            self.option("column", rename)
        if header is not None:
            self.option("columns", header)

    def call(self, name: str, *arguments: Any, allow: int = 0) -> None:
        """On any thread: raises the failure that the job told of, with its code and its place."""
        try:
            call(name, *arguments, allow=allow)
        except Error as error:
            failure = self._failures.pop(threading.get_ident(), None)
            raise error if failure is None else failure.as_error(error.status) from None

    @contextmanager
    def speaking(self) -> Iterator[None]:
        """Afterwards gives the notes so far as warnings, on the caller's thread."""
        try:
            yield
        finally:
            while self.notes:
                message = self.notes.pop(0)
                ending = "; the row is skipped" if message.kind == _SKIPPED else ""
                if message.code not in self.unsaid:
                    note(f"{message.as_error()}{ending}", code=message.code,
                         parameter=message.parameter, line=message.line)

    def term(self, name: str) -> tuple[str, str]:
        """The name and the unit of a parameter, however it is spelled."""
        found = c.POINTER(Term)()
        with self.speaking():
            self.call("job_term", c.byref(found), self.handle, encoded(name))
        return found[0].name.decode(), (found[0].unit or b"").decode()

    def has_term(self, name: str) -> bool:
        try:
            return bool(self.term(name))
        except UsageError:
            return False

    def settle(self) -> Job:
        with self.speaking():
            self.call("job_settle", self.handle)
        self.layout = Layout.from_address(call("job_layout", self.handle))
        return self

    def terms(self) -> list[str]:
        return [term.name.decode() for term in self.layout.terms[:self.layout.term_count]]

    def columns(self) -> list[str]:
        return [one.name.decode() for one in self.layout.columns[:self.layout.column_count]]

    def has_labels(self) -> bool:
        return any(role >= PASSING for role in self.layout.roles[:self.layout.column_count])

    def rows(self) -> dict[str, tuple[float, float]]:
        """What was given, as a range table."""
        found = Interval()
        return {name: (found.lo, found.hi) for index, name in enumerate(self.terms())
                if call("job_given", c.byref(found), self.handle, index)}

    def window(self) -> Optional[tuple[float, float]]:
        ends = self.layout.window.lo, self.layout.window.hi
        return None if ends == (-float("inf"), float("inf")) else ends
