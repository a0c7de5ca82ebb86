"""Phase diagrams, curves coloured by a parameter, and the letters of panels."""
import math

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import dexpeak as dx

matplotlib.use("Agg")
pytestmark = pytest.mark.filterwarnings("ignore::dexpeak.Note")
K = dict(g_e=1, tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=10)


@pytest.fixture(autouse=True)
def closing():
    yield
    plt.close("all")


def conductance(t, rise, decay):
    top = rise * decay / (decay - rise) * math.log(decay / rise)
    t = np.maximum(t, 0)
    return (np.exp(-t / decay) - np.exp(-t / rise)) / (
        math.exp(-top / decay) - math.exp(-top / rise))


def test_the_boundary_of_a_phase_diagram_is_where_the_condition_changes(dexpeak, tmp_path):
    ax = dx.sweep(P=(1, 4), delta_i=(0.5, 3), **K, where="t_cross < 2", samples=50).plot()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "t_cross < 2", "otherwise", "boundary"]
    delay, ratio = next(line for line in ax.lines if line.get_label() == "boundary").get_data()
    ratio, delay = np.array([ratio, delay], float)[:, np.isfinite(np.array(ratio, float))]

    def net(ratio, delay):
        return conductance(2, 0.5, 5) - ratio * conductance(2 - delay, 1, 10)

    assert delay.min() == 0.5 and ratio.max() == 4
    assert (net(ratio * 1.02, delay - 0.02) < 0).all()
    assert (net(ratio / 1.02, delay + 0.02) > 0).all()

    dexpeak(K, "P=1..4", "delta_i=0.5..3", "--where", "t_cross < 2", "--plot", tmp_path / "a.gp")
    assert "boundary" in (tmp_path / "a.gp").read_text()


def test_a_grid_over_one_parameter_draws_real_curves_in_the_order_of_their_colours():
    ratios = np.geomspace(0.5, 4, 20)
    ax = dx.sweep(P=(0.5, 4), delta_i=2, **K, grid=20).plot()
    drawn = [line for line in ax.lines if len(line.get_xdata()) > 50]
    assert len(drawn) == 20 and not ax.collections
    for line, ratio, part in zip(drawn, ratios, np.linspace(0, 1, 20)):
        t, net = line.get_data()
        want = conductance(t, 0.5, 5) - ratio * conductance(t - 2, 1, 10)
        assert net == pytest.approx(want, abs=1e-12)
        assert matplotlib.colors.to_rgba(line.get_color()) == pytest.approx(
            matplotlib.colormaps["viridis"](part), abs=0.08)


def test_panels_are_lettered_where_there_are_several():
    assert [text.get_text() for text in dx.wave(P=2, **K).plot().figure.texts][:2] == ["a", "b"]
    assert not dx.kernel(tau_rise=[1, 2], tau_decay=10).plot().figure.texts
