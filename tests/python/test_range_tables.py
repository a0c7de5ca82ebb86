"""The nominal point, narrowed rows and effects, from Python."""
import inspect
import math

import pytest

import dexpeak as package

ROWS = dict(g_e=(0.02, 0.25), g_i=(0.04, 0.5), P=4, tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=20,
            delta_i=(50, 60))


def test_nominal_and_narrowed():
    point = package.nominal(ROWS)
    assert (point.g_e, point.g_i) == pytest.approx((0.05, 0.2), rel=1e-14)
    assert point.delta_i == pytest.approx(math.sqrt(50 * 60))
    assert package.narrowed(ROWS) == dict(g_e=dict(min=0.02, max=0.125, by=["g_i", "P"]),
                                          g_i=dict(min=0.08, max=0.5, by=["g_e", "P"]))


def test_effects():
    slope = package.sample(ROWS, samples=1000).g_e.mean()
    assert package.effects(ROWS) == dict(g_e=pytest.approx(slope * math.log(0.125 / 0.02)), g_i=0,
                                         delta_i=0)
    on_psp = package.effects(ROWS, on="psp_peak", samples=50, c_m=(50, 100))
    assert on_psp.c_m > 0 and on_psp.g_i == 0
    assert package.effects(ROWS, on="t_trough").delta_i == pytest.approx(60 - 50, rel=1e-3)
    with pytest.raises(package.Error, match="did you mean trough"):
        package.effects(ROWS, on="through")


def test_effects_print_in_the_unit_of_the_result_and_shares_in_none(root):
    def units(result):
        return {" ".join(line.split()[2:]) for line in repr(result).splitlines()}

    table = root / "data/ranges.csv"
    assert units(package.effects(table, samples=100)) == {"nS"}
    assert units(package.effects(table, on="psp_peak", samples=100)) == {"mV"}
    assert units(package.sensitivity(table, samples=1000)) == {""}


def test_functions_of_range_tables_list_the_table_options():
    for name in "sample nominal narrowed effects sensitivity wave bounds formula".split():
        listed = inspect.signature(getattr(package, name)).parameters
        assert {"columns", "without", "sd", "exc", "inh"} <= set(listed), name
    assert package.narrowed(ROWS, g_e="0.1 +- 0.04", sd=2).g_e.max == pytest.approx(0.125)
