"""Simulated cells, for the tests and the benchmarks. As a script it writes those in data/."""
from pathlib import Path

import numpy as np

from simulated import noise, shape

NAMES = ("g_e", "tau_er", "tau_ed", "delta_e", "g_i", "tau_ir", "tau_id", "delta_i")
REVERSALS = dict(e_exc=0, e_inh=-70)


def conductances(t, pair):
    return [g * shape(t - onset, rise, decay) for g, rise, decay, onset in (pair[:4], pair[4:])]


def current(t, pair, v_hold):
    e, i = conductances(t, pair)
    return e * (v_hold - REVERSALS["e_exc"]) + i * (v_hold - REVERSALS["e_inh"])


def net(pair):
    """peak, t_peak and t_cross, on a fine grid."""
    t = np.union1d(pair[3] + np.arange(0, 15, 0.001), [pair[7]])
    c = np.subtract(*conductances(t, pair))
    top = c.argmax()
    return c[top], t[top], t[top + np.argmax(c[top:] < 0)]


def draw_cell(rng, typical):
    """Sizes and time constants are lognormal about these, and the lag of I is too."""
    pair = np.multiply(typical, rng.lognormal(0, [0.25, 0.15, 0.15, 0, 0.25, 0.15, 0.15, 0]))
    pair[3] += 0.2 * rng.standard_normal()
    pair[7] = pair[3] + (typical[7] - typical[3]) * rng.lognormal(0, 0.2)
    return pair


def sweeps_of(rng, t, pair, potentials, noises, variation=0):
    """E and I each vary in size from sweep to sweep, by this share."""
    sizes = np.ones((len(potentials), 8))
    sizes[:, [0, 4]] += variation * rng.standard_normal((len(potentials), 2))
    return noises + [current(t, pair * size, v) for size, v in zip(sizes, potentials)]


def releases(times, U, tau_rec, tau_fac, f=None):
    """Tsodyks and Markram's amplitudes, over the first."""
    u, x, out = U, 1, [1]
    for interval in np.diff(times):
        x = 1 + (x - u * x - 1) * np.exp(-interval / tau_rec)
        u = U + (u + (f or U) * (1 - u) - U) * np.exp(-interval / tau_fac)
        out.append(u * x / U)
    return np.array(out)


def write_sweeps(path, t, sweeps, comment="SIMULATED, not recorded.", digits="%.0f"):
    header = ",".join(["t_ms", *(f"sweep{k}_pA" for k in range(len(sweeps)))])
    np.savetxt(path, np.column_stack([t, *sweeps]), ["%.10g"] + [digits] * len(sweeps), ",",
               header=f"# {comment}\n{header}", comments="")


def write_cells(data):
    """Six cells, each with four sweeps at -70 mV and then four at 0 mV."""
    rng, t = np.random.default_rng(1), 0.2 * np.arange(201)
    rows = ["# SIMULATED cells, not recorded.", "cell,file,sweeps,v_hold,layer"]
    for k, name in enumerate("abcdef"):
        pair = draw_cell(rng, [2, 0.7, 5, 5, 4, 1.2, 12, 6.8]).round(2)
        sweeps = sweeps_of(rng, t, pair, [-70] * 4 + [0] * 4, 2 * noise("Bessel", rng, 8, t.size),
                           0.06)
        write_sweeps(data / f"simulated-cell-{name}.csv", t, sweeps, "SIMULATED, not recorded: "
                     + " ".join(f"{key}={value:g}" for key, value in zip(NAMES, pair)))
        rows += [f"{name},simulated-cell-{name}.csv,{held},{'L4' if k < 3 else 'L5'}"
                 for held in ("0..3,-70", "4..7,0")]
    (data / "simulated-cells.csv").write_text("\n".join(rows) + "\n")


def write_amplitudes(data):
    rng = np.random.default_rng(2)
    rows = ["# SIMULATED, not recorded: U=0.2 tau_rec=300 tau_fac=150 amplitude=-70",
            "sweep,stimulus,amplitude (pA)"]
    for rate in (5, 20, 50):
        times = np.append(np.arange(8), 7 + rate / 2) * 1000 / rate
        amplitudes = -70 * releases(times, 0.2, 300, 150) + 2 * rng.standard_normal(times.size)
        rows += [f"{rate} Hz,{time:g},{size:.1f}" for time, size in zip(times, amplitudes)]
    (data / "simulated-amplitudes.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    for write in (write_cells, write_amplitudes):
        write(Path(__file__).resolve().parents[1] / "data")
