"""Lists of events, from a file or from memory."""
from __future__ import annotations

import ctypes as c
from typing import Any, Mapping

import numpy as np

from ._arrays import Array, flattened
from ._frames import Columns, column_in, heading_row, keys_of, renames_and_header
from ._library import Error, Handle, Term, call, declare, encoded
from ._read import is_file, note, opened
from ._work import interruptible

declare({"events_new_with_blocks": "!pppn", "events_read": "!ppps", "events_free": "-p",
         "events_count": "np", "events_get": "bppn", "events_get_block": "bppn",
         "event_type_read": "!ps", "table_open": "!pppnps", "table_free": "-p",
         "table_terms": "up", "table_term_column": "ippn", "table_check_spelling": "!pu"})

_FIELDS = dict(onset="ms", g="nS", tau_rise="ms", tau_decay="ms", e_rev="mV", mg="mM")
_UNITS = dict(_FIELDS, mg_kd="mM", mg_slope="1/mV")
_TERMS = (Term * len(_UNITS))(*(Term(*map(encoded, term)) for term in _UNITS.items()))
_EVENT = np.dtype([("type", "i4")] + [(name, "f8") for name in _FIELDS], align=True)
_BLOCK = np.dtype([("mg_kd", "f8"), ("mg_slope", "f8")])


def _headings(columns: Columns) -> tuple[Any, Any]:
    renames, header = renames_and_header(columns)
    return (c.c_char_p * (len(renames) + 1))(*map(encoded, renames)), header and encoded(header)


def _types(cells: Array) -> Array:
    words, places = np.unique(cells.astype(str).ravel(), return_inverse=True)
    codes, code = np.empty(words.size, int), c.c_int()
    for k, word in enumerate(words):
        try:
            call("event_type_read", c.byref(code), encoded(word))
        except Error as error:
            raise Error(error.reason, 1).moved(int(np.argmax(places == k))) from None
        codes[k] = code.value
    return codes[places].reshape(cells.shape)


def _events_in_memory(frame: Any, columns: Columns) -> tuple[Array, Array]:
    keys = keys_of(frame)
    renames = columns if isinstance(columns, Mapping) else dict(zip(keys, columns or ()))
    values: dict[str, Any] = dict(e_rev=np.nan, mg=0.0, mg_kd=np.nan, mg_slope=np.nan)
    others, power = list(keys), c.c_int()
    with opened(heading_row(keys), "the events") as source, Handle.new(
            "table_open", source, _TERMS, len(_TERMS), *_headings(renames)) as table:
        call("table_check_spelling", table, 2**len(_TERMS) - 1 - call("table_terms", table))
        for index, (name, unit) in enumerate(_UNITS.items()):
            place = call("table_term_column", c.byref(power), table, index)
            if place >= 0:
                values[name] = column_in(frame, keys[place], name, unit, power.value)
                others.remove(keys[place])

    for key in others:
        if str(renames.get(key, key)).lower() == "type":
            values["type"] = _types(np.asarray(frame[key]))
        else:
            note(f"the events' column {key!r} is not used")
    for name in ["type", *_UNITS]:
        if name not in values:
            raise Error(f"the events have no column {name}")

    flat, _ = flattened(values)
    events, blocks = np.empty(flat["g"].size, _EVENT), np.empty(flat["g"].size, _BLOCK)
    for name, column in flat.items():
        (blocks if name.startswith("mg_") else events)[name] = column
    events["mg"][np.isnan(events["mg"])] = 0
    return events, blocks


def _new(events: Array, blocks: Array | None) -> Handle:
    return Handle.new("events_new_with_blocks", events.ctypes,
                      None if blocks is None else blocks.ctypes, events.size)


def events_of(table: Any, columns: Columns = None) -> Handle:
    """A dexpeak_events from a path, a DataFrame or a mapping."""
    if is_file(table):
        with opened(table, "the events") as source:
            return interruptible(lambda: Handle.new("events_read", source, *_headings(columns)))

    events, blocks = _events_in_memory(table, columns)
    try:
        return _new(events, blocks)
    except Error as error:
        raise error.moved(0) from None


class KeptEvents:
    """Events that a result keeps for its figure. Unlike their handle, they can be pickled."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle

    def __getstate__(self) -> dict[str, Array]:
        events = np.empty(call("events_count", self.handle), _EVENT)
        blocks = np.empty(events.size, _BLOCK)
        for k in range(events.size):
            call("events_get_block", blocks[k:].ctypes, self.handle, k)
            call("events_get", events[k:].ctypes, self.handle, k)
        return dict(events=events, blocks=blocks)

    def __setstate__(self, state: Mapping[str, Array]) -> None:
        self.handle = _new(state["events"], state.get("blocks"))
