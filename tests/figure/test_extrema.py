"""That a figure shows what its result reports."""
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import dexpeak as dx

matplotlib.use("Agg")
PAIR = dict(g_e=1, P=2, tau_er=2, tau_ed=12, tau_ir=3, tau_id=30, delta_i=3)


@pytest.fixture(autouse=True)
def closing():
    yield
    plt.close("all")


def marks(ax):
    """The time and the value of each landmark that lies within its panel."""
    return [tuple(line.get_xydata()[0]) for panel in ax.figure.axes for line in panel.lines
            if " at " in line.get_label()
            and panel.get_xlim()[0] <= line.get_xdata()[0] <= panel.get_xlim()[1]
            and panel.get_ylim()[0] <= line.get_ydata()[0] <= panel.get_ylim()[1]]


def is_marked(ax, t, value):
    return any(mark == pytest.approx((t, value), rel=1e-5, abs=0) for mark in marks(ax))


def test_a_late_trough_of_the_potential_is_in_view():
    psp = dx.psp(events=dx.example("events.csv"))
    ax = psp.plot()
    assert psp.psp_trough < -2 * psp.psp_peak and 120 < psp.t_psp_trough < ax.get_xlim()[1]
    assert is_marked(ax, psp.t_psp_trough, psp.psp_trough)


@pytest.mark.parametrize("changes", [
    dict(P=0.05), dict(P=0.1, tau_id=12.5), dict(delta_i=500), dict(delta_i=500, P=0.01),
    dict(delta_e=400, P=200), dict(pulses=60, interval=2), dict(pulses=3000, interval=0.1),
    dict(pulses=2000, interval=20, P=0.2, U_e=0.001, tau_fac_e=20000)])
def test_every_extremum_is_marked(changes):
    net = dx.net_peak(**{**PAIR, **changes})
    ax = net.plot()
    found = [(t, value) for t, value in [(net.t_peak, net.peak), (net.t_trough, net.trough)]
             if np.isfinite(t)]
    assert found and all(is_marked(ax, *one) for one in found)


def test_a_long_list_shows_a_trough_that_is_far_from_its_peak():
    size = np.ones(3000)
    size[[100, 2901]] = 5
    net = dx.net_peak(events=dict(type=["e", "i"] * 1500, onset=10.0 * np.arange(3000), g=size,
                                  tau_rise=np.ones(3000), tau_decay=np.full(3000, 3.0)))
    ax = net.plot()
    assert is_marked(ax, net.t_peak, net.peak) and is_marked(ax, net.t_trough, net.trough)


@pytest.mark.parametrize("tau_rise, tau_decay", [(0, 0.5), (2, 2), (1, 10), (10, 10), (8, 3)])
def test_weight_shows_a_current_and_the_potential_that_it_makes(tau_rise, tau_decay):
    weight = dx.weight(tau_m=10, c_m=250, tau_rise=tau_rise, tau_decay=tau_decay, psp=-0.5)
    above, below = weight.plot().figure.axes
    assert "mV" in above.get_ylabel() and "pA" in below.get_ylabel()
    (t, v), (_, current) = (max((line.get_xydata() for line in ax.lines), key=len).T
                            for ax in (above, below))
    assert (v.min(), current.min()) == pytest.approx((-0.5, weight.current), rel=1e-3)

    # C dV/dt = I - C V/tau_m, by the trapezoidal rule.
    flow = current / 250 - v / 10
    assert np.cumsum(np.diff(t) * (flow[1:] + flow[:-1]) / 2) == pytest.approx(v[1:], abs=2e-3)


@pytest.mark.parametrize("varied", [dict(P=(1, 3)), dict(P=(1, 3), g_e=(1, 2), delta_i=(1, 3))])
def test_each_bar_of_bounds_is_the_extreme_that_names_it(varied):
    bounds = dx.bounds(**{**PAIR, **varied}, tol=0.1, threads=1)
    bars = bounds.plot().figure.axes[1]
    ends = [max(bar.get_paths()[0].vertices[:, 0], key=abs) for bar in bars.collections]
    shown = dict(zip((label.get_text() for label in bars.get_yticklabels()), ends))
    assert shown["deepest trough"] == pytest.approx(bounds.trough["min"]["hi"], rel=1e-5)
    assert shown["highest peak"] == pytest.approx(bounds.peak["max"]["lo"], rel=1e-5)


def test_a_name_that_starts_with_an_underscore_is_listed():
    ax = plt.subplots()[1]
    for names in (["_a", "b"], ["c", "_d"]):
        dx.net_peak({**PAIR, "P": [1, 2], "name": names}).plot(ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["_a", "b", "c", "_d"]
