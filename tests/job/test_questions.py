"""Conditions, inverses and any result as the subject, against a search by other means."""
import math

import numpy as np
import pytest

import dexpeak as dx

pytestmark = pytest.mark.filterwarnings("ignore::dexpeak.Note")

K = dict(g_e=1, tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=10)
RANGES = dx.example("ranges.csv")
SWEEP = (K, "P=1..4", "delta_i=0.5..3")


def conductance(t, g, rise, decay, onset):
    top = rise * decay / (decay - rise) * math.log(decay / rise)
    s = max(t - onset, 0)
    return g * (math.exp(-s / decay) - math.exp(-s / rise)) / (
        math.exp(-top / decay) - math.exp(-top / rise))


def test_a_condition_keeps_the_rows_that_meet_it(dexpeak):
    everything = dexpeak.rows(*SWEEP, "--samples", 3000)
    kept = dexpeak.rows(*SWEEP, "--samples", 3000, "--where", "t_cross < 2 and P > 2.5")
    want = [row for row in everything if float(row["t_cross"]) < 2 and float(row["g_i"]) > 2.5]
    assert 300 < len(kept) and [row["peak"] for row in kept] == [row["peak"] for row in want]

    report = dexpeak.json(*SWEEP, "--samples", 3000, "--where", "t_cross < 2 and P > 2.5")
    where, delays = report["where"], [float(row["delta_i"]) for row in want]
    assert where["share"] == len(want) / 3000 and report["summary"]["peak"]["count"] == len(want)
    assert where["ranges"]["delta_i"] == dict(min=min(delays), max=max(delays))


def test_the_interval_of_a_share_covers_it():
    """The share is the area below the curve C(2) = 0, which is known in closed form."""
    delays = np.linspace(0.5, 2, 30001)[:-1] + 2.5e-5
    least = [conductance(2, 1, 0.5, 5, 0) / conductance(2, 1, 1, 10, delay) for delay in delays]
    share = np.mean(1 - np.log(np.clip(least, 1, 4)) / math.log(4)) * 1.5 / 2.5
    assert share == pytest.approx(0.36965, abs=1e-5)

    found = [dx.sweep(**K, P=(1, 4), delta_i=(0.5, 3), where="t_cross < 2", samples=300,
                      seed=seed).where for seed in range(300)]
    assert 0.91 < np.mean([one.lo <= share <= one.hi for one in found]) < 0.99


def test_a_missing_time_meets_no_comparison():
    sets = dict(K, P=[0, 2], delta_i=1)
    for condition, kept in (("t_cross < 9", [2]), ("t_cross >= 9", []), ("not t_cross < 9", [0]),
                            ("missing(t_cross)", [0]), ("peak_kind == onset", [2])):
        assert dx.net_peak(**sets, where=condition).P.tolist() == kept


def test_a_condition_keeps_labels_with_their_rows(dexpeak):
    pandas = pytest.importorskip("pandas")
    cells = pandas.DataFrame(dict(P=[4, 1, 3], cell=["a", "b", "c"]), index=[7, 8, 9])
    kept = dx.net_peak(cells, **K, delta_i=1, where="t_cross < 2").to_pandas()
    assert kept.cell.to_dict() == {7: "a", 9: "c"}
    rows = dexpeak.rows("--params", "-", K, "delta_i=1", "--where", "t_cross < 2 and cell != 'a'",
                        stdin=cells.to_csv(index=False))
    assert [(row["cell"], row["P"]) for row in rows] == [("c", "3")]


def test_conditions_on_pulses_and_potentials(dexpeak):
    train = dict(K, P=2, delta_i=2, pulses=3000, rate=20, U_e=0.5, tau_rec_e=800)
    everything = dx.psp(**train, per_pulse=True)
    kept = dx.psp(**train, per_pulse=True, where="pulse > 2990 or psp_ratio > 0.9")
    want = (everything.pulse > 2990) | (everything.psp_ratio > 0.9)
    assert kept.psp_peak.tolist() == everything.psp_peak[want].tolist()


@pytest.mark.parametrize("name, given, want", [
    ("delta_i", "P=2", 1.53580170841974), ("P", "delta_i=1", 1.21425592921477)])
@pytest.mark.parametrize("searched", [None, "0.1..5"])
def test_an_inverse(dexpeak, name, given, want, searched):
    ranges = [f"{name}={searched}"] if searched else []
    [row] = dexpeak.json(K, given, *ranges, "--solve", name, "--target", "t_cross=0.002s")["rows"]
    assert row[name] == pytest.approx(want, rel=1e-13) and row["solutions"] == "one"
    assert conductance(2, 1, 0.5, 5, 0) == pytest.approx(
        conductance(2, row["g_i"], 1, 10, row["delta_i"]), rel=1e-12)


@pytest.mark.parametrize("name, ends, column", [
    ("delta_i", (0, 6), "t_cross"), ("P", (0.2, 5), "trough"), ("tau_id", (3, 30), "t_trough"),
    ("tau_er", (0, 3), "peak"), ("g_e", (0.1, 9), "psp_peak"), ("tau_m", (2, 40), "t_psp_peak"),
    ("rate", (5, 200), "trough")])
def test_a_sweep_finds_what_a_fine_grid_does(name, ends, column):
    function = dx.psp if "psp" in column else dx.sweep
    rows = dict(K, P=(1, 3), delta_i=(0.5, 3), tau_ed=(3, 8), pulses=1 + 3 * (name == "rate"))
    rows.update({name: ends}, **(dict(rate=ends) if name == "rate" else {}))
    target = float(np.nanmedian(function(**rows, samples=99)[column]))
    found = function(**rows, samples=40, solve=name, target={column: target})
    assert np.isfinite(found[name]).sum() >= 10

    held = {key: found[key][:, None] for key in rows if key != name and key in found}
    grid = np.linspace(*ends, 1001)
    excess = (dx.psp if "psp" in column else dx.net_peak)(**held, **{name: grid})[column] - target
    for k, row in enumerate(excess):
        changes = np.flatnonzero(row[:-1] * row[1:] < 0)
        if np.isfinite(found[name][k]):
            assert found[column][k] == pytest.approx(target, rel=1e-9)
            assert not changes.size or found[name][k] <= grid[changes[0] + 1]
        else:
            assert (found.solutions[k] == "jump") == bool(changes.size)
            assert np.isnan(found[column][k])


def test_several_solutions_a_plateau_a_jump_and_none(dexpeak):
    def solved(*arguments, status=0):
        done = dexpeak(*arguments, "--format", "csv", status=status)
        return dict(zip(*(line.split(",") for line in done.stdout.splitlines()))), done.stderr

    row, notes = solved(K, "P=2", "delta_i=-20..5", "--solve", "delta_i", "--target", "t_cross=2")
    assert row["solutions"] == "several" and "several values of delta_i" in notes
    assert float(row["delta_i"]) < 0 and float(row["last_solution"]) == pytest.approx(1.5358017084)

    peak = conductance(1, 1, 0.5, 5, 0)
    row, notes = solved(K, "delta_i=1", "P=0.01..4", "--solve", "P", "--target", f"peak={peak!r}")
    [onset] = dexpeak.json(K, "delta_i=1", f"P={row['P']}", "--with", "gradient")["rows"]
    assert row["solutions"] == "interval" and row["last_solution"] == "4" and "whole" in notes
    assert 0.01 < float(row["P"]) < 1 and onset["peak"] == pytest.approx(peak, rel=1e-13)

    # Instant inhibition either comes before E's jump, or leaves it its whole height.
    instant = dict(K, tau_er=0, tau_ir=0, P=0.5)
    row, notes = solved(instant, "delta_i=-1..1.3", "--solve", "delta_i", "--target", "peak=0.8",
                        status=1)
    assert (row["solutions"], row["delta_i"], row["peak"]) == ("jump", "", "")
    assert "jumps over that value, at delta_i = 0" in notes

    row, notes = solved(K, "P=2", "delta_i=1..2", "--solve", "delta_i", "--target", "t_cross=9",
                        status=1)
    assert row["solutions"] == "none" and "t_cross was seen from 1.50153 to 2.42388" in notes


def test_the_peak_of_the_example_table_does_not_depend_on_the_ratio():
    with pytest.warns(dx.Note, match="no P gives peak = 0.05 in 20 of 20 sets"):
        found = dx.sweep(RANGES, samples=20, solve="P", target="peak=0.05")
    assert np.isnan(found.g_i).all() and np.isfinite(found.g_e).all()


def test_a_wanted_psp_is_an_inverse():
    rest = {name: x for name, x in K.items() if name != "g_e"}
    found = dx.psp(**rest, P=2, delta_i=2, solve="g_e", target=("psp_peak", 1.5))
    assert found.g_e == pytest.approx(dx.g_e_for_psp(1.5, **rest, P=2, delta_i=2), rel=1e-10)


def test_any_result_can_be_the_subject(dexpeak):
    report = dexpeak.json(K, "P=2", "delta_i=5..9", "--result", "theta_i", "--samples", 500)
    assert report["effect"] == dict(delta_i=pytest.approx(4, rel=1e-9))
    assert report["sensitivity"]["delta_i"] == pytest.approx(1, abs=0.01)
    ratios = dx.sweep(RANGES, samples=9, result="P")
    assert ratios.P == pytest.approx(ratios.g_i / ratios.g_e, rel=1e-15)


@pytest.mark.parametrize("flags, words", [
    (("--where", "t_cros < 2"), "t_cross"), (("--result", "peek"), "did you mean peak"),
    (("--solve", "P", "--target", "tcross=2"), "did you mean t_cross"),
    (("--solve", "P", "--target", "psp_peak=2"), "dexpeak psp"),
    (("--solve", "P", "--target", "peak"), "COLUMN=VALUE"), (("--solve", "P"), "needs --target"),
    (("--solve", "pulses", "--target", "peak=1"), "whole number"),
    (("g_i=2", "--solve", "P", "--target", "peak=1"), "g_i cannot be given too")])
def test_a_bad_question_says_what_would_do(dexpeak, flags, words):
    assert words in dexpeak.refusal(*SWEEP, *flags)
