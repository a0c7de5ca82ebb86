"""Any waveform, and the divided differences of exp."""
import math
import pickle

import dexpeak
import numpy as np
import pytest


def test_parameters_broadcast_and_agree_with_the_pair():
    rise, decay = np.array([0, 0.5, 5, 9]), np.array([[5], [20]])
    found = dexpeak.kernel(shape="exp(-t/tau_decay) - exp(-t/r)", tau_decay=decay, r=rise)
    pair = dexpeak.kernel(tau_decay=decay, tau_rise=rise)
    for name in ("t_peak", "rise_10_90", "half_width", "area"):
        assert found[name] == pytest.approx(pair[name], rel=1e-13)


def test_a_sympy_expression():
    sympy = pytest.importorskip("sympy")
    t, tau, e = sympy.symbols("t tau e", positive=True)
    found = dexpeak.kernel(shape=sympy.E * t / tau * sympy.exp(-t / tau), tau=2)
    assert [found.t_peak, found.height] == pytest.approx([2, 1], rel=1e-15)
    with pytest.raises(dexpeak.Error, match="another name"):
        dexpeak.kernel(shape=e * sympy.exp(-t), e=2)
    with pytest.raises(dexpeak.Error, match="complex"):
        dexpeak.kernel(shape=sympy.exp((sympy.I - 1) * t))


def test_models_and_tables(tmp_path):
    model, table = tmp_path / "two.eqs", tmp_path / "cells.csv"
    model.write_text("da/dt = -a/(2*ms) : siemens\ndb/dt = -b/tau : siemens\na += w\nb += w\n")
    table.write_text("tau\n10\n20\n")
    found = dexpeak.kernel(model, tau=7)
    assert found.id.tolist() == ["a", "b"] and found.area.tolist() == [2, 7]

    found = dexpeak.kernel(table, model=f"{model}#b", w=[3, 4])
    assert found.area.tolist() == [10, 20] and found.g.tolist() == [3, 4]
    found = dexpeak.kernel({"tau": [1, 2], "cell": ["x", "y"]}, shape="exp(-t/tau)")
    assert found.area.tolist() == [1, 2] and found.cell.tolist() == ["x", "y"]


def test_a_stored_result_still_draws():
    pytest.importorskip("matplotlib").use("agg")
    from matplotlib.figure import Figure

    found = pickle.loads(pickle.dumps(dexpeak.kernel(shape="t*exp(-t/t_peak)", t_peak=[2, 5])))
    ax = Figure().subplots()
    found.plot(ax)
    peaks = [line.get_xdata()[np.argmax(line.get_ydata())] for line in ax.lines[-2:]]
    assert peaks == pytest.approx([2, 5], rel=0.02)


def test_divided_differences():
    x = np.linspace(-30, 30, 61)
    assert dexpeak.exp_difference(np.stack([0 * x, x], -1)) == pytest.approx(dexpeak.exprel(x),
                                                                             rel=2e-15)
    assert dexpeak.exp_difference([1] * 6) == pytest.approx(math.e / 120, rel=1e-15)
    with pytest.raises(dexpeak.Error, match="1 to 32"):
        dexpeak.exp_difference([0] * 33)
