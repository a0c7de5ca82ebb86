"""bounds."""
from fractions import Fraction

import pytest

RANGES = ("--params", "data/ranges.csv")
RESULTS = ("peak", "trough", "t_peak")


def test_the_notebooks_table(dexpeak):
    report = dexpeak.json("bounds", *RANGES)
    assert report["peak_kinds"] == dict(none="impossible", unopposed="occurs", onset="occurs",
                                        stationary="impossible", edge="impossible")
    found = dict(peak=(0.0132028, 0.25), trough=(-0.474410, -0.018947), t_peak=(3, 8))
    for name, (least, most) in found.items():
        assert report[name]["min"]["lo"] <= least and most <= report[name]["max"]["hi"]
        for side, inner, value in (("min", "hi", least), ("max", "lo", most)):
            extreme = report[name][side]
            assert extreme["hi"] - extreme["lo"] <= 1e-3 * abs(value)
            # With the table's ratio rows still in force, an infeasible set would be refused.
            [row] = dexpeak.json(*RANGES, extreme["at"])["rows"]
            assert row[name] == pytest.approx(extreme[inner], rel=1e-14)
    assert "never stationary" in dexpeak("bounds", *RANGES).stdout


def test_without_the_ratio_rows_a_stationary_peak_occurs(dexpeak):
    report = dexpeak.json("bounds", "--params", "data/box.csv", "--tol", 0.02)
    assert report["peak_kinds"]["stationary"] == "occurs"
    [row] = dexpeak.json(report["examples"]["stationary"], "--certify")["rows"]
    assert row["peak_kind"] == "stationary" and row["certified"]


def test_stopping_early_leaves_valid_wider_bounds(dexpeak):
    early = dexpeak.json("bounds", *RANGES, "--seconds", 1e-9, "--tol", 1e-9, status=1)
    assert not early["complete"]
    assert early["trough"]["min"]["lo"] < -0.475 and early["trough"]["max"]["hi"] > -0.0189474


def test_a_single_set_agrees_with_its_certificate(dexpeak):
    point = "g_e=1 tau_er=6 tau_ed=5 g_i=0.3 tau_ir=2 tau_id=20 delta_i=1".split()
    report, [row] = dexpeak.json("bounds", *point), dexpeak.json(*point, "--certify")["rows"]
    for name in RESULTS:
        for extreme in report[name].values():
            assert (extreme["lo"], extreme["hi"]) == (row[name + "_lo"], row[name + "_hi"])
    assert [kind for kind, answer in report["peak_kinds"].items() if answer != "impossible"] == [
        row["peak_kind"]]


def test_a_table_with_no_peak(dexpeak):
    report = dexpeak.json("bounds", "--params", "data/box.csv", "g_e=0")
    assert report["peak"]["max"]["hi"] == 0 and report["t_peak"]["min"]["at"] is None
    assert report["peak_kinds"]["none"] == "occurs" and report["trough"]["min"]["lo"] == -0.5


def test_rounding_in_a_fixed_ratio_makes_no_peak(dexpeak):
    table = "g_e=1 P=1..2 tau_er=1..2 beta=1 rho_e=3.3 rho_i=3.3".split()
    report = dexpeak.json("bounds", *table, "--seconds", 0.2, status=1)
    assert report["peak_kinds"]["stationary"] != "occurs" and report["peak"]["max"]["lo"] == 0


@pytest.mark.parametrize("table", [
    "g_e=1..2 g_i=0 tau_er=0..10 tau_ed=1..3 tau_ir=0.7..3 tau_id=10..30 rho_e=0.3 beta=0.5..1.7",
    "g_e=0.1 g_i=0.3 P=3..4 tau_er=1 tau_ed=3 tau_ir=2 tau_id=9 delta_i=2"])
def test_witnesses_meet_every_row_as_closely_as_stated(dexpeak, table):
    parts = dict(P=("g_i", "g_e"), rho_e=("tau_ed", "tau_er"), beta=("tau_ir", "tau_er"))
    report = dexpeak.json("bounds", *table.split())
    sets = [extreme["at"] for name in RESULTS for extreme in report[name].values()]
    for at in sets + [at for at in report["examples"].values() if at]:
        for name, text in (word.split("=") for word in table.split()):
            ends = [Fraction(float(end)) for end in text.split("..")]
            if name in parts:
                top, bottom = (Fraction(at[part]) for part in parts[name])
                slack = Fraction("5e-15")
                assert ends[0] * (1 - slack) <= top / bottom <= ends[-1] * (1 + slack)
            else:
                assert ends[0] <= at[name] <= ends[-1]


AMPA_GABA = "tau_er=0.2..0.6 tau_ed=2..5 tau_ir=0.5..1.5 tau_id=6..15"
PAPER = "tau_er=7 tau_ed=16 tau_ir=13 tau_id=27 delta_min=2.54 m=18.15 k=1.43"


@pytest.mark.parametrize("table, scale", [
    ("g_e=1 P=1..4 " + AMPA_GABA, 2), ("g_e=0.5..2 P=0.5..2 delta_i=-2..5 " + AMPA_GABA, 2),
    ("g_e=1..3 delta_e=5..20 g_i=1..3 " + AMPA_GABA, 2), ("g_e=0.1..3 P=1..4 " + PAPER, 16),
    ("g_e=1 P=0.5..4 delta_i=1..5 tau_er=2..5 tau_ed=50..150 tau_ir=0.5..1.5 tau_id=6..15", 50)])
def test_everyday_tables_settle_around_their_grids(dexpeak, table, scale):
    report = dexpeak.json("bounds", *table.split(), "--threads", 1)
    summary = dexpeak.json(*table.split(), "--grid", 4, "--threads", 1)["summary"]
    for name in RESULTS:
        least, most = report[name]["min"], report[name]["max"]
        assert least["lo"] <= summary[name]["min"] and summary[name]["max"] <= most["hi"]
        for extreme in (least, most):
            size = max(abs(extreme["lo"]), abs(extreme["hi"]), scale * (name == "t_peak"))
            assert extreme["hi"] - extreme["lo"] <= 1e-3 * size + 1e-12


def test_the_papers_peak_is_never_stationary(dexpeak):
    report = dexpeak.json("bounds", "g_e=1..2", "P=2", *PAPER.split())
    assert report["peak_kinds"]["stationary"] == "impossible"
    assert report["peak"]["min"]["hi"] == pytest.approx(0.934368341337307, rel=1e-14)
    assert report["peak"]["max"]["lo"] == pytest.approx(1.35165062006156, rel=1e-14)


@pytest.mark.parametrize("g_i, m", [(7.7, 0.1), (7.6, 0.15)])
def test_under_the_law_a_peak_may_be_highest_at_a_place_that_the_largest_g_e_lacks(dexpeak, g_i, m):
    """Only at g_e near 4 does E outrun I. The highest peak is at the onset, for g_e near 1/k."""
    rest = dict(g_i=g_i, tau_er=5, tau_ed=20, tau_ir=10, tau_id=40, delta_min=0, m=m, k=1)
    highest = dexpeak.json("bounds", "g_e=0.3..4", rest, "--threads", 1)["peak"]["max"]
    [row] = dexpeak.json("g_e=1.005", rest, "--certify")["rows"]
    assert row["peak_kind"] == "onset"
    assert row["peak_hi"] <= highest["hi"] <= 1.002 * row["peak_hi"]


K = "g_e=1 tau_er=0.5 tau_ed=5 tau_ir=1 tau_id=10".split()
K_TABLE = [*K, "P=1..4", "delta_i=0.5..3", "--threads", 1]


def test_the_crossing_is_bounded_beside_the_other_results(dexpeak):
    crossing = dexpeak.json("bounds", *K_TABLE)["t_cross"]
    assert crossing["crosses"] == "always" and crossing["without"] is None
    for side, inner, value in (("min", "hi", 0.691020876229), ("max", "lo", 3.78538013993)):
        extreme = crossing[side]
        assert extreme["settled"] and extreme["hi"] - extreme["lo"] <= 5e-3
        assert extreme[inner] == pytest.approx(value, abs=1e-11)
    rows = dexpeak("bounds", *K_TABLE, "--format", "csv").stdout.splitlines()
    assert [row.split(",")[0] for row in rows[1::2]] == [*RESULTS, "t_cross"]


def test_it_says_whether_some_or_no_sets_cross(dexpeak):
    some = dexpeak.json("bounds", *K_TABLE, "t=0..2")["t_cross"]
    [row] = dexpeak.json(some["without"], "t=0..2", "--certify")["rows"]
    assert some["crosses"] == "sometimes" and row["certified"] and row["t_cross"] is None

    none = dexpeak.json("bounds", *K_TABLE, "t=0..0.6")["t_cross"]
    assert none["crosses"] == "never" and none["min"]["lo"] is None and none["min"]["settled"]


@pytest.mark.parametrize("result, command, more", [
    ("t_cross", [], []), ("t_trough", [], []), ("theta_i", [], []), ("psp_peak", ["psp"], []),
    ("psp_peak", ["psp"], ["tau_m=10..20", "r_in=100..200", "e_inh=-80..-60"]),
    ("psp_trough", ["psp"], ["e_inh=-90..-80", "c_m=50..100"])])
def test_one_result_is_enclosed_closely_around_its_grid(dexpeak, result, command, more):
    report = dexpeak.json("bounds", *K_TABLE, *more, "--result", result, "--tol", 0.02)
    assert set(report) == {"version", "ranges", "tol", "complete", result}
    grid = dexpeak.json(*command, *K_TABLE, *more, "--grid", 3, "--result", result)
    summary, least, most = grid["summary"][result], report[result]["min"], report[result]["max"]
    assert least["lo"] <= summary["min"] and summary["max"] <= most["hi"]
    for extreme, inner in ((least, "hi"), (most, "lo")):
        [row] = dexpeak.json(*command, extreme["at"])["rows"]
        assert row[result] == pytest.approx(extreme[inner], rel=1e-8)
        size = max(abs(extreme[inner]), 5 * result.startswith("t"))
        assert extreme["hi"] - extreme["lo"] <= 0.02 * size + 1e-6


@pytest.mark.parametrize("condition, holds", [
    ("t_cross < 3.7854", "always"), ("t_cross < 3.7853", "sometimes"), ("t_cross < 0.69", "never"),
    ("t_cross > delta_i and peak > 0.5", "always"), ("missing(t_cross)", "never"),
    ("peak_kind == onset", "sometimes"), ("trough_kind != stationary", "never"),
    ("abs(t_cross - 2 ms) < 0.001 and 1.9 < P < 2", "sometimes"), ("P >= 1", "always"),
    ("P > 1", "sometimes"), ("psp_peak < 3", "always"), ("psp_peak < 2", "sometimes")])
def test_a_condition_is_proved_or_has_a_set_on_each_side(dexpeak, condition, holds):
    where = dexpeak.json("bounds", *K_TABLE, "--where", condition)["where"]
    assert where["holds"] == holds
    assert holds == "never" or where["meets"]
    assert (where["fails"] is None) == (holds == "always")
    assert f"{holds} holds" in dexpeak("bounds", *K_TABLE, "--where", condition).stdout


def test_a_condition_that_ranges_cannot_decide_is_undecided(dexpeak):
    report = dexpeak.json("bounds", *K_TABLE, "--where", "t_peak <= delta_i", "--seconds", 0.1,
                          status=1)
    assert report["where"]["holds"] == "undecided" and not report["complete"]


def test_a_single_set_decides_a_condition_by_its_certificate(dexpeak):
    for condition, holds in (("t_cross < 0.69102087623", "always"),
                             ("t_cross < 0.69102087622", "never")):
        report = dexpeak.json("bounds", *K, "P=4", "delta_i=0.5", "--where", condition)
        assert report["where"]["holds"] == holds


@pytest.mark.parametrize("words, said", [
    (["--result", "t_cros"], "did you mean t_cross?"), (["--result", "psp_lag"], "psp_peak"),
    (["--where", "peek > 1"], "did you mean peak?"), (["--where", "peak = 1"], "=="),
    (["--result", "psp_peak", "tau_m=10..20", "c_m=100", "g_leak=5"], "leave one")])
def test_a_slip_in_a_question_is_explained(dexpeak, words, said):
    assert said in dexpeak("bounds", *K_TABLE, *words, status=2).stderr
