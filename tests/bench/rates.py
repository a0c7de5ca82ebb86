"""The five Wang-Buzsaki curves, against scalar libm."""
from measure import ROOT, report, timings, vector_paths

for path in vector_paths():
    times = timings("rates", (ROOT / "data/wang-buzsaki.eqs").read_text(), DEXPEAK_VECTOR=path)
    for name, what in dict(vector="evaluation", linear="linear table", cubic="cubic table").items():
        report(f"{path}: rates by {what}", times[name], "scalar libm", times["libm"])
