"""How long bounds takes to settle each table on one thread, beside a sweep of that table."""
import json
import subprocess

from measure import DEXPEAK, ROOT, race, report, run_of

AMPA = "tau_er=0.2..0.6 tau_ed=2..5"
NMDA = "tau_er=2..5 tau_ed=50..150"
GABA_A = "tau_ir=0.5..1.5 tau_id=6..15"
GABA_B = "tau_ir=30..60 tau_id=150..300"
LAW = "delta_min=2.54 m=18.15 k=1.43"

TABLES = {
    "the notebook's": "--params data/ranges.csv",
    "without its ratios": "--params data/box.csv",
    "one onset": f"g_e=1 P=1..4 {AMPA} {GABA_A}",
    "either first": f"g_e=0.5..2 P=0.5..2 delta_i=-2..5 {AMPA} {GABA_A}",
    "E on I's tail": f"g_e=1..3 delta_e=5..20 g_i=1..3 {AMPA} {GABA_A}",
    "I just before E": f"g_e=1 P=0.5..1.5 delta_i=-3..-1 {AMPA} {GABA_A}",
    "free sizes": f"g_e=0.5..5 g_i=0.5..10 delta_i=1..4 {AMPA} {GABA_A}",
    "both onsets": f"g_e=1..2 g_i=0.5..3 delta_e=0..5 delta_i=0..5 {AMPA} {GABA_A}",
    "a window": f"g_e=1 P=0.2..3 delta_i=0..2 t=1..12 {AMPA} {GABA_A}",
    "NMDA, GABA-A": f"g_e=1 P=0.5..4 delta_i=1..5 {NMDA} {GABA_A}",
    "NMDA, GABA-B": f"g_e=1 P=1..4 delta_i=0..20 {NMDA} {GABA_B}",
    "AMPA, GABA-B": f"g_e=1..3 P=0.2..2 delta_i=-50..10 {AMPA} {GABA_B}",
    "rises from 0": "g_e=1 P=0.5..2 delta_i=-2..5 tau_er=0..0.6 tau_ed=2..5 tau_ir=0..1.5 "
                    "tau_id=6..15",
    "alpha functions": "g_e=1 P=0.2..2 delta_i=-1..3 tau_er=1..3 rho_e=1 tau_ir=4..8 rho_i=1",
    "ratios": "g_e=1 P=0.1..2 delta_i=0..4 tau_er=1..3 rho_e=3..6 beta=1..2 rho_i=5..10",
    "decays that overlap": "g_e=1 P=0.5..2 delta_i=-2..2 tau_er=0.5..2 tau_ed=3..10 "
                           "tau_ir=0.5..2 tau_id=5..20",
    "the paper's law": f"g_e=0.1..3 P=1..4 tau_er=7 tau_ed=16 tau_ir=13 tau_id=27 {LAW}",
    "a law of ranges": "g_e=0.5..5 P=0.5..4 tau_er=5..9 tau_ed=12..20 tau_ir=10..16 "
                       "tau_id=22..32 delta_min=1..3 m=10..20 k=1..2"}

# A table that stays open fails the run.
for name, table in TABLES.items():
    words = [*table.split(), "--threads", 1]
    proof, sweep = race(run_of("bounds", *words), run_of(*words, "--samples", 10**6), rounds=2)
    report(f"bounds: {name}", proof, "a million samples", sweep, "s ")


def settles(*words):
    """Whether it does within the seconds that the words give it."""
    command = [DEXPEAK, "bounds", *words, "--threads", "1", "--format", "json"]
    return json.loads(subprocess.run(command, cwd=ROOT, capture_output=True).stdout)["complete"]


settled = [name for name, table in TABLES.items()
           if settles(*table.split(), "--result", "t_cross", "--seconds", "5")]
print(f"bounds: t_cross settles within 5 s on {len(settled)} of {len(TABLES)} tables", flush=True)
assert len(settled) >= 16

words = ["--params", "data/ranges.csv", "--threads", 1]
question = ["--result", "psp_peak", "--tol", 0.01, "--seconds", 10]
proof, sweep = race(run_of("bounds", *words, *question), run_of("psp", *words, "--samples", 10**6),
                    rounds=2)
report("bounds: the notebook's PSP to 1 %", proof, "a million samples", sweep, "s ")
