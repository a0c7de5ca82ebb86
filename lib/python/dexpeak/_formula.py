"""The model's formulas, for SymPy or as text."""
from __future__ import annotations

import ctypes as c
import importlib
import time
from typing import Any, Optional

from ._library import Error, Handle, call, declare, encoded, taken
from ._read import note
from ._tables import job_of_ranges
from ._vocabulary import MEMBRANE, OF_RANGES, takes

declare({"formula_new": "!psspb", "formula_free": "-p", "formula_work": "bpd",
         "formula_write": "!pppi"})

_LANGUAGES = ["text", "latex", "sympy", "c"]  # in the order of dexpeak_language
_CAUTION = "Caution: "


def _for_sympy(text: str, is_script: bool) -> Any:
    try:
        sympy = importlib.import_module("sympy")
    except ImportError as error:
        raise ImportError("formula() needs SymPy, or language='text' for a string") from error
    if not is_script:
        return sympy.sympify(text)

    script: dict[str, Any] = {}
    exec(text, script)
    defined = [line.split(" = ")[0] for line in text.splitlines() if "symbols(" not in line]
    return {name: sympy.sympify(script[name]) for name in defined if name in script}


@takes(OF_RANGES, but=MEMBRANE)
def formula(name: Optional[str] = None, ranges: Any = None, *, diff: Optional[str] = None,
            ratios: bool = False, language: Optional[str] = None, seconds: float = 10,
            options: dict[str, Any], **more: Any) -> Any:
    """A formula, such as "C" or "peak", as a SymPy expression; without a name, all in a dict.

    Single values are substituted, in any subset. Ranges must make a whole table: in "peak" they
    stay symbols, and `seconds` go to proving which pieces cannot occur; other names take the
    nominal point. diff names a parameter to differentiate in, through the ratios and the delay law
    that are given. ratios writes what is not given in P, rho_e, rho_i and beta. With a language
    ("text", "latex", "sympy" or "c") the result is the string that the command prints.
    """
    if language is not None and language not in _LANGUAGES:
        raise Error(f"language is {language!r}, but must be one of {', '.join(_LANGUAGES)}")
    job = job_of_ranges("formula", ranges, options, more)
    request = Handle.new("formula_new", None if name is None else encoded(name),
                         None if diff is None else encoded(str(diff)), job.layout.ranges, ratios)

    # Short turns let an interrupt end it.
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and call("formula_work", request, 0.05):
        pass

    text, notes = c.c_void_p(), c.c_void_p()
    call("formula_write", c.byref(text), c.byref(notes), request,
         _LANGUAGES.index(language or "sympy"))
    written, remarks = taken(text), taken(notes) if notes else ""
    for line in remarks.splitlines():
        if line.startswith(_CAUTION):
            note(line[len(_CAUTION):])
    return written if language else _for_sympy(written, name is None)
