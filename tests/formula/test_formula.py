"""formula, checked by SymPy and by the C compiler."""
import itertools

import pytest
import sympy

NAMES = ("alpha alpha_prime theta_e theta_i alpha_star E I C C_prime C_prime_prime "
         "t_approx").split()
POINT = dict(g_e=0.3, tau_er=4, tau_ed=12, delta_e=1, g_i=0.6, tau_ir=2, tau_id=30, delta_i=3)
RATIOS = dict(P=2, rho_e=3, rho_i=15, beta=0.5)
t = sympy.Symbol("t")


def parsed(dexpeak, name, *more):
    return sympy.sympify(dexpeak("formula", name, "--as", "sympy", *more).stdout, rational=True)


def number(expression, **values):
    exact = {sympy.Symbol(name): sympy.Rational(value) for name, value in values.items()}
    return float(expression.evalf(40, subs=exact))


def vanishes(expression):
    """Identically, before and after each onset."""
    tests = list(expression.atoms(sympy.core.relational.Relational))
    return all(sympy.expand(expression.xreplace(dict(zip(tests, case)))) == 0
               for case in itertools.product([sympy.true, sympy.false], repeat=len(tests)))


@pytest.mark.parametrize("more", [[], ["--ratios"], ["tau_ed=12", "P=2"], [POINT]])
def test_sympy_confirms_the_derivation(dexpeak, more):
    f = {name: parsed(dexpeak, name, *more) for name in NAMES}
    at = {**POINT, **RATIOS, "t": 7}
    [row] = dexpeak.json("wave", POINT, "t=7")["rows"]
    [net] = dexpeak.json(POINT, "--with", "approx")["rows"]
    for function, derivative in (("alpha", "alpha_prime"), ("C", "C_prime"),
                                 ("C_prime", "C_prime_prime")):
        difference = sympy.diff(f[function], t) - f[derivative]
        assert abs(number(difference, **at)) < 1e-16
        assert more or vanishes(difference)
    assert abs(number(f["alpha_prime"].subs(t, f["theta_e"]), **at)) < 1e-16
    assert abs(number(f["alpha"].subs(t, f["theta_e"]) - f["alpha_star"], **at)) < 1e-15
    want = dict(E=row["e"], I=row["i"], C=row["c"], C_prime=row["dc"], C_prime_prime=row["d2c"],
                theta_i=net["theta_i"], t_approx=net["t_approx"])
    assert {name: number(f[name], **at) for name in want} == pytest.approx(want, rel=1e-13)
    if more == ["--ratios"]:
        assert not {"g_i", "tau_ed", "tau_ir", "tau_id"} & set(map(str, f["C"].free_symbols))


def test_the_whole_sympy_derivation_runs(dexpeak):
    script = {}
    exec(dexpeak("formula", "--as", "sympy", "--ratios").stdout, script)
    assert vanishes(sympy.diff(script["C"], t) - script["C_prime"])


def test_the_notebooks_numbers(dexpeak):
    text = dexpeak("formula", "--params", "data/ranges.csv").stdout
    assert ("E = 0.137746930949975*(exp(-0.0790569415042095*t) - exp(-0.365148371670111*t))\n"
            "I = 0.236565186151897*exp(-0.0345032779671177*t) - "
            "1.19517432161688*exp(-0.365148371670111*t)\n") in text
    assert "theta_e = 5.34841395444272\n" in text and "t_peak = delta_i\n" in text


@pytest.mark.parametrize("change", [{}, dict(tau_er=12), dict(tau_er=12.000000000001),
                                    dict(tau_ir=0), dict(tau_ir=9000, tau_id=0.001)])
def test_c_and_sympy_match_the_library_in_the_limits(dexpeak, run_c, change):
    point = {**POINT, **change}
    columns = dict(E="e", I="i", C="c", C_prime="dc", C_prime_prime="d2c")
    declared = "#include <math.h>\n" + "".join(f"double {n} = {x!r};\n" for n, x in point.items())
    for row in dexpeak.json("wave", point, "t=2..8", "--step", 6)["rows"]:
        texts = [dexpeak("formula", name, "--as", "c", *more).stdout
                 for more in ([], [point]) for name in columns]
        want = [row[column] for column in columns.values()]
        assert run_c(declared + f"double t = {row['t']};", texts) == pytest.approx(2 * want, 1e-13)
    assert number(parsed(dexpeak, "C", point), t=8) == pytest.approx(row["c"], rel=1e-13)


def test_every_c_formula_builds_and_matches_sympy(dexpeak, run_c):
    at = {**POINT, "t": 7}
    declared = "#include <math.h>\n" + "".join(f"double {n} = {x!r};\n" for n, x in at.items())
    want = [number(parsed(dexpeak, name), **at) for name in NAMES]
    texts = [dexpeak("formula", name, "--as", "c").stdout for name in NAMES]
    assert run_c(declared, texts) == pytest.approx(want, rel=1e-13)
    whole = dexpeak("formula", "--as", "c").stdout
    assert run_c(whole, ["C(7, 0.3, 4, 12, 1, 0.6, 2, 30, 3)"]) == pytest.approx([want[7]])
    assert run_c(dexpeak("formula", "--as", "c", POINT).stdout, ["C(7)", "t_peak"]) == \
        pytest.approx([want[7], 3])


@pytest.mark.parametrize("change, form", [
    (dict(delta_i=20), "own peak"), ({}, "corner"),
    (dict(g_i=0.05, tau_ir=4, tau_id=12), "logarithm"),
    (dict(g_i=0.05, tau_er=12, tau_ir=12, tau_id=12), "linear"),
    (dict(tau_er=0, tau_ir=0, tau_id=1, delta_i=0.5), "logarithm"),
    (dict(g_i=0.05, tau_er=12, tau_ir=0), "W0("),
    (dict(g_i=0.1, tau_er=12, tau_ir=0, tau_id=3), "W0("),
    (dict(g_i=0.05, tau_er=12, tau_ir=0, tau_id=12), "Lambert"),
    (dict(tau_er=0, tau_ed=40, tau_ir=1, tau_id=1, delta_i=0), "W-1(")])
def test_closed_forms_give_the_peak(dexpeak, change, form):
    point = {**POINT, **change}
    assert form in dexpeak("formula", point).stdout
    [row] = dexpeak.json(point)["rows"]
    assert number(parsed(dexpeak, "t_peak", point)) == pytest.approx(row["t_peak"], rel=1e-13)


def test_what_has_no_formula_says_so(dexpeak):
    assert "no closed form" in dexpeak("formula", {**POINT, "g_i": 0.01}).stdout
    assert "tau_er different" in dexpeak.refusal("formula", "t_approx", "--params",
                                                 "data/ranges.csv")
    assert "did you mean C_prime" in dexpeak.refusal("formula", "Cprime")
    latex = dexpeak("formula", "--as", "latex").stdout
    assert latex.count("{") == latex.count("}") and latex.count("\\left") == latex.count("\\right")


def test_a_conductance_is_zero_before_its_onset(dexpeak):
    job = ("--params", "data/ranges.csv", "t=2")
    assert float(dexpeak("formula", "I", *job).stdout) == 0
    assert float(dexpeak("formula", "C", *job).stdout) == pytest.approx(
        dexpeak.json("wave", *job)["rows"][0]["c"], rel=1e-14)


@pytest.mark.parametrize("change", [{}, dict(delta_e=3, delta_i=1, tau_er=0, tau_ir=30),
                                    dict(g_e=0)])
def test_sympy_and_c_hold_on_both_sides_of_each_onset(dexpeak, run_c, change):
    point = {**POINT, **change}
    columns = dict(E="e", I="i", C="c", C_prime="dc", C_prime_prime="d2c")
    names = [*columns, "alpha", "alpha_prime"]
    shapes = {name: x for name, x in point.items() if not name.startswith("delta")}
    rows = dexpeak.json("wave", point, "t=0..4", "--step", 1)["rows"]
    declared = "#include <math.h>\ndouble t;\n" + "".join(
        f"double {name} = {x!r};\n" for name, x in point.items())
    texts, wanted = [], []
    for given in (point, {name: x for name, x in shapes.items() if name != "g_i"}):
        for name in names:
            formula = parsed(dexpeak, name, given)
            code = dexpeak("formula", name, "--as", "c", given).stdout
            for row in rows:
                if name in columns or row["t"] < point["delta_e"]:
                    want = row[columns[name]] if name in columns else 0
                    at = {sympy.Symbol(n): x for n, x in {**point, "t": row["t"]}.items()}
                    assert float(formula.subs(at)) == pytest.approx(want, abs=1e-13), (name, row)
                    texts.append(f"t = {row['t']}, {code}")
                    wanted.append(want)
    assert run_c(declared, texts) == pytest.approx(wanted, abs=1e-13)


def test_a_given_time_meets_an_onset_that_is_a_symbol(dexpeak):
    formula = parsed(dexpeak, "I", "t=2", "g_i=1", "tau_ir=0", "tau_id=1")
    assert formula.subs("delta_i", 3) == 0
    assert float(formula.subs("delta_i", 1)) == pytest.approx(float(sympy.exp(-1)))


def test_text_and_latex_show_the_onsets(dexpeak):
    assert dexpeak("formula", "C", POINT).stdout.endswith("  # for t >= 3\n")
    assert dexpeak("formula", "C").stdout.endswith("  # for t >= delta_e and t >= delta_i\n")
    assert "#" not in dexpeak("formula", "theta_e").stdout
    assert "# E holds for t >= 1.\n# I holds for t >= 3.\n" in dexpeak("formula", POINT).stdout
    latex = dexpeak("formula", "C", POINT, "--as", "latex").stdout
    assert r"\begin{cases} 0 " in latex and "t < 1 " in latex and "t < 3 " in latex


def test_a_few_values_must_agree_too(dexpeak):
    assert "P is 3" in dexpeak.refusal("formula", "I", "g_e=1", "g_i=2", "P=3")
