"""The net peak, its certificate, and the measures of one synapse."""
from __future__ import annotations

from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (PAIR, Array, Result, Window, addresses, completed, flattened, new_columns,
                      shaped, window_of)
from ._library import UNDECIDED, call, strings

KINDS = strings(lambda kind: call("kind_name", kind))
_REASONS = strings(lambda verdict: call("verdict_reason", verdict))
_RESULTS = "theta_e theta_i t_peak peak peak_kind t_trough trough trough_kind t_cross".split()
_KIND_COLUMNS = ("peak_kind", "trough_kind")
_ENCLOSED = [f"{name}_{end}" for name in ("peak", "t_peak", "trough", "t_trough", "t_cross")
             for end in ("lo", "hi")] + ["value_error", "time_error"]
_CERTIFICATE = np.dtype([(name, "f8") for name in _ENCLOSED] + [("verdict", "i4")], align=True)
_MEASURES = "t_peak factor rise_10_90 rise_20_80 half_width area".split()


def _named(names: list[str], codes: Array) -> Array:
    return np.array(names, dtype=object)[codes]


def solve(sets: dict[str, Array], t: Window, proved: bool = False) -> dict[str, Array]:
    size, pairs = sets["g_e"].size, addresses(sets[name] for name in PAIR)
    out = new_columns([name for name in _RESULTS if name not in _KIND_COLUMNS] + ["codes"], size)
    codes = out["codes"].view("u1")[:2 * size].reshape(2, size)
    out.update(zip(_KIND_COLUMNS, codes))
    out = {name: out[name] for name in _RESULTS}
    call("net_solve_batch", addresses(out.values()), pairs, size, window_of(t))
    proofs = np.empty(size if proved else 0, _CERTIFICATE)
    if proved:
        call("certify_batch", proofs.ctypes, pairs, addresses(out.values()), size, window_of(t), 0,
             allow=UNDECIDED)
        out.update({name: proofs[name].copy() for name in _ENCLOSED},
                   certified=proofs["verdict"] == 0, reason=_named(_REASONS, proofs["verdict"]))
    out.update(zip(_KIND_COLUMNS, _named(KINDS, codes)))
    return {**sets, **out}


def net_peak(*, t: Window = None, **parameters: ArrayLike) -> Result:
    """The global peak, trough and zero crossing of E - I over the window t = (lo, hi).

    The parameters are g_e, tau_er, tau_ed, delta_e, g_i, tau_ir, tau_id and delta_i. The ratios
    P, rho_e, rho_i and beta, or the delay law, may stand in, and the onsets default to 0. The
    result has the command's columns; a time that does not exist is NaN.
    """
    sets, shape = completed(parameters)
    return shaped(solve(sets, t), shape)


def certify(*, t: Window = None, **parameters: ArrayLike) -> Result:
    """net_peak, with proven enclosures (peak_lo, peak_hi and so on), certified and reason."""
    sets, shape = completed(parameters)
    return shaped(solve(sets, t, proved=True), shape)


def kernel(*, tau_decay: ArrayLike, tau_rise: Optional[ArrayLike] = None,
           t_peak: Optional[ArrayLike] = None, rise_10_90: Optional[ArrayLike] = None,
           rise_20_80: Optional[ArrayLike] = None) -> Result:
    """The measures of a synapse, from tau_decay and exactly one of the others."""
    choices = dict(tau_rise=tau_rise, t_peak=t_peak, rise_10_90=rise_10_90, rise_20_80=rise_20_80)
    given = {name: value for name, value in choices.items() if value is not None}
    if len(given) != 1:
        raise TypeError(f"kernel needs exactly one of {', '.join(choices)}")
    columns, shape = flattened({**given, "tau_decay": tau_decay})
    [source], decay = given, columns["tau_decay"]
    out = {"tau_rise": columns[source].copy(), "tau_decay": decay}
    if source != "tau_rise":
        call("tau_rise_array", out["tau_rise"].ctypes, _MEASURES.index(source),
             columns[source].ctypes, decay.ctypes, decay.size)
    for measure, name in enumerate(_MEASURES):
        out[name] = np.empty(decay.size)
        call("measure_array", out[name].ctypes, measure, out["tau_rise"].ctypes, decay.ctypes,
             decay.size)
    return shaped(out, shape)
