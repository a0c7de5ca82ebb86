"""bounds, with a result or a condition."""
import math

import pytest

import dexpeak as dx

TABLE = dict(g_e=1, tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=10, P=(1, 4), delta_i=(0.5, 3),
             threads=1)


def test_a_condition_gives_a_set_for_each_side():
    where = dx.bounds(where="t_cross < 2", **TABLE).where
    assert where["holds"] == "sometimes"
    assert dx.net_peak(**where["meets"]).t_cross < 2 <= dx.net_peak(**where["fails"]).t_cross


def test_the_potential_takes_the_membranes_ranges():
    highest = dx.bounds(result="psp_peak", tol=0.02, c_m=(80, 120), **TABLE).psp_peak["max"]
    assert highest["settled"] and highest["at"]["c_m"] == 80
    assert dx.psp(**highest["at"]).psp_peak == pytest.approx(highest["lo"])


def test_missing_and_open_ends_stay_apart():
    assert math.isnan(dx.bounds(t=(0, 0.6), **TABLE).t_cross["min"]["lo"])
    with pytest.raises(dx.Error, match="did you mean t_cross"):
        dx.bounds(result="t_cros", **TABLE)
