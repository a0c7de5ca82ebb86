"""Single synapses: from files, measured, and written out for simulators."""
from __future__ import annotations

import ctypes as c
import math
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._frames import Columns
from ._job import Job
from ._library import Handle, call, declare, strings, taken
from ._read import File, opened
from ._result import Result
from ._rows import rows_of
from ._tables import give_sets
from ._units import number

declare({"synapse_list_read": "!pp", "synapse_list_free": "-p", "synapse_list_id": "spn",
         "synapse_list_type": "spn", "synapse_list_get": "bpppn", "simulator_name": "sn",
         "synapse_export": "!ppspd"})


def read_synapses(file: File) -> Result:
    """The synapses of a NeuroML 2 or SONATA file or a table, or those of PATH#ID.

    The columns are tau_rise, tau_decay, g, e_rev, id and type. What the file leaves out is NaN.
    """
    with opened(file) as source:
        found = Handle.new("synapse_list_read", source, free="synapse_list_free")
    texts = {what: strings(lambda k: call("synapse_list_" + what, found, k))
             for what in ("id", "type")}
    rows = np.empty((len(texts["id"]), 5))
    for k, row in enumerate(rows):
        call("synapse_list_get", row.ctypes, row[4:].ctypes, found, k)
    g, tau_rise, tau_decay, _, e_rev = rows.T.copy()
    return Result(tau_rise=tau_rise, tau_decay=tau_decay, g=g, e_rev=e_rev,
                  **{what: np.array(column, dtype=object) for what, column in texts.items()})


def kernel(table: Any = None, *, tau_decay: Optional[ArrayLike] = None,
           tau_rise: Optional[ArrayLike] = None, t_peak: Optional[ArrayLike] = None,
           rise_10_90: Optional[ArrayLike] = None, rise_20_80: Optional[ArrayLike] = None,
           g: Optional[ArrayLike] = None, e_rev: Optional[ArrayLike] = None,
           columns: Columns = None, skip_bad: bool = False) -> Result:
    """The measures of a synapse, from tau_decay and exactly one of the four that fix its rise.

    They may come from a table, or from a NeuroML 2 or SONATA file.
    """
    typed = dict(tau_decay=tau_decay, tau_rise=tau_rise, t_peak=t_peak, rise_10_90=rise_10_90,
                 rise_20_80=rise_20_80, g=g, e_rev=e_rev)
    job = Job("kernel", dict(columns=columns, skip_bad=skip_bad))
    sets = give_sets(job, table, typed)
    return rows_of(job, sets).made_by("kernel", sets.index)


def simulators(*, tau_rise: float, tau_decay: float, g: float = 1.0,
               e_rev: Optional[float] = None) -> dict[str, dict[str, Optional[str]]]:
    """For each simulator, the code that gives this synapse, and a warning or None.

    An e_rev below -40 mV makes it inhibitory; without one it is excitatory.
    """
    synapse = (c.c_double * 4)(number(g, "nS", "g"), number(tau_rise, "ms", "tau_rise"),
                               number(tau_decay, "ms", "tau_decay"), 0)
    reversal = math.nan if e_rev is None else number(e_rev, "mV", "e_rev")
    found = {}
    for name in strings(lambda index: call("simulator_name", index)):
        code, warning = c.c_void_p(), c.c_void_p()
        call("synapse_export", c.byref(code), c.byref(warning), name.encode(), synapse, reversal)
        found[name] = dict(code=taken(code), warning=taken(warning) if warning else None)
    return found
