"""The audit checks all that a model computes, or names it as set aside."""
import os
import shutil
import subprocess
from math import exp

import pytest

from test_audit import channel, findings, near, patched

FAULTS = "tests/data/audit/"


def mechanism(current, more="", law="m' = (1/(1 + exp(-v/5)) - m)/2"):
    """The current is on line 3."""
    return f"""NEURON {{ SUFFIX x USEION ca READ cai, cao WRITE ica POINTER p }} STATE {{ m h }}
PARAMETER {{ gbar  k = 10 }} ASSIGNED {{ v ica cai cao p a }}
BREAKPOINT {{ SOLVE s METHOD cnexp  {current} }}
DERIVATIVE s {{ {law} }}
{more}"""


def test_a_current_is_checked_and_mended(dexpeak, root, tmp_path):
    [row] = dexpeak.json("audit", FAULTS + "ghk.mod", status=1)["rows"]
    assert (row["line"], row["name"], row["v"], row["severity"]) == (6, "ica", 0, "error")
    assert row["expected"] == pytest.approx(1e-4 * 13 * (5e-5 - 2))

    path = tmp_path / "ghk.mod"
    shutil.copy(root / FAULTS / "ghk.mod", path)
    patched(dexpeak, path)
    assert "1 current or other function of states" in dexpeak("audit", path).stdout


@pytest.mark.parametrize("current, row", [
    ("ica = gbar*m^3*h*v/(1 - exp(-v/7))", ("singularity", 0, None, 7)),
    ("ica = (m*v + h*v)/(1 - exp(-v/7))/gbar", ("singularity", 0, None, 7)),
    ("ica = (m - h)/(v + 20)", ("pole", -20, None, None)),
    ("ica = m/(1 + p)*v/(1 - exp(-v/7))", ("singularity", 0, None, 7)),
    ("if (v == 0) { ica = m } else { ica = m*v/(1 - exp(-v/7)) }", ("wrong-limit", 0, 1, 7)),
    ("if (v < 0) { ica = m } else { ica = 3*m }", ("jump", 0, 1, 3))])
def test_faults_of_currents(dexpeak, current, row):
    assert findings(dexpeak, mechanism(current)) == [near(3, "ica", *row)]


@pytest.mark.parametrize("current", [
    "ica = gbar*m^3*(1 - h)*(v - p)",
    "if (fabs(v) < 1e-4) { ica = 7*(m - h) } else { ica = v*(m - h*exp(-v/7))/(1 - exp(-v/7)) }",
    "if (v < 0) { ica = m*v } else { ica = h*v }"])
def test_sound_currents(dexpeak, current):
    output = dexpeak("audit", "-", stdin=mechanism(current)).stdout
    assert "1 current or other function of states have no 0/0" in output
    assert "Set aside" not in output


def test_a_fault_that_every_value_has_is_found_where_nothing_can_be_proved(dexpeak):
    text = mechanism("ica = tanh(m*v/(1 - exp(-v/7)))")
    assert [row[:4] for row in findings(dexpeak, text)] == [(3, "ica", "singularity", 0)]


@pytest.mark.parametrize("text, named", [
    (mechanism("ica = m/(1 + exp(v - p))"), "ica (for want of p, m)"),
    (mechanism("ica = m*(v - p)/(1 - exp(p - v))"), "ica (for want of p, m)"),
    (mechanism("ica = m*v/p"), "ica (as a function of p)"),
    (mechanism("ica = m*outside(v)"), "outside(), which the file does not define on line 3"),
    (mechanism("ica = m*v", law="if (v < 0) { m' = 1/v }"), "m' (for want of an equation under"),
    (mechanism("ica = m", "FUNCTION f(x) { f = 1/x }"), "f (no step calls it)"),
    (mechanism("ica = m", "NET_RECEIVE(w) { m = 1/v }"), "NET_RECEIVE (not followed)"),
    (mechanism("ica = m", "INITIAL { SOLVE z } LINEAR z { ~ m = 1/v }"), "LINEAR"),
    (channel("TABLE minf, mtau FROM -100 TO 100 WITH 200"), "rates (beyond v = -100..100,"),
    (channel("mtau = f(v*v)", "FUNCTION f(x) { TABLE FROM 0 TO 1 WITH 1  f = 1 + x }"),
     "the table of f (it is not looked up at a line"),
    ("minf = exp(v/volt - 1) : 1\ndx/dt = 1/(x + v/mV)/ms : 1", "dx/dt (for want of x)")])
def test_what_is_not_looked_at_is_named(dexpeak, text, named):
    proved, set_aside = dexpeak("audit", "-", stdin=text).stdout.split(". Set aside: ")
    assert "proved" in proved and named in set_aside


@pytest.mark.parametrize("text, name", [
    (mechanism("ica = m", "INITIAL { h = v/(exp(v) - 1) }"), "h(0)"),
    (mechanism("ica = m", law="m' = m*m*v/(exp(v) - 1)"), "m'"),
    (mechanism("ica = m", "KINETIC z { ~ m + h <-> h (v/(exp(v) - 1), 1) }")
     .replace("SOLVE s", "SOLVE z"), "the reaction on line 5"),
    ("dm/dt = -m/ms : 1\nI = m*pA*v/mV/(exp(v/mV) - 1) : amp\nw = exp(v/volt) : 1", "I"),
    ("dv/dt = g*v/(exp(v/mV) - 1)/ms : volt\ng : 1\nw = exp(v/volt) : 1", "dv/dt")])
def test_starting_values_laws_and_brians_currents(dexpeak, text, name):
    assert [row[1:] for row in findings(dexpeak, text)] == [near(name, "singularity", 0, None, 1)]


def test_a_constant_without_a_value(dexpeak):
    row, _ = dexpeak.json("audit", FAULTS + "twice.mod", "tr=80", status=1)["rows"]
    assert (row["line"], row["name"], row["severity"]) == (6, "factor", "error")
    assert "no value" in dexpeak("audit", "-", stdin=mechanism("ica = m*log(-k)"), status=1).stdout
    output = dexpeak("audit", "-", "k=0", stdin=mechanism("a = exp(-1/k)")).stdout
    assert "only in doubles" in output


def test_sound_models_that_are_no_gates(dexpeak):
    assert "proved" in dexpeak("audit", FAULTS + "dummy.mod").stdout
    neuron = "dv/dt = (i - v)/(10*ms) : volt\ni = ge*(0*mV - v) : volt\ndge/dt = -ge/(5*ms) : 1"
    assert "proved" in dexpeak("audit", "-", stdin=neuron).stdout


def test_a_time_constant_without_a_current(dexpeak):
    text = "STATE { a } ASSIGNED { v slow } BREAKPOINT { SOLVE s METHOD cnexp }\n" \
        "DERIVATIVE s { slow = 8 + v/10  a' = -a/slow }"
    assert [row[:3] for row in findings(dexpeak, text)] == [(2, "slow", "out-of-range")]


@pytest.mark.parametrize("file, row", [
    ("tabmiss", ("error", "untabulated", "htau", -65, 1 + 50 / (1 + exp(15)),
                 1 + 50 / (1 + exp(-1.5)))),
    ("q10init", ("error", "early-table", "htau", -65, None,
                 (1 + 50 / (1 + exp(-1.5))) * 3 ** 1.67)),
    ("tabrange", ("warning", "shared-table", "hinf", -60, 0.5, 1 / (1 + exp(15 / 8)))),
    ("tabrange2", ("warning", "shared-table", "hinf", -60, 0.5, 1 / (1 + exp(15 / 8)))),
    ("tabclamp", ("warning", "clamped-table", "hinf", -65, 1 / (1 + exp(10 / 8)),
                  1 / (1 + exp(-5 / 8))))])
def test_what_neuron_does_with_a_table(dexpeak, file, row):
    first = dexpeak.json("audit", f"{FAULTS}{file}.mod", status=1)["rows"][0]
    assert tuple(first[key] for key in "severity kind name v found expected".split()) == near(*row)
    dexpeak("audit", f"{FAULTS}{file}.mod", "--fail-on", "error", status=int(row[0] == "error"))


def test_depend_is_not_given_what_segments_differ_in(dexpeak):
    done = dexpeak("audit", FAULTS + "tabrange2.mod", "--patch", status=1)
    assert not done.stdout and "does not mend" in done.stderr


@pytest.mark.parametrize("body, severity", [
    ("mtau = 12 + v/10", "warning"), ("mtau = 8 + v/10", "error"),
    ("minf = 1.005*minf", "warning"), ("minf = 1.2*minf", "error"),
    ("mtau = a", "error"), ("mtau = 1 + phi  phi = 2", "warning"),
    ("TABLE minf, mtau FROM -150 TO 100 WITH 250  mtau = v/(1 - exp(-v/7))", "error"),
    ("TABLE minf, mtau FROM -150 TO 100 WITH 251  mtau = v/(1 - exp(-v/7))", "warning")])
def test_severity(dexpeak, body, severity):
    [row] = dexpeak.json("audit", "-", stdin=channel(body), status=1)["rows"]
    assert row["severity"] == severity


def test_a_table_shields_only_what_is_looked_up(dexpeak):
    text = channel("TABLE minf, mtau FROM -150 TO 100 WITH 251  mtau = f(v)",
                   "FUNCTION f(x) { f = x/(1 - exp(-x/7)) }").replace("i = m", "i = m  phi = f(v)")
    rows = dexpeak.rows("audit", "-", stdin=text, status=1)
    assert {row["name"]: row["severity"] for row in rows} == \
        {"phi": "error", "f": "error", "mtau": "warning"}


def test_a_negative_time_constant_is_not_also_a_pole_of_its_law(dexpeak):
    text = mechanism("ica = m  mtau = 8 + v/10", "ASSIGNED { mtau }", "m' = -m*m/mtau")
    assert [row[1:3] for row in findings(dexpeak, text)] == [("mtau", "out-of-range")]


def test_errors_come_first(dexpeak):
    files = FAULTS + "tabclamp.mod", FAULTS + "tabmiss.mod"
    assert dexpeak("audit", *files, status=1).stdout.startswith(files[1] + ":11: error: ")
    assert [row["severity"] for row in dexpeak.rows("audit", *files, status=1)] == \
        ["error", "warning", "warning"]


def test_links_in_a_folder(dexpeak, root, tmp_path):
    (tmp_path / "linked").symlink_to(root / "tests/data/nmodl")
    (tmp_path / "twice").symlink_to(root / "tests/data/nmodl")
    (tmp_path / "lost").symlink_to("nowhere")
    done = dexpeak("audit", tmp_path, status=1)
    assert done.stdout.endswith("1 of 4 files have findings.\n")
    assert "lost is not checked" in done.stderr

    (tmp_path / "lost.mod").symlink_to("nowhere")
    assert "lost.mod" in dexpeak.refusal("audit", tmp_path)


@pytest.mark.parametrize("name", ["new\nline.mod", 'a "b".mod', "back\\slash.mod", " tab\t.mod"])
def test_a_patch_names_any_file(dexpeak, root, tmp_path, name):
    shutil.copy(root / FAULTS / "ghk.mod", tmp_path / name)
    diff = subprocess.run([os.path.abspath(dexpeak.path), "audit", name, "--patch"], cwd=tmp_path,
                          capture_output=True).stdout
    # From 2.8 on, GNU patch reads a file with a line break in its name, but will not write one.
    subprocess.run(["patch", "--batch", "-p0", "-o", "mended.mod"], input=diff, cwd=tmp_path,
                   check=True)
    dexpeak("audit", tmp_path / "mended.mod")
