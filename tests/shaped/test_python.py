"""Any waveform as E or I, from Python."""
import pickle

import numpy as np
import pytest

import dexpeak

MIXED = dict(exc_shape="(1 - w)*exp(-t/3) + w*exp(-t/40) - exp(-t/0.4)",
             g_e=1, P=1.5, tau_ir=1, tau_id=10, delta_i=2)


def test_a_shape_may_be_a_sympy_expression():
    sympy = pytest.importorskip("sympy")
    t, a = sympy.symbols("t a", positive=True)
    found = dexpeak.certify(exc_shape="0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)",
                            inh_shape=(1 - sympy.exp(-t / a))**2 * sympy.exp(-t / 5),
                            a=0.5, g_e=1, P=1.5, delta_i=0.5)
    assert found.certified and found.peak == pytest.approx(0.85819441558486, abs=1e-14)


def test_its_parameters_broadcast_and_are_ranged():
    swept = dexpeak.sweep(w=(0, 0.6), samples=50, **MIXED)
    assert np.array_equal(dexpeak.net_peak(w=swept.w, **MIXED).trough, swept.trough)
    assert dexpeak.psp(w=[[0.1], [0.2]], c_m=[50, 100, 200], **MIXED).psp_peak.shape == (2, 3)
    assert dexpeak.effects(w=(0, 0.6), on="trough", samples=20, **MIXED)["w"] > 0


def test_a_trace_reaches_the_peak():
    found = dexpeak.psp(w=0.3, **MIXED)
    assert dexpeak.wave(w=0.3, times=[found.t_peak], **MIXED).c[0] == pytest.approx(found.peak)
    trace = dexpeak.psp(w=0.3, times=[found.t_psp_peak], **MIXED)
    assert trace.psp[0] == pytest.approx(found.psp_peak, rel=1e-10)


def test_bounds_refuses_it():
    with pytest.raises(dexpeak.Error, match="general waveform"):
        dexpeak.bounds(w=(0, 0.6), **MIXED)


@pytest.mark.parametrize("make, label", [
    (lambda: dexpeak.net_peak(w=[0.1, 0.4], **MIXED), "w = 0.4"),
    (lambda: dexpeak.sweep(w=(0, 0.6), delta_e=(0, 1), samples=40, **MIXED), "median"),
    (lambda: dexpeak.wave(w=0.3, **MIXED), "E, excitation"),
    (lambda: dexpeak.psp(w=0.3, step=1, **MIXED), "E alone"),
    (lambda: dexpeak.net_peak(w=0.3, pulses=3, rate=50, per_pulse=True, **MIXED), "of I")])
def test_it_is_drawn_also_after_pickling(make, label):
    pytest.importorskip("matplotlib").use("Agg")
    import matplotlib.pyplot as plt
    pickle.loads(pickle.dumps(make())).plot()
    labels = [line.get_label() for axes in plt.gcf().axes for line in axes.lines]
    plt.close("all")
    assert label in labels
