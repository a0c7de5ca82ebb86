"""--certify, --digits and check."""
from fractions import Fraction

import mpmath as mp
import pytest

POINT = "g_e=0.1 tau_er=2 tau_ed=12 P=2 tau_ir=3 tau_id=30 delta_i=0.3".split()


@pytest.mark.parametrize("cases", [["net.csv"], ["net-window-1-12.csv", "t=1..12"]])
def test_printed_enclosures_hold_the_references(dexpeak, cases):
    for row in dexpeak.rows("--params", "tests/data/" + cases[0], *cases[1:], "--certify"):
        assert row["certified"] == "true"
        for name in ("peak", "trough", "t_peak", "t_trough", "t_cross"):
            assert bool(row[name + "_lo"]) == bool(row["ref_" + name])
            if row["ref_" + name]:
                lo, hi = Fraction(row[name + "_lo"]), Fraction(row[name + "_hi"])
                assert lo <= Fraction(row["ref_" + name]) <= hi
                size = hi if name.startswith("t_") else max(float(row["g_e"]), float(row["g_i"]))
                assert hi - lo <= 1e-14 * size


def test_a_sweep_reports_its_proofs(dexpeak):
    report = dexpeak.json("--params", "data/ranges.csv", "--samples", 300, "--certify")
    assert report["certification"]["certified"] == 300 and report["nominal"]["certified"]
    assert 0 < report["certification"]["max_value_error"] < 1e-14


def test_too_few_bits_is_not_a_guess(dexpeak):
    [row] = dexpeak.rows(*POINT, "--certify", "--bits", 40, status=1)
    assert (row["certified"], row["reason"], row["peak_lo"]) == ("false", "out of precision", "")


def test_digits_take_decimals_as_typed(dexpeak):
    [row] = dexpeak.rows(*POINT, "--digits", 300)
    with mp.workdps(330):
        def conductance(g, rise, decay, s):
            top = mp.log(mp.mpf(decay) / rise) * rise * decay / (decay - rise)
            return g * (mp.exp(-s / decay) - mp.exp(-s / rise)) / (
                mp.exp(-top / decay) - mp.exp(-top / rise))

        def net(t):
            return (conductance(mp.mpf("0.1"), 2, 12, t)
                    - conductance(mp.mpf("0.2"), 3, 30, t - mp.mpf("0.3")))
        t_trough = mp.findroot(lambda t: mp.diff(net, t), 12.7)
        want = {"t_peak": mp.mpf("0.3"), "peak": net(mp.mpf("0.3")), "t_trough": t_trough,
                "trough": net(t_trough), "t_cross": mp.findroot(net, 1)}
        for name, value in want.items():
            assert abs(mp.mpf(row[name]) / value - 1) < mp.mpf(10) ** -299


def test_ten_thousand_digits_and_differences_that_doubles_lose(dexpeak):
    [row] = dexpeak.json(*POINT, "--digits", 10000)["rows"]
    assert len(row["trough"]) == 10003
    [row] = dexpeak.rows("g_e=1." + 39 * "0" + "1",
                         *"g_i=1 tau_er=2 tau_ed=2 beta=1 rho_i=1".split(),
                         "--digits", 5)
    assert float(row["peak"]) == 1e-40 and float(row["t_peak"]) == 2
    assert "single point" in dexpeak.refusal("--params", "data/ranges.csv", "--digits", 5)


def test_check(dexpeak):
    report = dexpeak.json("check", "exprel", "--samples", 20000, "x=0.002..0.0021")
    assert 0.002 <= report["worst_x"] <= 0.0021
    assert 0.49 < report["max_ulp"] <= report["proved_ulp"] < 1
    assert report["proved_on"][0] <= -0.25 and report["proved_on"][1] >= 0.25
    assert {row["method"]: row["max_ulp"] for row in report["rows"]}["gsl_sf_exprel"] > 200
    assert 0.5 < dexpeak.json("check", "lambertw", "--samples", 20000)["max_ulp"] < 4
    assert "domain" in dexpeak.refusal("check", "lambertw", "x=-3..-2")


@pytest.mark.parametrize("point", [
    # A rise so short that two levels' roots round to one double.
    "g_e=1 tau_er=1e-15 tau_ed=10 delta_e=-1 g_i=1.1 tau_ir=3 tau_id=3 delta_i=5",
    "g_e=1 tau_er=7.623673412913864e-16 tau_ed=3 g_i=0.41 tau_ir=2 tau_id=1.5",
    # The slow terms cancel exactly.
    "g_e=1 tau_er=1 tau_ed=2 g_i=4 tau_ir=0 tau_id=2"])
def test_hard_points(dexpeak, point):
    assert dexpeak.rows(*point.split(), "--certify")[0]["certified"] == "true"


def test_a_tie_across_a_jump_proves_no_crossing(dexpeak):
    point = "g_e=1 tau_er=3 tau_ed=3 g_i=2 tau_ir=0 tau_id=1e-20 delta_i=2.9999999999999".split()
    [row] = dexpeak.rows(*point, "--certify", "--bits", 80, status=1)
    assert row["reason"] == "out of precision" and row["t_cross_lo"] == ""


def test_digits_do_not_guess_a_kind(dexpeak):
    point = "g_e=1 tau_er=3 tau_ed=3 g_i=1 tau_ir=1 tau_id=2 delta_i=-1e5 t=0..3".split()
    assert "edge" in dexpeak.rows(*point, "--digits", 20)[0]["peak_kind"]
