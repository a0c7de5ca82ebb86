"""The net peak as a formula and the derivatives, against the solver, SymPy and the C compiler."""
import collections
import math
import random

import mpmath
import pytest
import sympy

PAIR = "g_e tau_er tau_ed delta_e g_i tau_ir tau_id delta_i".split()
KINETICS = dict(tau_er=7, tau_ed=16, tau_ir=13, tau_id=27)
LAW = dict(delta_min=2.54, delay_m=18.15, delay_k=1.43)
POINT = dict(g_e=0.3, tau_er=4, tau_ed=12, delta_e=1, g_i=0.6, tau_ir=2, tau_id=30, delta_i=3)
RANGES = ("--params", "data/ranges.csv")


def parsed(dexpeak, name, *more):
    return sympy.sympify(dexpeak("formula", name, "--as", "sympy", *more).stdout)


def function_of(expression):
    """Takes a dictionary of values."""
    symbols = list(expression.free_symbols)
    compiled = sympy.lambdify(symbols, expression, "mpmath")
    return lambda values: compiled(*(mpmath.mpf(values[symbol.name]) for symbol in symbols))


def pieces_of(formula):
    """For a set: the number of the piece that applies, and its value."""
    pairs = formula.args if isinstance(formula, sympy.Piecewise) else [(formula, sympy.true)]
    pieces = [(function_of(value), function_of(test)) for value, test in pairs]
    return lambda row: next((k, float(mpmath.re(value(row))))
                            for k, (value, test) in enumerate(pieces) if test(row))


def solved(dexpeak, sets, *more):
    table = "\n".join([",".join(PAIR)] + [",".join(repr(x[p]) for p in PAIR) for x in sets])
    return dexpeak.json("--params", "-", *more, stdin=table)["rows"]


def seeded_sets(count, fixed):
    draw = random.Random(1)
    for _ in range(count):
        spread = [math.exp(draw.uniform(-1.5, 1.5)) for _ in range(6)]
        yield {"g_e": spread[0], "tau_er": spread[1], "tau_ed": 5 * spread[2],
               "g_i": spread[3] ** 2, "tau_ir": spread[4], "tau_id": 5 * spread[5],
               "delta_e": draw.uniform(-1, 1), "delta_i": draw.uniform(-2, 4), **fixed}


def is_rebound(row, value):
    return row["peak_kind"] in ("stationary", "edge") and row["peak"] > value * (1 + 1e-9)


@pytest.mark.parametrize("fixed, window, count, is_exact", [
    ({}, [], 3, False),
    ({}, ["t=1.5..2.5"], 5, False),
    (dict(tau_er=0), [], 3, False),
    (dict(tau_ed=0), ["t=0..2"], 4, False),
    (dict(tau_ir=0), [], 3, False),
    (dict(tau_er=1, tau_ed=3, tau_ir=1.5, tau_id=3), [], 3, True),
    (dict(tau_er=1, tau_ed=6, tau_ir=6, tau_id=1), [], 4, True),
    (dict(tau_er=2, tau_ed=2, tau_ir=2, tau_id=2), [], 4, True),
    (dict(tau_er=0, tau_id=0), [], 4, True),
    (dict(tau_er=2, tau_ed=2, tau_ir=0), [], 4, True),
    (dict(tau_er=2, tau_ed=2, tau_ir=0, tau_id=2), [], 3, True),
    (dict(tau_er=0, tau_ir=2, tau_id=2), [], 4, True)])
def test_each_piece_and_its_slope_agree_with_the_solver(dexpeak, fixed, window, count, is_exact):
    """Only a formula with the caution may miss a rebound, and only at the piece of an onset."""
    done = dexpeak("formula", "peak", "--as", "sympy", fixed, *window)
    assert ("rebound is not covered" in done.stderr) != is_exact
    peak = pieces_of(sympy.sympify(done.stdout))
    slopes = {name: pieces_of(parsed(dexpeak, "peak", "--diff", name, fixed, *window))
              for name in ("delta_i", "tau_er" if fixed.get("tau_er") else "g_e")}

    seen = collections.Counter()
    for row in solved(dexpeak, seeded_sets(150, fixed), *window, "--with", "gradient"):
        if row["peak_kind"] == "none":
            row["t_peak"] = max(row["delta_e"], row["delta_i"]) + 1
        piece, value = peak(row)
        if row["peak_kind"] == "none" and "t_peak" in done.stdout:
            assert piece == count - 1
        elif is_exact or piece != count - 2 or not is_rebound(row, value):
            assert value == pytest.approx(row["peak"], rel=1e-9, abs=1e-14), row
            for name, slope in slopes.items():
                assert slope(row)[1] == pytest.approx(row["d_peak_d_" + name], abs=1e-9), row
            seen[piece] += 1
    assert sorted(seen) == list(range(count))


def test_the_conditions_are_where_the_kind_changes(dexpeak):
    shapes = dict(g_e=1, tau_er=2, tau_ed=10, delta_e=0, tau_ir=3, tau_id=30)
    ratio = float(dexpeak("formula", "P_onset", shapes, "delta_i=1").stdout)
    theta = float(dexpeak("formula", "theta_e", shapes).stdout)
    assert "decides nothing" in dexpeak("formula", "P_onset", shapes, "delta_i=9").stderr
    assert ratio == pytest.approx(0.923839875208995, rel=1e-15)

    sets = [dict(shapes, g_i=ratio * factor, delta_i=1) for factor in (1 - 1e-9, 1 + 1e-9)]
    sets += [dict(shapes, g_i=1, delta_i=theta * factor) for factor in (1 - 1e-9, 1 + 1e-9)]
    peak, rows = pieces_of(parsed(dexpeak, "C_star")), solved(dexpeak, sets)
    assert [row["peak_kind"] for row in rows] == ["stationary", "onset", "onset", "unopposed"]
    assert [peak(row)[0] for row in rows] == [2, 1, 1, 0]


def test_the_papers_sublinearity(dexpeak):
    model = (KINETICS, "P=2", LAW)
    curve, slope = parsed(dexpeak, "peak", *model), parsed(dexpeak, "peak", "--diff", "g_e", *model)
    for g_e, want in ((1, (0.934368341337307, 0.665767773316300)),
                      (2, (1.35165062006156, 0.316967105473381))):
        printed = [float(dexpeak("formula", "peak", *diff, *model, f"g_e={g_e}").stdout)
                   for diff in ([], ["--diff", "g_e"])]
        assert tuple(printed) == want
        assert [float(f.subs("g_e", g_e)) for f in (curve, slope)] == pytest.approx(want, 1e-14)
    assert float(dexpeak("formula", "peak", "--diff", "g_e", *model, "g_e=0").stdout) == 1


def test_a_whole_set_gets_the_solvers_piece(dexpeak):
    rebound = dict(g_e=1, tau_er=5, tau_ed=50, delta_e=0, g_i=1, tau_ir=0.1, tau_id=1, delta_i=1)
    jump = dict(POINT, tau_er=0, delta_e=4, g_i=0.1)
    for point, window in ((rebound, []), (jump, []), (POINT, []), (POINT, ["t=0..2"]),
                          (dict(POINT, g_i=0.01), ["t=20..30"]), (dict(POINT, delta_i=20), [])):
        [row] = dexpeak.json(point, *window, "--with", "gradient")["rows"]
        assert float(dexpeak("formula", "peak", point, *window).stdout) == \
            pytest.approx(row["peak"], rel=1e-14)
        for name in ("tau_ed", "delta_e", "g_i", "delta_i"):
            assert float(dexpeak("formula", "peak", "--diff", name, point, *window).stdout) == \
                pytest.approx(row["d_peak_d_" + name], abs=1e-13)

    earlier, later = solved(dexpeak, [dict(rebound, tau_ed=50 + step) for step in (-1e-3, 1e-3)])
    assert float(dexpeak("formula", "t_peak", "--diff", "tau_ed", rebound).stdout) == \
        pytest.approx((later["t_peak"] - earlier["t_peak"]) / 2e-3, rel=1e-6)


@pytest.mark.parametrize("name, parameter, given", [
    ("alpha_star", "tau_ed", []), ("theta_i", "tau_ir", []), ("C", "tau_er", []),
    ("C_prime", "delta_i", []), ("C", "t", []), ("t_approx", "tau_id", []),
    ("P_onset", "tau_ir", []), ("I", "tau_er", ["--ratios"]), ("E", "rho_e", ["--ratios"]),
    ("P_onset", "beta", ["--ratios"]), ("C", "g_e", ["P=2", LAW]), ("I", "tau_id", ["rho_i=15"]),
    ("I", "delay_k", ["delta_min=1"]), ("C_prime_prime", "tau_er", ["beta=0.5", "rho_e=3"])])
def test_sympy_confirms_each_derivative(dexpeak, name, parameter, given):
    at = {**POINT, **LAW, "P": 2, "rho_e": 3, "rho_i": 15, "beta": 0.5, "t": 25}
    plain, slope = parsed(dexpeak, name, *given), parsed(dexpeak, name, "--diff", parameter, *given)
    if parameter == "tau_id" and given:
        # It follows from tau_ir here, so tau_ir is what is held.
        plain = parsed(dexpeak, name)
    want = function_of(sympy.diff(plain, sympy.Symbol(parameter)))(at)
    assert want != 0 and function_of(slope)(at) == pytest.approx(want, rel=1e-11)


def test_a_derivative_at_equal_time_constants(dexpeak):
    exact = sympy.diff(parsed(dexpeak, "E"), "tau_er")
    with mpmath.workdps(80):
        want = function_of(exact)({**POINT, "tau_er": 12 + mpmath.mpf(10) ** -20, "t": 7})
    got = dexpeak("formula", "E", "--diff", "tau_er", {**POINT, "tau_er": 12}, "t=7").stdout
    assert float(got) == pytest.approx(float(want), rel=1e-14)
    assert "infinite" in dexpeak.refusal("formula", "E", "--diff", "tau_er", "tau_er=0")


@pytest.mark.parametrize("table, count", [
    (RANGES, 2), ((*RANGES, "--ratios"), 2), ((*RANGES, "delta_i=12..20"), 1),
    ((KINETICS, "g_e=0.1..3", "P=2", LAW), 2),
    ("g_e=1 P=0.05..0.5 tau_er=1..2 rho_e=4 beta=1 rho_i=4 delta_i=-1..5 t=-2..99".split(), 3)])
def test_what_is_left_for_a_table_is_proved_and_holds(dexpeak, table, count):
    assert "This formula is proved for every set" in dexpeak("formula", "peak", *table).stdout
    peak, seen = pieces_of(parsed(dexpeak, "peak", *table)), set()
    rows = dexpeak.rows(*(word for word in table if word != "--ratios"), "--samples", 100)
    for row in ({name: float(row[name]) for name in [*PAIR, "peak"]} for row in rows):
        piece, value = peak(dict(
            row, P=row["g_i"] / row["g_e"], rho_e=row["tau_ed"] / row["tau_er"]))
        assert value == pytest.approx(row["peak"], rel=1e-11)
        seen.add(piece)
    assert seen == set(range(count))


def test_a_table_claims_no_more_than_is_proved(dexpeak):
    text = dexpeak("formula", "peak", "--params", "data/box.csv").stdout
    assert "t_peak solves" in text and "rebound is not covered" in text
    assert "This formula is proved" not in text

    assert "==" not in text
    to_zero = ("formula", "peak", "--params", "data/box.csv", "tau_er=0..1")
    assert dexpeak(*to_zero).stdout.startswith("if tau_er == 0:")
    assert "with tau_er above 0" in dexpeak(*to_zero, "--diff", "tau_er").stdout

    hurried = dexpeak("formula", "peak", *RANGES, "--seconds", 1e-9, status=1).stdout
    assert "t_peak solves" in hurried and "undecided" in hurried


def test_the_c_code_gives_the_peak_and_its_slope(dexpeak, run_c):
    rows = solved(dexpeak, seeded_sets(30, {}), "--with", "gradient")
    rows = [row for row in rows if row["peak_kind"] in ("unopposed", "onset")]
    rows += solved(dexpeak, [dict(POINT, tau_er=12), dict(POINT, tau_ir=0), dict(POINT, g_i=0.01)])
    arguments = [", ".join(repr(row[p]) for p in PAIR) for row in rows]
    signature = ", ".join("double " + p for p in PAIR)

    source = dexpeak("formula", "--as", "c").stdout
    for name, diff in (("bare", []), ("slope", ["--diff", "tau_er"])):
        body = dexpeak("formula", "peak", "--as", "c", *diff).stdout
        source += f"double {name}({signature}) {{ return {body}; }}\n"
    calls = [f"{name}({text})" for name in ("peak", "bare") for text in arguments]
    want = 2 * ([row["peak"] for row in rows[:-1]] + [math.nan])
    calls += [f"slope({text})" for text in arguments[:-3]]
    want += [row["d_peak_d_tau_er"] for row in rows[:-3]]
    assert run_c(source, calls) == pytest.approx(want, abs=1e-11, nan_ok=True)


def test_like_terms_are_collected(dexpeak):
    for name in ("C", "C_prime", "C_prime_prime"):
        text = dexpeak("formula", name, *RANGES).stdout
        assert text.count("exp(-0.365") == 1 and text.count("(") == text.count("exp(") == 3
    assert dexpeak("formula", "C", dict(POINT, tau_ir=4, tau_id=12)).stdout.count("exp(") == 2


def test_what_cannot_be_differentiated_is_refused(dexpeak):
    assert "tau_er, tau_ed" in dexpeak.refusal("formula", "C", "--diff", "tau")
    assert "name it" in dexpeak.refusal("formula", "--diff", "g_e")
    assert "no delay law" in dexpeak.refusal("formula", "peak", "--diff", "delay_k", *RANGES)
    assert "both given" in dexpeak.refusal("formula", "I", "delta_i=1", "delay_k=1")
