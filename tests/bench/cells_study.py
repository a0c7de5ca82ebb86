"""How often the intervals of pairs and of pooled cells cover the truth.

Usage: cells_study.py [TRIALS [NOISE.npy [CASE...]]]. The file has rows of real noise, in pA at
0.1 ms. Without it the noise is simulated, with a slow part.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np

from measure import ROOT

sys.path.insert(0, str(ROOT / "tests"))
import dexpeak  # noqa: E402
import simulated_cells as cells  # noqa: E402
from simulated import noise  # noqa: E402

TRIALS = int(sys.argv[1]) if len(sys.argv) > 1 else 40
TYPICAL = [3, 0.5, 4, 22, 6, 1, 15, 24]
NAMES = (*cells.NAMES, "peak", "t_peak", "t_cross")
rng = np.random.default_rng(1)
NOISE = np.load(sys.argv[2]) if len(sys.argv) > 2 else (
    2.4 * noise("Bessel", rng, 500, 1000) + 0.8 * noise("AR(1)", rng, 500, 1000))
T = 0.1 * np.arange(NOISE.shape[1])


def recorded(pair, potentials, variation):
    rows = NOISE[rng.choice(len(NOISE), len(potentials), replace=False)]
    return cells.sweeps_of(rng, T, pair, potentials, rows, variation)


def truth_of(pair):
    return np.array([*pair, *cells.net(pair)])


def one_cell(potentials, variation=0):
    pair = cells.draw_cell(rng, TYPICAL)
    return truth_of(pair), dexpeak.fit(recorded(pair, potentials, variation), 0.1, unit="pA",
                                       pair=True, v_hold=potentials, **cells.REVERSALS)


def pooled(count, population=[]):
    """The truth is the mean over all cells that could have been drawn."""
    if not population:
        population += [truth_of(cells.draw_cell(rng, TYPICAL)) for _ in range(2000)]
    with tempfile.TemporaryDirectory() as folder:
        for k in range(count):
            np.save(f"{folder}/{k}.npy", recorded(cells.draw_cell(rng, TYPICAL), [-70, 0], 0.1))
        table = Path(folder, "cells.csv")
        table.write_text("cell,file\n" + "".join(f"{k},{k}.npy\n" for k in range(count)))
        return np.mean(population, 0), dexpeak.fit(cells=table, dt=0.1, t=(15, 70),
                                                   v_hold=[-70, 0], **cells.REVERSALS).pooled


CASES = {"iv": ("a sweep at each of 5 potentials", lambda: one_cell([-90, -70, -50, -30, 0])),
         "biphasic": ("one biphasic sweep", lambda: one_cell([-40])),
         "sweeps": ("10 varying sweeps at each of 2", lambda: one_cell([-70, 0] * 10, 0.15)),
         "pooled": ("the mean of 8 cells", lambda: pooled(8))}

print(f"{'coverage, %':32}", *(f"{name:>7}" for name in (*NAMES, "all")))
for title, trial in (CASES[name] for name in sys.argv[3:] or CASES):
    covered = np.mean([[fit[name + "_lo"] <= value <= fit[name + "_hi"]
                        for name, value in zip(NAMES, truth)]
                       for truth, fit in (trial() for _ in range(TRIALS))], 0)
    print(f"{title:32}", *(f"{100 * share:7.1f}" for share in (*covered, covered.mean())),
          flush=True)
