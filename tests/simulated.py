"""Simulated recordings, for the tests and the benchmarks. As a script it writes those in data/."""
from pathlib import Path

import numpy as np

NOISES = ("white", "AR(1)", "Bessel")


def shape(s, tau_rise, tau_decay):
    """The textbook's synapse with unit peak."""
    s = np.maximum(s, 0)
    if abs(tau_decay - tau_rise) < 1e-7 * tau_decay:
        return s / tau_rise * np.exp(1 - s / tau_rise)
    peak = tau_rise * tau_decay / (tau_decay - tau_rise) * np.log(tau_decay / tau_rise)
    return ((np.exp(-s / tau_decay) - np.exp(-s / tau_rise))
            / (np.exp(-peak / tau_decay) - np.exp(-peak / tau_rise)))


def impulse_response(kind, length=256):
    if kind == "white":
        return np.ones(1)
    if kind == "AR(1)":
        return 0.9 ** np.arange(length)

    # Four poles, 3 dB down at a tenth of the rate, by the bilinear transform.
    frequency = np.fft.rfftfreq(length)[:-1]
    s = 2.11391767490422j * np.tan(np.pi * frequency) / np.tan(np.pi * 0.1)
    return np.fft.irfft(np.append(105 / np.polyval([1, 10, 45, 105, 105], s), 0))


def noise(kind, rng, count, n):
    """Rows of unit variance."""
    response = impulse_response(kind)
    response = response / np.linalg.norm(response)
    white = rng.standard_normal((count, n + response.size - 1))
    return np.array([np.convolve(row, response, "valid") for row in white])


def events(rng, count, n=1000):
    """Rows of amplitude, onset, tau_rise and tau_decay, in samples, and their curves.

    The amplitudes are 3 to 30, of either sign. Every fourth event has time constants within a tenth
    of each other, and every eighth equal ones.
    """
    def log_uniform(lo, hi):
        return np.exp(rng.uniform(np.log(lo), np.log(hi), count))

    k = np.arange(count)
    tau_decay = n * np.where(k % 4, log_uniform(0.03, 0.2), log_uniform(0.015, 0.1))
    ratio = np.where(k % 4, log_uniform(2, 20), np.where(k % 8, rng.uniform(1, 1.1, count), 1))
    truth = np.column_stack([log_uniform(3, 30) * rng.choice([-1, 1], count),
                             n * rng.uniform(0.1, 0.3, count), tau_decay / ratio, tau_decay])
    return truth, np.array([a * shape(np.arange(n) - onset, *taus) for a, onset, *taus in truth])


def write_example(path, seed, dt, v_hold, e_rev, **means):
    """Eight sweeps, in which each of g, onset, tau_rise and tau_decay varies about its mean."""
    rng, t = np.random.default_rng(seed), dt * np.arange(401)
    sweeps = 2 * noise("Bessel", rng, 8, t.size) + (v_hold + 60) * 2
    for sweep in sweeps:
        g, onset, *taus = np.multiply(list(means.values()),
                                      rng.lognormal(0, [0.2, 0.02, 0.15, 0.1]))
        sweep += g * (v_hold - e_rev) * shape(t - onset, *taus)

    header = [f"# SIMULATED, not recorded: held at {v_hold} mV, with a reversal at {e_rev} mV.",
              "# From sweep to sweep the synapse varies about "
              + ", ".join(f"{name}={value}" for name, value in means.items()) + " (nS and ms).",
              ",".join(["t_ms", *(f"sweep{k}_pA" for k in range(len(sweeps)))])]
    np.savetxt(path, np.column_stack([t, *sweeps]), "%.1f", ",", header="\n".join(header),
               comments="")


def write_evoked(path):
    """Six sweeps of three pulses with artefacts. The latency grows, and the sizes vary."""
    rng, t = np.random.default_rng(3), 0.1 * np.arange(701)
    sweeps = 2 * noise("Bessel", rng, 6, t.size) - 20
    for sweep in sweeps:
        for stimulus, latency, size in ((10, 2, -150), (30, 2.3, -100), (50, 2.6, -80)):
            sweep += size * rng.lognormal(0, 0.15) * shape(t - stimulus - latency, 0.5, 3)
            sweep[10 * stimulus:][:5] += [900, 300, -500, -150, -40]

    header = ["# SIMULATED, not recorded: stimuli at 10, 30 and 50 ms, with artefacts.",
              "# The latencies are 2, 2.3 and 2.6 ms, and the amplitudes vary about -150, -100 and "
              "-80 pA.", ",".join(["t_ms", *(f"sweep{k}_pA" for k in range(len(sweeps)))])]
    np.savetxt(path, np.column_stack([t, *sweeps]), "%.1f", ",", header="\n".join(header),
               comments="")


if __name__ == "__main__":
    data = Path(__file__).resolve().parents[1] / "data"
    write_example(data / "simulated-epsc.csv", 1, 0.1, -70, 0,
                  g=1.2, onset=8, tau_rise=0.6, tau_decay=6)
    write_example(data / "simulated-ipsc.csv", 2, 0.2, 0, -70,
                  g=2.4, onset=10, tau_rise=1, tau_decay=15)
    write_evoked(data / "simulated-evoked.csv")
