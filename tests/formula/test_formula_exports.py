"""Seeded requests for formulas, whose exports are compiled or given to SymPy, and evaluated.

The values are few and round, so that ties, limits and the corners of tables are common. The peak's
reference is the solver, and that of the other formulas is the model's definition in mpmath.
FORMULA_SEEDS=FIRST:LAST runs other seeds.
"""
import itertools
import math
import os
import random
import re
import subprocess
from dataclasses import dataclass

import mpmath
import pytest
import sympy

SEEDS = range(*map(int, os.environ.get("FORMULA_SEEDS", "0:1").split(":")))
PAIR = "g_e tau_er tau_ed delta_e g_i tau_ir tau_id delta_i".split()
RATIOS = dict(P=("g_i", "g_e"), rho_e=("tau_ed", "tau_er"), beta=("tau_ir", "tau_er"),
              rho_i=("tau_id", "tau_ir"))
LAW = ["delta_min", "delay_m", "delay_k"]
SYMBOLS = [*PAIR, *RATIOS, *LAW, "t"]
CHOICES = dict(g_e=[0, 1, 1, 2, 3], g_i=[0, 0.25, 1, 1, 2], P=[0, 0.25, 0.5, 1, 2],
               tau_er=[0, 0, 1, 2, 2, 5], tau_ed=[0, 1, 2, 2, 5, 5], tau_ir=[0, 0, 1, 2, 2, 5],
               tau_id=[0, 1, 2, 2, 5, 20], rho_e=[0.5, 1, 1, 4], rho_i=[0.5, 1, 1, 4],
               beta=[0.5, 1, 1, 2], delta_e=[0, 0, 0, 1, 2], delta_i=[0, 0, 1, 2, 3],
               delta_min=[0, 1], delay_m=[0, 2], delay_k=[0, 1], t=[0, 1, 2, 3, 7])
WINDOWS = [None, None, None, (0, 2), (1, 3), (2, 50), (0, 50), (3, 4), (-1, 1)]
NAMES = ("alpha alpha_prime theta_e theta_i alpha_star alpha_star_i E I C C_prime C_prime_prime "
         "t_approx P_onset").split()
NO_CLOSED_FORM = -999.0

# Bisection of w e^w = x, so that the test does not link the library.
LAMBERT = """#include <math.h>
static inline double bisect(double x, double outer)
{
    double inner = -1;
    for (int k = 0; k < 99; k++) {
        double w = (inner + outer)/2;
        *(w*exp(w) < x ? &inner : &outer) = w;
    }
    return x >= -exp(-1) && (x < 0 || outer > -1) ? inner : NAN;
}
#define dexpeak_lambert_w0(x) bisect(x, 700)
#define dexpeak_lambert_wm1(x) bisect(x, -700)
"""


def completed(free):
    """All parameters, from a choice of independent ones."""
    x = dict(free)
    for ratio, (top, bottom) in RATIOS.items():
        if ratio in free:
            x[top] = x[ratio] * x[bottom]
    if "delay_k" in free:
        exp = mpmath.exp if isinstance(x["g_e"], mpmath.mpf) else math.exp
        x["delta_i"] = x["delta_min"] + x["delay_m"] * exp(-x["delay_k"] * x["g_e"])
    return x


def is_valid(free):
    x = completed(free)
    return x["tau_er"] + x["tau_ed"] > 0 and x["tau_ir"] + x["tau_id"] > 0


@dataclass
class Request:
    name: str
    words: list
    window: list
    diff: str
    points: list  # the independent parameters of each set at which the formula is evaluated


def restated(draw, words, x, is_table):
    """The same sets, with a ratio's numerator given beside its denominator or in place of it."""
    ratio = draw.choice(["P", "rho_e", "rho_i"])
    top, bottom = RATIOS[ratio]
    if is_table:
        return words + [f"{top}=0..999"] * (ratio in x and ratio == "P")
    if x.get(ratio) and {f"{p}={x[p]}" for p in (ratio, bottom)} <= set(words):
        return [f"{top}={x[top]}" if word.startswith(bottom) else word for word in words]
    return words


def draw_request(draw, name, is_table):
    uses_ratios = draw.random() < 0.15
    ratios = [ratio for ratio in RATIOS if uses_ratios or draw.random() < 0.2]
    law = LAW if draw.random() < 0.15 else []
    tied = [RATIOS[ratio][0] for ratio in ratios] + ["delta_i"] * bool(law)
    free = [p for p in [*PAIR, *ratios, *law, "t"] if p not in tied]
    base = {p: draw.choice(CHOICES[p]) for p in free}

    # Onsets default to 0 once the rest is given, and a ratio or the law counts only if it is given.
    if is_table:
        varied = draw.sample(free[:-1], draw.randint(1, 3))
    else:
        share = draw.choice([0, 0.2, 0.5, 1])
        fixed = ["delta_e", "delta_min"] * bool(law) + ratios * (not uses_ratios)
        varied = [p for p in free if p not in fixed and draw.random() < share]
        if all(p.startswith("del") or p == "t" for p in varied):
            varied = [p for p in varied if p not in ("delta_e", "delta_i")]
    words = [f"{p}={base[p]}" for p in free if p not in varied and (p, name) != ("t", "peak")]

    if is_table:
        ends = {p: sorted(draw.sample(sorted(set(CHOICES[p])), 2)) for p in varied}
        words += [f"{p}={lo}..{hi}" for p, (lo, hi) in ends.items()]
        grid = itertools.product(*[(lo, (lo + hi) / 2, hi) for lo, hi in ends.values()])
    else:
        grid = sorted({tuple(draw.choice(CHOICES[p]) for p in varied) for _ in range(12)})
    points = [x for x in ({**base, **dict(zip(varied, row))} for row in grid) if is_valid(x)]

    diff = draw.choice(free) if draw.random() < 0.35 else ""
    window = draw.choice(WINDOWS) if name == "peak" else None
    if not diff:
        words = restated(draw, words, completed(base), is_table)
    words += ["--ratios"] * uses_ratios + ["--diff", diff] * bool(diff)
    return Request(name, words, ["t=%d..%d" % window] if window else [], diff, points)


class Conductance:
    """As doc/model.md defines it."""

    def __init__(self, g, rise, decay, delta):
        self.g, self.rise, self.decay, self.delta = g, rise, decay, delta
        self.fast, self.slow = sorted((rise, decay))
        if self.fast in (0, self.slow):
            peak_time = self.fast
        else:
            peak_time = rise * decay * mpmath.log(decay / rise) / (decay - rise)
        self.theta = delta + peak_time
        self.star = self.alpha(self.theta)

    def alpha(self, t, order=0):
        s = t - self.delta

        def term(tau):
            return (-1 / tau) ** order * mpmath.exp(-s / tau)
        if s < 0:
            return 0
        if self.fast == 0:
            return term(self.slow)
        if self.fast == self.slow:
            return (s / self.slow - order) * term(self.slow)
        return term(self.decay) - term(self.rise)

    def at(self, t, order=0):
        return self.g * self.alpha(t, order) / self.star


def is_moved_apart(x):
    """The alpha function is not the limit of alpha, which tends to 0, so alpha jumps there."""
    return 0 < x.slow - x.fast < 1e-9


def defined(name, free):
    """A formula's value, or None where it has none."""
    x = completed({p: mpmath.mpf(value) for p, value in free.items()})
    e, i = (Conductance(*(x[p] for p in own)) for own in (PAIR[:4], PAIR[4:]))
    t, order = x["t"], name.count("prime")
    if name.startswith("alpha") and is_moved_apart(i if name.endswith("_i") else e):
        return None
    if name == "t_approx":
        if e.fast in (0, e.slow, i.fast) or i.fast in (0, i.slow) or e.g * i.g <= 0:
            return None
        balance = mpmath.log(abs(i.g * e.star * e.fast / (e.g * i.star * i.fast)))
        return (balance + i.delta / i.fast - e.delta / e.fast) / (1 / i.fast - 1 / e.fast)
    if name == "P_onset":
        if i.delta < e.delta:
            return None
        return i.fast and e.alpha(i.delta, 1) / e.star * i.star / i.alpha(i.delta, 1)
    return dict(alpha=e.alpha(t, order), theta_e=e.theta, theta_i=i.theta, alpha_star=e.star,
                alpha_star_i=i.star, E=e.at(t), I=i.at(t),
                C=e.at(t, order) - i.at(t, order))[name.replace("_prime", "")]


def neighbours(request, free, step):
    """The set, and for a derivative the sets on both sides of it, where those are valid."""
    if not request.diff:
        return [free]
    sets = [{**free, request.diff: free[request.diff] + k * step} for k in (0, -1, 1)]
    return sets if free[request.diff] > 0 or request.diff in ("t", "delta_e", "delta_i") else []


def value_or_slope(values, step):
    """None at a jump or a corner."""
    if not values or None in values:
        return None
    if len(values) == 1:
        return float(values[0])
    left, right = (values[0] - values[1]) / step, (values[2] - values[0]) / step
    return float(left + right) / 2 if abs(left - right) < 100 * step else None


def references(dexpeak, request):
    """For each point, the right value or None, and the kind of its peak."""
    if request.name != "peak":
        with mpmath.workdps(60):
            step = mpmath.mpf(2) ** -50
            return [(value_or_slope([defined(request.name, x)
                                     for x in neighbours(request, free, step)], step), None)
                    for free in request.points]

    step = 2.0 ** -20
    groups = [neighbours(request, free, step) for free in request.points]
    table = [PAIR] + [[repr(completed(x)[p]) for p in PAIR] for group in groups for x in group]
    rows = iter(dexpeak.json("--params", "-", *request.window,
                             stdin="\n".join(map(",".join, table)))["rows"] if table[1:] else [])
    solved = [[next(rows) for _ in group] for group in groups]
    return [(value_or_slope([row["peak"] for row in group], step), group and group[0]["peak_kind"])
            for group in solved]


def export(dexpeak, request, language):
    """The text and its notes, or None if the request is refused for a reason that is expected."""
    words = ["formula", request.name, *request.words, *request.window, "--as", language]
    done = subprocess.run([dexpeak.path, *words, "--seconds", "0.1"], capture_output=True,
                          encoding="utf-8")
    reasons = ("no derivative at", "no formula for t_approx", "both zero", "both be zero")
    if done.returncode == 2 and any(reason in done.stderr for reason in reasons):
        return None
    assert done.returncode in (0, 1), (" ".join(words), done.stderr)
    return done


def is_right(request, notes, got, want, kind):
    """The notes may except two things: a piece with no closed form, and a rebound."""
    if got == NO_CLOSED_FORM:
        is_covered = kind == "unopposed" or (kind == "onset" and not request.window)
        return "no closed form" in notes and "This formula is proved" not in notes and \
            (not is_covered or request.diff in ("g_e", "g_i", "P"))
    if got == pytest.approx(want, rel=1e-9, abs=1e-5 if request.diff and kind else 1e-12):
        return True
    return "rebound is not covered" in notes and kind in ("stationary", "edge") and \
        (request.diff or got < want)


def checks(dexpeak, requests, language):
    """Each request that is answered, its export, and the points at which the value exists."""
    for request in requests:
        done = request.points and export(dexpeak, request, language)
        if done:
            yield request, done, [(completed(free), want, kind) for free, (want, kind) in
                                  zip(request.points, references(dexpeak, request))
                                  if want is not None]


def marked(code):
    """Tells the piece that has no closed form from any other NaN."""
    return re.sub(r"(^|[:?] |return )NAN(?=[);\n]| :)", rf"\g<1>{NO_CLOSED_FORM}", code)


def faults_in_c(dexpeak, run_c, requests):
    source, calls, expected = LAMBERT, [], []
    for k, (request, done, points) in enumerate(checks(dexpeak, requests, "c")):
        source += f"double f{k}({', '.join('double ' + p for p in SYMBOLS)})\n{{\n"
        source += "".join(f"(void){p};" for p in SYMBOLS) + f"\nreturn {marked(done.stdout)};\n}}\n"
        for x, want, kind in points:
            calls.append(f"f{k}({', '.join(str(x.get(p, 'NAN')) for p in SYMBOLS)})")
            expected.append((request, done, x, want, kind))
    assert calls
    return [f"{' '.join(done.args[1:])} gives {got} for {want} at {x}"
            for got, (request, done, x, want, kind) in zip(run_c(source, calls), expected)
            if not is_right(request, done.stderr, got, want, kind)]


def drawn(seed, count, names, is_table):
    draw = random.Random(seed)
    return [draw_request(draw, draw.choice(names), is_table) for _ in range(count)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("count, names, is_table", [(60, NAMES, False), (40, ["peak"], False),
                                                    (25, ["peak"], True)])
def test_c_gives_the_value_wherever_there_is_one(dexpeak, run_c, seed, count, names, is_table):
    faults = faults_in_c(dexpeak, run_c, drawn(seed, count, names, is_table))
    assert not faults, "\n".join(faults)


def is_general(request, free):
    """Outside C and tables, a symbol is not taken to a limit, or a rise beyond its decay."""
    x, given = completed(free), {word.split("=")[0] for word in request.words}
    taus = [p for p in PAIR if p.startswith("tau")]
    others = {p: [x[other] for other in taus if other != p] for p in taus}
    return all(x[p] not in [0, *others.get(p, [])] for p in ["g_e", "g_i", *taus]
               if p not in given) and \
        (request.name != "t_approx" or (x["tau_er"] < x["tau_ed"] and x["tau_ir"] < x["tau_id"]))


def faults_in_sympy(dexpeak, requests):
    for request, done, points in checks(dexpeak, requests, "sympy"):
        formula = sympy.sympify(done.stdout)
        for x, want, kind in points[::max(1, len(points) // 3 - 1)]:
            try:
                value = formula.subs({sympy.Symbol(p): number for p, number in x.items()})
                got = NO_CLOSED_FORM if value.has(sympy.Symbol("t_peak")) else float(value)
            except TypeError:
                got = math.inf
            if not is_right(request, done.stderr, got, want, kind):
                yield f"{' '.join(done.args[1:])} gives {got} for {want} at {x}"


@pytest.mark.parametrize("seed", SEEDS)
def test_sympy_holds_at_the_corners_of_a_table(dexpeak, seed):
    faults = list(faults_in_sympy(dexpeak, drawn(seed + 1000, 8, ["peak"], True)))
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("seed", SEEDS)
def test_sympy_holds_with_any_subset_given(dexpeak, seed):
    requests = drawn(seed + 3000, 20, NAMES + ["peak"] * len(NAMES), False)
    for request in requests:
        request.points = [free for free in request.points if is_general(request, free)]
    faults = list(faults_in_sympy(dexpeak, requests))
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_c_source_file_builds_and_gives_the_peak(dexpeak, run_c, seed):
    for request in drawn(seed + 4000, 4, ["peak"], False):
        if request.diff or not request.points:
            continue
        done = subprocess.run([dexpeak.path, "formula", *request.words, *request.window, "--as",
                               "c"], capture_output=True, encoding="utf-8", check=True)
        source = marked(done.stdout.replace("#include <dexpeak/numeric.h>", LAMBERT))
        if signature := re.search(r"double peak\((.*)\)", source):
            names = re.findall(r"double (\w+)", signature[1])
            calls = [f"peak({', '.join(str(completed(x)[p]) for p in names)})"
                     for x in request.points]
        else:
            calls = ["peak" if "peak = " in source.split("kind is")[1] else "0"]
        notes = " ".join(re.sub(r"/\*|\*/", "", done.stdout).split())
        for got, (want, kind) in zip(run_c(source, calls), references(dexpeak, request)):
            assert is_right(request, notes, got, want, kind), request


@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_sets_time_of_peak(dexpeak, run_c, seed):
    draw, calls, want = random.Random(seed), [], []
    for _ in range(20):
        x = {p: draw.choice(CHOICES[p]) for p in PAIR}
        done = subprocess.run([dexpeak.path, "formula", "t_peak", "--as", "c",
                               *(f"{p}={x[p]}" for p in x)], capture_output=True, encoding="utf-8")
        if done.returncode == 0:
            calls.append(done.stdout)
            want.append(dexpeak.json(x)["rows"][0]["t_peak"])
        else:
            assert not is_valid(x) or "no formula for t_peak" in done.stderr
    assert calls and run_c(LAMBERT, calls) == pytest.approx(want, abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_text_and_latex_are_written_for_every_table(dexpeak, seed):
    for request in drawn(seed + 2000, 4, ["peak"], True):
        text, latex = (request.points and export(dexpeak, request, language)
                       for language in ("text", "latex"))
        if text:
            assert "nan" not in text.stdout and latex.stdout.count("{") == latex.stdout.count("}")


K = "tau_er=0.5 tau_ed=5 tau_ir=1 tau_id=20 P=2 delta_i=1"


@pytest.mark.parametrize("words, at, want", [
    (f"peak g_e=1 {K}", {}, 0.980710211273677),
    ("E tau_er=2 tau_ed=5 delta_e=0 t=3", dict(g_e=1),
     (math.exp(-0.6) - math.exp(-1.5)) / (0.4 ** (2 / 3) - 0.4 ** (5 / 3))),
    ("peak g_e=1 P=0.2..2 tau_er=5 tau_ed=5 tau_ir=0 tau_id=3..5 delta_i=1",
     dict(P=0.2, tau_id=5), 0.91405),
    ("peak g_e=3 P=2..3 tau_er=0 tau_ed=1 tau_ir=0..1 tau_id=2", dict(P=2, tau_ir=0), 0),
    ("peak g_e=1..2 P=0.5 tau_er=2 tau_ed=2 tau_ir=0 tau_id=10 delta_i=2 t=2..50", dict(g_e=2),
     1.01051)])
def test_ties_and_limits_with_known_values(dexpeak, run_c, words, at, want):
    name, *given = words.split()
    code, formula = (export(dexpeak, Request(name, given, [], "", []), language)
                     for language in ("c", "sympy"))
    declared = "".join(f"double {p} = {x};\n" for p, x in at.items())
    got = [*run_c(LAMBERT + declared, [code.stdout]), float(sympy.sympify(formula.stdout).subs(at))]
    assert got == pytest.approx([want, want], abs=5e-6)
