"""Files, through the library's readers."""
from __future__ import annotations

import ctypes as c
import os
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Iterator, Optional, Union

from ._library import UNREADABLE, Error, Handle, call, declare

declare({"source_open": "!pspp", "source_from_memory": "!ppnspp", "source_free": "-p",
         "source_name": "sp", "source_wording": "-pp"})

File = Union[str, "os.PathLike[str]", bytes, IO[Any]]

_NoteHandler = c.CFUNCTYPE(None, c.c_char_p, c.c_void_p)
_PACKAGE = Path(__file__).resolve().parent


class Note(UserWarning):
    """What a reader assumed or left out: the command's notes."""

    __module__ = "dexpeak"
    code, parameter, line = "reader", "", 0  # what kind it is, what it is about, and where


class Unreadable(Error, OSError):
    """The system cannot open or read a file."""


def note(text: str, **details: Any) -> None:
    """Warns at the line that called into the package."""
    frame: Any = sys._getframe()
    level = 1
    inside = ("dexpeak", "contextlib")
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    warning = Note(text)
    vars(warning).update(details)
    warnings.warn(warning, stacklevel=level)


def _as_keyword(option: str, value: Optional[str]) -> str:
    """One of the library's options, as Python takes it."""
    if option == "task":
        return f"dexpeak.{value}"
    if value is None:
        return "columns" if option == "column" else option
    if option == "column":
        theirs, _, ours = value.rpartition("=")
        return f"columns={{{theirs!r}: {ours!r}}}"
    if option in ("columns", "without"):
        names = ("..." if name == "..." else repr(name) for name in value.split(","))
        return f"{option}=[{', '.join(names)}]"
    if option == "omit":
        return f"omit=({value.replace('..', ', ')})"
    if option == "with":
        return f"{value}=True"
    return f"{option}={value}" if value.isupper() or value.isdigit() else f"{option}={value!r}"


def _write_keyword(text: int, size: int, option: bytes, value: Optional[bytes]) -> None:
    worded = _as_keyword(option.decode(), None if value is None else value.decode(errors="replace"))
    fitting = worded.encode()[:size - 1] + b"\0"
    c.memmove(text, fitting, len(fitting))


WORDING = c.CFUNCTYPE(None, c.c_void_p, c.c_size_t, c.c_char_p, c.c_char_p)(_write_keyword)


def example(name: str = "") -> Path:
    """The path of an example file, such as "ranges.csv"; without a name, their folder."""
    # Where it is installed, and in a source tree.
    for folder in (_PACKAGE / "examples", _PACKAGE / "../../../data"):
        if (folder / name).exists():
            return folder.resolve() / name
    raise FileNotFoundError(f"there is no example {name!r}")


def is_file(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike)) or hasattr(type(value), "read")


def unreadable(path: str, reason: str) -> Unreadable:
    try:
        reason += f"; the example of that name is {example(Path(path).name or '?')}"
    except FileNotFoundError:
        pass
    return Unreadable(f"{path}: {reason}")


def location(path: Any) -> bytes:
    if "\0" in os.fspath(path):
        raise Error("the path holds a zero character")
    return os.fsencode(os.path.expanduser(path))


class Contents(bytes):
    """What an open file held, which unlike the file can be read again."""

    name = ""

    @classmethod
    def of(cls, file: Any, name: str) -> Contents:
        data = file if isinstance(file, bytes) else file.read()
        contents = cls(data.encode() if isinstance(data, str) else data)
        contents.name = str(getattr(file, "name", name))
        return contents


@contextmanager
def opened(file: File, name: str = "the data") -> Iterator[Handle]:
    """A source for a path (or PATH#ID), bytes, or an open file. Errors inside get its name."""
    notes: list[bytes] = []
    data: Any = None
    handler = _NoteHandler(lambda text, _: notes.append(text))
    try:
        if isinstance(file, (str, os.PathLike)):
            name = os.fspath(file)
            source = Handle.new("source_open", location(name), handler, None)
            name = os.fsdecode(call("source_name", source))
        else:
            name = str(getattr(file, "name", name))
            data = Contents.of(file, name)
            source = Handle.new("source_from_memory", data, len(data), os.fsencode(name), handler,
                                None)
        # A thread that an interrupt leaves behind goes on reading.
        vars(source)["needs"] = handler, data
        call("source_wording", source, WORDING)
        with source:
            yield source
    except Error as error:
        if error.status == UNREADABLE:
            raise unreadable(name, error.reason) from None
        raise error.placed(name) from None
    finally:
        for text in notes:
            note(text.decode(errors="replace"))
