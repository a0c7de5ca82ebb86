"""SymPy can go on with a formula, and programs that know only plain symbols still work."""
import copy
import pickle

import pytest
import sympy

import dexpeak


def named(x):
    return {symbol.name: symbol for symbol in x.free_symbols}


def test_sympy_integrates_e():
    e = dexpeak.formula("E", delta_e=0)
    symbols = named(e)
    assert symbols["t"].is_real and all(symbols[x].is_positive for x in ("g_e", "tau_er", "tau_ed"))
    area = sympy.integrate(e, (symbols["t"], 0, sympy.oo))
    assert not area.has(sympy.Integral, sympy.Piecewise)
    assert float(area.subs(dict(g_e=1, tau_er=0.5, tau_ed=5))) == pytest.approx(6.457748325074419)


@pytest.mark.parametrize("name", ["E", "C_prime", "theta_e", "peak"])
def test_plain_symbols_still_serve(name):
    plain = sympy.sympify(dexpeak.formula(name, language="sympy"))
    signed = dexpeak.formula(name)
    assert signed.free_symbols == plain.free_symbols
    values = dict(t=3, g_e=1, tau_er=0.5, tau_ed=5, delta_e=-1, g_i=2, tau_ir=1, tau_id=9,
                  delta_i=0)
    by_symbol = {sympy.Symbol(key): sympy.Float(value) for key, value in values.items()}
    right = pytest.approx(float(plain.subs(values)), rel=1e-13)

    for x in (signed, pickle.loads(pickle.dumps(signed)), copy.deepcopy(signed)):
        assert float(x.subs(values)) == right
    assert float(signed.subs(by_symbol)) == right
    if name != "peak":
        assert float(signed.xreplace(by_symbol)) == right
        assert sympy.lambdify(list(by_symbol), signed, "math")(*values.values()) == right
        slopes = [float(x.diff(sympy.Symbol("tau_ed")).subs(values)) for x in (signed, plain)]
        assert slopes[0] == pytest.approx(slopes[1], rel=1e-12) and slopes[0] != 0


def test_a_sign_removes_no_piece():
    assert dexpeak.formula("E", delta_e=0).subs("t", -1) == 0
    peak = dexpeak.formula("peak", g_e=3, P=(2, 3), tau_er=0, tau_ed=1, tau_ir=(0, 1), tau_id=2)
    assert [peak.subs("tau_ir", x) for x in (0, 1)] == [0, 3]


def test_a_shape_and_its_parameters_may_be_sympys():
    t, a, b = sympy.symbols("t a b", positive=True)
    shape = (1 - sympy.exp(-t / a)) ** 2 * sympy.exp(-t / b)
    area = dexpeak.formula("area", shape=shape)
    assert sympy.simplify(area - sympy.integrate(shape.expand(), (t, 0, sympy.oo))) == 0
    assert sympy.simplify(dexpeak.formula("area", shape=shape, b=2 * a) - area.subs(b, 2 * a)) == 0

    g = dexpeak.formula("g", shape="t*exp(-t/a)")
    assert g == t * sympy.exp(-t / a) and g.subs({"t": 1, sympy.Symbol("a"): 1}) == 1 / sympy.E


def test_equal_symbols_give_the_limit():
    tau = sympy.Symbol("tau", positive=True)
    assert sympy.simplify(dexpeak.formula("theta_e", tau_er=tau, tau_ed=tau, delta_e=0)) == tau
    assert sympy.simplify(dexpeak.formula("area", g_e=1, tau_er=tau, tau_ed=tau)) == sympy.E * tau
    with pytest.raises(dexpeak.Error, match="SymPy symbol"):
        dexpeak.formula("area", tau_er=tau, language="c")
