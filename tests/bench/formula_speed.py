"""The time for each formula of a waveform, beside SymPy's matrix exponential of the same system."""
import multiprocessing
import time

import sympy

import dexpeak
from measure import race

LIMIT = 20  # seconds for SymPy
NAMES = "g area laplace mean autocovariance spectrum psp ode propagator".split()


def stages(count, is_dense=False):
    """A chain, or a triangle in which every stage feeds every later one at a rate of its own."""
    lines = []
    for i in range(count):
        feeds = range(i) if is_dense else range(max(i - 1, 0), i)
        lines += [f"dx{i}/dt = {''.join(f'k{i}{j}*x{j} + ' for j in feeds)}-x{i}/tau{i} : 1",
                  f"tau{i} : second", *(f"k{i}{j} : Hz" for j in feeds)]
    return dict(model="\n".join([*lines, "x0 += 1\n"]).encode())


SYSTEMS = {
    "chain of 3": stages(3), "chain of 6": stages(6), "triangle of 6": stages(6, True),
    "triple exponential": dict(shape="w*exp(-t/a) + (1 - w)*exp(-t/b) - exp(-t/r)"),
    "sigmoid, two decays": dict(shape="(1 - exp(-t/r))^2*(w*exp(-t/a) + (1 - w)*exp(-t/b))"),
    "six exponentials": dict(shape="-".join(f"w{k}*exp(-t/tau{k})" for k in range(6)))}


def exponentiate(source):
    equations = dexpeak.formula("ode", **source)
    slopes = [one for one in equations if one.lhs.is_Derivative]
    matrix = sympy.Matrix([one.rhs for one in slopes]).jacobian([one.lhs.expr for one in slopes])
    start = time.process_time()
    (matrix * sympy.Symbol("dt", positive=True)).exp()
    return time.process_time() - start


def sympy_seconds(source):
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(exponentiate, [source]).get(LIMIT)
        except multiprocessing.TimeoutError:
            return None


def seconds(source, name, language):
    return race(lambda: dexpeak.formula(name, language=language, **source), rounds=3,
                clock=time.process_time)[0]


def main():
    print("Formulas of a waveform, with reading it; processor time, and the target is 20 ms")
    for title, source in SYSTEMS.items():
        times = {(name, language): seconds(source, name, language) for name in NAMES
                 for language in ("text", "latex", "sympy", "c")}
        slowest, ours = max(times, key=times.get), times["propagator", "sympy"]
        theirs = sympy_seconds(source)
        peer = (f"SymPy's {theirs:.2f} s, {theirs / ours:.0f} times as long" if theirs
                else f"SymPy's over {LIMIT} s by the clock")
        print(f"  {title:20} slowest {1e3 * times[slowest]:5.1f} ms ({' as '.join(slowest)}); "
              f"propagator {1e3 * ours:.1f} ms, {peer}", flush=True)


if __name__ == "__main__":
    main()
