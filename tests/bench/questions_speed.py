"""Cliffs: waveforms, conditions and inverses on each kind of set, against the plain pair."""
import subprocess

from measure import DEXPEAK, children_cpu, race

SETS = {
    "the box": "g_e=0.02..0.25 g_i=0.04..0.5 tau_er=1.5..5 tau_ed=8..20 tau_ir=1.5..5 "
               "tau_id=14..60",
    "AMPA, GABA-B": "g_e=0.1..10 g_i=0.1..10 tau_er=0.1..0.6 tau_ed=1..5 tau_ir=30..60 "
                    "tau_id=150..300",
    "NMDA, GABA-A": "g_e=0.1..10 g_i=0.1..10 tau_er=2..10 tau_ed=50..150 tau_ir=0.3..1.5 "
                    "tau_id=5..15",
    "typed ties": "g_e=1 g_i=0.5..4 tau_er=1 tau_ed=5 tau_ir=1 tau_id=5",
    "alpha functions": "g_e=1 g_i=0.5..4 tau_er=2 tau_ed=2 tau_ir=5 tau_id=5",
    "jumps": "g_e=1 g_i=0.5..4 tau_er=0 tau_ed=2..8 tau_ir=0 tau_id=5..20",
    "a late window": "g_e=1 g_i=0.5..4 tau_er=0.5..2 tau_ed=3..8 tau_ir=1 tau_id=10 t=50..500"}
SECOND_DECAY = "(1 - w)*exp(-t/d) + w*exp(-t/(10*d)) - exp(-t/r)"


def as_shape(words, shape, *more):
    """E's time constants become the parameters of a shape."""
    renamed = [word.replace("tau_er", "r").replace("tau_ed", "d") for word in words]
    return [*renamed, "--exc-shape", shape, *more]


def sweep(words, samples):
    def run():
        done = subprocess.run([DEXPEAK, *words, "delta_i=0..8", "--samples", str(samples),
                               "--threads", "1"], capture_output=True, text=True)
        assert done.returncode < 2, done.stderr  # 1 says that no set reaches the target
    return run


print(f"{'Time a set, against the plain pair':36}{'condition':>10}{'inverse':>10}"
      f"{'two decays':>12}{'sigmoid':>10}")
for name, text in SETS.items():
    words = text.split()
    jobs = [(words, 1e6), ([*words, "--where", "t_cross < 6 or trough < -1"], 1e6),
            ([*words, "--solve", "delta_i", "--target", "peak=0.05"], 2e4),
            (as_shape(words, SECOND_DECAY, "w=0.05..0.5"), 5e4),
            (as_shape(words, "(1 - exp(-t/r))^2*exp(-t/d)"), 5e4)]
    times = race(*(sweep(*job) for job in jobs), rounds=3, clock=children_cpu)
    plain, *others = (seconds / samples for seconds, (_, samples) in zip(times, jobs))
    print(f"{name:36}" + "".join(f"{x / plain:{width}.1f}"
                                 for x, width in zip(others, (10, 10, 12, 10))), flush=True)
