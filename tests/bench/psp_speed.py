"""PSP peaks against NEURON at its default step over 100 ms, one thread each."""
import json
import sys

from measure import DEXPEAK, ROOT, best_seconds, output, report, vector_paths, wall_seconds

sys.path.insert(0, str(ROOT / "tests/simulators"))
from neuron_cell import Cell, simulate  # noqa: E402

JOB = ("psp", "--params", "data/box.csv", "--threads", 1, "--samples")
rows = json.loads(output(DEXPEAK, *JOB, 200, "--format", "json", "-o", "-").stdout)["rows"]
peer = {}
for name, count in (("NEURON, cell by cell", 1), ("NEURON, 200 at once", 200)):
    cells = [Cell(row) for row in rows[:count]]
    peer[name] = best_seconds(lambda: simulate(cells, -65, 0.025, 100)) / count
for path in vector_paths()[:2]:
    ours = wall_seconds(*JOB, 500_000, rounds=3, DEXPEAK_VECTOR=path) / 500_000
    for name, theirs in peer.items():
        report(f"{path}: psp sweep", 1e6 * ours, name, 1e6 * theirs, "us")
