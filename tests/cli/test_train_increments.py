"""A train with increments f_e and f_i is the list of events that the manual's recurrence gives."""
import math

import pytest

PAIR = dict(g_e=1, tau_er=0.5, tau_ed=5, g_i=2, tau_ir=1, tau_id=10, delta_i=2)
PLASTIC = dict(interval=20, U_e=0.05, f_e=0.4, tau_rec_e=60, tau_fac_e=150,
               U_i=0.5, f_i=0.1, tau_rec_i=200, tau_fac_i=80)


def amplitudes(side, count, **changed):
    given = dict(PAIR, **dict(PLASTIC, **changed))
    g, U, f, tau_rec, tau_fac = (given[f"{name}_{side}"] for name in
                                 ("g", "U", "f", "tau_rec", "tau_fac"))
    u, x = U, 1
    for _ in range(count):
        yield g * u * x / U
        x = 1 + (x - u * x - 1) * math.exp(-given["interval"] / tau_rec)
        u = U + (u + f * (1 - u) - U) * math.exp(-given["interval"] / tau_fac)


def events(count, **changed):
    return "type,onset,g,tau_rise,tau_decay\n" + "".join(
        f"{side},{onset + 20 * k},{g!r},{taus}\n"
        for side, onset, taus in (("e", 0, "0.5,5"), ("i", 2, "1,10"))
        for k, g in enumerate(amplitudes(side, count, **changed)))


def assert_same_numbers(rows, expected):
    assert len(rows) == len(expected)
    for row, wanted in zip(rows, expected):
        assert row.get("certified", True)
        for name, value in wanted.items():
            if isinstance(value, float) and not name.endswith(("_lo", "_hi", "_error", "_ulp")):
                assert row[name] == pytest.approx(value, rel=1e-8, abs=1e-11), name


@pytest.mark.parametrize("words", [
    ("--certify",), ("--per-pulse", "--certify"), ("wave", "t=0..130", "--step", "7"),
    ("psp", "--certify"), ("psp", "--per-pulse", "--certify"),
    ("--with", "area", "--certify"), ("--with", "area", "--per-pulse", "--certify")], ids=" ".join)
def test_each_command_gives_what_the_events_do(dexpeak, words):
    train = dexpeak.json(*words, dict(PAIR, pulses=6, **PLASTIC))["rows"]
    plain = [word for word in words if word != "--certify"]
    assert_same_numbers(train, dexpeak.json(*plain, "--events", "-", stdin=events(6))["rows"])


@pytest.mark.parametrize("command", [(), ("psp",)])
def test_the_steady_state_is_the_end_of_a_long_train(dexpeak, command):
    steady, = dexpeak.json(*command, "--certify", "pulses=inf", PAIR, PLASTIC)["rows"]
    late, = dexpeak.json(*command, "--events", "-", "t=5960..5980", stdin=events(300))["rows"]
    name = "psp_peak" if command else "peak"
    assert steady["certified"] and steady[name] == pytest.approx(late[name], rel=1e-9)


def test_a_sweep_is_certified_and_f_defaults_to_u(dexpeak):
    sweep = dict(PLASTIC, f_e="0.001..1", f_i="0.001..1", pulses="2..60", interval="10..100")
    typed = (f"{name}={x}" for name, x in sweep.items())
    rows = dexpeak.rows("--samples", 100, "--certify", PAIR, *typed)
    assert len(rows) == 100 and all(row["certified"] == "true" for row in rows)

    usual = {name: value for name, value in PLASTIC.items() if not name.startswith("f_")}
    without, = dexpeak.rows("pulses=9", PAIR, usual)
    stated, = dexpeak.rows("pulses=9", "f_e=0.05", "f_i=0.5", PAIR, usual)
    assert without.items() <= stated.items() and "f_e" not in without
