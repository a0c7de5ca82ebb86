"""Single synapses: from files, measured, and written out for simulators."""
from __future__ import annotations

import ctypes as c
import math
import os
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._frames import Columns
from ._job import PASSING, RESULT, Job
from ._library import Handle, call, declare, strings, taken
from ._read import File, is_file, opened
from ._result import Result
from ._rows import rows_of
from ._shapes import shape_text
from ._tables import give_sets, rereadable
from ._units import number

declare({"synapse_list_read": "!pp", "synapse_list_free": "-p", "synapse_list_id": "spn",
         "synapse_list_type": "spn", "synapse_list_get": "bpppn", "simulator_name": "sn",
         "synapse_export": "!ppspd", "job_export": "!pps", "job_waveform": "!ppn",
         "waveform_id": "sp",
         "waveform_parameter_at": "ppn"})


class _Parameter(c.Structure):
    _fields_ = [("name", c.c_char_p), ("unit", c.c_char_p), ("value", c.c_double),
                ("is_scale", c.c_bool)]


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


def waveform_job(shape: Optional[str], model: Optional[File], options: Mapping[str, Any]) -> Job:
    return Job("kernel", dict(options, shape=shape, model=model))


def waveforms_of(job: Job) -> dict[str, tuple[int, dict[str, float]]]:
    """By id, each of the job's waveforms, and the default of each of its parameters."""
    found: dict[str, tuple[int, dict[str, float]]] = {}
    while True:
        waveform = c.c_void_p()
        with job.speaking():
            job.call("job_waveform", c.byref(waveform), job.handle, len(found))
        if not waveform.value:
            return found

        defaults: dict[str, float] = {}
        while address := call("waveform_parameter_at", waveform, len(defaults)):
            parameter = _Parameter.from_address(address)
            defaults[parameter.name.decode()] = parameter.value
        name = call("waveform_id", waveform).decode()
        found[name if name not in found else f"{name} {len(found)}"] = waveform.value, defaults


def _holds_waveforms(table: Any) -> bool:
    """A pipe can be read only once, so it is not looked at."""
    if isinstance(table, (str, os.PathLike)):
        if table == "-" or (os.path.exists(table) and not os.path.isfile(table)):
            return False
    elif not is_file(table):
        return False
    job = waveform_job(None, table, {})
    job.unsaid = ("reader",)
    return bool(waveforms_of(job))


def _measure_waveforms(table: Any, shape: Optional[str], model: Optional[File],
                       options: Mapping[str, Any], typed: Mapping[str, Any]) -> Result:
    job = waveform_job(shape, model, options)
    sets = give_sets(job, table, typed)
    if len(waveforms_of(job)) > 1:
        sets.shape = None

    # A parameter that has the name of a result is the column input_NAME.
    given = [name for k, name in enumerate(job.columns()) if RESULT < job.layout.roles[k] < PASSING]
    columns = {name if name in job.terms() else name[len("input_"):]: name for name in given}
    units = {column.name.decode(): (column.unit or b"").decode()
             for column in job.layout.columns[:job.layout.column_count]}
    return rows_of(job, sets).made_by("waveform", sets.index, shape=shape, model=model,
                                      columns=columns, units=units)


def kernel(table: Any = None, *, tau_decay: Optional[ArrayLike] = None,
           tau_rise: Optional[ArrayLike] = None, t_peak: Optional[ArrayLike] = None,
           rise_10_90: Optional[ArrayLike] = None, rise_20_80: Optional[ArrayLike] = None,
           g: Optional[ArrayLike] = None, e_rev: Optional[ArrayLike] = None,
           shape: Any = None, model: Optional[File] = None, columns: Columns = None,
           skip_bad: bool = False, language: Optional[str] = None, **parameters: Any) -> Any:
    """The measures of a synapse, from tau_decay and exactly one of the four that fix its rise.

    They may come from a table, or from a NeuroML 2 or SONATA file.

    Any other waveform is a shape, as text or as a SymPy expression in t, or a model file's. Its
    parameters are keywords, or the table's columns. Without a table, the model may come first.

    With a language ("nmodl", "brian2" or "neuroml") the result is a whole model of the one synapse
    for that simulator, scaled so that a weight is its peak.
    """
    typed = dict(tau_decay=tau_decay, tau_rise=tau_rise, t_peak=t_peak, rise_10_90=rise_10_90,
                 rise_20_80=rise_20_80, g=g, e_rev=e_rev, **parameters)
    options = dict(columns=columns, skip_bad=skip_bad)
    table, model = rereadable(table), rereadable(model)
    if shape is None and model is None and _holds_waveforms(table):
        table, model = None, table
    if language is not None:
        job = waveform_job(None if shape is None else shape_text(shape), model, options)
        give_sets(job, table, typed)
        code = c.c_void_p()
        with job.speaking():
            job.call("job_export", c.byref(code), job.handle, language.encode())
        return taken(code)
    if shape is not None or model is not None:
        return _measure_waveforms(table, None if shape is None else shape_text(shape), model,
                                  options, typed)

    job = Job("kernel", options)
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
