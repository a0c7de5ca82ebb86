"""Reading .mod files. The references are the formulas in Python; tests/simulators has NEURON's."""
from math import exp, expm1, log

import pytest

STEPPED, CALCIUM, SCHEME = (f"tests/data/nmodl/{name}.mod"
                            for name in ("stepped", "calcium", "scheme"))


def mechanism(body, more="", assigned="y"):
    return f"NEURON {{ SUFFIX x }}\nASSIGNED {{ v {assigned} }}\nBREAKPOINT {{\n{body}\n}}\n{more}"


def values(dexpeak, *arguments, **options):
    [row] = dexpeak.json("rates", *arguments, **options)["rows"]
    return row


def test_arrays_loops_and_what_initial_sets(dexpeak):
    row = values(dexpeak, STEPPED, "v=-56.5", "celsius=31")
    a, b = 0.01, 0.3 / (1 + exp(4))
    assert row["inf[1]"] == pytest.approx(a / (a + b), rel=1e-14)
    assert row["tau[1]"] == pytest.approx(1 / (a + b) / 2.3, rel=1e-14)
    assert row["fac[1]"] == pytest.approx(-expm1(-0.025 * 2.3 * (a + b)), rel=1e-12)
    assert (row["offset"], row["bump"]) == (-3.5, 100)
    assert list(values(dexpeak, STEPPED, "v=0", "--show", "tau")) == ["v", "tau[0]", "tau[1]"]


def test_neurons_values_win_over_the_files_with_a_note(dexpeak):
    notes = dexpeak("rates", STEPPED, "v=0").stderr
    assert "celsius is 6.3, as in NEURON unless it is set; NEURON ignores the 36 on" in notes
    assert "slope is 7.12346" in notes and "they need state variables: ik" in notes
    assert "celsius" not in dexpeak("rates", STEPPED, "v=0", "--celsius", 20).stderr
    assert "celsius" not in dexpeak("rates", STEPPED, "v=0", "--show", "inf").stderr
    assert values(dexpeak, STEPPED, "v=0")["tadj"] == pytest.approx(2.3**-1.47, rel=1e-14)


def test_calcium_is_given_or_is_the_variable(dexpeak):
    row = values(dexpeak, CALCIUM, "v=-20", "cai=0.4uM", "celsius=26.85")
    assert row["z_inf"] == pytest.approx(0.5, rel=1e-14)
    assert row["alpha"] == pytest.approx(0.2 * 2.5e-5 / -expm1(-2.5e-5), rel=1e-12)
    assert row["reversal"] == pytest.approx(8.314462618 * 300 / 192.97066425 * log(5000), rel=1e-9)

    rows = dexpeak.json("rates", CALCIUM, "cai=2e-4..4e-4", "--step", 2e-4, "half=2e-4")["rows"]
    assert [row["z_inf"] for row in rows] == pytest.approx([0.5, 1 / (1 + 0.5**4.5)], rel=1e-14)
    assert "alpha" not in rows[0]
    assert "but the file has it in (mM)" in dexpeak.refusal("rates", CALCIUM, "v=0", "half=1mV")


def test_a_scheme_gives_its_rates(dexpeak):
    row = values(dexpeak, SCHEME, "v=-30")
    assert row["O_to_I"] == pytest.approx(0.1 * 1.333333333333**3 * exp(-1.2), rel=1e-14)
    assert (row["closing"], row["recovery"]) == (2.75, 0.02)


def test_a_gate_without_names_gets_some(dexpeak):
    text = """NEURON { SUFFIX x NONSPECIFIC_CURRENT i } STATE { m } ASSIGNED { v i }
              BREAKPOINT { SOLVE s METHOD cnexp  i = m }
              DERIVATIVE s { LOCAL a  a = exp(v/10)  m' = a*(1 - m) - 3*m }"""
    assert values(dexpeak, "-", "v=0", stdin=text) == {"v": 0, "m_inf": 0.25, "tau_m": 0.25}


def test_repair_tables_and_exports_work(dexpeak, run_c):
    assert values(dexpeak, "data/sodium.mod", "v=-40")["minf"] == \
        pytest.approx(1 / (1 + 4 * exp(-25 / 18)), rel=1e-14)
    assert values(dexpeak, "data/sodium.mod", "v=-40", "--no-repair")["minf"] is None

    clamped = mechanism("x = (v + 40)/0.1  if (x > 200) { x = 200 }  y = (v + 40)/(exp(x) - 1)",
                        assigned="x y")
    assert values(dexpeak, "-", "v=-40", stdin=clamped)["y"] == 0.1
    assert values(dexpeak, "-", "v=60", stdin=clamped)["y"] == \
        pytest.approx(100 * exp(-200), rel=1e-13, abs=0)

    curves = dexpeak.json("lut", STEPPED, "v=-100..50", "--step", 0.5)["curves"]
    assert 0 < curves["inf[0]"]["error_bound"] < 1e-4 and curves["tau[0]"]["error_bound"] < 0.1

    header = dexpeak("rates", STEPPED, "--as", "c").stdout
    for v in (-26.5, -60.0):
        row = values(dexpeak, STEPPED, f"v={v}")
        assert run_c(header, [f"stepped_tau_0({v})", f"stepped_bump({v})"]) == \
            pytest.approx([row["tau[0]"], row["bump"]], rel=1e-13)


@pytest.mark.parametrize("body, more, cause", [
    ("VERBATIM\ny = 2*_lx;\nENDVERBATIM", "", "C in a VERBATIM block (line 5)"),
    ("VERBATIM\nif (v > 0) return;\nENDVERBATIM\ny = v", "", "C in a VERBATIM block (line 5)"),
    ("VERBATIM\np(_threadargs_);\nENDVERBATIM", "PROCEDURE p() { y = v }", "VERBATIM block"),
    ("y = f(v)", "FUNCTION_TABLE f(v)", "the FUNCTION_TABLE f, which hoc fills (line 7)"),
    ("y = erfc(v)", "", "erfc(), which the file does not define (line 5)"),
    ("y = f(v)", "FUNCTION f(x) { f = x*f(x - 1) }", "f(), which calls itself (line 7)"),
    ("y = 0 while (y < v) { y = y + 1 }", "", "a loop whose length is not fixed (line 5)"),
    ("y = y + v", "", "the value that y had in the step before (line 5)"),
    ("y = a[v]", "LOCAL a[3]", "an element of a that is not fixed"),
    ("", "STATE { s } NONLINEAR n { ~ exp(s) = 2 } INITIAL { s = 1  SOLVE n  y = s }",
     "state variables: y"),
    ("y = t*diam", "", "a value for t, diam")])
def test_what_cannot_be_followed_is_named_and_the_rest_given(dexpeak, body, more, cause):
    text = mechanism("z = 2*v\n" + body, more, "y z")
    done = dexpeak("rates", "-", "v=3", "--format", "csv", stdin=text)
    assert done.stdout.split() == ["v,z", "3,6"] and cause in done.stderr
    assert "y needs" in dexpeak.refusal("rates", "-", "v=3", "--show", "y", stdin=text)


def test_templates_and_missing_includes_are_read_around(dexpeak):
    text = ('NEURON { SUFFIX %Name% }\nPARAMETER { g = %Max Density% (S) }\nINCLUDE "none.inc"\n'
            "ASSIGNED { v y z }\nBREAKPOINT { y = v + 1  z = g*v }")
    done = dexpeak("rates", "-", "v=1", "--format", "csv", stdin=text)
    assert done.stdout.split() == ["v,y", "1,2"] and "line 3: none.inc" in done.stderr
    assert values(dexpeak, "-", "v=2", "g=4", stdin=text)["z"] == 8


@pytest.mark.parametrize("text, message", [
    (mechanism("y = (v + 1"), "5:1: found '}', where ')' was expected"),
    (mechanism("y = v $ 1"), "4:7: found '$'"),
    (mechanism("y = v − 1"), "4:7: found a character that is not plain ASCII"),
    (mechanism("y = f(v, 1)", "FUNCTION f(x) { f = x }"), "4:5: f takes 1 argument, but has 2"),
    ("NEURON { SUFFIX x }\nCOMMENT never closed", "2:1: this COMMENT has no ENDCOMMENT"),
    ("NEURON { SUFFIX x }\nPROCEDURE p() { y = 1\nFUNCTION f() {}", "3:1: found 'FUNCTION'"),
    (mechanism("y = " + "(" * 300 + "v" + ")" * 300), "limit of 200 levels"),
    (mechanism("y = v" + " + v" * 2000), "limit of 1000 levels"),
    (mechanism("while (1) { y = v }"), "4:1: this loop goes round more often than the limit"),
    (mechanism("FROM i = 0 TO 999 { FROM j = 0 TO 999 { y = v } }"), "limit"),
    (mechanism("y = v", "LOCAL a[0]"), "has no elements"),
    (mechanism("y = v", ": padding\n" * 110000), "larger than the limit")],
    ids=lambda text: text[-30:])
def test_bad_input_is_placed(dexpeak, text, message):
    for command in ("rates", "-", "v=0"), ("audit", "-"):
        assert message in dexpeak.refusal(*command, stdin=text)


def test_a_cycle_of_includes_is_named(dexpeak, tmp_path):
    for name, other in {"loop.mod": "loop.mod", "top.mod": "a.inc", "a.inc": "b.inc",
                        "b.inc": "./a.inc"}.items():
        (tmp_path / name).write_text(f'INCLUDE "{other}"\n')
    assert "cycle: loop.mod -> loop.mod" in dexpeak.refusal("rates", tmp_path / "loop.mod", "v=0")
    assert "cycle: a.inc -> b.inc -> ./a.inc" in dexpeak.refusal("audit", tmp_path / "top.mod")

    (tmp_path / "b.inc").write_text("ASSIGNED { z }\n")
    (tmp_path / "top.mod").write_text(mechanism("y = v", 'INCLUDE "a.inc"\nINCLUDE "b.inc"'))
    assert values(dexpeak, tmp_path / "top.mod", "v=3")["y"] == 3


def test_integers_and_precedence_are_those_of_neurons_c(dexpeak):
    """The values are NEURON 8.2's."""
    assert values(dexpeak, "tests/data/integers.mod", "v=-65", "--show",
                  "ratio,negative,mixed,element,named,octal,rounds,bound,chained") == dict(
        v=-65, ratio=-65, negative=0, mixed=0.5, element=20, named=40, octal=80, rounds=5,
        bound=-3.5, chained=1)


@pytest.mark.parametrize("body, more, cause", [
    ("SOLVE d METHOD derivimplicit", "DERIVATIVE d { B' = 1 - B  z = B'  A' = B' - A }",
     "the derivative of B"),
    ("SOLVE d METHOD derivimplicit", "DERIVATIVE d { A'' = -A  SENS z }", ""),
    ("SOLVE d", "DISCRETE d { z = A@1 + 1 }", "an earlier value of A"),
    ("SOLVE d METHOD sparse", "KINETIC d { ~ 2A <-> B (1, 2)  CONSERVE A + 2 B = 1 }", ""),
    ("CONDUCTANCE z USEION k", "NEURON { THREADSAFE z, y REPRESENTS [NCIT:C17145] RANGE y }", ""),
    ("FROM k = 0 TO n - 1 { q[k] = q[k + 1] }",
     "ASSIGNED { q[2000] n }\nNET_RECEIVE(w) { q[n] = t  n = n + 1 }", "more elements of q"),
    ("q[7] = v  z = q[7]", "ASSIGNED { q[100000] }", "an element of q"),
    ("z = 0  FROM k = 0 TO 20000 { z = z + 1 }", "", "too long to follow"),
    ("z = max(v, 0)", "VERBATIM\n#define max(a, b) 7\nENDVERBATIM", "max()")])
def test_the_rest_is_read_around_what_is_not_followed(dexpeak, body, more, cause):
    text = mechanism(f"y = 2*v\n{body}", f"STATE {{ A B }}\n{more}", "y z")
    done = dexpeak("rates", "-", "v=3", "--format", "csv", stdin=text)
    row = dict(zip(*(line.split(",") for line in done.stdout.split())))
    assert row["y"] == "6" and "z" not in row and "tau_A" not in row and cause in done.stderr


@pytest.mark.parametrize("call, expected", [
    ("min(v, 0.5)", [-1, 0, 0.5]), ("max(v, -0.5)", [-0.5, 0, 1]), ("step(v)", [0, 0.5, 1]),
    ("step_left(v)", [0, 0, 1]), ("step_right(v)", [0, 1, 1]), ("signum(v)", [-1, 0, 1])])
def test_arbors_functions(dexpeak, call, expected):
    text = mechanism(f"y = {call}")
    rows = dexpeak.json("rates", "-", "v=-1..1", "--step", 1, stdin=text)["rows"]
    assert [row["y"] for row in rows] == expected
