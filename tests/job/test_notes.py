"""What a job makes of fitted synapses, blocked events and arrays with units, and what it says."""
import numpy as np
import pytest

import dexpeak as dx

FITTED = "sweep,tau_decay_lo,onset,tau_rise,tau_decay,verdict,g,e_rev,latency\n"
K = dict(tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=20, P=2, delta_i=1)


@pytest.fixture
def fits(tmp_path):
    def write(verdict="ok"):
        (tmp_path / "e.csv").write_text(FITTED + "0,3,22,0.5,4,ok,3,0,2\n")
        (tmp_path / "i.csv").write_text(FITTED + f"0,14,24,1,15,{verdict},6,-70,4\n")
        return "--exc", tmp_path / "e.csv", "--inh", tmp_path / "i.csv"
    return write


def test_the_latencies_of_fits_are_the_onsets_unless_one_is_typed(dexpeak, fits):
    assert "the onsets are the fits' latencies" in dexpeak(*fits()).stderr
    [row] = dexpeak.rows(*fits())
    assert (row["delta_e"], row["delta_i"], row["peak"]) == ("2", "4", "3")
    [row] = dexpeak.rows(*fits(), "delta_i=1")
    assert (row["delta_e"], row["delta_i"]) == ("0", "1")


@pytest.mark.parametrize("verdict", ["poor fit", "no event"])
def test_a_doubtful_fit_is_named(dexpeak, fits, verdict):
    assert f"i.csv:2 has the verdict '{verdict}'" in dexpeak(*fits(verdict), "delta_i=2").stderr
    assert "verdict" not in dexpeak(*fits(), "delta_i=2").stderr


def test_nothing_mixes_a_blocked_potential_with_unblocked_conductances():
    events = dict(type=["e", "i"], onset=[0, 2], g=[2, 2], tau_rise=[2, 1], tau_decay=[75, 10])
    with pytest.warns(dx.Note, match="unblocked"):
        blocked = dx.psp(events=dict(events, mg=[1, 0]))
    free = dx.psp(events=events)
    assert blocked.peak == free.peak and blocked.psp_peak < free.psp_peak / 2
    assert np.isnan(blocked.psp_lag) and np.isfinite(free.psp_lag)


def test_a_unit_in_both_the_heading_and_the_array_counts_once():
    units = pytest.importorskip("quantities")
    assert dx.net_peak({"g_e (uS)": [1, 2] * units.uS}, **K).g_e.tolist() == [1000, 2000]
    assert dx.net_peak({"g_e (uS)": [1, 2] * units.nS}, **K).g_e.tolist() == [1, 2]


def test_two_values_are_a_range_but_only_a_tuple_says_so():
    with pytest.warns(dx.Note, match="taken as a range"):
        from_array = dx.sweep(g_e=np.array([1.0, 2.0]), **K, samples=5)
    assert np.array_equal(from_array.g_e, dx.sweep(g_e=(1, 2), **K, samples=5).g_e)
    with pytest.warns(dx.Note, match="taken as a range"):
        dx.formula("E", g_e=np.array([1.0, 4.0]), **K)
