"""A waveform's formulas, in every language, against mpmath and against the library's numbers."""
import ctypes
import json
import math
import os
import random
import re
import shutil
import subprocess

import mpmath
import pytest
import sympy

import dexpeak as package

mpmath.mp.dps = 60
SEEDS = range(*map(int, os.environ.get("FORMULA_SEEDS", "0:1").split(":")))
SIGMOID = "(1 - exp(-t/a))^2*exp(-t/b)"
MIXED = "w*exp(-t/a) + (1 - w)*exp(-t/b) - exp(-t/r)"
QUOTIENT = "(exp(-t/a) - exp(-t/b))/(a - b)"
AT = dict(t=1.3, s=0.7, omega=0.9, rate=2.0, tau_m=7.0, c_m=3.0)
PULSE = b"""
NEURON { POINT_PROCESS Pulse  NONSPECIFIC_CURRENT i }
PARAMETER { alpha = 2 (/ms)  beta = 0.3 (/ms)  tau = 3 (ms)  D = 1 (ms) }
ASSIGNED { v (mV)  i (nA)  T }
STATE { r  g (uS) }
INITIAL { r = 0  g = 0  T = 0 }
BREAKPOINT {
    SOLVE move METHOD derivimplicit
    i = g*v
}
DERIVATIVE move {
    r' = alpha*T*(1 - r) - beta*r
    g' = (r - g)/tau
}
NET_RECEIVE(weight) {
    if (flag == 0) {
        T = 1
        net_send(D, 1)
    } else {
        T = 0
    }
}
"""


def chain(count):
    """Each stage relaxes towards the one before."""
    lines = [f"dx{k}/dt = ({f'x{k - 1}' if k else 0} - x{k})/tau{k} : 1\ntau{k} : second\n"
             for k in range(count)]
    return ("".join(lines) + "x0 += 1\n").encode()


def chain_step(taus, dt):
    a = mpmath.zeros(len(taus))
    for k, tau in enumerate(taus):
        a[k, k] = -1 / mpmath.mpf(tau)
        if k:
            a[k, k - 1] = 1 / mpmath.mpf(tau)
    with mpmath.workdps(150):
        return mpmath.expm(a * dt)


def compiled(folder, source):
    path = folder / f"emitted{len(list(folder.iterdir()))}.c"
    path.write_text(source)
    subprocess.run(["cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared",
                    "-fPIC", path, "-o", path.with_suffix(".so"), "-lm"], check=True)
    return ctypes.CDLL(str(path.with_suffix(".so")))


def c_functions(folder, **source):
    """Calls a function of the whole source file, with its arguments by name."""
    text = package.formula(language="c", **source)
    library = compiled(folder, text)

    def call(name, *arrays, **values):
        arguments = re.search(rf"\b{name}\((.*)\)\n{{", text)[1]
        function = getattr(library, name)
        function.restype = ctypes.c_double
        return function(*arrays, *(ctypes.c_double(values[argument]) for argument in
                                   re.findall(r"double (\w+)(?=,|$)", arguments)))
    return call


def value_of(text, values):
    """Of text or SymPy, at 60 digits."""
    x = sympy.sympify(text.split("#")[0].replace("abs", "Abs"),
                      {name: sympy.Symbol(name) for name in values}, rational=True)
    return x.xreplace({sympy.Symbol(name): sympy.Float(value, 120)
                       for name, value in values.items()}).evalf(60)


def by_definition(g, corners=()):
    """Each formula by quadrature."""
    def integral(f, end=mpmath.inf):
        return mpmath.quad(f, [x for x in sorted({0, 4, 30, *corners}) if x < end] + [end])

    t, s, omega, rate, tau_m, c_m = AT.values()
    with mpmath.workdps(18):
        waves = mpmath.quad(lambda u: g(u) * mpmath.expj(-omega * u),
                            sorted({*range(0, 200, 8), *corners}), method="gauss-legendre")
        return dict(g=g(t), area=integral(g), mean=rate * integral(g),
                    laplace=integral(lambda u: g(u) * mpmath.exp(-s * u)),
                    autocovariance=rate * integral(lambda u: g(u) * g(u + s)),
                    spectrum=rate * abs(waves) ** 2,
                    psp=integral(lambda u: g(u) * mpmath.exp((u - t) / tau_m), t) / c_m)


def function_of(shape, values):
    x = sympy.sympify(shape, rational=True).subs({k: sympy.Rational(v) for k, v in values.items()})
    g = sympy.lambdify(sympy.Symbol("t"), x, "mpmath")

    def precisely(t):
        with mpmath.workdps(60):
            return g(mpmath.mpf(t))
    return precisely


@pytest.mark.parametrize("shape, values", [
    (SIGMOID, dict(a=0.5, b=5)), (MIXED, dict(w=0.7, a=3, b=5, r=0.4)), (QUOTIENT, dict(a=2, b=3)),
    ("t^2*exp(-t/a) + w*t*exp(-t/b)", dict(a=1.5, b=2, w=0.25))])
def test_every_language_gives_each_integral(shape, values, tmp_path):
    in_c = c_functions(tmp_path, shape=shape)
    for name, right in by_definition(function_of(shape, values)).items():
        found = [in_c(name, **values, **AT)]
        for language in ("text", "sympy"):
            found += [value_of(package.formula(name, shape=shape, language=language),
                               {**values, **AT}),
                      value_of(package.formula(name, shape=shape, language=language, **values), AT)]
        assert list(map(float, found)) == pytest.approx([float(right)] * 5, rel=1e-12), name


@pytest.mark.parametrize("gap", [0, 2e-16, 1e-12, 1e-7, 1e-3])
def test_c_holds_where_time_constants_meet(gap, tmp_path):
    """The reference is the familiar form at 120 digits, a hair away from equality."""
    for shape in (QUOTIENT, MIXED)[:2 if gap else 1]:
        values = dict(AT, a=7.0, b=7 * (1 + gap), r=7 * (1 - 2 * gap), w=0.7,
                      tau_m=7 * (1 + 3 * gap))
        near = {name: sympy.Float(x, 120) + k * sympy.Float("1e-30", 120)
                for k, (name, x) in enumerate(values.items())}
        in_c = c_functions(tmp_path, shape=shape)
        for name in "g area laplace autocovariance spectrum psp".split():
            right = value_of(package.formula(name, shape=shape, language="sympy"), near)
            assert in_c(name, **values) == pytest.approx(float(right), rel=1e-13, abs=0), name


def test_equal_values_give_the_limit_and_symbols_their_condition(dexpeak):
    assert dexpeak("formula", "g", "--shape", QUOTIENT, "a=2", "b=2").stdout.startswith(
        "t*exp(-t/2)/4 ")
    assert re.search("# for t >= 0 and [ab] != [ab]",
                     package.formula("g", shape=QUOTIENT, language="text"))
    assert "distinct tau0, tau1, tau2" in package.formula("g", model=chain(3), language="text")
    assert package.formula("area", tau_rise=2, tau_decay=2) == 2 * sympy.E
    assert package.formula("area", tau_rise=0, tau_decay=2) == 2


def test_campbells_theorem_for_the_double_exponential():
    def number(name, **more):
        return float(package.formula(name, tau_er=0.5, tau_ed=5, g_e=1, rate="1 kHz", **more))

    assert package.formula("mean", tau_rise=0, tau_decay=5, rate=2) == 10
    assert number("mean") == pytest.approx(6.45774832507, rel=1e-11)
    assert number("autocovariance", s=0) == pytest.approx(3.79113758455, rel=1e-11)
    assert number("autocovariance", s=-5) == pytest.approx(1.54962707141, rel=1e-11)
    assert number("spectrum", omega=0.2 * math.pi) == pytest.approx(1.868682274**2, rel=1e-9)


def seeded_taus(rng, count):
    taus = [10 ** rng.uniform(-1, 1.5)]
    while len(taus) < count:
        near = rng.choice(taus)
        taus.append(rng.choice([near, math.nextafter(near, 99), taus[0] * 1e6, taus[0] * 1e-6,
                                near * (1 + 10 ** rng.uniform(-15, -1))]))
    rng.shuffle(taus)
    return taus


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("count", [2, 3, 5, 8])
def test_each_entry_of_a_propagator_is_within_1e_13_of_itself(count, seed, tmp_path):
    rng, in_c, worst = random.Random(seed), c_functions(tmp_path, model=chain(count)), 0
    for trial in range(6):
        taus, dt = seeded_taus(rng, count), rng.choice([0.01, 0.1, 1])
        values = dict({f"tau{k}": tau for k, tau in enumerate(taus)}, dt=dt)
        emitted = (ctypes.c_double * count**2)()
        in_c("propagator", emitted, **values)
        matrices = [list(emitted)]
        if trial == 0:
            matrices.append(sum(package.formula("propagator", model=chain(count), language="json",
                                                **values)["matrix"], []))
        right = sum(chain_step(taus, dt).tolist(), [])
        worst = max(worst, *(abs(x - y) / max(abs(y), 1e-290)
                             for found in matrices for x, y in zip(found, right)))
    print(f"worst relative error: {float(worst):.2g}")
    assert worst < 1e-13


@pytest.mark.parametrize("decay, rise, right", [(10.1, 9.9, 2.0000993423745237e-06),
                                                (10.001, 9.999, 1.9802976971362083e-06),
                                                (10, 10, 1.9800996674983362e-06)])
def test_two_stages_into_a_membrane(dexpeak, tmp_path, decay, rise, right):
    path = tmp_path / "chain.eqs"
    path.write_text("dx/dt = -x/tau_d : 1\ndg/dt = (x - g)/tau_r : 1\n"
                    "du/dt = -u/(10*ms) + g/(250*ms) : 1\ntau_d : second\ntau_r : second\nx += 1\n")
    step = json.loads(dexpeak("formula", "propagator", "--params", f"{path}#u", "dt=0.1",
                              f"tau_d={decay}", f"tau_r={rise}", "--format", "json").stdout)
    emitted = (ctypes.c_double * 9)()
    c_functions(tmp_path, model=f"{path}#u")("propagator", emitted, dt=0.1, tau_d=decay, tau_r=rise)
    assert step["states"] == ["x", "g", "u"]
    assert [step["matrix"][2][0], emitted[6]] == pytest.approx([right] * 2, rel=2e-15, abs=0)


def response_of(equations, values, time):
    """g from the list that SymPy gets, by mpmath's matrix exponential."""
    t = sympy.Symbol("t")
    equations = [one.subs(values) for one in sympy.sympify(equations)]
    count = len(equations) // 2
    states = [one.lhs.expr for one in equations[:count]]
    a = sympy.Matrix([one.rhs for one in equations[:count]]).jacobian(states)
    x = mpmath.expm(mpmath.matrix(a.evalf(40).tolist()) * time) * mpmath.matrix(
        [one.rhs.evalf(40) for one in equations[-count:]])
    assert not a.has(t)
    return count, equations[count].rhs.subs(dict(zip(states, x)))


@pytest.mark.parametrize("seed", [3 * seed + k for seed in SEEDS for k in range(3)])
def test_equations_to_closed_form_to_equations_keeps_the_waveform(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 5)
    rates = [rng.choice(["a", "b", "c", "(2*ms)"]) for _ in range(count)]
    lines = [f"dx{k}/dt = (" + "".join(f"{rng.choice([1, 2, 0.5])}*x{j} + " for j in range(k)
                                       if j == k - 1 or rng.random() < 0.4)
             + f"0 - x{k})/{rate} : 1\n" for k, rate in enumerate(rates)]
    model = ("".join(lines) + "a : second\nb : second\nc : second\nx0 += 1\n").encode()
    values = {name: x for name, x in dict(a=0.7, b=3.0, c=11.0).items() if name in rates}

    shape = package.formula("g", model=model, language="text").split("#")[0]
    order, again = response_of(package.formula("ode", shape=shape, language="sympy"), values, 1.5)
    _, first = response_of(package.formula("ode", model=model, language="sympy"), values, 1.5)
    assert order <= count and float(again) == pytest.approx(float(first), rel=1e-12)

    measured = package.kernel(model=model, **values)
    assert float(value_of(shape, dict(values, t=float(measured.t_peak)))) == pytest.approx(
        float(measured.height), rel=1e-12)


def test_a_shape_gets_the_fewest_states_and_its_c_steps_them(tmp_path):
    assert len(package.formula("propagator", shape=MIXED, language="json", w=1)["states"]) == 2
    in_c, values = c_functions(tmp_path, shape=MIXED), dict(w=0.7, a=3, b=40, r=0.4)
    state, slope, step = ((ctypes.c_double * n)() for n in (3, 3, 9))
    in_c("ode_event", state, **values)
    in_c("propagator", step, dt=1.3, **values)
    state[:] = [sum(step[3 * i + j] * state[j] for j in range(3)) for i in range(3)]
    in_c("ode", slope, state, **values)
    g = function_of(MIXED, values)
    assert in_c("ode_output", state, **values) == pytest.approx(float(g(1.3)), rel=1e-14)
    assert in_c("ode_output", slope, **values) == pytest.approx(
        float(mpmath.diff(g, 1.3, h=1e-20)), rel=1e-12)


@pytest.mark.filterwarnings("ignore")
def test_a_pulse_of_transmitter(tmp_path):
    def g(t):
        during, after = min(t, 1), max(t - 1, 0)
        level, fast, slow = 2 / 2.3, 2.3, 1 / 3
        r = level * (1 - mpmath.exp(-fast * during))
        x = level * (1 - (fast * mpmath.exp(-slow * during) - slow * mpmath.exp(-fast * during))
                     / (fast - slow))
        return x * mpmath.exp(-slow * after) + r * slow / (slow - 0.3) * (
            mpmath.exp(-0.3 * after) - mpmath.exp(-slow * after))

    values = dict(AT, alpha=2, beta=0.3, tau=3, D=1)
    in_c, right = c_functions(tmp_path, model=PULSE), by_definition(g, [1])
    del right["autocovariance"]
    for name in right:
        found = value_of(package.formula(name, model=PULSE, language="sympy"), values)
        assert [float(found), in_c(name, **values)] == pytest.approx(
            [float(right[name])] * 2, rel=1e-11)
    assert in_c("spectrum", **dict(values, omega=0)) == pytest.approx(2 * float(right["area"])**2)
    with pytest.raises(package.Error, match="pulse"):
        package.kernel(model=PULSE, language="nmodl")


def test_feedback_gets_numbers(tmp_path):
    (tmp_path / "loop.eqs").write_text(
        "dx/dt = (g - 3*x)/ms : 1\ndg/dt = (x - g)/ms : 1\nx += 1\n")
    model = f"{tmp_path}/loop.eqs#g"
    right = mpmath.expm(mpmath.matrix([[-3, 1], [1, -1]]))
    with pytest.warns(Warning, match="numbers"):
        assert float(package.formula("g", model=model, t=1)) == pytest.approx(
            float(right[1, 0]), rel=1e-13)
    step = package.formula("propagator", model=model, dt=1, language="json")
    assert step["matrix"][0][1] == pytest.approx(float(right[0, 1]), rel=1e-15)


def test_the_net_conductance_of_two_shapes():
    pair = dict(exc_shape="0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)",
                inh_shape="(1-exp(-2*t))^2*exp(-t/5)", g_e=1, P=1.5, delta_e=0, delta_i=0.5)
    net, slope, bend = (package.formula(name, **pair) for name in ("C", "C_prime", "C_prime_prime"))
    for t, right in ((0.539762038699196, 0.85819441558486), (2.36372790199073, -0.632071839182646)):
        assert float(net.subs("t", t)) == pytest.approx(right, rel=1e-13)
        assert float(slope.subs("t", t)) == pytest.approx(0, abs=1e-12)
        assert float(bend.subs("t", t)) == pytest.approx(
            float(slope.subs("t", t + 1e-6) - slope.subs("t", t - 1e-6)) / 2e-6, rel=1e-7)
    both = package.formula("C", exc_shape="exp(-t/a)", inh_shape="t*exp(-t/a)", **{"exc.a": 2})
    assert {str(x) for x in both.free_symbols} == {"t", "g_e", "g_i", "delta_e", "delta_i",
                                                   "inh_a", "height_i"}


@pytest.mark.parametrize("words, message", [
    ("peak --exc-shape exp(-t)", "no formula for peak"), ("E --shape exp(-t)", "no formula 'E'"),
    ("area --shape exp(t/a)", "grows"), ("area --shape exp(-t*k) k=0", "does not decay"),
    ("g --shape exp(-t/a) a=0", "time constant is 0"),
    ("g --shape exp(-t/a) a=1..2", "single value"),
    ("g --shape exp(-t)/(a-1) a=1", "divides by zero"), ("psp tau_m=0", "must be positive"),
    ("laplace --shape exp(-t) s=-1", "exists only"), ("g --shape exp(-t/a) --diff a", "only for"),
    ("area tau_rise=1 tau_ed=2", "do not go"), ("area rho_e=2", "no parameter 'rho_e'")])
def test_refusals(dexpeak, words, message):
    assert message in dexpeak("formula", *words.split(), status=2).stderr


def test_a_parameter_may_have_any_name():
    with pytest.warns(Warning, match="rate_"):
        mean = package.formula("mean", shape="S*exp(-rate*t) + gamma*exp(-t/beta)", rate_=2)
    assert mean.subs(dict(S=3, rate=4, gamma=1, beta=5)) == sympy.Rational(23, 2)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_fits_the_page(tmp_path):
    body = "".join(package.formula(language="latex", **source) for source in (
        dict(shape=SIGMOID), dict(shape=MIXED), dict(model=chain(4)), dict(exc_shape=SIGMOID)))
    (tmp_path / "page.tex").write_text("\\documentclass{article}\\usepackage{amsmath}\n"
                                       f"\\begin{{document}}\n{body}\\end{{document}}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert not re.findall("Overfull .hbox.*", done.stdout)
