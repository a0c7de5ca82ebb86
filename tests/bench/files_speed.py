"""Reading and writing CSV against pandas, on one thread each, and how the cost grows with rows."""
import tempfile

import numpy as np
import pandas as pd
from measure import BUILD, DEXPEAK, best_seconds, output, peak_megabytes, race, report, wall_seconds

ONE = ("--threads", 1)
SWEEP = ("--params", "data/ranges.csv", *ONE, "--samples")

with tempfile.TemporaryDirectory() as folder:
    # dexpeak's times are whole runs, which also draw, solve and summarise every set.
    ours = wall_seconds(*SWEEP, "1e6", "-o", f"{folder}/rows.csv", rounds=3)
    output(DEXPEAK, *SWEEP, "1e6", "-o", f"{folder}/rows.npy")
    rows = pd.DataFrame(np.load(f"{folder}/rows.npy"))
    theirs = best_seconds(lambda: rows.to_csv(f"{folder}/pandas.csv", index=False), rounds=2)
    report("writing 1e6 rows", ours, "pandas to_csv", theirs, "s ")
    assert pd.read_csv(f"{folder}/rows.csv", float_precision="round_trip").equals(
        rows.astype({"delta_e": int}))

    points = f"{folder}/points.csv"
    rows.iloc[:, :8].to_csv(points, index=False)
    output(DEXPEAK, "--params", points, "-o", f"{folder}/again.npy")
    assert (np.load(f"{folder}/again.npy")["tau_id"] == rows["tau_id"]).all()
    reading, default, exact = race(lambda: output(BUILD / "tests/bench/reader", points),
                                   lambda: pd.read_csv(points),
                                   lambda: pd.read_csv(points, float_precision="round_trip"))
    report("reading 1e6 rows", reading, "pandas, default", default, "s ")
    report("reading 1e6 rows", reading, "pandas, exact", exact, "s ")

    rows.iloc[:100_000, :8].to_csv(f"{folder}/tenth.csv", index=False)
    with open(points) as source, open(f"{folder}/tenfold.csv", "w") as tenfold:
        tenfold.write(source.readline())
        body = source.read()
        for _ in range(10):
            tenfold.write(body)
    for name, count in (("tenth", "1e5"), ("points", "1e6"), ("tenfold", "1e7")):
        job = ("--params", f"{folder}/{name}.csv", *ONE, "-o", "/dev/null")
        print(f"{count} rows in and out: {wall_seconds(*job, rounds=2):.3f} s, "
              f"{peak_megabytes(*job):.1f} MB")
