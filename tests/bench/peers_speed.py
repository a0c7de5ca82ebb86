"""The net peak as people find it without dexpeak: on a time grid, and with SymPy."""
import multiprocessing
import time

import numpy as np
import sympy

import dexpeak
from measure import race

RANGES, STEP, PATIENCE = dexpeak.example("ranges.csv"), 0.025, 20
sets = dexpeak.sample(RANGES, samples=1000)


def conductance(t, g, rise, decay, onset, exp=np.exp, log=np.log):
    top = rise * decay / (decay - rise) * log(decay / rise)
    return g * (exp((onset - t) / decay) - exp((onset - t) / rise)) / (
        exp(-top / decay) - exp(-top / rise))


def on_a_grid():
    t = np.arange(0, 100, STEP)[:, None]
    e = conductance(t, sets.g_e, sets.tau_er, sets.tau_ed, 0)
    i = conductance(np.maximum(t, sets.delta_i), sets.g_i, sets.tau_ir, sets.tau_id, sets.delta_i)
    return (e - i).max(axis=0), t[(e - i).argmax(axis=0), 0]


def with_sympy():
    t, *x = sympy.symbols("t g_e tau_er tau_ed g_i tau_ir tau_id delta_i", positive=True)
    net = conductance(t, *x[:3], 0, sympy.exp, sympy.log) - conductance(t, *x[3:], sympy.exp,
                                                                        sympy.log)
    try:
        print("SymPy's roots of C':", sympy.solve(net.diff(t), t))
    except NotImplementedError:
        print("SymPy's solve has no method for C' = 0")


proved = dexpeak.certify(sets)
many = dexpeak.sample(RANGES, samples=200_000)
grid, ours = race(on_a_grid, lambda: dexpeak.net_peak(many, threads=1), clock=time.process_time)
for name, seconds, (peak, t_peak) in [(f"NumPy, steps of {STEP} ms", grid / 1000, on_a_grid()),
                                      ("dexpeak", ours / 200_000, (proved.peak, proved.t_peak))]:
    print(f"{name:26}{1e6 * seconds:8.3f} us a set; worst errors against Arb: "
          f"{np.max(abs(peak / proved.peak_lo - 1)):.1e} of the peak, "
          f"{np.max(abs(t_peak - proved.t_peak_lo)):.1e} ms")

[seconds] = race(lambda: dexpeak.formula("peak", RANGES, language="text"), clock=time.process_time)
print(f"the peak's formula, proved for the table: {seconds:.3f} s", flush=True)
solving = multiprocessing.get_context("fork").Process(target=with_sympy, daemon=True)
start = time.perf_counter()
solving.start()
solving.join(PATIENCE)
print(f"SymPy {'is still at work' if solving.is_alive() else 'ended'} after "
      f"{time.perf_counter() - start:.1f} s")
