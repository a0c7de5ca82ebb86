"""The formulas of the model and of any waveform, for SymPy or as text."""
from __future__ import annotations

import ctypes as c
import importlib
import json
import re
import time
from typing import Any, Optional

from ._job import Job
from ._library import Error, Handle, call, declare, encoded, taken
from ._read import note
from ._synapses import waveforms_of
from ._tables import give_ranges, give_tables
from ._vocabulary import MEMBRANE, OF_RANGES, takes

declare({"formula_new": "!psspb", "formula_free": "-p", "formula_work": "bpd",
         "formula_write": "!pppi", "job_formula": "!pppi"})

_LANGUAGES = dict(text=0, latex=1, sympy=2, c=3, json=6)  # dexpeak_language
_CAUTION = "Caution: "
_RATIOS = ("P", "rho_e", "rho_i", "beta")
_SIGNED_IN_PAIR = re.compile(r"t$|t_|delta|delay|theta|u_")


def _parsed(text: str, is_script: bool) -> Any:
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


def _pair_text(job: Job, name: Optional[str], diff: Optional[str], ratios: bool, language: int,
               seconds: float) -> str:
    request = Handle.new("formula_new", None if name is None else encoded(name),
                         None if diff is None else encoded(str(diff)), job.layout.ranges, ratios)

    # Short turns let an interrupt end it.
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and call("formula_work", request, 0.05):
        pass

    text, notes = c.c_void_p(), c.c_void_p()
    call("formula_write", c.byref(text), c.byref(notes), request, language)
    return _heeding(text, notes)


def _heeding(text: c.c_void_p, notes: c.c_void_p) -> str:
    written, remarks = taken(text), taken(notes) if notes else ""
    for line in remarks.splitlines():
        if line.startswith(_CAUTION):
            note(line[len(_CAUTION):])
    return written


def _signed_names(job: Job) -> set[str]:
    """Of a waveform's formula: what may be 0 or negative. Beside an onset, so may the time."""
    names = {"v", "celsius", "delta_e", "delta_i"}
    for _, defaults in waveforms_of(job).values():
        names |= {name for name, value in defaults.items() if value <= 0}
    return {side + name for name in names for side in ("", "exc_", "inh_")}


def _symbols_of_shapes(options: dict[str, Any]) -> dict[str, Any]:
    """The caller's own symbols, by each name that they may have in the formula."""
    found = {}
    for side in ("", "exc_", "inh_"):
        for symbol in getattr(options.get(side + "shape"), "free_symbols", ()):
            found[str(symbol)] = found[side + str(symbol)] = symbol
    return found


@takes(OF_RANGES, dict(shape=None, model=None), but=MEMBRANE)
def formula(name: Optional[str] = None, ranges: Any = None, *, diff: Optional[str] = None,
            ratios: bool = False, language: Optional[str] = None, seconds: float = 10,
            options: dict[str, Any], **more: Any) -> Any:
    """A formula, such as "C" or "peak", as a SymPy expression; without a name, all in a dict.

    Single values are substituted, in any subset, and may be SymPy's symbols. Ranges must make a
    whole table: in "peak" they stay symbols, and `seconds` go to proving which pieces cannot occur;
    other names take the nominal point. diff names a parameter to differentiate in, through the
    ratios and the delay law that are given. ratios writes what is not given in P, rho_e, rho_i and
    beta. With a language ("text", "latex", "sympy" or "c") the result is the string that the
    command prints.

    One waveform has the formulas g, area, laplace, mean, autocovariance, spectrum, psp, ode and
    propagator. It is a shape, as text or as a SymPy expression in t; a model file's; or else E.
    The language "json" gives a propagator's states and matrix as a dict.
    """
    if language is not None and language not in _LANGUAGES:
        raise Error(f"language is {language!r}, but must be one of {', '.join(_LANGUAGES)}")
    job = Job("formula", dict(options, formula=name or None))
    give_tables(job, ranges)
    symbolic = {typed: more.pop(typed) for typed in list(more)
                if getattr(more[typed], "free_symbols", None)}
    if symbolic and language:
        raise Error(f"{next(iter(symbolic))} is a SymPy symbol, so the result cannot be {language}")
    symbolic = {job.term(typed)[0].replace(".", "_"): value for typed, value in symbolic.items()}
    give_ranges(job, None, more)

    is_pair, code = bool(job.layout.ranges), _LANGUAGES[language or "sympy"]
    for ratio in set(_RATIOS) & set(symbolic if "g_e" in job.terms() and not ratios else ()):
        raise Error(f"{ratio} is a symbol, which needs ratios=True")
    if is_pair:
        written = _pair_text(job, name, diff, ratios, code, seconds)
    elif diff is not None or ratios:
        raise Error("diff and ratios are only for the formulas of a pair of double exponentials")
    else:
        text, notes = c.c_void_p(), c.c_void_p()
        call("job_formula", c.byref(text), c.byref(notes), job.handle, code)
        written = _heeding(text, notes)
    if language:
        return json.loads(written) if language == "json" else written

    parsed = _parsed(written, name is None)
    from ._symbols import substituted, with_signs
    if is_pair:
        parsed = with_signs(parsed, lambda x: bool(_SIGNED_IN_PAIR.match(x)), True)
        return substituted(parsed, symbolic)

    has_onsets = (name or "C")[0] in "EIC" and "g_e" in job.terms()
    signed = _signed_names(job) | ({"t"} if has_onsets else set())
    return substituted(with_signs(parsed, signed.__contains__, False),
                       {**_symbols_of_shapes(options), **symbolic})
