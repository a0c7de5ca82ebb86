"""Peaks of double-exponential conductances, and Hodgkin-Huxley rates, from libdexpeak.

Arguments broadcast as in NumPy. Bare numbers are in ms, mV, nS, pF and pA, and quantities are
converted. The library does all the arithmetic, with the GIL released.
"""
from ._audit import Audit, audit
from ._bounds import bounds
from ._check import check
from ._formula import formula
from ._fit import Fit, fit
from ._library import Error, version
from ._membrane import fit_gamma, weight
from ._net import certify, digits, g_e_for_psp, net_peak, psp, sample, sweep, wave
from ._numeric import exp_difference, exprel, exprelr, q10, vtrap
from ._ranges import effects, narrowed, nominal, read_ranges, sensitivity
from ._rates import Rates, Table
from ._read import Note, example
from ._recording import Recording, read_recording
from ._result import Result
from ._study import Study
from ._synapses import kernel, read_synapses, simulators

__version__ = version()
__all__ = ["Error", "Note", "Result", "example"]
__all__ += ["certify", "digits", "formula", "net_peak", "wave"]
__all__ += ["bounds", "effects", "narrowed", "nominal", "read_ranges", "sample", "sensitivity",
            "sweep"]
__all__ += ["kernel", "read_synapses", "simulators"]
__all__ += ["Fit", "Recording", "Study", "fit", "read_recording"]
__all__ += ["fit_gamma", "g_e_for_psp", "psp", "weight"]
__all__ += ["Rates", "Table"]
__all__ += ["Audit", "audit"]
__all__ += ["check", "exp_difference", "exprel", "exprelr", "q10", "vtrap"]
