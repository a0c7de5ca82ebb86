"""psp in Python gives what the command gives."""
import numpy as np
import pytest

import dexpeak as package

pd = pytest.importorskip("pandas")

PAIR = dict(g_e=1, tau_er=0.5, tau_ed=5, P=2, tau_ir=1, tau_id=10, delta_i=2)
TRAIN = dict(PAIR, pulses=4, rate=40, U_i=0.5, tau_rec_i=800, tau_m=20, r_in=150)


def assert_same(result, rows):
    names = [name for name in rows[0]
             if name.startswith(("psp", "t_psp")) or name in ("c_m", "g_leak", "t", "v")]
    assert len(names) >= 4
    for name in names:
        want = np.array([row[name] for row in rows], float)
        # The command widens a bound by an ulp, so that it holds as printed.
        slack = 3e-16 if name.endswith(("_lo", "_hi")) else 0
        np.testing.assert_allclose(np.ravel(result[name]), want, slack, 0, err_msg=name)


def test_a_path_or_a_dataframe_of_trains(dexpeak, root):
    path = root / "tests/data/trains.csv"
    rows = dexpeak.json("psp", "--params", path, "--certify")["rows"]
    assert_same(package.psp(path, certify=True), rows)

    frame = pd.read_csv(path, float_precision="round_trip")
    result = package.psp(frame, certify=True)
    assert_same(result, rows)
    assert result.certified.all() and np.array_equal(result.ref_psp_peak, frame.ref_psp_peak)


def test_pulses_and_traces(dexpeak):
    assert_same(package.psp(**TRAIN, per_pulse=True),
                dexpeak.json("psp", TRAIN, "--per-pulse")["rows"])
    trace = package.psp(**TRAIN, step=2)
    assert_same(trace, dexpeak.json("psp", TRAIN, "--step", 2)["rows"])
    assert package.psp(**TRAIN, times=[40, 2]).v == pytest.approx(trace.v[[20, 1]])
    with pytest.raises(package.Error, match="one set"):
        package.psp(**dict(TRAIN, g_e=[1, 2]), step=1)


def test_events(dexpeak, root):
    path = root / "data/events.csv"
    job = ("psp", "--events", path)
    assert_same(package.psp(events=path, tau_m=[10, 20]),
                dexpeak.json(*job, "tau_m=10,20,")["rows"])
    assert_same(package.psp(events=path, per_pulse=True), dexpeak.json(*job, "--per-pulse")["rows"])
    with pytest.raises(package.Error, match="magnesium"):
        package.psp(events=path, certify=True)
    assert package.psp(events=pd.read_csv(path).drop(columns="mg"), certify=True).certified


def test_a_synapse_left_out():
    with pytest.warns(UserWarning, match="no inhibition"):
        g_e = package.g_e_for_psp(0.5, tau_er=0.5, tau_ed=5, tau_m=20, pulses=3, rate=50)
    with pytest.warns(UserWarning, match="no inhibition"):
        result = package.psp(pd.DataFrame(dict(g_e=[g_e], tau_er=0.5, tau_ed=5)), c_m=100, g_leak=5,
                             pulses=3, interval=20)
    assert result.psp_peak == pytest.approx([0.5], rel=1e-10)


@pytest.mark.filterwarnings("ignore::dexpeak.Note")
def test_range_tables_and_grids(dexpeak, root):
    def command(*arguments):
        return [{name: cell or "nan" for name, cell in row.items()}
                for row in dexpeak.rows("psp", *arguments)]

    table, events = root / "data/ranges.csv", root / "data/events.csv"
    assert_same(package.psp(table, tau_m=(10, 20), samples=5, seed=3),
                command("--params", table, "tau_m=10..20", "--samples", 5, "--seed", 3))
    assert_same(package.psp(table, step=20), command("--params", table, "--step", 20))
    assert_same(package.psp(g_e=(1, 5), tau_er={1, 2}, tau_ed=9, grid=3, even=True),
                command("g_e=1..5", "tau_er=1,2,", "tau_ed=9", "--grid", 3, "--even"))
    assert_same(package.psp(events=events, tau_m=(10, 20), samples=2),
                command("--events", events, "tau_m=10..20", "--samples", 2))


def test_a_mapping_of_pairs_is_a_range_table():
    ranges = dict(PAIR, g_e=(1, 2))
    assert package.psp(ranges, samples=4).g_e.tolist() == package.sample(ranges).g_e[:4].tolist()
    assert package.psp(ranges, step=9).origin["parameters"]["g_e"] == pytest.approx(2**0.5)
    with pytest.raises(package.Error, match="g_e is a pair, which is a range"):
        package.net_peak(ranges)
    with pytest.raises(TypeError, match="samples and grid exclude each other"):
        package.psp(ranges, samples=4, grid=3)


def test_the_pulses_of_a_sweep(dexpeak):
    fixed = {name: x for name, x in dict(PAIR, pulses=3, rate=40).items() if name != "g_e"}
    for function, words, name in ((package.sweep, [], "peak"), (package.psp, ["psp"], "psp_peak")):
        rows = dexpeak.rows(*words, fixed, "g_e=1..2", "--samples", 2, "--per-pulse")
        result = function(**fixed, g_e=(1, 2), samples=2, per_pulse=True)
        assert len(rows) == 6 and result[name].tolist() == [float(row[name]) for row in rows]


@pytest.mark.filterwarnings("ignore::dexpeak.Note")
def test_wanted_potentials(dexpeak):
    rest = {name: x for name, x in PAIR.items() if name != "g_e"}
    rows = dexpeak.json("psp", rest, "psp=0.5,1,2")["rows"]
    found = package.psp(psp=[0.5, 1, 2], **rest)
    assert found.g_e.tolist() == [row["g_e"] for row in rows]
    assert found.psp_peak == pytest.approx([0.5, 1, 2], rel=1e-9)

    cells = pd.DataFrame(dict(tau_m=[10, 20], wanted=[1, 2]))
    found = package.psp(cells, psp=cells.wanted, tau_er=0.5, tau_ed=5)
    assert found.psp_peak == pytest.approx([1, 2], rel=1e-9)
    with pytest.raises(package.Error, match="element 1: a PSP of 70 mV is impossible"):
        package.psp(psp=[1, 70], **rest)
    with pytest.raises(TypeError, match="psp= finds g_e"):
        package.psp(cells.assign(g_e=1), psp=1, **rest)


@pytest.mark.filterwarnings("ignore::dexpeak.Note")
@pytest.mark.parametrize("table, typed", [
    ("ranges.csv", dict(psp=0.02)),
    ("ranges.csv", dict(psp=2, delta_min=1, delay_m=9, delay_k=2, P=3)),
    ("psp (uV),tau_m,cell\n500,10,a\n1000,20,b\n", dict(tau_er=0.5, tau_ed=5)),
    ("psp,P\n0.5,1\n1,2\n", dict(tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=9)),
    ("g_e,psp\n1,0.5\n2,0.5\n", dict(tau_er=0.5, tau_ed=5))])
def test_wanted_potentials_in_and_beside_tables(dexpeak, tmp_path, table, typed):
    drawn = dict(samples=5) if table == "ranges.csv" else {}
    path = package.example(table) if drawn else tmp_path / "cells.csv"
    if not drawn:
        path.write_text(table)
    rows = dexpeak.rows("psp", "--params", path, typed, *["--samples", 5] * len(drawn))

    for source in [path] if drawn else [path, pd.read_csv(path)]:
        found = package.psp(source, **typed, **drawn)
        for name in ("g_e", "g_i", "delta_i", "psp_peak"):
            assert found[name].tolist() == [float(row[name]) for row in rows]


def test_the_net_peak_keeps_its_gradient(dexpeak):
    pair = dict(PAIR, delta_i=0.5)
    row, = dexpeak.json("psp", pair, "--with", "gradient,approx")["rows"]
    result = package.psp(**pair, gradient=True, approx=True)
    assert set(row) <= set(result) and result.d_peak_d_delta_i == row["d_peak_d_delta_i"] > 0
