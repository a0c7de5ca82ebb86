"""Brian's equations as they are pasted, and the scripts that hold them."""
from math import exp, inf

import pytest

GATE = "a = exp((v - VT)/(10*mV)) : 1"


@pytest.fixture
def row(dexpeak):
    def first(text, *arguments):
        found = dexpeak.json("rates", "-", *(arguments or ["v=-30"]), stdin=text)["rows"][0]
        return dict(list(found.items())[1:])
    return first


def test_only_what_needs_a_missing_name_is_set_aside(dexpeak, row):
    text = f"{GATE}\nI = stimulus(t, i)*g : amp\nb = v/mV : 1\nc = a*k : 1\nk : 1 (constant)"
    assert row(text) == dict(b=-30)
    assert "set aside: a, I, c, for want of VT, stimulus, g, k;" in \
        dexpeak("rates", "-", "v=0", stdin=text).stderr
    assert row(text, "v=0", "VT=0", "k=2", "stimulus=3pA", "g=2") == dict(a=1, I=6, b=0, c=2)
    assert "VT, k are not defined" in \
        dexpeak.refusal("rates", "-", "v=0", "--show", "c", stdin=text)
    assert ":1:5: there is no function epx" in \
        dexpeak.refusal("rates", "-", "v=0", stdin="y = epx(v/mV) : 1")


@pytest.mark.parametrize("text, name", [
    ("dw/dt = -w/ms : volt\ndE/dt = -E/ms : volt\ny = exp(E/mV) : 1", "E"),
    ("half : volt\nV_m : volt\ny = exp((V_m - half)/mV) : 1\nz = exp(V_m/mV) : 1", "V_m"),
    ("y = exp(v_post/mV) : 1\nz = y*k : 1", "v_post"),
    ("y = exp(potential/mV) : 1\nz = 2*k : 1", "potential"),
    ("y = exp(vu) : 1", "vu")])
def test_the_voltage_has_any_name(dexpeak, text, name):
    done = dexpeak("rates", "-", "v=2", "--format", "csv", stdin=text)
    assert f"{name} is taken to be the voltage" in done.stderr
    assert float(done.stdout.split()[1].split(",")[1]) == pytest.approx(exp(2), rel=1e-15)


def test_one_of_two_voltages_can_be_named(row):
    text = "dVs/dt = -Vs/ms : volt\ndVd/dt = -Vd/ms : volt\ns = Vs/mV : 1\nd = Vd/mV : 1"
    assert row(text, "v=1") == row(text, "Vs=1") == dict(s=1)
    assert row(text, "Vd=2") == dict(d=2) and row(text, "Vs=1..1", "Vd=2") == dict(s=1, d=2)


def test_a_defined_v_is_still_the_variable(row):
    assert row("du/dt = -u/ms : volt\nv = u - 65*mV : volt\ny = v/mV : 1") == dict(y=-30)


def test_a_variable_that_could_be_anything_has_no_unit(dexpeak):
    assert "mV" not in dexpeak("rates", "-", "x=0..1", "k=2", stdin="y = x/k : 1").stdout
    assert dexpeak.rows("rates", "-", "x=0..1V", "k=2", stdin="y = x/k : 1")[-1]["y"] == "500"


def test_inf_and_where(dexpeak):
    text = ("a = clip(v, -inf*mV, inf*mV) : volt\nb = inf*ms : second\nc = int(v < inf*mV) : 1\n"
            "d = ms/b + exp(-inf) : 1\nf = where(v > 0*mV, log(v/mV), 7) : 1")
    [got] = dexpeak.rows("rates", "-", "v=-3", stdin=text)
    assert [float(x) for x in got.values()] == [-3, -3, inf, 1, 0, 7]


@pytest.mark.parametrize("text", ["inf/inf", "0*inf", "inf - inf", "(inf + 1)/inf", "log(inf)",
                                  "inf**0.0001", "v/mV*inf", "1/inf*inf", "3 % inf"])
def test_inf_never_passes_for_a_large_number(dexpeak, text):
    assert "use of inf" in dexpeak("rates", "-", "v=0", stdin=f"a = {text} : 1", status=2).stderr


def test_sums_and_quotients_with_inf_are_those_of_doubles(dexpeak):
    texts = ["v/mV - inf", "-inf - inf", "int(inf + 1 > inf)", "v/mV/(1 + inf)", "exp(inf)"]
    model = "\n".join(f"a{k} = {text} : 1" for k, text in enumerate(texts))
    [got] = dexpeak.rows("rates", "-", "v=3", stdin=model)
    assert [float(x) for x in got.values()] == [3, -inf, -inf, 0, 0, inf]


@pytest.mark.parametrize("right_side", [
    "A*(1 - m) - B*m", "A - (A + B)*m", "-(m*B + (m - 1)*A)", "(A*ms*(1. - m) - B*ms*m)/ms",
    "(A/(A + B) - m)/(1/(A + B))", "-(m - 1/(1 + B/A))*(A + B)", "2*(A*(1 - m)/2 - m*B/2)"])
def test_rates_are_drawn_out_of_a_gates_equation(row, right_side):
    text = "dm/dt = " + right_side.replace("A", "(0.1*(v/mV + 40)/(1 - exp(-(v/mV + 40)/10))/ms)") \
        .replace("B", "(4*exp(-(v/mV + 65)/18)/ms)") + " : 1"
    beta = 4 * exp(-25 / 18)
    assert row(text, "v=-40") == pytest.approx(dict(
        alpha_m=1, beta_m=beta, m_inf=1 / (1 + beta), tau_m=1 / (1 + beta)), rel=1e-14)


def test_named_rates_are_not_repeated_but_can_be_combined(dexpeak, row):
    text = "dh/dt = 5*(a*(1 - h) - b*h) : 1\na = v/mV/ms : Hz\nb = 3/ms : Hz\ntau_h = 9*ms : second"
    assert list(row(text)) == ["a", "b", "tau_h"]
    assert row(text, "v=1", "--show", "h_inf,tau_h_") == dict(h_inf=0.25, tau_h_=0.05)
    assert "needs the state variable m" in \
        dexpeak.refusal("rates", "-", "v=0", stdin="dm/dt = exp(v/mV)*m**2/ms : 1")


def test_a_current_gives_its_voltage_factor(row):
    current = "-g*s*v/(1 + exp(-0.062*v/mV)/3.57)"
    block = 1 / (1 + exp(1.86) / 3.57)
    assert row(f"I = {current} : amp\ns : 1") == pytest.approx(dict(I_factor=block))
    text = f"dv/dt = {current}/C : volt\nds/dt = -s/ms : 1"
    assert row(text) == pytest.approx(dict(dv_dt_factor=block))
    assert row(text, "v=-30", "g=2", "s=1", "C=4") == pytest.approx(dict(dv_dt=15 * block))


@pytest.mark.parametrize("line, advice", [
    ("a = 0.1*(v+40)/(1-exp(-(v+40)/10)) : Hz", "write v/mV"),
    ("a = 0.1*(V+40)/(1-exp(-(V+40)/10))", "write V/mV"),
    ("dm/dt = 4*exp(-v/18)*(1 - m) : 1", "write v/mV"),
    ("a = exp(v/mV) : Hz", "write (...)/ms"), ("a = exp(v/mV) : second", "write (...)*ms")])
def test_a_textbook_form_gets_advice(dexpeak, line, advice):
    assert advice in dexpeak.refusal("rates", "-", "v=0", stdin=line)


@pytest.mark.parametrize("script, threshold", [
    ("VT = -50*mV\neqs = EQS", -50),
    ("import brian2 as b2, numpy as np\nx: float = 2_5.\neqs = EQS\nVT = -np.sqrt(4)*x*b2.mV", -50),
    ("a, VT = 1, (-5e+1 *  # it's\n  mV); eqs = b2.Equations(EQS)", -50),
    ("VT = -10*mV\nVT = VT*2\nVT -= 5*mV\nG = NeuronGroup(1, EQS, reset='v = VT')", -25),
    ("VT = -50*mV\neqs = EQS\nrun(ms)\nVT = 0*mV", -50),
    ("VT = 0*mV\ndef f():\n    VT = E\n    return EQS\ndef g():\n    VT = mV\nE = -50*mV", -50),
    ("VT = 0*mV\ndef f(n, VT=-50*mV):\n    eqs = EQS", -50),
    ("VT = 0*mV\neqs = Equations(EQS, VT=-50*mV)", -50),
    ("G = NeuronGroup(1, EQS, namespace={'VT': -50*mV})", -50),
    ("from brian2 import mvolt as u\nVT = -50*u\neqs = EQS", -50),
    ("x = -50\neqs = ('a = exp((v - VT)/(10*mV)) : 1\\n'\n  f'VT = {x:.1f}*mV : volt')", -50),
    ("'''a = 0 : 1'''\neqs = 'VT = -50*mV : volt\\n'\neqs += EQS\nprint('dv/dt = ')", -50),
    ("G = NeuronGroup(1, EQS + 'VT : volt')\nG.VT = -50*mV", -50),
    ("VT = -50*mV\neqs = EQS + 'VT : volt'\ndef f(model):\n    G.VT = model.VT", -50),
    ("VT = -(pow(1 + 4, (2))*np.power(pow(2, 2), 0.5))*mV\neqs = EQS", -50),
    # What only running it would tell.
    ("VT = 0*mV\nif x:\n    VT = -50*mV\neqs = EQS", None),
    ("VT = 0*mV\nfor VT in values:\n    eqs = EQS", None),
    ("VT = 0*mV\nVT = draw()\neqs = EQS", None),
    ("VT = 0*mV\ndef f(VT):\n    eqs = EQS", None),
    ("eqs = EQS + 'VT : volt'\nG.VT = 0*mV\nH.VT = -50*mV", None),
    ("eqs = EQS + 'VT : volt'\nG.VT = 0*mV\nS = Synapses(G, on_pre='VT += mV')", None),
    ("VT = values[0]*mV\neqs = EQS", None),
    ("VT = 1*mV + 2*ms\neqs = EQS", None),
    ("VT = 0*mV\neqs = EQS + 'VT : volt'", None),
    ("VT = 0*mV\nG = NeuronGroup(1, EQS, namespace=dict(VT=-50*mV))", None)])
def test_a_constant_has_the_value_that_python_would_give_it(dexpeak, row, script, threshold):
    script = script.replace("EQS", f"'''\n    {GATE}\n'''")
    if threshold is None:
        assert "VT is not defined" in dexpeak.refusal("rates", "-", "v=0", stdin=script)
    else:
        assert row(script)["a"] == pytest.approx(exp((-30 - threshold) / 10), rel=1e-15)
    assert row(script, "v=5", "VT=5")["a"] == 1


def test_a_script_is_not_run_but_its_neighbours_are_read(dexpeak, tmp_path):
    (tmp_path / "values.py").write_text("base = -25\nlow = 2*base*mV\nbase = 0")
    (tmp_path / "model.py").write_text(
        f"from values import low as VT\nopen({str(tmp_path / 'ran')!r}, 'w')\neqs = '{GATE}'")
    assert dexpeak.rows("rates", tmp_path / "model.py", "v=-50")[0]["a"] == "1"
    assert not (tmp_path / "ran").exists()


def test_one_model_of_several_is_picked(dexpeak, tmp_path):
    path = tmp_path / "cells.py"
    path.write_text('base = "u = v/mV : 1"\nna = """\nm = exp(u)*exp(0) : 1\n"""\n'
                    'fast = base + na\nslow = base + "m = 2*exp(u) : 1"\n')
    done = dexpeak("rates", path, "v=0", "--format", "csv")
    assert done.stdout.split() == ["v,u,m", "0,0,1"] and "the others are #slow" in done.stderr
    assert dexpeak.rows("rates", f"{path}#slow", "v=0") == [dict(v="0", u="0", m="2")]
    for part in ("na", 2, 3):
        assert dexpeak.rows("rates", f"{path}#{part}", "v=0") == [dict(v="0", m="1")]
    assert "there are #fast, #slow" in dexpeak.refusal("rates", f"{path}#k", "v=0")


@pytest.mark.parametrize("script, words", [
    ("import brian2\nx = 1", "no string of equations"),
    ("x = 1\neqs = '''a = 1 : 1", ":2:7: this string is never closed"),
    ("x = f(1,\neqs = 'a = 1 : 1'", ":1:6: this bracket is never closed"),
    ("x = 1\neqs = '''\n  dm/dt = m^2 : 1'''", ":3:12: found '^'"),
    ("eqs = 'b = 1 : 1\\na = v : 1'", ":1:27: a is in mV"),
    ("e = 'a = 1 : 1'\n" * 257, "limit of 256"),
    ("import x\n" + "x = 1\n" * 20001, "limit of 20000"),
    ("import x\n" + "".join(" " * k + "if x:\n" for k in range(101)), "limit of 100")],
    ids=range(8))
def test_a_bad_script_is_refused_with_its_cause(dexpeak, script, words):
    assert words in dexpeak.refusal("rates", "-", "v=0", stdin=script)


@pytest.mark.parametrize("literal", ["1_000", "1_0.0_1e0_1", ".5_0", "0x1e+1", "0X_f", "0o17",
                                     "0b1_1", "0xffffffffffffffff"])
def test_numbers_are_pythons(row, literal):
    expected = pytest.approx(-30.0 * eval(literal), rel=1e-15)
    assert row(f"y = ({literal})*v/mV : 1")["y"] == expected
    assert row(f"k = {literal}\neqs = 'y = k*v/mV : 1'")["y"] == expected


@pytest.mark.parametrize("literal", ["1__0", "1_", "1._5", "0x", "0b2", "0x1" + 16 * "0"])
def test_other_numbers_are_refused(dexpeak, literal):
    assert ":1:" in dexpeak.refusal("rates", "-", "v=0", stdin=f"y = {literal}*v/mV : 1")


@pytest.mark.parametrize("name, unit, value", [
    ("electron_mass", "kilogram", 9.10938356e-31), ("molar_mass_constant", "gram/mole", 1),
    ("electric_constant", "farad/meter", 8.854187817e-12),
    ("magnetic_constant", "newton/amp**2", 1.2566370614359173e-6),
    ("faraday_constant", "coulomb/mole", 96485.33289)])
def test_a_constant_is_brians_unless_the_script_has_its_own(row, name, unit, value):
    line = f"y = {name}/({unit})*v/mV : 1"
    assert row(line, "v=1")["y"] == pytest.approx(value, rel=1e-15, abs=0)
    assert row(f"from brian2.units.constants import {name}\neqs = '{line}'", "v=1") == \
        row(line, "v=1")
    assert row(f"{name} = 3*{unit}\neqs = '{line}'", "v=1")["y"] == pytest.approx(3)


@pytest.mark.parametrize("text, is_noted", [
    ("y = 10**-3*v/mV : 1", True), ("y = (5 + 5)**(-3)*v/mV : 1", True),
    ("eqs = 'y = 10**-3*v/mV : 1'", True), ("y = 10.**-3*v/mV : 1", False),
    ("y = 1**-1*v/mV/10**3 : 1", False), ("k = 10**-3\neqs = 'y = k*v/mV : 1'", False),
    ("n = 3\neqs = 'y = 10**-n*v/mV : 1'", False)])
def test_a_power_that_brian_takes_as_zero_gets_a_note(dexpeak, row, text, is_noted):
    assert row(text, "v=1000") == dict(y=1)
    assert ("0 in Brian" in dexpeak("rates", "-", "v=0", stdin=text).stderr) == is_noted


def test_the_equations_of_a_synapse_can_be_audited_without_its_event(dexpeak):
    text = "dg/dt = -g/(5*ms) : 1\nblock = (v/mV)/(1 - exp(-v/mV)) : 1\non_pre: g += 1\n"
    done = dexpeak("audit", "-", stdin=text, status=1)
    assert "on_pre is set aside" in done.stderr and "block is 0/0 at v = 0" in done.stdout
