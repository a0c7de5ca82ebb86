"""How long bounds takes to settle every question, on two threads."""
from measure import wall_seconds

for table in ("data/ranges.csv", "data/box.csv"):
    print(f"bounds of {table}: {wall_seconds('bounds', '--params', table, '--threads', 2):.2f} s")
