"""What is wrong with channel models."""
from __future__ import annotations

import ctypes as c
import os
from typing import Any, Iterable, Iterator, Mapping, Optional, Union

import numpy as np

from ._arrays import unpack_range
from ._library import Error, Handle, call, declare, encoded
from ._read import File, is_file, note, opened
from ._result import Result
from ._units import plain

declare({"audit_new": "!pppnd", "audit_free": "-p", "audit_finding": "ppn", "audit_summary": "sp",
         "audit_is_decided": "bp", "audit_used": "bpn", "audit_patch": "sp", "audit_list": "!spp",
         "audit_set_aside": "sp", "audit_report": "!pppn", "fault_name": "si",
         "severity_name": "si"})

_FileHandler = c.CFUNCTYPE(None, c.c_char_p, c.c_void_p)
_COLUMNS = dict(file=object, line=int, name=object, kind=object, v=float, found=float,
                expected=float, message=object, severity=object)
_MOST_LINES = 30


class _Finding(c.Structure):
    _fields_ = [("file", c.c_char_p), ("name", c.c_char_p), ("message", c.c_char_p),
                ("line", c.c_size_t), ("v", c.c_double), ("found", c.c_double),
                ("expected", c.c_double), ("kind", c.c_int), ("severity", c.c_int)]


class Audit(Result):
    """A row for each finding, errors first, in the columns file, line, name, kind, v, found,
    expected, message and severity.

    report is what the command prints. summaries has a line for each file, on what was proved, and
    set_aside the part of it that names what was not looked at. decided is False if a check ran out
    of work. patch is a diff for the .mod files, in bytes, since it must match theirs.
    """

    __module__ = "dexpeak"
    summaries: Mapping[str, str] = {}
    set_aside: Mapping[str, str] = {}
    decided, patch, report = True, b"", ""

    def __repr__(self) -> str:
        lines = self.report.splitlines()
        if not lines:  # It was stored without a report.
            rows = zip(self["file"], self["line"], self["kind"], self["message"])
            lines = [f"{file}:{line}: {kind}: {message}" for file, line, kind, message in rows]
            lines += [f"{file}: {summary}" for file, summary in self.summaries.items()]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1:] = [f"... {len(self['file'])} findings; to_pandas() has all"]
        return "\n".join(lines)

    def _repr_html_(self) -> None:
        return None


def _is_folder(file: File) -> bool:
    return isinstance(file, (str, os.PathLike)) and os.path.isdir(os.path.expanduser(file))


def _under(folder: Any) -> list[str]:
    paths: list[str] = []
    handler = _FileHandler(lambda path, _: paths.append(os.fsdecode(path)))
    call("audit_list", os.fsencode(os.path.expanduser(folder)), handler, None)
    return paths


def _setting(name: str, value: Any) -> bytes:
    unit = {"v": "mV", "celsius": "degC"}.get(name, "")
    if isinstance(value, str):
        return encoded(f"{name}={value}")
    if np.ndim(value):
        return encoded("{}={!r}..{!r}".format(name, *unpack_range(value, name, unit)))
    return encoded(f"{name}={float(plain(value, unit, name))!r}")


def _audited(file: File, settings: list[bytes], tol: float) -> tuple[str, Handle]:
    texts = (c.c_char_p * len(settings))(*settings)
    with opened(file, "the model") as source:
        handle = Handle.new("audit_new", source, texts, len(settings), tol)
        return os.fsdecode(call("source_name", source)), handle


def _all_audited(files: Iterable[File], settings: list[bytes],
                 tol: float) -> Iterator[tuple[str, Handle, bool]]:
    """Each comes with whether it was found in a folder."""
    for file in files:
        if not _is_folder(file):
            yield (*_audited(file, settings, tol), False)
            continue
        for path in _under(file):
            try:
                yield (*_audited(path, settings, tol), True)
            except Error as error:
                note(f"not checked: {error}")


def _rows(handle: Handle) -> Iterator[tuple[Any, ...]]:
    index = 0
    while address := call("audit_finding", handle, index):
        found = _Finding.from_address(address)
        yield (os.fsdecode(found.file), found.line, found.name.decode(),
               call("fault_name", found.kind).decode(), found.v, found.found, found.expected,
               found.message.decode(errors="replace"),
               call("severity_name", found.severity).decode())
        index += 1


def _report(audits: list[tuple[str, Handle, bool]]) -> str:
    handles = (c.c_void_p * len(audits))(*(handle.value for _, handle, _ in audits))
    listed = (c.c_bool * len(audits))(*(is_listed for _, _, is_listed in audits))
    text = c.c_void_p()
    call("audit_report", c.byref(text), handles, listed, len(audits))
    report = c.string_at(text).decode(errors="replace")
    call("free", text)
    return report


def audit(path: Union[File, Iterable[File]], *, v: Any = None, tol: float = 0.01,
          celsius: Any = None, values: Optional[Mapping[str, Any]] = None) -> Audit:
    """Checks .mod, NeuroML and Brian files: one, a list of them, or those under a folder.

    v is a range, by default (-150, 100). A jump or a table's error counts above tol, as a share of
    the curve's range. values sets parameters; a range among them is the variable instead of v.
    A file in a folder that cannot be read gives a warning, and any other an Error.
    """
    given = {name: value for name, value in dict(v=v, celsius=celsius).items() if value is not None}
    for name, value in (values or {}).items():
        if name in given:
            raise TypeError(f"{name} is given twice, by itself and in values")
        given[name] = value

    settings = [_setting(name, value) for name, value in given.items()]
    files: Any = [path] if is_file(path) else path
    found = list(_all_audited(files, settings, float(tol)))
    audits = [(name, handle) for name, handle, _ in found]
    if not audits:
        raise Error("found no channel model that could be read")
    for index, name in enumerate(given):
        if not any(call("audit_used", handle, index) for _, handle in audits):
            raise Error(f"{name} is given a value, but no model has such a name")

    rows = [row for _, handle in audits for row in _rows(handle)]
    rows.sort(key=lambda row: str(row[-1]) != "error")
    result = Audit({name: np.array([row[k] for row in rows], kind)
                    for k, (name, kind) in enumerate(_COLUMNS.items())})
    result.summaries = {name: call("audit_summary", handle).decode() for name, handle in audits}
    result.set_aside = {name: call("audit_set_aside", handle).decode() for name, handle in audits}
    result.report = _report(found)
    result.decided = all(call("audit_is_decided", handle) for _, handle in audits)
    result.patch = b"".join(call("audit_patch", handle) for _, handle in audits)
    return result
