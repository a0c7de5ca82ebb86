"""Fits of a pair, through the rig, over many cells, and of plasticity: the library's studies."""
from __future__ import annotations

import ctypes as c
import os
from typing import Any, Mapping, NamedTuple, Optional

import numpy as np

from ._arrays import unpack_range
from ._figure import draw
from ._frames import Columns
from ._library import Error, Handle, Term, call, declare, encoded
from ._read import WORDING, Contents, note, opened
from ._recording import Traces, channel_of
from ._result import Result
from ._units import plain
from ._vocabulary import Declared
from ._work import in_chunks

declare({"study_is_called_for": "bs", "study_terms": "pp", "study_new": "!pppp",
         "study_free": "-p", "study_option": "!pss", "study_read": "!ppps",
         "study_sweeps": "!ppnndds", "study_parts": "np", "study_work": "-pn",
         "study_finish": "!pp", "study_column": "ppppsn", "figure_study": "!pp"})

_NoteHandler = c.CFUNCTYPE(None, c.c_char_p, c.c_void_p)
_STRINGS = 4  # DEXPEAK_STRINGS
_COUNTS = ("sweep", "sweeps", "cells")


def _units() -> dict[str, str]:
    count = c.c_size_t()
    address = call("study_terms", c.byref(count))
    terms = (Term * count.value).from_address(address)
    return {"stimuli": "ms", "blank": "ms",
            **{term.name.decode(): term.unit.decode() for term in terms}}


_UNITS = _units()


def is_study(given: Mapping[str, Any]) -> bool:
    return any(call("study_is_called_for", encoded(name)) for name in given)


def _text(name: str, value: Any) -> str:
    """An option as it would be typed."""
    if isinstance(value, (str, bool)):
        return str(value)
    if name in ("t", "test_pulse"):
        return "{!r}..{!r}".format(*unpack_range(value, name, "ms"))
    if name == "omit":
        return ",".join(_text("t", span) for span in value)
    numbers = plain(value, _UNITS[name], name) if name in _UNITS else value
    return ",".join(map(repr, np.ravel(numbers).tolist()))


class _Request(NamedTuple):
    """All that a study follows from, in a form that can be pickled."""

    options: dict[str, str]
    source: Any  # Traces, or a table's path or contents
    columns: Columns

    def _give_input(self, study: Handle) -> None:
        if isinstance(self.source, Traces):
            samples, _, start, dt, unit = self.source[:5]
            call("study_sweeps", study, samples.ctypes, *samples.shape, start, dt, encoded(unit))
            return

        renames, header = [], None
        if isinstance(self.columns, Mapping):
            renames = [encoded(f"{theirs}={ours}") for theirs, ours in self.columns.items()]
        elif self.columns is not None:
            header = encoded(self.columns if isinstance(self.columns, str)
                             else ",".join(self.columns))
        with opened(self.source, "the table") as source:
            call("study_read", study, source, (c.c_char_p * (len(renames) + 1))(*renames), header,
                 place="line")

    def run(self, notes: list[bytes], threads: Optional[int] = None) -> tuple[Handle, int]:
        """The finished study, and how many of its parts failed."""
        handler = _NoteHandler(lambda text, _: notes.append(text))
        study = Handle.new("study_new", handler, None, WORDING)
        vars(study)["needs"] = handler
        for name, value in self.options.items():
            call("study_option", study, encoded(name), encoded(value))
        self._give_input(study)

        def work(parts: slice) -> None:
            for k in range(parts.start, parts.stop):
                call("study_work", study, k)

        in_chunks(work, call("study_parts", study), threads=threads, least=1, may_be_slow=True)
        failed = c.c_size_t()
        try:
            call("study_finish", c.byref(failed), study)
        except Error as error:
            raise (error.placed("the table") if error.line else error) from None
        return study, failed.value


def _table(study: Handle, name: bytes, is_plain: bool) -> tuple[dict[str, Any], dict[str, str]]:
    """Its columns, and their units."""
    out: dict[str, Any] = {}
    units: dict[str, str] = {}
    cells, rows = c.c_void_p(), c.c_size_t()
    while address := call("study_column", c.byref(cells), c.byref(rows), study, name, len(out)):
        about = Declared.from_address(address)
        title = about.name.decode()
        if about.type == _STRINGS:
            texts = (c.c_char_p * rows.value).from_address(cells.value or 0)
            column = np.array([(text or b"").decode(errors="replace") for text in texts])
        else:
            numbers = (c.c_double * rows.value).from_address(cells.value or 0)
            column = np.array(numbers).astype(int if title in _COUNTS else float)
        out[title], units[title] = column[0] if is_plain else column, (about.unit or b"").decode()
    return out, units


class Study(Result):
    """What fit returns for a pair, a rig, cells or plasticity.

    pooled is the mean of the cells, if there are any, and failed counts those that were left out.
    """

    __module__ = "dexpeak"
    pooled: Optional[Result] = None
    failed = 0
    _study: Optional[Handle] = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_study": None}

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws the fit on its data, or the cells over each other. A pickled one is fitted anew."""
        self._study = self._study or self.origin["request"].run([])[0]
        return draw("figure_study", self._study, ax=ax, **options)


def _as_table(table: Any) -> Any:
    if hasattr(table, "to_csv"):
        table = table.to_csv(index=table.index.name is not None).encode()
    return table if isinstance(table, (str, os.PathLike)) else Contents.of(table, "the table")


def study(traces: Any, given: dict[str, Any], *, unit: Optional[str], columns: Columns,
          threads: Optional[int]) -> Study:
    """given has the options that differ from their defaults."""
    is_single = False
    if "cells" in given:
        if traces is not None or unit is not None:
            raise TypeError("cells lists the recordings, so traces and unit have no place")
        source, given["cells"] = _as_table(given["cells"]), True
    elif "plasticity" in given and "stimuli" not in given:
        if not (hasattr(traces, "to_csv") or hasattr(traces, "read")
                or isinstance(traces, (str, bytes, os.PathLike))):
            raise TypeError("the plasticity of sweeps needs stimuli='auto', or their times")
        source = _as_table(traces)
    else:
        channel, is_single = channel_of(traces, dt=given.pop("dt", None),
                                        channel=given.pop("channel", 0), unit=unit, columns=columns)
        source = channel.traces()
        if "sweeps" in given:
            is_single = is_single or isinstance(given["sweeps"], (int, np.integer))
            given["sweeps"] = channel._numbers(given["sweeps"])

    request = _Request({name: _text(name, value) for name, value in given.items()}, source, columns)
    notes: list[bytes] = []
    try:
        handle, failed = request.run(notes, threads)
    finally:
        for text in notes:
            note(text.decode(errors="replace"))

    has_one_row = is_single or any(name in given for name in ("pair", "plasticity", "average"))
    rows, units = _table(handle, b"rows", "pooled" in given if "cells" in given else has_one_row)
    result = Study(rows)
    result._study, result.failed = handle, failed
    result.made_by("study", request=request, units=units)
    if "cells" in given:
        result.pooled = Result(_table(handle, b"pooled", True)[0]).made_by("study", units=units)
    return result
