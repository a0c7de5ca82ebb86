"""A pair with its intervals, and a table of cells, in CPU time on one thread. The peer is SciPy's
least_squares, started beside the truth and with no intervals."""
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from measure import ROOT, report

sys.path.insert(0, str(ROOT / "tests"))
import dexpeak  # noqa: E402
import simulated_cells as cells  # noqa: E402
from simulated import noise  # noqa: E402

TYPICAL = np.array([3, 0.5, 4, 22, 6, 1, 15, 24])
T = 0.05 * np.arange(2400)
rng = np.random.default_rng(1)


def seconds(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def recorded(pair, potentials, variation):
    return cells.sweeps_of(rng, T, pair, potentials,
                           2.7 * noise("Bessel", rng, len(potentials), T.size), variation)


def peer(sweeps, potentials, pair):
    def residual(x):
        out = sweeps - [cells.current(T, x, v) for v in potentials]
        return (out - out.mean(1, keepdims=True)).ravel()
    least_squares(residual, pair * 1.01)


held = [-90, -70, -50, -30, 0]
sweeps = recorded(TYPICAL, held, 0)
theirs = min(seconds(lambda: peer(sweeps, held, TYPICAL)) for _ in range(3))
ours = min(seconds(lambda: dexpeak.fit(sweeps, 0.05, pair=True, v_hold=held, threads=1,
                                       **cells.REVERSALS)) for _ in range(3))
report("pair of 5 x 2400, with intervals", ours, "least_squares, no CI", theirs, "s")
print(f"  the aim is under 1 s: {'met' if ours < 1 else 'MISSED'}")

with tempfile.TemporaryDirectory() as folder:
    held, theirs = [-70] * 10 + [0] * 10, 0
    for k in range(20):
        pair = cells.draw_cell(rng, TYPICAL)
        sweeps = recorded(pair, held, 0.15)
        np.save(f"{folder}/{k}.npy", sweeps)
        theirs += seconds(lambda: peer(sweeps.reshape(2, 10, -1).mean(1), [-70, 0], pair))
    table = Path(folder, "cells.csv")
    table.write_text("cell,file\n" + "".join(f"{k},{k}.npy\n" for k in range(20)))
    ours = seconds(lambda: dexpeak.fit(cells=table, dt=0.05, v_hold=held, threads=1,
                                       **cells.REVERSALS))
report("20 cells of 20 x 2400, resampled", ours, "least_squares, no CI", theirs, "s")
print(f"  the aim is under 60 s: {'met' if ours < 60 else 'MISSED'}")
