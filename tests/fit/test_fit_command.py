"""dexpeak fit, and what other commands make of its output."""
import json
import os
import signal
import subprocess

import numpy as np
import pytest

import axon
from simulated import noise, shape

EPSC = ("data/simulated-epsc.csv", "v_hold=-70", "e_rev=0")
IPSC = ("data/simulated-ipsc.csv", "v_hold=0", "e_rev=-70")
T = np.arange(400) * 0.05


@pytest.fixture
def cell(tmp_path):
    """Channel 1 has an event of -300 pA, none, one of -600 pA, and a sweep that ends early."""
    channels = [axon.Channel("Vm", "mV", 4), axon.Channel()]
    traces = (np.outer([-300, 0, -600, -300], shape(T - 6, 0.4, 3))
              + noise("Bessel", np.random.default_rng(1), 4, T.size))
    sweeps = [np.column_stack([T, np.round(trace / channels[1].scaled(1))]).astype("<i2")
              for trace in traces]
    sweeps[3] = sweeps[3][:30]
    path = tmp_path / "cell.abf"
    path.write_bytes(axon.abf2(sweeps, channels, mode=axon.VARYING))
    return path


def test_list(dexpeak, cell):
    assert dexpeak.json("fit", cell, "--list")["rows"][1] == pytest.approx(dict(
        channel=1, name="Im", unit="pA", rate=20000, dt=0.05, sweeps=4, samples=400, shortest=30,
        start=0, end=19.95, instrument_gain=2**-10, telegraph_gain=1, signal_gain=1,
        programmable_gain=1, scale=10 / 32, offset=0))
    assert "telegraph_gain" in dexpeak("fit", cell, "--list").stdout


def test_the_channel_is_named_if_there_are_others(dexpeak, cell):
    done = dexpeak("fit", cell, "--channel", 1, "--sweeps", 0)
    assert "channel 1 (Im, pA) is used" in done.stderr and "of channel 1" in done.stdout
    assert "channel" not in dexpeak("fit", *EPSC, "--sweeps", 0).stderr


@pytest.mark.parametrize("more", [(), ("--list",)])
def test_json_is_printed_beside_a_file(dexpeak, tmp_path, more):
    job = ("fit", *EPSC, "--sweeps", "0..1", *more)
    done = dexpeak(*job, "-o", tmp_path / "a.csv", "--format", "json")
    assert json.loads(done.stdout) == dexpeak.json(*job)
    assert (tmp_path / "a.csv").read_text() == dexpeak(*job, "--format", "csv").stdout


@pytest.mark.parametrize("words", [
    "fit data/simulated-epsc.csv -o a.csv", "kernel tau_rise=1 tau_decay=5 -o a.csv",
    "--params data/ranges.csv --samples 50 -o a.csv", "audit data/traub.py -o a.csv",
    "--params data/ranges.csv --samples 500 --format csv --plot a.gp"])
def test_a_reader_that_leaves_early_costs_no_file(dexpeak, root, tmp_path, words):
    *job, name = words.split()
    command = [dexpeak.path, *job, tmp_path / name]
    subprocess.run(command, cwd=root, capture_output=True)
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).unlink()

    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, cwd=root, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == -signal.SIGPIPE
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [whole]


def test_a_bad_sweep_does_not_stop_the_rest(dexpeak, cell):
    job = ("fit", cell, "--channel", 1, "t=2..18")
    rows = dexpeak.json(*job, status=1)["rows"]
    assert [row["verdict"] for row in rows] == ["ok", "no event", "ok", "bad data"]
    assert [row["samples"] for row in rows] == [321, 321, 321, 0]
    assert [row["amplitude"] for row in rows] == pytest.approx([-300, None, -600, None], rel=0.01)

    notes = dexpeak(*job, status=1).stderr
    assert "sweep 1: no event" in notes and "sweep 3: bad data" in notes

    done = dexpeak(*job, "--average")
    assert "sweep 3: left out" in done.stderr and "The average of 3 sweeps" in done.stdout


def test_a_pipe_gives_what_the_file_does(dexpeak, cell):
    job = ["--channel", "1", "--sweeps", "0", "--format", "csv"]
    piped = subprocess.check_output([dexpeak.path, "fit", "-", *job], input=cell.read_bytes())
    assert piped.decode() == dexpeak("fit", cell, *job).stdout


def test_threads_and_vector_paths_change_no_bit(dexpeak):
    job = ("fit", *EPSC, "--sweeps", "0..2", "--decays", 2, "--format", "csv")
    assert len({dexpeak(*job, "--threads", threads, env={"DEXPEAK_VECTOR": path}).stdout
                for threads, path in ((1, "portable"), (2, "avx2"), (3, "avx512"))}) == 1


def test_fits_serve_as_synapses(dexpeak, cell, tmp_path):
    exc, inh = tmp_path / "exc.csv", tmp_path / "inh.json"
    job = ("fit", cell, "--channel", 1, "--sweeps", "0..2", "v_hold=-60", "e_rev=0")
    dexpeak(*job, "-o", exc)
    dexpeak("fit", *IPSC, "--average", "-o", inh)
    [row] = dexpeak.json("--exc", f"{exc}#2", "--inh", inh)["rows"]
    assert [row[name] for name in ("g_e", "tau_er", "tau_ed")] == pytest.approx([10, 0.4, 3], 0.02)
    assert [row[name] for name in ("g_i", "tau_ir", "tau_id")] == pytest.approx([2.4, 1, 15], 0.15)

    fits, measured = dexpeak.rows(*job), dexpeak.rows("kernel", "--params", exc)
    assert [row["half_width"] for row in measured] == [row["half_width"] for row in fits[::2]]


def test_a_train_serves_by_its_first_pulse(dexpeak, tmp_path):
    np.save(tmp_path / "a.npy", -70 * shape(T - 3, 0.4, 3) - 35 * shape(T - 11, 0.4, 3))
    job = ("fit", tmp_path / "a.npy", "dt=50us", "--stimuli", "2,0.01s", "--blank", 0.5, *EPSC[1:])
    assert [row["ppr"] for row in dexpeak.json(*job)["rows"]] == pytest.approx([0.5, 0.5])

    dexpeak(*job, "--average", "-o", tmp_path / "a.csv")
    [row] = dexpeak.json("--exc", tmp_path / "a.csv", "--inh", tmp_path / "a.csv")["rows"]
    assert row["g_e"] == pytest.approx(1)
    assert dexpeak.json(*job, "--ranges", "exc")["rows"][3]["min"] == pytest.approx(1)


def test_two_range_tables_make_a_sweep(dexpeak, tmp_path):
    done = dexpeak("fit", *EPSC, "--ranges", "exc", "-o", tmp_path / "exc.csv")
    assert "delta_e is the time in the sweep" in done.stderr
    ranges = dexpeak("fit", *IPSC, "--ranges", "inh", "--format", "csv").stdout
    report = dexpeak.json("--params", tmp_path / "exc.csv", "--params", "-", "--samples", 200,
                          stdin=ranges)
    g = [row["g"] for row in dexpeak.json("fit", *EPSC)["rows"]]
    assert report["nominal"]["g_e"] == pytest.approx(np.sqrt(min(g) * max(g)))
    assert report["nominal"]["delta_i"] == pytest.approx(10, 0.05)


def test_no_ranges_are_written_of_noise(dexpeak, cell, tmp_path):
    done = dexpeak("fit", cell, "--channel", 1, "--sweeps", 1, *EPSC[1:], "--ranges", "exc", "-o",
                   tmp_path / "exc.csv", status=1)
    assert "no sweep determines" in done.stderr and not (tmp_path / "exc.csv").exists()


def test_the_plot_shows_sweeps_without_a_window_and_fits_with_one(dexpeak, tmp_path):
    script = tmp_path / "figure.gp"
    assert not dexpeak("fit", *EPSC, "--plot", script).stdout
    assert "sweep" in script.read_text() and "residual" not in script.read_text()
    dexpeak("fit", *EPSC, "t=0..30", "--sweeps", 4, "--plot", script)
    assert "sweep 4: ok" in script.read_text() and "residual" in script.read_text()


@pytest.mark.parametrize("words, complaint", [
    ("--sweeps 8", "sweeps are 0..7"), ("--sweeps 3..1", "rising"), ("--sweeps 1-2", "ranges"),
    ("--channel 1", "--channel"), ("t=50..60", "from 0 to 40 ms"), ("t=5", "just one sample"),
    ("dt=1", "own times"), ("--blank 1", "needs --stimuli"), ("--stimuli 5,x", "'x'"),
    ("--ranges exc", "v_hold"), ("v_hold=-70", "both"), ("vhold=1 e_rv=0", "e_rev")])
def test_refusals(dexpeak, words, complaint):
    assert complaint in dexpeak.refusal("fit", EPSC[0], *words.split())


@pytest.mark.parametrize("name", ["sodium.mod", "traub.py"])
def test_a_foreign_file_is_not_read_as_a_range_table(dexpeak, root, name):
    error = dexpeak("fit", root / "data" / name, status=2).stderr
    assert "a table with a column t or time was expected" in error
