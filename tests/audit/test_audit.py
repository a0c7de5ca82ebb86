"""dexpeak audit, on faults whose place and size are known in closed form."""
import random
import shutil
import subprocess
from math import exp, log

import pytest

FAULTY = "tests/data/nmodl/faulty.mod"


def channel(body, more=""):
    """The body starts on line 6, and sets minf and mtau."""
    return f"""NEURON {{ SUFFIX x NONSPECIFIC_CURRENT i }} STATE {{ m }}
PARAMETER {{ k = 10 }} ASSIGNED {{ v celsius i minf mtau phi }}
BREAKPOINT {{ SOLVE s METHOD cnexp  i = m }}
DERIVATIVE s {{ rates(v)  m' = (minf - m)/mtau }}
PROCEDURE rates(v) {{ LOCAL a  minf = 1/(1 + exp(-v/10))  mtau = 1
{body}
}}
{more}"""


def findings(dexpeak, text, *arguments):
    rows = dexpeak.json("audit", "-", *arguments, stdin=text, status=1)["rows"]
    return [tuple(row[key] for key in "line name kind v found expected".split()) for row in rows]


def near(*row):
    return pytest.approx(row, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("body, row", [
    ("mtau = (v + 27.01)/(1 - exp(-(v + 27.01)/3.8))", ("singularity", -27.01, None, 3.8)),
    ("mtau = (v - 3)/sinh((v - 3)/50)", ("singularity", 3, None, 50)),
    ("mtau = (v + 150)/(1 - exp(-(v + 150)/4))", ("singularity", -150, None, 4)),
    ("mtau = 2 + sqrt(v + 100)", ("singularity", -125, None, None)),
    ("if (fabs(v) < 1e-5) { mtau = 1 } else { mtau = v/(1 - exp(-v/7)) }",
     ("wrong-limit", 0, 1, 7)),
    ("if (v == 5) { mtau = 0 } else { mtau = (v - 5)/(1 - exp(5 - v)) }", ("wrong-limit", 5, 0, 1)),
    ("if (fabs(v) < 1) { mtau = 1 } else { mtau = v/(1 - exp(-v/7)) }", ("wrong-limit", 0, 1, 7)),
    ("mtau = (v + 40)/(1 - exp(-(v + 40)/10) + 1e-20)", ("wrong-limit", -40, 0, 10)),
    ("mtau = (v + 40)/(1 - exp(-(v + 40)/10) + 1e-9)", ("pole", -40, None, None)),
    ("mtau = (v + 53)/(1 - exp(-(v + 35)/10))", ("pole", -35, None, None)),
    ("mtau = 1/(exp(v/10) - 2)", ("pole", 10 * log(2), None, None)),
    ("mtau = 1/(v - 1/3)^2", ("pole", 1 / 3, None, None)),
    ("if (fabs(v) < 1e-5) { mtau = 1 } else { mtau = (v + 1)/(1 - exp(-v)) }",
     ("pole", 0, None, None)),
    ("if (v != 0) { mtau = 1000 - log(fabs(v)) } else { mtau = 1135 }", ("pole", 0, None, None)),
    ("if (v > -50) { mtau = 3 }", ("jump", -50, 1, 3)),
    ("if (exp(v/10) > 3) { mtau = 3 }", ("jump", 10 * log(3), 1, 3)),
    ("mtau = 5 + floor(v/200)", ("jump", 0, 4, 5)),
    ("mtau = 12 + v/10", ("out-of-range", -150, -3, 0))])
def test_each_fault_of_a_curve(dexpeak, body, row):
    assert findings(dexpeak, channel(body)) == [near(6, "mtau", *row)]


def test_a_dip_too_narrow_for_any_grid_is_found(dexpeak):
    [row] = findings(dexpeak, channel("mtau = 1 - 3*exp(-((v - 12.3456)*1e5)^2)"))
    assert row == pytest.approx((6, "mtau", "out-of-range", 12.3456, -2, 0), rel=2e-3)
    assert findings(dexpeak, channel("minf = 0.3 + 0.8*minf")) == \
        [near(6, "minf", "out-of-range", 100, 0.3 + 0.8 / (1 + exp(-10)), 1)]


@pytest.mark.parametrize("body", [
    "if (fabs(v/7) < 1e-6) { mtau = 7 + v/2 } else { mtau = v/(1 - exp(-v/7)) }",
    "if (v < 1e-3 && v > -1e-3) { mtau = 7 } else { mtau = v/(1 - exp(-v/7)) }",
    "if (fabs(v/7) < 0.1) { mtau = 7 + v/2 } else { mtau = v/(1 - exp(-v/7)) }",
    "if (v == -38) { v = v + 0.0001 }  mtau = (v + 38)/(1 - exp(-(v + 38)/6))",
    "mtau = 60 + v/2  if (mtau < 0) { mtau = 1e-3 }",
    "mtau = 400*exp(-((v + 75)/48)^2) - 20  if (mtau < 1e-9) { mtau = 1e-9 }",
    "if (v > 0) { mtau = sqrt(v) + 1 }",
    "if (v > -20) { mtau = (v + 40)/(1 - exp(-(v + 40))) - 19 }",
    "if (v < -50) { a = 1 }  if (v >= -50) { a = 1 + (v + 50)/100 }  mtau = a",
    "mtau = 1 + 1/(1 + 1/v^2)",
    "minf = (1 + exp(v/2))/(1 + exp(v/2))",
    "minf = (1/(1 + exp(-v/0.5)))^(1/3)",
    "minf = 0.5*(1 + tanh(v/15))",
    "a = 1e-3*exp(v/5)  minf = a/(a + 4*exp(-v/18))",
    "mtau = (v + 200)/(1 - exp(-(v + 200)/10))"])
def test_sound_curves_raise_no_alarm(dexpeak, body):
    assert "proved for v = -150..100 mV" in dexpeak("audit", "-", stdin=channel(body)).stdout


def test_a_narrow_guard_that_is_right_only_at_its_centre_jumps(dexpeak):
    body = "if (fabs(v) < 0.2) { mtau = 7 + 30*v } else { mtau = v/(1 - exp(-v/7)) }"
    left, right = (v / (1 - exp(-v / 7)) for v in (-0.2, 0.2))
    assert findings(dexpeak, channel(body)) == [near(6, "mtau", "jump", -0.2, left, 1),
                                                near(6, "mtau", "jump", 0.2, 13, right)]


@pytest.mark.parametrize("formula", [
    "(exp(v/10) - 2)/(exp(v/5) - 4)", "40 - log(fabs(exp(v/10) - 2))",
    "5 + 1e-15/(exp(v/10) - 2)", "1/fabs(exp(v/10) - 2)^0.1"])
def test_a_fault_at_an_irrational_place_is_never_proved_absent(dexpeak, formula):
    """Each is 0/0 or unbounded at 10 log 2, and looks harmless 1e-10 mV away."""
    output = dexpeak("audit", "-", stdin=channel("mtau = " + formula), status=1).stdout
    assert "undecided" in output and "proved" not in output


def test_the_tolerance_and_the_range_decide(dexpeak):
    text = channel("mtau = 200 + v  if (v > 0) { mtau = mtau + 2 }")
    dexpeak("audit", "-", stdin=text)
    assert findings(dexpeak, text, "--tol", 0.005) == [near(6, "mtau", "jump", 0, 200, 202)]
    assert findings(dexpeak, text, "v=-50..50") == [near(6, "mtau", "jump", 0, 200, 202)]
    assert "warning: jump" in dexpeak("audit", "-", "v=-50..50", stdin=text, status=1).stdout


def test_a_tables_error_is_that_of_its_chords(dexpeak):
    """The chord of a parabola over a step h misses it by h^2/4, in the middle."""
    text = channel("TABLE minf, mtau FROM -150 TO 100 WITH {}  minf = 0.5  mtau = v*v")
    [(line, name, kind, v, found, expected)] = findings(dexpeak, text.replace("{}", "5"))
    assert (line, name, kind) == (6, "mtau", "table-error") and v % 50 == 25
    assert (found, expected) == near(v * v + 625, v * v)
    assert "1 table is within 1 %" in dexpeak("audit", "-", stdin=text.replace("{}", "9")).stdout


@pytest.mark.parametrize("depend, body, initial, lacks", [
    ("", "mtau = celsius", "", "celsius"),
    ("DEPEND celsius", "mtau = celsius", "", None),
    ("DEPEND phi", "phi = celsius  mtau = phi", "", "celsius"),
    ("DEPEND phi", "mtau = phi", "phi = celsius", None),
    ("", "phi = celsius*k", "", None)])
def test_depend(dexpeak, depend, body, initial, lacks):
    text = channel(f"TABLE minf, mtau {depend} FROM -150 TO 100 WITH 250  {body}",
                   f"INITIAL {{ {initial} }}")
    output = dexpeak("audit", "-", stdin=text, status=1 if lacks else 0).stdout
    if lacks:
        assert f"DEPEND lacks {lacks}:" in output
        assert findings(dexpeak, text) == [near(6, "mtau", "stale-table", -60, 23, 37)]


@pytest.mark.parametrize("depend", ["celsius", "k"])
def test_what_initial_sets_must_itself_be_in_depend(dexpeak, depend):
    text = channel(f"TABLE minf, mtau DEPEND {depend} FROM -150 TO 100 WITH 250  mtau = phi",
                   "INITIAL { phi = celsius }")
    assert findings(dexpeak, text) == [near(6, "mtau", "early-table", -65, 0, 6.3)]

    # With C in it, a mechanism checks its tables at every call.
    text += "\nVERBATIM\nENDVERBATIM"
    output = dexpeak("audit", "-", stdin=text, status=int(depend == "k")).stdout
    assert ("DEPEND lacks phi:" in output) == (depend == "k")


def test_use_before_setting(dexpeak):
    assert findings(dexpeak, channel("mtau = 1 + phi\nphi = 2")) == \
        [(6, "phi", "unset", None, 0, None)]
    assert findings(dexpeak, channel("mtau = a")) == [(6, "a", "unset", None, None, None)]
    dexpeak("audit", "-", stdin=channel("if (phi == 0) { phi = 1 }  f(v)", "FUNCTION f(x) { }"))
    gap = channel("if (v < -50) { a = 0 }  if (v > -50) { a = 0 }\nmtau = 1 + a")
    assert findings(dexpeak, gap) == [(7, "a", "unset", -50, None, None)]


def test_random_rates_are_found_mended_and_then_proved(dexpeak, tmp_path):
    forms = ["{a}*(v - {h})/(1 - exp(-(v - {h})/{k}))", "-{a}*({h} - v)/(1 - exp(({h} - v)/{k}))",
             "({a}*v - {a}*{h})/(1 - exp(-v/{k} + {h}/{k}))",
             "{a}/(1 - exp(({h} - v)/{k}))*(v - {h})",
             "0  a = ({h} - v)/{k}  if (a > 200) {{ a = 200 }}  mtau = {a}*(v - {h})/(1 - exp(a))"]
    generator = random.Random(14)
    for form in forms:
        a, h, k = (round(generator.uniform(*ends), 3) for ends in ((.1, 2), (-90, 40), (3, 20)))
        path = tmp_path / "x.mod"
        path.write_text(channel("mtau = " + form.format(a=a, h=f"({h})", k=k)))
        [row] = dexpeak.json("audit", path, status=1)["rows"]
        assert (row["kind"], row["v"], row["expected"]) == near("singularity", h, a * k)
        patched(dexpeak, path)
        dexpeak("audit", path)


def patched(dexpeak, path):
    diff = subprocess.run([dexpeak.path, "audit", path, "--patch"], capture_output=True).stdout
    subprocess.run(["patch", "--binary", "--silent", "--fuzz=0", path], input=diff, check=True)
    return path.read_bytes()


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_a_patch_mends_and_touches_nothing_else(dexpeak, root, tmp_path, ending):
    path = tmp_path / "with space.mod"
    before = (root / FAULTY).read_bytes().replace(b"that stays", b"in \xb5S").rstrip()
    path.write_bytes(before.replace(b"\n", ending))
    after = patched(dexpeak, path)
    dexpeak("audit", path)

    assert after.count(ending) == after.count(b"\n") and b": a comment in \xb5S" in after
    gone = [line.split()[0] for line in before.splitlines() if line not in after.splitlines()]
    assert gone == [b"plain", b"split", b"spread", b"TABLE", b"linoid"]

    # Other parameters move the 0/0, and the new text follows.
    settings = ("v=-101..50", "--step", 3, "half=-29", "k=3")
    old, new = (dexpeak.json("rates", file, *settings)["rows"] for file in (FAULTY, path))
    assert new == [pytest.approx(row, rel=1e-12) for row in old]
    dexpeak("audit", path, "half=-29")


def test_what_a_patch_leaves_is_said(dexpeak):
    done = dexpeak("audit", "-", "--patch", stdin=channel("mtau = v/sinh(v/50)"), status=1)
    assert not done.stdout and "6: the patch does not mend this: mtau is 0/0" in done.stderr


def test_other_formats(dexpeak):
    rows = dexpeak.json("audit", "data/opening-rate.eqs", "data/potassium.nml", status=1)["rows"]
    assert [(row["line"], row["v"], row["expected"]) for row in rows] == [near(3, -50, 1.28)]

    text = "tau = (2 + int(v > -20*mV))*ms : second\nw_inf = v/(100*mV) : 1\nslope = v/mV : 1\n"
    assert findings(dexpeak, text) == [near(2, "w_inf", "out-of-range", -150, -1.5, 0),
                                       near(1, "tau", "jump", -20, 2, 3)]


@pytest.mark.parametrize("text", [
    "<neuroml><ionChannel id='leak' type='ionChannelPassive' conductance='10pS'/></neuroml>",
    "dx/dt = -x/(10*ms) : 1\nv : volt", "NEURON { SUFFIX idle }"])
def test_a_model_without_curves_is_not_at_fault(dexpeak, text):
    assert "nothing to check" in dexpeak("audit", "-", stdin=text).stdout


def test_every_model_of_a_script(dexpeak):
    script = """from brian2 import *
first = 'a = (v/mV + 1)/(exp(v/mV + 1) - 1)/ms : Hz\\ndv/dt = a*mV : volt'
second = 'a = (v/mV + 2)/(exp(v/mV + 2) - 1)/ms : Hz\\ndv/dt = a*mV : volt'
NeuronGroup(1, first), NeuronGroup(1, second)
"""
    assert findings(dexpeak, script) == [near(2, "a", "singularity", -1, None, 1),
                                         near(3, "a", "singularity", -2, None, 1)]


def test_a_folder_goes_on_past_a_broken_file(dexpeak, root, tmp_path):
    shutil.copytree(root / "tests/data/nmodl", tmp_path / "deep")
    (tmp_path / "notes.txt").write_text("not a model")
    (tmp_path / "cell.nml").write_text("<neuroml><cell id='c'/></neuroml>")
    (tmp_path / "again").symlink_to(tmp_path)
    output = dexpeak("audit", tmp_path, status=1).stdout
    assert "No finding in 3 files: " in output and output.endswith("1 of 4 files have findings.\n")

    (tmp_path / "broken.mod").write_text("NEURON { SUFFIX")
    done = dexpeak("audit", tmp_path, status=2)
    assert "broken.mod:1:16" in done.stderr and done.stdout == output


def test_settings(dexpeak):
    calcium = "tests/data/nmodl/calcium.mod"
    assert "proved for cai = 1e-05..0.01 mM" in dexpeak("audit", calcium, "cai=1e-5..1e-2").stdout
    assert "no model has such a name" in dexpeak.refusal("audit", calcium, "hlaf=1")
    assert "is of a range" in dexpeak.refusal("audit", calcium, "v=-60")
    assert "both ranges" in dexpeak.refusal("audit", calcium, "v=0..1", "cai=1..2")


def test_what_stays_undecided_is_not_called_proved(dexpeak):
    output = dexpeak("audit", "-", stdin=channel("mtau = 2000 + floor(10*v)"), status=1).stdout
    assert "undecided" in output and "proved" not in output

    text = "minf = 1/(1 + exp((half - v)/mV)) : 1"
    done = dexpeak("audit", "-", stdin=text, status=1)
    assert "undecided" in done.stdout and "half is not defined" in done.stderr
    assert "proved" in dexpeak("audit", "-", "half=-40mV", stdin=text).stdout


def test_the_limit_at_a_guard_is_enclosed(dexpeak):
    guarded = "if (fabs(v) < 1e-6) { mtau = 1 } else { mtau = v/(exp(v) - 1) }"
    assert "measured" not in dexpeak("audit", "-", stdin=channel(guarded)).stdout
    assert "measured" not in dexpeak("audit", "-", stdin=channel("mtau = exp(v/10)")).stdout


def test_a_passive_channel_does_not_hide_one_that_cannot_be_read(dexpeak):
    text = '<neuroml><ionChannelPassive id="leak"/>{}</neuroml>'
    dexpeak("audit", "-", stdin=text.format(""))
    dexpeak("audit", "-", stdin=text.format('<ionChannel id="k" type="other"/>'), status=2)


def test_the_temperature_is_given_as_for_rates(dexpeak):
    text = channel("mtau = 30 - celsius")
    dexpeak("audit", "-", stdin=text)
    assert findings(dexpeak, text, "--celsius", 37)[0][4] == -7
    dexpeak("audit", "-", "--celsius", 37, "celsius=20", stdin=text, status=2)


def test_a_range_of_another_name_may_have_a_unit(dexpeak, root):
    arguments = "audit", root / "data/calcium.nml", "v=-40"
    assert "caConc = 0..0.001 mM" in dexpeak(*arguments, "caConc=0..1uM").stdout
    dexpeak(*arguments, "caConc=0..1ms", status=2)
    dexpeak(*arguments, "caConc=1..1", status=2)


def test_a_neuron_without_channels_is_not_undecided(dexpeak):
    text = "dv/dt = (ge - v)/(20*ms) : volt\ndge/dt = -ge/(5*ms) : volt"
    assert "undecided" not in dexpeak("audit", "-", stdin=text).stdout


def test_a_patch_says_that_it_leaves_other_formats(dexpeak, root):
    done = dexpeak("audit", root / "data/opening-rate.eqs", "--patch", status=1)
    assert not done.stdout and "does not mend" in done.stderr
