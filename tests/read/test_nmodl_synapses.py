"""Point processes as waveforms: what is read, what is said of it, and what is refused."""
import csv
import io
import math

import pytest

FOLDER = "tests/data/synapses"
TEMPLATE = """NEURON {{ POINT_PROCESS S NONSPECIFIC_CURRENT i {neuron} }}
PARAMETER {{ tau = 2 (ms) e = 0 }}
ASSIGNED {{ v i g y }} STATE {{ x }}
INITIAL {{ {initial} }}
BREAKPOINT {{ SOLVE d METHOD cnexp {g}
i = g*(v - e) }}
DERIVATIVE d {{ {law} }}
NET_RECEIVE(w, last) {{ {event} }}
"""


def synapse(neuron="", initial="", g="g = x", law="x' = -x/tau", event="x = x + w"):
    return TEMPLATE.format(neuron=neuron, initial=initial, g=g, law=law, event=event)


@pytest.fixture
def kernel(dexpeak, tmp_path):
    def run(file, *arguments, status=0):
        if "NEURON" in file:
            (tmp_path / "s.mod").write_text(file)
            file = str(tmp_path / "s.mod")
        done = dexpeak("kernel", "--params", file, *arguments, "--format", "csv", status=status)
        return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr
    return run


def test_each_conductance_has_a_row_in_nanosiemens(kernel):
    (ampa, nmda), notes = kernel("data/glutamate.mod", "v=-40", "e=3", "celsius=34")
    assert (ampa["id"], nmda["id"], ampa["e_rev"]) == ("g_ampa", "g_nmda", "3")
    assert float(ampa["g"]) == pytest.approx(1, rel=1e-12)
    assert float(ampa["t_peak"]) == pytest.approx(0.4 / 1.8 * math.log(10), rel=1e-12)
    assert float(nmda["g"]) == pytest.approx(0.8 / (1 + math.exp(0.062 * 40) / 3.57), rel=1e-12)
    assert "first response from rest" in notes and "U = Use, tau_rec = Dep" in notes


@pytest.mark.parametrize("file, name, note", [
    ("random", "g", "line 22: release is random"),
    ("pulse", "g", "later ones may differ"),
    ("kinetic", "g", "depends on v"),
    ("pair", "g", "celsius is 6.3"),
    ("pair", "g", "is taken to stay as it is at rest"),
    ("clock", "g", "takes no events"),
    ("pointer", "g", "POINTER's passing its threshold"),
    ("current", "i", "no variable holds the conductance")])
def test_a_note_says_what_was_assumed(kernel, file, name, note):
    [row], notes = kernel(f"{FOLDER}/{file}.mod")
    assert row["id"] == name and note in notes


@pytest.mark.parametrize("event, is_equal", [
    ("x = x + w", True),
    ("y = w*2  x = x + y", True),
    ("x = x + w  y = y + 1", True),
    ("x = w", False),
    ("x = x + w*(1 - x)", False),
    ("x = x + w*(1 - exp(-(t - last)/50))  last = t", False),
    ("if (t - last > 0.001) { x = x + w }  last = t", False),
    ("y = y + 1  if (y < 1000) { x = x + w }", False),
    ("if (scop_random() > 0.1) { x = x + w }", False)])
def test_pulses_are_equal_only_if_no_history_matters(kernel, event, is_equal):
    [row], notes = kernel(synapse(event=event))
    assert float(row["half_width"]) == pytest.approx(2 * math.log(2), rel=1e-12)
    assert ("first response from rest" not in notes) == is_equal


@pytest.mark.parametrize("parts, line, reason", [
    ({"g": "g = x^4/(x^4 + 1)"}, 5, "x^4 is not linear"),
    ({"law": "x' = -x*x"}, 7, "not linear"),
    ({"law": "x' = -x*(t - y)", "event": "x = x + w  y = t"}, 7, "changes with time"),
    ({"law": "x' = 1 - x"}, 7, "changes with no event"),
    ({"g": "g = x  if (g > 0.5) { g = 0.5 }"}, 5, "which the response may change"),
    ({"g": "g = x  if (g > 0) { g = 1 }"}, 5, "which the response may change"),
    ({"g": "g = x*t"}, 5, "time since initialisation"),
    ({"g": "g = x*dt"}, 5, "time step"),
    ({"event": "x = x + w*normrand(1, 0.1)"}, 8, "a random number"),
    ({"event": "if (scop_random() < 0.5) { x = x + w } else { x = x + 2*w }"}, 8, "chance decides"),
    ({"event": "x = x + w  net_send(1, 1)"}, 8, "more stretches"),
    ({"event": "x = x + w  net_send(0, 1)"}, 8, "without end"),
    ({"event": "x = x + w  net_move(t + 1)"}, 8, "net_move"),
    ({"event": "x = x + w  VERBATIM x *= 2; ENDVERBATIM"}, 8, "VERBATIM"),
    ({"event": "FOR_NETCONS(a, b) { a = 2*a }  x = x + w"}, 8, "FOR_NETCONS"),
    ({"initial": "net_send(50, 1)", "event": "if (flag) { x = 0 } else { x = x + w }"}, 4,
     "a time of its own"),
    ({"initial": "y = 1  net_send(0, 1)", "g": "g = x*y",
      "event": "if (flag == 1) { WATCH (x > 0.5) 2 } else if (flag) { y = 2 } else { x = x + w }"},
     8, "a time of its own")])
def test_what_is_no_waveform_is_refused_with_its_line(kernel, parts, line, reason):
    _, message = kernel(synapse(**parts), status=2)
    assert f"s.mod:{line}:" in message and reason in message


def test_a_test_that_the_response_leads_away_from_is_no_obstacle(kernel):
    [row], _ = kernel(synapse(g="g = x  if (g < 0) { g = 0 }"))
    assert float(row["area"]) == pytest.approx(2, rel=1e-12)


def test_a_jump_may_come_in_the_step_after_the_event(kernel):
    law = "if (y) { x = x + 2  y = 0 }  x' = -x/tau"
    [row], _ = kernel(synapse(event="x = x + w  y = 1", law=law))
    assert float(row["height"]) == 3


def test_a_watch_on_the_held_voltage_does_not_fire(kernel):
    event = "if (flag == 1) { WATCH (v > 0) 2 } else if (flag) { y = 2 } else { x = x + w*y }"
    [row], notes = kernel(synapse(initial="y = 1  net_send(0, 1)", event=event))
    assert float(row["height"]) == 1 and "a WATCH may change the synapse between" in notes


def test_depression_may_be_a_state(kernel):
    text = synapse(initial="n = 1", law="x' = -x/tau  n' = (1 - n)/slow",
                   event="x = x + w*n*p  n = n*(1 - p)")
    text = text.replace("STATE { x }", "STATE { x n } PARAMETER { p = 0.3 slow = 80 }")
    assert "U = p, tau_rec = slow and tau_fac = 0" in kernel(text)[1]
    assert "may differ" in kernel(text.replace("n*(1 - p)", "n*(1 - p*p)"))[1]


def test_two_files_share_the_temperature(dexpeak):
    pair = f"{FOLDER}/pair.mod"
    [row] = dexpeak.rows("--exc", pair, "--inh", pair, "celsius=34", "inh.tau2=8")
    assert float(row["g_e"]) == pytest.approx(0.3, rel=1e-12)
    assert float(row["theta_e"]) == pytest.approx(2 / 3.5 * math.log(8) / 2, rel=1e-12)
    assert float(row["theta_i"]) == pytest.approx(4 / 7.5 * math.log(16) / 2, rel=1e-12)


def test_a_train_of_unequal_pulses_is_refused(dexpeak):
    assert "release is random" in dexpeak(
        "--exc", f"{FOLDER}/random.mod", *"g_i=0 tau_ir=1 tau_id=2 pulses=2 interval=5".split(),
        status=2).stderr


def test_a_formula_holds_only_on_the_course_that_was_followed(dexpeak):
    area = ("formula", "area", "--params", f"{FOLDER}/pair.mod")
    assert "the same course" in dexpeak(*area).stderr
    assert "another course" in dexpeak(*area, "most=200", status=2).stderr


def test_a_scheme_must_start_with_what_it_conserves(kernel, root):
    text = (root / FOLDER / "kinetic.mod").read_text().replace("C = 1", "C = 0.5")
    assert "do not keep this sum" in kernel(text, status=2)[1]


@pytest.mark.parametrize("file, setting", [("random", "sites=3"), ("pair", "most=200")])
def test_a_value_that_changes_the_course_is_refused(kernel, file, setting):
    assert f"at {setting.replace('=', ' = ')} the file takes another course" in kernel(
        f"{FOLDER}/{file}.mod", setting, status=2)[1]


def test_a_pointer_and_a_further_weight_are_parameters(kernel):
    text = synapse(neuron="POINTER y", event="x = x + w*y + last")
    assert "needs a value for y" in kernel(text, status=2)[1]
    assert float(kernel(text, "y=3", "last=0.5")[0][0]["height"]) == 3.5


def test_any_variable_can_be_chosen(kernel):
    assert float(kernel(f"{FOLDER}/chain.mod#x")[0][0]["area"]) == pytest.approx(5, rel=1e-12)
    assert "no variable 'z'" in kernel(f"{FOLDER}/chain.mod#z", status=2)[1]
    assert "no POINT_PROCESS" in kernel("data/sodium.mod", status=2)[1]
