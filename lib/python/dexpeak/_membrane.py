"""The normalisation curve, and the potential of a current."""
from __future__ import annotations

from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Result, flattened, shaped
from ._frames import Columns
from ._job import Job
from ._library import call
from ._rows import rows_of
from ._tables import give_sets

_NO_RISE = float("0")  # a default that a table's column replaces, unlike a 0 that is given


def fit_gamma(epsilon: ArrayLike, theta: ArrayLike) -> Result:
    """Fits theta = gamma epsilon/(gamma + epsilon). Gives gamma and the rms residual."""
    columns, _ = flattened(dict(epsilon=epsilon, theta=theta), epsilon="mV", theta="mV")
    out = dict(gamma=np.empty(1), residual=np.empty(1))
    call("fit_gamma", *(array.ctypes for array in {**out, **columns}.values()),
         columns["theta"].size)
    return shaped(out, ()).made_by("gamma", **{name: x.copy() for name, x in columns.items()})


def weight(table: Any = None, *, tau_m: Optional[ArrayLike] = None, c_m: Optional[ArrayLike] = None,
           r_in: Optional[ArrayLike] = None, g_leak: Optional[ArrayLike] = None,
           tau_decay: Optional[ArrayLike] = None, tau_rise: ArrayLike = _NO_RISE,
           psp: Optional[ArrayLike] = None, current: Optional[ArrayLike] = None,
           columns: Columns = None, skip_bad: bool = False) -> Result:
    """For a current-based synapse, the peak current that gives this psp, or the reverse.

    It needs tau_decay, and any two of tau_m, c_m and r_in (or g_leak). They may come from a table.
    """
    typed = dict(tau_m=tau_m, c_m=c_m, r_in=r_in, g_leak=g_leak, tau_decay=tau_decay, psp=psp,
                 current=current, tau_rise=None if tau_rise is _NO_RISE else tau_rise)
    job = Job("weight", dict(columns=columns, skip_bad=skip_bad))
    sets = give_sets(job, table, typed)
    return rows_of(job, sets).made_by("weight", sets.index)
