"""A build for another processor, DEXPEAK, against the references and the native DEXPEAK_NATIVE."""
import os
import subprocess

import pytest

RANGES = "--params data/ranges.csv"
WIDE = ("g_e=1e-6..1e3 g_i=1e-6..1e3 tau_er=1e-3..1e3 tau_ed=1e-3..1e3 tau_ir=1e-3..1e3 "
        "tau_id=1e-3..1e3 delta_i=-50..50")
ALPHA_AGAINST_EXPONENTIAL = "g_e=0.1..9 g_i=1 tau_er=0.5..9 rho_e=1 tau_ir=0 tau_id=0.3..30"
DELAY_LAW = "g_e=0.1..9 P=2 tau_er=1 tau_ed=5 tau_ir=2 tau_id=9 delta_min=1 delay_m=9 delay_k=0..2"
JOBS = [
    f"{RANGES} --samples 20000 --with gradient,approx",
    f"{RANGES} --grid 4",
    f"{RANGES} --samples 300 --certify",
    f"{WIDE} --samples 20000 --with gradient,approx",
    f"{WIDE} --grid 4 t=1..12",
    f"{ALPHA_AGAINST_EXPONENTIAL} --grid 20",
    f"{DELAY_LAW} --grid 100",
    "g_e=0.1,1 P=1,2,3 tau_er=0,0.1,1,2 tau_ed=1,2,5 tau_ir=0,0.3,1 tau_id=1,3,10 delta_i=0,1,2",
    "g_e=1e-9..7e9 g_i=1 tau_er=1 tau_ed=5 tau_ir=2 tau_id=9 --grid 20000",
    "g_e=1 g_i=1 tau_er=1 tau_ed=5 tau_ir=2 tau_id=9 delta_i=-0.3..7.7 --grid 20000",
    "--params tests/data/net.csv --certify --with gradient,approx",
    "--params tests/data/net-window-1-12.csv t=1..12",
    f"wave {RANGES}",
    "kernel --params tests/data/kernel.csv",
    "psp --params tests/data/psp.csv",
    f"psp {RANGES} c_m=20..500 --samples 1000",
    f"psp {WIDE} --samples 300",
    f"{RANGES} pulses=6 interval=5..50 U_e=0.1..0.6 tau_rec_e=300 tau_fac_e=0..99 --samples 500",
    f"{RANGES} pulses=inf interval=5..50 U_i=0.5 tau_rec_i=800 --samples 100",
    f"psp {RANGES} pulses=4 rate=50 --samples 20 --per-pulse",
    "psp g_e=10..500 P=1..4 tau_er=2..5 tau_ed=99 tau_ir=30 tau_id=150..300 --samples 200",
    "wave --events data/events.csv",
    "fit data/simulated-epsc.csv",
    "rates data/hodgkin-huxley.eqs v=-100..50",
]


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("suffix", [".csv", ".npy"])
def test_rows_are_the_same_bytes(dexpeak, root, tmp_path, job, suffix):
    ours, native = tmp_path / f"ours{suffix}", tmp_path / f"native{suffix}"
    dexpeak(*job.split(), "-o", ours)
    subprocess.run([os.environ["DEXPEAK_NATIVE"], *job.split(), "-o", native], cwd=root,
                   check=True, capture_output=True)
    assert ours.stat().st_size > 1000
    assert subprocess.run(["cmp", ours, native]).returncode == 0


def test_a_narrow_spread_keeps_its_standard_deviation(dexpeak):
    report = dexpeak.json(*"g_e=9.9999999..10.0000001 g_i=0 tau_er=1 tau_ed=5 tau_ir=2".split(),
                          "tau_id=9")
    assert report["summary"]["peak"]["sd"] == pytest.approx(1e-7 / 3**0.5, rel=0.01)
