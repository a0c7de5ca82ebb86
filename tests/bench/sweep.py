"""The solver, the whole sweep and exprel against their GSL peers; threads; memory."""
from measure import (BUILD, output, peak_megabytes, race, report, run_of, timings, vector_paths,
                     wall_seconds)

BOX = ("--params", "data/box.csv")

for path in vector_paths():
    baseline = min(float(output(BUILD / "tests/bench/gsl_baseline").stdout) for _ in range(5))
    ours = timings("solver", DEXPEAK_VECTOR=path)
    samples = 500_000 if path == "portable" else 10_000_000
    sweep = wall_seconds(*BOX, "--samples", samples, "--threads", 1, rounds=3, DEXPEAK_VECTOR=path)
    report(f"{path}: batch solver", ours["batch"], "GSL baseline", baseline)
    report(f"{path}: whole sweep", 1e9 * sweep / samples, "GSL baseline", baseline)
    report(f"{path}: general solver", ours["general"], "GSL baseline", baseline)
    report(f"{path}: exprel array", ours["exprel"], "gsl_sf_exprel", ours["gsl_exprel"])

one, two = race(*(run_of(*BOX, "--samples", "2e7", "--threads", n) for n in (1, 2)))
report("sweep on two threads", two, "one thread", one, "s ")
for samples in ("1e6", "1e8"):
    print(f"memory for {samples} samples: {peak_megabytes(*BOX, '--samples', samples):.1f} MB")

CERTIFY = ("--params", "data/ranges.csv", "--certify", "--samples")
one, two = race(*(run_of(*CERTIFY, 50_000, "--threads", n) for n in (1, 2)))
print(f"certified sets a second on one thread: {50_000 / one:.0f}")
report("certifying on two threads", two, "one thread", one, "s ")
for samples in ("2e4", "2e5"):
    print(f"memory for {samples} certified sets: {peak_megabytes(*CERTIFY, samples):.1f} MB")
