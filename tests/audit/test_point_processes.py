"""The faults of point processes, and their sound look-alikes."""
import csv
import io
import math
import subprocess

import pytest


@pytest.fixture
def findings(dexpeak, root):
    def run(file, *edits, settings=()):
        text = (root / "tests/data" / file).read_text()
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        done = subprocess.run([dexpeak.path, "audit", "-", *settings, "--format", "csv"],
                              input=text, capture_output=True, text=True)
        assert done.returncode < 2, done.stderr
        return {(row["kind"], row["severity"]): row
                for row in csv.DictReader(io.StringIO(done.stdout))}
    return run


CLAMP = ("clamped-parameter", "warning")
PAIR = "synapses/pair.mod"


def test_three_faults_in_one_file(findings):
    found = findings("audit/twice.mod")
    assert {key: row["line"] for key, row in found.items()} == {
        ("double-current", "error"): "12", ("not-normalised", "warning"): "6",
        ("singularity", "warning"): "6"}
    t_peak = 2 * 80 / 78 * math.log(40)
    assert float(found["not-normalised", "warning"]["found"]) == pytest.approx(
        2 * 80 / 78 * (math.exp(-t_peak / 80) - math.exp(-t_peak / 2)), rel=1e-9)


@pytest.mark.parametrize("current", ["i = -inmda", "i = inmda/10", "i = g*v - inmda"])
def test_a_current_may_be_shared_out_or_offset(findings, current):
    assert ("double-current", "error") not in findings("audit/twice.mod", ("i = inmda", current))


@pytest.mark.parametrize("file", ["chain", "pulse", "random", "clock", "pointer", "current"])
def test_a_sound_synapse_has_no_finding(findings, file):
    assert not findings(f"synapses/{file}.mod")


def test_a_clamp_is_an_error_only_where_it_acts(findings):
    assert set(findings(PAIR)) == {CLAMP}
    found = findings(PAIR, settings=["tau1=9"])["clamped-parameter", "error"]
    assert (float(found["found"]), float(found["expected"])) == (pytest.approx(3.9996), 9)


def test_a_factor_for_another_time_of_peak(findings):
    found = findings(PAIR, ("tp = tau1*tau2/(tau2 - tau1)*log(tau2/tau1)", "tp = 6"))
    t_peak = 2 / 3.5 * math.log(8)
    peak = (math.exp(-t_peak / 4) - math.exp(-2 * t_peak)) / (math.exp(-1.5) - math.exp(-12))
    assert float(found["not-normalised", "error"]["found"]) == pytest.approx(peak, rel=1e-9)


def test_a_factor_that_is_right_only_in_the_cold(findings):
    edits = [("speed = 2^((celsius - 24)", "speed = 2^((celsius - 6.3)"), ("-speed*A", "-A")]
    assert "at celsius = 35" in findings(PAIR, *edits)["not-normalised", "warning"]["message"]
    assert set(findings(PAIR, *edits, settings=["celsius=6.3"])) == {CLAMP}


@pytest.mark.parametrize("factor", ["1", "1/(tau2 - tau1)*speed\nfactor = factor*2"])
def test_a_file_need_not_normalise(findings, factor):
    found = findings(PAIR, ("1/(exp(-tp/tau2) - exp(-tp/tau1))", factor))
    assert "not-normalised" not in [kind for kind, _ in found]


def test_a_parameter_that_each_initialisation_rescales(findings):
    edit = ("    tp = tau1", "    tau2 = tau2/speed\n    tp = tau1")
    assert "it goes 4, 8, 16" in findings(PAIR, edit, settings=["celsius=14"])[
        "reinitialised", "error"]["message"]
    assert ("reinitialised", "warning") in findings(PAIR, edit, settings=["celsius=24"])


@pytest.mark.parametrize("file, edits, severity, words", [
    (PAIR, [("weight*factor", "factor")], "warning", "whatever the NetCon's weight is"),
    (PAIR, [("A + weight", "weight"), ("B + weight", "weight")], "warning", "overwrites A"),
    ("synapses/kinetic.mod", [], "warning", "overwrites size with its own weight"),
    ("synapses/kinetic.mod", [("kon*T", "kon"), ("size*gmax", "gmax")], "warning",
     "an event changes nothing"),
    ("synapses/clock.mod", [("PARAMETER { onset = 0 (ms)", "ASSIGNED { onset }\n"
                             "NET_RECEIVE(w) { onset = t  gmax = w }\nPARAMETER {"),
                            ("gmax*alpha", "alpha")],
     "error", "flows with no event")])
def test_an_event_or_its_weight_is_lost(findings, file, edits, severity, words):
    assert words in findings(file, *edits)["weight-ignored", severity]["message"]
