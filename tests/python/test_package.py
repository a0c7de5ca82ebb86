"""The Python package, against the command and the reference cases."""
import copy
import csv
import math
import pickle
import threading

import numpy as np
import pytest

import dexpeak as dx

POINT = dict(g_e=1, tau_er=1, tau_ed=5, g_i=2, tau_ir=2, tau_id=20, delta_i=1)


@pytest.fixture
def ranges(root):
    rows = csv.DictReader((root / "data/ranges.csv").open())
    return {row["variable"]: (float(row["min"]), float(row["max"])) for row in rows}


def cases(root, name):
    return np.genfromtxt(root / "tests/data" / name, delimiter=",", names=True, dtype=None,
                         encoding="ascii")


def test_reference_cases(root):
    want = cases(root, "net.csv")
    got = dx.certify(**{name: want[name] for name in want.dtype.names[1:9]})
    assert got.certified.all() and list(got.peak_kind) == list(want["ref_peak_kind"])
    assert ((got.trough_lo <= want["ref_trough"]) & (want["ref_trough"] <= got.trough_hi)).all()
    np.testing.assert_allclose(got.t_cross, want["ref_t_cross"], rtol=1e-10)


def test_broadcasting_ratios_and_scalars():
    grid = dx.net_peak(**{**POINT, "g_e": np.array([[1], [2]])[::-1], "delta_i": [0.5, 1, 3]})
    one = dx.net_peak(g_e=1, P=2, tau_er=1, rho_e=5, beta=2, tau_id=20, delta_i=1)
    assert grid.peak.shape == (2, 3) and grid["peak"][1, 1] == one.peak and one.peak_kind == "onset"
    assert dx.net_peak(**POINT, t=(0, 0.5)).peak_kind == "edge"
    assert dx.net_peak(**{**POINT, "g_e": []}).peak.shape == (0,)


def test_errors_carry_the_librarys_message():
    with pytest.raises(dx.Error, match="element 2: tau_ed is -5, but must not be negative"):
        dx.net_peak(**{**POINT, "tau_ed": [5, 5, -5]})
    with pytest.raises(ValueError, match="tau_er and tau_ed are missing"):
        dx.net_peak(g_e=1, g_i=1, tau_ir=1, tau_id=2)
    with pytest.raises(TypeError, match="detla_e"):
        dx.net_peak(**POINT, detla_e=1)
    with pytest.raises(dx.Error, match="line 2, column 5: argument 1 of exp"):
        dx.Rates("v : volt\ny = exp(v) : 1")
    with pytest.raises(dx.Error, match="contradict"):
        dx.sweep(POINT, P=(3, 4))


def test_a_sweep_is_the_commands(dexpeak, ranges):
    pandas = pytest.importorskip("pandas")
    rows = dexpeak.json("--params", "data/ranges.csv", "--samples", 300, "--seed", 9, "-o",
                        "-")["rows"]
    assert pandas.DataFrame(dx.sweep(ranges, samples=300, seed=9)).equals(pandas.DataFrame(rows))
    assert len(dx.net_peak(**POINT).to_pandas()) == 1


def test_the_gil_is_released(ranges):
    sets, turns = dx.sample(ranges, samples=5000), 0
    worker = threading.Thread(target=dx.certify, kwargs=sets)
    worker.start()
    while worker.is_alive():
        worker.join(0.0001)
        turns += 1
    assert turns > 20


def test_bounds(ranges):
    answer = dx.bounds(ranges)
    assert answer.complete and answer.peak_kinds["stationary"] == "impossible"
    assert dx.net_peak(**answer.peak["min"]["at"]).peak == pytest.approx(0.0132028, abs=1e-7)


def test_kernel_and_elementary_functions(root):
    want = cases(root, "kernel.csv")
    decay = np.maximum(want["tau_rise"], want["tau_decay"])
    got = dx.kernel(t_peak=want["ref_t_peak"], tau_decay=decay)
    np.testing.assert_allclose(got.half_width, want["ref_half_width"], rtol=1e-12)
    assert dx.exprel(0) == 1 and dx.exprel([1.0]) == pytest.approx([math.e - 1])
    assert dx.exprelr(1) == pytest.approx(1 / (math.e - 1))
    assert dx.vtrap([[-25], [0]], [10, 10])[:, 1] == pytest.approx([27.2356372458463, 10])
    assert dx.q10(3, 6.3, [26.3]) == pytest.approx([9])


def test_rates_and_tables(root):
    rates = dx.Rates((root / "data/wang-buzsaki.eqs").read_text(), show=["minf", "htau"])
    assert rates(-35).minf == pytest.approx(0.5006486315783903) and rates.units["htau"] == "ms"
    assert "rewritten" in rates.notes[0] and "rates_minf" in rates.export("c")
    table, v = rates.table((-100, 50), step=1), np.linspace(-100, 50, 30001)
    error = np.abs(table(v).htau - rates(v).htau).max()
    assert error == pytest.approx(5.1394e-3, rel=1e-4) and error < table.error_bound["htau"]
    assert table(60, outside="exact").minf == rates(60).minf and table.outside_count == 1
    assert table.points.v[1] == -99
    assert max(rates.table((-100, 50), tol=1e-5).error_bound.values()) <= 1e-5
    assert dx.Rates("y = k*v/mV : Hz", values={"k": "2/ms"}, q10=(3, 10, 20))(5).y == 30


def test_membrane(root):
    want = cases(root, "psp.csv")
    got = dx.psp(**{name: want[name] for name in want.dtype.names[:8]})
    np.testing.assert_allclose(got.psp_peak, want["ref_psp_peak"], rtol=1e-8)
    fit = dx.fit_gamma(got.psp_peak_e[-5:], got.psp_peak[-5:])
    assert fit.gamma == pytest.approx(12.408, abs=5e-4)
    kinetics = dict(tau_er=7, tau_ed=16, tau_ir=13, tau_id=27)
    assert dx.g_e_for_psp(6.089519551, g_i=0, **kinetics) == pytest.approx(1)
    assert dx.weight(tau_m=10, c_m=250, tau_decay=0.5, psp=[0.15]).current == pytest.approx(
        [87.80849352920845], rel=1e-15)


def test_rates_and_tables_survive_pickling():
    table = dx.Rates("y = k*v/mV : 1", values={"k": 2}).table((0, 4), step=1)
    again = pickle.loads(pickle.dumps(table))
    del table
    assert again(1.5).y == 3 and copy.deepcopy(again.rates)(4).y == 8
