"""The constants of an event's block, against the equation as SciPy solves it."""
import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import dexpeak

EVENTS = dict(type="e", onset=0, g=[30, 20, 10], tau_rise=0, tau_decay=[20, 40, 40], mg=1.2,
              mg_kd=[1.9, np.nan, 8], mg_slope=[0.08, np.nan, 0.03])
MEMBRANE = dict(c_m=100, g_leak=5, e_leak=-65, e_exc=0)


def test_each_event_has_its_own_constants_and_keeps_them_in_a_pickle():
    def slope(t, v):
        v = np.asarray(v)
        blocks = 1 + 1.2 / np.array([1.9, 3.57, 8]) * np.exp(-np.array([0.08, 0.062, 0.03]) * v)
        g = EVENTS["g"] * np.exp(-t / np.array(EVENTS["tau_decay"])) / blocks
        return (5 * (-65 - v) - g.sum() * v) / 100

    path = solve_ivp(slope, (0, 200), [-65.0], "DOP853", rtol=1e-12, atol=1e-12,
                     events=lambda t, v: slope(t, v)[0])
    result = dexpeak.psp(events=EVENTS, **MEMBRANE)
    assert float(result.psp_peak) == pytest.approx(path.y_events[0][0, 0] + 65, rel=1e-8)

    kept = dexpeak._trains.KeptEvents(dexpeak._trains.events_of(EVENTS))
    blocks = pickle.loads(pickle.dumps(kept)).__getstate__()["blocks"]
    assert blocks.tolist() == [(1.9, 0.08), (3.57, 0.062), (8, 0.03)]

    kept.__setstate__(dict(events=kept.__getstate__()["events"]))
    assert kept.__getstate__()["blocks"].tolist() == [(3.57, 0.062)] * 3


def test_a_constant_that_is_not_positive_is_refused():
    with pytest.raises(dexpeak.Error, match="mg_kd is 0"):
        dexpeak.psp(events=dict(EVENTS, mg_kd=0), **MEMBRANE)
