"""kernel for any waveform."""
import math

import pytest

ALPHA = "t/tau*exp(1 - t/tau)"
TWO = "dfast/dt = -fast/(2*ms) : siemens\ndslow/dt = -slow/tau : siemens\nfast += w\nslow += w/4\n"


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_values_lists_and_tables(dexpeak):
    [row] = dexpeak.json("kernel", "--shape", ALPHA, "tau=0.002s", "g=3")["rows"]
    assert (row["id"], row["tau"], row["g"]) == ("g", 2, 3)
    assert [row["t_peak"], row["height"], row["area"]] == pytest.approx([2, 1, 2 * math.e])
    assert column(dexpeak.rows("kernel", "--shape", ALPHA, "tau=1,2,4"), "t_peak") == [1, 2, 4]

    rows = dexpeak.rows("kernel", "--shape", ALPHA, "--params", "-", "--skip-bad", status=1,
                        stdin="cell,tau (s)\nA,0.001\nB,-1\nC,0.004\n")
    assert [row["cell"] for row in rows] == ["A", "C"] and column(rows, "t_peak") == [1, 4]


def test_a_parameter_with_the_name_of_a_result(dexpeak):
    [row] = dexpeak.rows("kernel", "--shape", "height*exp(-t/area)", "height=-2", "area=3")
    assert [float(row[name]) for name in ("height", "area", "input_area")] == [-2, 3, 3]


def test_each_conductance_of_a_file(dexpeak, tmp_path):
    model = tmp_path / "two.eqs"
    model.write_text(TWO)
    rows = dexpeak.rows("kernel", "--params", model, "tau=40,80,")
    assert [row["id"] for row in rows] == ["fast", "slow"] * 2
    assert column(rows, "area") == [2, 40, 2, 80] and column(rows, "g") == [1, 0.25] * 2

    beside = dict(stdin="tau\n10\n20\n")
    assert "choose one of fast, slow" in dexpeak.refusal("kernel", "--params", model, "--params",
                                                         "-", **beside)
    rows = dexpeak.rows("kernel", "--params", f"{model}#slow", "--params", "-", **beside)
    assert column(rows, "area") == [10, 20]


@pytest.mark.parametrize("arguments, message", [
    (["--shape", ALPHA], "needs a value for tau"),
    (["--shape", ALPHA, "tau=1..2"], "a single value"),
    (["--shape", ALPHA, "tau=1", "tua=2"], "'tua' is not a parameter"),
    (["--shape", "exp(-t/"], "at character 8"),
    (["--shape", ALPHA, "--params", "data/chain.eqs"], "both give a waveform"),
    (["--params", "data/synapses.nml", "--params", "data/box.csv"], "cannot stand beside")])
def test_refusals(dexpeak, arguments, message):
    assert message in dexpeak.refusal("kernel", *arguments)


def test_the_figure(dexpeak, tmp_path):
    dexpeak("kernel", "--shape", ALPHA, "tau=1,2,4", "--plot", tmp_path / "several.gp")
    assert "tau = 4" in (tmp_path / "several.gp").read_text()
    dexpeak("kernel", "--shape", ALPHA, "tau=2", "--plot", tmp_path / "one.gp")
    assert "half-width, 4.893 ms" in (tmp_path / "one.gp").read_text()


def test_the_check_of_divided_differences(dexpeak):
    report = dexpeak.json("check", "exp_difference", "--samples", "500")
    assert report["passed"] and 1 < report["max_ulp"] < 128
