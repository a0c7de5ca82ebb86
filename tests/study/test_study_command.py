"""fit for a pair, a rig, cells and plasticity. The references are the simulations' own parameters,
and SciPy's integrator and filter for the rig."""
import json
import shutil

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

import simulated_cells as cells
from simulated import noise

PAIR = np.array([3, 0.5, 4, 12, 6, 1, 15, 14])
T = 0.1 * np.arange(600)
HELD = ("v_hold=-70,0", cells.REVERSALS)
CELLS = ("fit", "--cells", "data/simulated-cells.csv", cells.REVERSALS)


def saved(tmp_path, sweeps, t=T, name="sweeps.csv"):
    cells.write_sweeps(tmp_path / name, t, sweeps, digits="%.17g")
    return tmp_path / name


def noisy(seed, count, n=T.size):
    return 2 * noise("Bessel", np.random.default_rng(seed), count, n)


def only_row(dexpeak, *arguments):
    [row] = dexpeak.json("fit", *arguments)["rows"]
    return row


def values(row, names=cells.NAMES):
    return [float(row[name]) for name in names]


@pytest.mark.parametrize("held", [[-70, 0], [-90, -50, -30], [-40]])
@pytest.mark.parametrize("pair", [PAIR, [1, 1, 8, 15, 2, 0.6, 20, 11.03],
                                  [2, 2, 2, 10, 9, 2, 9, 13]],
                         ids=["E first", "I first", "alpha"])
def test_a_pair_without_noise_is_found_with_no_guess(dexpeak, tmp_path, held, pair):
    file = saved(tmp_path, [cells.current(T, pair, v) + v for v in held])
    row = only_row(dexpeak, file, "--pair", "v_hold=" + ",".join(map(str, held)), cells.REVERSALS,
                   "--no-intervals")
    assert values(row) == pytest.approx(pair, rel=2e-3)
    if pair[7] < pair[3]:
        assert (row["peak"], row["t_peak"]) == (0, None)
    else:
        assert values(row, ("peak", "t_peak", "t_cross")) == pytest.approx(cells.net(pair),
                                                                           abs=3e-3)


def test_one_biphasic_sweep_says_less_than_two_pure_ones(dexpeak, tmp_path):
    def fitted(held):
        file = saved(tmp_path, noisy(1, len(held)) + [cells.current(T, PAIR, v) for v in held])
        return only_row(dexpeak, file, "--pair", "v_hold=" + ",".join(map(str, held)),
                        cells.REVERSALS)

    mixed, pure = fitted([-40]), fitted([-70, 0])
    assert mixed["tau_ed_hi"] - mixed["tau_ed_lo"] > 3 * (pure["tau_ed_hi"] - pure["tau_ed_lo"])
    for name, truth in zip((*cells.NAMES, "peak", "t_peak", "t_cross"), (*PAIR, *cells.net(PAIR))):
        for row in (mixed, pure):
            assert row[name + "_lo"] < row[name] < row[name + "_hi"]
            assert abs(row[name] - truth) < 1.2 * (row[name + "_hi"] - row[name + "_lo"])


def test_intervals_are_students_when_only_the_sweeps_sizes_differ(dexpeak, tmp_path):
    sizes = np.array([0.8, 0.9, 1, 1.1, 1.2])
    file = saved(tmp_path, [size * cells.current(T, PAIR, v) for size in sizes for v in (-70, 0)])
    row = only_row(dexpeak, file, "--pair", "v_hold=" + ",".join(["-70,0"] * 5), cells.REVERSALS)
    reach = 2.776 * 3 * sizes.std(ddof=1) / 5 ** 0.5
    assert [row["g_e_hi"] - 3, 3 - row["g_e_lo"]] == pytest.approx([reach] * 2, rel=0.1)


def test_an_absent_side_is_undetermined(dexpeak, tmp_path):
    file = saved(tmp_path, noisy(2, 2) + [cells.current(T, PAIR, -70), 0 * T])
    row = only_row(dexpeak, file, "--pair", *HELD)
    assert row["g_e"] == pytest.approx(3, rel=0.02)
    assert row["verdict"] == "undetermined" and "tau_id" in row["undetermined"].split()


def through_rig(t, pair, v_hold, step=0):
    """10 MOhm, 100 pF, 8 nS at -60 mV and 2 kHz. The command steps from 2 to 8 ms."""
    def command(time):
        return v_hold + step * ((time >= 2) & (time < 8))

    def slope(time, v):
        e, i = cells.conductances(time, pair)
        return (100 * (command(time) - v) - 8 * (v + 60) - e * v - i * (v + 70)) / 100

    fine = np.arange(0, t[-1] + 0.01, 0.005) + 0.0025
    rest = (100 * v_hold - 8 * 60) / 108
    v = solve_ivp(slope, (0, fine[-1]), [rest], t_eval=fine, max_step=0.2,
                  rtol=1e-8, atol=1e-8).y[0]
    holding = 100 * (v_hold - rest)
    bessel = signal.bessel(4, 2000, norm="mag", output="sos", fs=200_000)
    return holding + np.interp(t, fine, signal.sosfilt(bessel, 100 * (command(fine) - v) - holding))


def test_one_synapse_through_the_rig(dexpeak, tmp_path):
    file = saved(tmp_path, [through_rig(T, PAIR * [1, 1, 1, 1, 0, 1, 1, 1], -70)])
    row = only_row(dexpeak, file, "v_hold=-70", "e_rev=0", "r_s=10", "c_m=100", "g_leak=8",
                   "filter=2kHz")
    assert values(row, ("g", "tau_rise", "tau_decay", "onset")) == pytest.approx(PAIR[:4], rel=5e-3)
    assert only_row(dexpeak, file, "v_hold=-70", "e_rev=0")["g"] < 2.5


@pytest.mark.parametrize("known", [["filter=2000"], []])
def test_a_test_pulse_gives_the_rig(dexpeak, tmp_path, known):
    pair = PAIR + [0, 0, 0, 10] * 2
    file = saved(tmp_path, [through_rig(T, pair, v, -5) for v in (-70, 0)])
    arguments = (file, "--pair", *HELD, "--test-pulse", "2..8", "--no-intervals", *known)
    row = only_row(dexpeak, *arguments, "v_step=-5")
    assert values(row, ("r_s", "c_m", "g_leak")) == pytest.approx([10, 100, 8], rel=0.01)
    assert values(row) == pytest.approx(pair, rel=0.01 if known else 0.06)
    assert "sign of v_step" in dexpeak.refusal("fit", *arguments, "v_step=5")


def test_cells_give_a_points_table_on_any_number_of_threads(dexpeak, root, tmp_path):
    out = tmp_path / "rows.csv"
    report = dexpeak.json(*CELLS, "--threads", 1, "-o", out)
    assert report == dexpeak.json(*CELLS, "--threads", 3)
    for row in report["rows"]:
        heading = (root / f"data/simulated-cell-{row['cell']}.csv").read_text().splitlines()[0]
        truth = dict(word.split("=") for word in heading.split() if "=" in word)
        assert values(row) == pytest.approx(values(truth), rel=0.15)

    peaks = np.array([row["peak"] for row in report["rows"]])
    pooled = report["pooled"]
    assert pooled["peak"] == pytest.approx(peaks.mean())
    assert pooled["peak_hi"] - pooled["peak_lo"] == pytest.approx(
        2 * 2.571 * peaks.std(ddof=1) / 6 ** 0.5, rel=0.12)

    assert [float(row["peak"]) for row in dexpeak.rows("--params", out)] == pytest.approx(peaks)
    kept = dexpeak.rows("psp", "--params", out, "c_m=100", "g_leak=5", "e_leak=-65", "--where",
                        f"peak > {np.median(peaks)}")
    assert [row["cell"] for row in kept] == [row["cell"] for row in report["rows"]
                                             if row["peak"] > np.median(peaks)]


def test_a_bad_file_or_value_costs_only_its_cell(dexpeak, root, tmp_path):
    shutil.copy(root / "data/simulated-cell-a.csv", tmp_path / "a.csv")
    (tmp_path / "junk.abf").write_bytes(b"ABF2 and no more")
    table = tmp_path / "cells.csv"
    table.write_text("cell;file;sweeps;v_hold (V)\nlost;none.abf;;0\na;a.csv;0..1;-0,07\n"
                     "junk;junk.abf;;0\na;a.csv;4;0\ntypo;a.csv;0;high\n")
    done = dexpeak("fit", "--cells", table, cells.REVERSALS, "--format", "json", status=1)
    [row] = json.loads(done.stdout)["rows"]
    assert (row["cell"], row["sweeps"]) == ("a", 3) and 1 < row["g_e"] < 4
    assert all(word in done.stderr for word in ("none.abf", "junk.abf", "cells.csv:6"))

    before = (tmp_path / "a.csv").read_text()
    dexpeak.refusal("fit", "--cells", table, cells.REVERSALS, "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == before


@pytest.mark.parametrize("arguments, message", [
    ("--pair v_hold=-70 e_exc=0 e_inh=-70", "held at e_inh"),
    ("--pair v_hold=-70,0 e_exc=0 e_inh=-70", "2 values, but there are 8 sweeps"),
    ("--pair v_hold=-40", "needs v_hold, e_exc and e_inh"),
    ("--pair v_hold=-40 e_exc=0 e_inh=-70 --decays 2", "--decays does not apply"),
    ("v_hold=-70 e_rev=0 r_s=10", "r_s needs c_m"),
    ("v_hold=-70 e_rev=0 r_s=-1", "r_s is -1"),
    ("--pair --plasticity", "choose one"),
    ("--increment", "needs --plasticity"),
    ("--plasticity", "--stimuli auto")])
def test_refusals(dexpeak, arguments, message):
    assert message in dexpeak.refusal("fit", "data/simulated-cell-a.csv", *arguments.split())


PROTOCOLS = [np.arange(8) * 20.0, np.arange(8) * 150.0, np.array([0, 6, 97, 109, 135, 600.0])]
PLASTIC = ("U", "tau_rec", "tau_fac", "f")


def amplitudes_file(tmp_path, truth, sd=0):
    rng, lines = np.random.default_rng(3), ["sweep,stimulus,amplitude"]
    for k, times in enumerate(PROTOCOLS):
        sizes = 2 * cells.releases(times, *truth) + sd * rng.standard_normal(times.size)
        lines += [f"p{k},{time},{size:.17g}" for time, size in zip(times, sizes)]
    (tmp_path / "amplitudes.csv").write_text("\n".join(lines) + "\n")
    return tmp_path / "amplitudes.csv"


@pytest.mark.parametrize("truth", [(0.1, 200, 400), (0.6, 500, 30), (0.05, 100, 300, 0.2)])
def test_plasticity_is_recovered_and_its_row_drives_a_train(dexpeak, tmp_path, truth):
    out = tmp_path / "row.csv"
    row = only_row(dexpeak, amplitudes_file(tmp_path, truth), "--plasticity", "-o", out,
                   *["--increment"] * (len(truth) - 3))
    assert values(row, PLASTIC[:len(truth)]) == pytest.approx(truth, rel=1e-4)

    rest = ("g_e=1 tau_er=0.5 tau_ed=4 g_i=1 tau_ir=1 tau_id=9 delta_i=2 pulses=5 "
            "interval=25").split()
    [typed] = dexpeak.rows(*rest, {f"{name}_e": x for name, x in zip(PLASTIC, truth)})
    [taken] = dexpeak.rows(*rest, "--exc", out)
    assert values(taken, ("peak", "trough")) == pytest.approx(values(typed, ("peak", "trough")),
                                                              rel=1e-3)


def test_an_end_of_an_interval_is_where_the_profile_becomes_significant(dexpeak, tmp_path):
    file = amplitudes_file(tmp_path, (0.2, 300, 150), 0.05)
    row = only_row(dexpeak, file, "--plasticity")
    data = np.loadtxt(file, delimiter=",", skiprows=1, usecols=2)
    for end in (row["tau_rec_lo"], row["tau_rec_hi"]):
        best = least_squares(lambda x: data - x[0] * np.concatenate(
            [cells.releases(times, x[1], end, x[2]) for times in PROTOCOLS]), [2, 0.2, 150])
        assert (2 * best.cost / row["sse"] - 1) * 18 == pytest.approx(2.101 ** 2, rel=0.08)


def test_one_fast_train_leaves_recovery_undetermined(dexpeak, tmp_path):
    t, times = 0.2 * np.arange(700), 10 + 20 * np.arange(5)
    clean = sum(-140 * size * cells.shape(t - time - 2, 0.6, 4)
                for time, size in zip(times, cells.releases(times, 0.5, 20000, 1)))
    out = tmp_path / "row.csv"
    row = only_row(dexpeak, saved(tmp_path, clean + noisy(4, 4, t.size), t), "--plasticity",
                   "--stimuli", ",".join(map(str, times)), "v_hold=-70", "e_rev=0", "-o", out)
    assert "tau_rec" in row["undetermined"].split()
    assert values(row, ("U", "g", "tau_decay")) == pytest.approx([0.5, 2, 4], rel=0.1)
    [taken] = dexpeak.rows("--exc", out, *"g_i=0 tau_ir=1 tau_id=9 pulses=2 interval=20".split())
    assert values(taken, ("g_e", "U_e")) == values(row, ("g", "U"))


def test_a_no_break_space_does_not_split_a_train(dexpeak, root, tmp_path):
    plain, spaced = root / "data/simulated-amplitudes.csv", tmp_path / "spaced.csv"
    spaced.write_text(plain.read_text("utf-8").replace("5 Hz", "5\u00a0Hz", 1), "utf-8")
    assert dexpeak.rows("fit", spaced, "--plasticity") == dexpeak.rows("fit", plain, "--plasticity")
