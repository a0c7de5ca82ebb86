"""Synapses of NeuroML and SONATA, against an interpreter of LEMS and against closed forms."""
import json
import math

import pytest
from scipy.optimize import minimize_scalar

import lems

OWN, RECEPTORS = "tests/data/own-synapses.xml", "data/receptors.nml"
NO_I = ("g_i=0", "tau_ir=1", "tau_id=5")


def unit_peak(rise, decay, t):
    t_peak = rise * decay / (decay - rise) * math.log(decay / rise)
    return ((math.exp(-t / decay) - math.exp(-t / rise))
            / (math.exp(-t_peak / decay) - math.exp(-t_peak / rise)))


def amplitudes(g, U, tau_rec, tau_fac, count):
    u, x = U, 1
    for _ in range(count):
        yield g * u * x
        x = 1 + (x - u * x - 1) * math.exp(-20 / tau_rec)
        u = U + u * (1 - U) * math.exp(-20 / tau_fac)


def train_of(dexpeak, *words, **options):
    rows = dexpeak.json("--exc", *words, *NO_I, "pulses=4", "interval=20", "--per-pulse",
                        **options)["rows"]
    return [row["amplitude_e"] for row in rows]


@pytest.mark.parametrize("part, name, e_rev", [
    ("chain", "g", -70), ("pair.g_fast", "g_fast", 5), ("pair.g_slow", "g_slow", 5)])
def test_a_train_of_each_conductance_follows_its_lems(dexpeak, root, part, name, e_rev):
    elements, types = lems.load(root / OWN)
    node = elements[part.split(".")[0]]
    row, = (row for row in dexpeak.json("kernel", "--params", OWN)["rows"] if row["id"] == part)
    t = row["t_peak"]
    around = lems.simulate(node, types, [0], [0.99 * t, t, t + 0.01], name)
    assert row["g"] == pytest.approx(around[1], rel=1e-9) and around[1] == max(around)
    assert row["e_rev"] == e_rev

    wave = dexpeak.json("wave", "--exc", f"{OWN}#{part}", *NO_I, "pulses=4", "interval=20",
                        "t=1..90", "--step", 4)["rows"]
    times = [row["t"] for row in wave]

    # A net conductance is without the block, which is gone at 1 V.
    expected = lems.simulate(node, types, [0, 20, 40, 60], times, name, v=1000)
    assert [row["e"] for row in wave] == pytest.approx(expected, rel=1e-7, abs=1e-10)


def test_a_double_synapse_is_its_parts_and_may_include_them(dexpeak, root, tmp_path):
    (tmp_path / "parts.nml").write_text((root / RECEPTORS).read_text())
    (tmp_path / "both.nml").write_text('<neuroml><include href="parts.nml"/><doubleSynapse id="b" '
                                       'synapse1="ampa" synapse2="nmda"/></neuroml>')
    ampa, nmda = dexpeak.json("kernel", "--params", tmp_path / "both.nml", "v=-20",
                              "tauDecay2=12")["rows"]
    top = minimize_scalar(lambda t: -1.2 * unit_peak(0.2, 1.5, t) - 0.3 * unit_peak(0.2, 12, t),
                          bounds=(0.1, 2), method="bounded", options=dict(xatol=1e-9))
    assert (ampa["t_peak"], ampa["g"]) == pytest.approx((top.x, -top.fun), rel=1e-6)
    assert nmda["g"] == pytest.approx(4 * 0.25 / (1 + math.exp(20 / 14) / 2.5), rel=1e-13)


@pytest.mark.parametrize("words", [(), ("weight=1", "blockConcentration=0")])
def test_a_train_has_the_plasticity_by_either_way_of_reading(dexpeak, words):
    assert train_of(dexpeak, RECEPTORS + "#nmda", *words) == pytest.approx(
        list(amplitudes(4, 0.25, 150, 40, 4)), rel=1e-13)


def test_a_potential_has_the_block_as_events_with_its_constants_do(dexpeak):
    events = "type,onset,g,tau_rise,tau_decay,mg,mg_kd,mg_slope\n" + "".join(
        f"e,{20 * k},{g!r},3,60,1,2.5,{1 / 14!r}\n"
        for k, g in enumerate(amplitudes(80, 0.25, 150, 40, 3)))
    listed, = dexpeak.json("psp", "--events", "-", stdin=events)["rows"]
    read, = dexpeak.json("psp", "--exc", RECEPTORS + "#nmda", "gbase=80", "pulses=3",
                         "interval=20")["rows"]
    assert read["psp_peak"] == pytest.approx(listed["psp_peak"], rel=1e-7)


@pytest.mark.parametrize("old, new, line, reason", [
    ("-a/first", "-a*a/first", 17, "not linear"),
    ("-a/first", "(1 - a)/first", 17, "does not start at rest"),
    ("a + 1", "a + random(1)", 20, "calls random"),
    ("-g*(v - erev)", "g*erev + g*(erev - v)", 2, "not a sum of conductances"),
    ('<OnEvent port="in"><S', '<OnCondition test="a .gt. 2"><StateAssignment variable="a" '
     'value="0"/></OnCondition><OnEvent port="in"><S', 20, "on a condition"),
    ('name="chain"', 'name="other"', 0, "no synapse chain")])
def test_what_is_no_waveform_is_refused_with_its_line(dexpeak, root, tmp_path, old, new, line,
                                                      reason):
    (tmp_path / "s.xml").write_text((root / OWN).read_text().replace(old, new))
    message = dexpeak.refusal("kernel", "--params", tmp_path / "s.xml#chain")
    assert reason in message and (not line or f"s.xml:{line}:" in message)


@pytest.mark.parametrize("old, new", [("x - plasticityFactor", "x*(1 - u)*x"),
                                      ("u + step*(1 - u)", "u + step"), ("p + share", "share")])
def test_other_plasticity_gives_a_first_pulse_and_no_train(dexpeak, root, tmp_path, old, new):
    (tmp_path / "s.xml").write_text((root / OWN).read_text().replace(old, new))
    words = ("--exc", tmp_path / "s.xml#pair.g_fast", *NO_I)
    assert dexpeak.json(*words)["rows"][0]["peak"] == pytest.approx(0.3)
    assert "events before" in dexpeak.refusal(*words, "pulses=3", "interval=20")


def test_sonata_plasticity_is_followed_or_refused(dexpeak):
    nest = json.dumps(dict(U=0.2, u=0.2, tau_rec=90.0, tau_fac=500.0, weight=25.0))
    assert train_of(dexpeak, "-", "tau_er=1", "tau_ed=4", stdin=nest) == pytest.approx(
        list(amplitudes(25, 0.2, 90, 500, 4)), rel=1e-13)
    assert "no time constants" in dexpeak.refusal("kernel", "--params", "-", stdin=nest)
    row, = dexpeak.json("kernel", "--params", "-", "tau_rise=1", "tau_decay=4", stdin=nest)["rows"]
    assert row["g"] == 5

    faster = json.dumps(dict(level_of_detail="model_2", erev=-70, tau_1=3, p0=0.3))
    words = ("--exc", "-", "g_e=1", *NO_I)
    assert dexpeak.json(*words, stdin=faster)["rows"][0]["tau_ed"] == 3
    assert "cannot be followed" in dexpeak.refusal(*words, "pulses=2", "rate=9", stdin=faster)


def test_a_double_exponential_has_formulas_in_its_own_names(dexpeak):
    assert "tauDecay" in dexpeak("formula", "--params", RECEPTORS + "#nmda").stdout
