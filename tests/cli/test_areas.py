"""--with area, and that certified covers the whole row."""
from fractions import Fraction

import mpmath as mp
import pytest

PAIR = "g_e=1 tau_er=0.5 tau_ed=5 tau_ir=1 tau_id=10 P=2 delta_i=2".split()
TRAIN = [*PAIR, "pulses=3", "rate=50", "U_e=0.5", "tau_rec_e=100"]
EVENTS = """type,onset,g,tau_rise,tau_decay
i,0,1,1,10
e,1,3,0.5,5
e,9,2,2,2
i,10,4,0,8
"""
AREAS = ("area", "area_positive", "area_negative")
PARAMETERS = ("g_e", "tau_er", "tau_ed", "delta_e", "g_i", "tau_ir", "tau_id", "delta_i")


def conductance(t, g, rise, decay, onset):
    s = t - onset
    if s < 0:
        return 0
    if rise == decay:
        return g * s / rise * mp.exp(1 - s / rise)
    peak = rise * decay / (decay - rise) * mp.log(decay / rise)
    return g * (mp.exp(-s / decay) - mp.exp(-s / rise)) / (
        mp.exp(-peak / decay) - mp.exp(-peak / rise))


def areas_by_quadrature(x, end):
    def net(t):
        return conductance(t, *x[:4]) - conductance(t, *x[4:])

    grid = [x[7] + (end - x[7]) * (mp.mpf(k) / 200) ** 3 for k in range(201)]
    roots = [mp.findroot(net, (a, b), solver="anderson") for a, b in zip(grid, grid[1:])
             if net(a) * net(b) < 0]
    cuts = [0, x[7], *roots, end]
    pieces = [mp.quad(net, [a, b]) for a, b in zip(cuts, cuts[1:])]
    return len(roots), sum(pieces), sum(max(y, 0) for y in pieces), sum(min(y, 0) for y in pieces)


@pytest.mark.parametrize("pair, crossings", [
    (" ".join(PAIR), 1),
    ("g_e=1 tau_er=3 tau_ed=3 g_i=2 tau_ir=1 tau_id=1 delta_i=1", 2),
    ("g_e=1 tau_er=3 tau_ed=8 g_i=0.8 tau_ir=0.1 tau_id=15 delta_i=0.2", 3)])
def test_the_enclosures_hold_what_quadrature_gives(dexpeak, pair, crossings):
    [row] = dexpeak.rows(*pair.split(), "t=0..60", "--with", "area", "--certify")
    with mp.workdps(30):
        count, *expected = areas_by_quadrature([mp.mpf(float(row[p])) for p in PARAMETERS], 60)
        assert count == crossings and row["certified"] == "true"
        for name, value in zip(AREAS, expected):
            assert mp.mpf(row[name + "_lo"]) <= value <= mp.mpf(row[name + "_hi"])
            assert float(row[name]) == pytest.approx(float(value), rel=1e-13)


@pytest.mark.parametrize("source", [TRAIN, [*PAIR, "pulses=inf", "rate=50"],
                                    ["--events", "data/events.csv"]])
def test_the_pulses_add_up_to_the_whole_with_or_without_a_membrane(dexpeak, source):
    [whole] = dexpeak.rows(*source, "--with", "area")
    pulses = dexpeak.rows("psp", *source, "--with", "area", "--per-pulse")
    for name in AREAS:
        assert sum(float(row[name]) for row in pulses) == pytest.approx(float(whole[name]), 1e-12)


def test_a_single_pulse_among_trains_is_the_pair(dexpeak):
    [pair] = dexpeak.rows(*PAIR, "--with", "area")
    one, three = dexpeak.rows(*PAIR, "pulses=1,3,", "rate=50", "--with", "area")
    assert [one[name] for name in AREAS] == [pair[name] for name in AREAS]
    assert float(three["area"]) == pytest.approx(3 * float(pair["area"]), rel=1e-14)


@pytest.mark.parametrize("arguments", [
    PAIR, TRAIN, [*TRAIN, "--per-pulse"], [*PAIR, "pulses=inf", "rate=50", "--per-pulse"],
    ["--events", "-", "--per-pulse"]])
def test_every_result_of_a_certified_potential_lies_by_its_bounds(dexpeak, arguments):
    exact = {*PARAMETERS, "c_m", "g_leak", "e_leak", "e_exc", "e_inh", "pulses", "rate", "U_e",
             "tau_rec_e", "peak_kind", "trough_kind", "certified", "reason", "value_error",
             "time_error"}
    checked_without_bounds = {"theta_e", "theta_i", "pulse", "t_pulse"}
    for row in dexpeak.rows("psp", *arguments, "--with", "area", "--certify", stdin=EVENTS):
        assert row["certified"] == "true"
        for name in row.keys() - exact - checked_without_bounds:
            if row[name] and not name.endswith(("_lo", "_hi")):
                lo, x, hi = (Fraction(row[name + end]) for end in ("_lo", "", "_hi"))
                assert lo <= hi and abs(lo - x) + abs(hi - x) < 1e-7, name


def test_a_sweep_summarises_its_areas(dexpeak):
    arguments = "--params", "data/ranges.csv", "--samples", 300, "--with", "area"
    assert dexpeak.json(*arguments, "--certify")["certification"]["certified"] == 300
    assert "area_negative (nS*ms)" in dexpeak(*arguments).stdout


def test_only_areas_go_with_pulses(dexpeak):
    assert "--per-pulse" in dexpeak.refusal(*PAIR, "--per-pulse", "--with", "area,gradient")
    assert "area, gradient or approx" in dexpeak.refusal(*PAIR, "--with", "areas")
