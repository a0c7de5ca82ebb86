"""Faults of one curve in Brian's equations, through the command."""
import pytest


@pytest.mark.parametrize("text, row", [
    ("alpha = 1/sqrt(v/mV+150)/ms : Hz", ("pole", -150, None, None)),
    ("minf = 1/(1+exp(1/(-40-v/mV))) : 1", ("jump", -40, 0, 1)),
    ("minf = exp(v/mV*8)/(1+exp(v/mV*8)) : 1", ("overflow", 100, None, 1)),
    ("soft = log(1+exp(v/mV*8)) : 1", ("overflow", 100, None, 800))])
def test_a_fault_that_no_branch_shows(dexpeak, text, row):
    [found] = dexpeak.json("audit", "-", stdin=text, status=1)["rows"]
    assert tuple(found[key] for key in ("kind", "v", "found", "expected")) == row


def test_a_part_may_overflow_where_the_whole_does_not(dexpeak):
    text = "part = exp(v/mV*10) : 1\nminf = 1/(1 + part) : 1"
    assert "proved" in dexpeak("audit", "-", stdin=text).stdout


def test_an_unnamed_steady_state_is_decided_where_its_time_constant_is_zero(dexpeak):
    text = """NEURON { SUFFIX x NONSPECIFIC_CURRENT i } ASSIGNED { v i tau } STATE { m }
BREAKPOINT { SOLVE s METHOD cnexp  i = m*v }
DERIVATIVE s { tau = 3.97 + 0.7*(1 - exp(-0.0243*v))  m' = (1/(1 + exp(-v/5)) - m)/tau }"""
    output = dexpeak("audit", "-", stdin=text, status=1).stdout
    assert "tau is negative below v = -78.10017 mV" in output and "undecided" not in output
