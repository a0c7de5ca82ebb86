"""The solver, the whole sweep, proofs and exprel against their GSL peers; threads; memory."""
import math

from measure import (BUILD, children_cpu, output, peak_megabytes, race, report, run_of, timings,
                     vector_paths)

BOX = ("--params", "data/box.csv")
CERTIFY = ("--params", "data/ranges.csv", "--certify")

AMPA, NMDA = "tau_er=0.1..0.6 tau_ed=1..5", "tau_er=2..10 tau_ed=50..150"
GABA_A, GABA_B = "tau_ir=0.3..1.5 tau_id=5..15", "tau_ir=30..60 tau_id=150..300"
SIZES = "g_e=0.1..10 g_i=0.1..10 delta_i=0..20"
OTHER_SWEEPS = {
    "box.csv t=1..12": "--params data/box.csv t=1..12",
    "box.csv t=5..50": "--params data/box.csv t=5..50",
    "box.csv with areas": "--params data/box.csv --with area",
    "ranges.csv": "--params data/ranges.csv",
    "AMPA, GABA-A": f"{SIZES} {AMPA} {GABA_A}",
    "AMPA, GABA-B": f"{SIZES} {AMPA} {GABA_B}",
    "NMDA, GABA-A": f"{SIZES} {NMDA} {GABA_A}",
    "NMDA, GABA-B": f"{SIZES} {NMDA} {GABA_B}",
    "the delay law": f"g_e=0.1..10 P=1..4 delta_min=1 delay_m=8 delay_k=1 {AMPA} {GABA_A}",
}


def on_one_thread(*arguments, samples, **environment):
    return run_of(*arguments, "--samples", samples, "--threads", 1, **environment)


def best_times(path):
    """Nanoseconds a set. The baseline, the library and the command take turns."""
    samples = 200_000 if path == "portable" else 4_000_000
    best = {}
    for _ in range(3):
        times = timings("solver", DEXPEAK_VECTOR=path)
        times["baseline"] = float(output(BUILD / "tests/bench/gsl_baseline").stdout)
        sweep, proofs = race(on_one_thread(*BOX, samples=samples, DEXPEAK_VECTOR=path),
                             on_one_thread(*CERTIFY, samples=20_000, DEXPEAK_VECTOR=path),
                             rounds=1, clock=children_cpu)
        times.update(sweep=1e9 * sweep / samples, certify=1e9 * proofs / 20_000)
        best = {name: min(time, best.get(name, math.inf)) for name, time in times.items()}
    return best


for path in vector_paths():
    best = best_times(path)
    for name, what in dict(batch="batch solver", sweep="whole sweep", one="one set at a time",
                           certify="certified sweep").items():
        report(f"{path}: {what}", best[name], "GSL baseline", best["baseline"])
    report(f"{path}: exprel array", best["exprel"], "gsl_sf_exprel", best["gsl_exprel"])

plain, *others = race(on_one_thread(*BOX, samples="1e6"),
                      *(on_one_thread(*words.split(), samples="1e6")
                        for words in OTHER_SWEEPS.values()), rounds=3, clock=children_cpu)
for name, seconds in zip(OTHER_SWEEPS, others):
    print(f"sweep of {name}: {seconds / plain:.2f} times as long as box.csv")

# The peer is the plain sweep of the same ranges. An inverse has a tenth of its sets.
PAIR = "g_e=1 tau_er=0.5 tau_ed=5 tau_ir=1 tau_id=10 P=1..4 delta_i=0.5..3".split()
plain, kept, solved = race(
    on_one_thread(*PAIR, samples="4e6"),
    on_one_thread(*PAIR, "--where", "t_cross < 2", samples="4e6"),
    on_one_thread(*PAIR, "--solve", "delta_i", "--target", "t_cross=2", samples="4e5"),
    rounds=3, clock=children_cpu)
print(f"sweep with a condition: {kept / plain:.2f} times as long as without")
print(f"an inverse: {10 * solved / plain:.1f} plain sets")

for what, job in dict(sweep=(*BOX, "--samples", "1e7"),
                      proofs=(*CERTIFY, "--samples", "5e4")).items():
    one, two = race(*(run_of(*job, "--threads", n) for n in (1, 2)), rounds=3)
    report(f"{what} on two threads", two, "one thread", one, "s ")

for samples in ("1e6", "1e8"):
    print(f"memory for {samples} samples: {peak_megabytes(*BOX, '--samples', samples):.1f} MB")
for samples in ("2e4", "2e5"):
    megabytes = peak_megabytes(*CERTIFY, "--samples", samples)
    print(f"memory for {samples} certified sets: {megabytes:.1f} MB")
