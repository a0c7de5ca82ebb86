"""Trains and events on the command line."""
import csv
import math
import random

import pytest

PAIR = dict(g_e=1, tau_er=0.5, tau_ed=5, g_i=2, tau_ir=1, tau_id=10, delta_i=2)
PLASTIC = dict(U_e=0.1, tau_rec_e=100, tau_fac_e=500, U_i=0.5, tau_rec_i=800)
TRAIN = dict(PAIR, pulses=10, interval=25, **PLASTIC)
EVENTS = ("--events", "data/events.csv")
HEADER = "type,onset,g,tau_rise,tau_decay\n"
RESULTS = "t_peak peak peak_kind t_trough trough trough_kind t_cross".split()


def results(row):
    return [row[name] for name in RESULTS]


def test_reference_cases_are_certified(dexpeak):
    rows = dexpeak.rows("--params", "tests/data/trains.csv", "--certify")
    assert len(rows) == 10
    for row in rows:
        assert row["certified"] == "true"
        for name in ("peak", "t_peak", "trough", "t_trough"):
            want = float(row["ref_" + name])
            assert float(row[name]) == pytest.approx(want, rel=1e-13)
            assert float(row[name + "_lo"]) <= want <= float(row[name + "_hi"])


def test_the_example_events_in_any_order_and_spelling(dexpeak, root):
    row, = dexpeak.json(*EVENTS, "--certify")["rows"]
    assert [row[name] for name in ("peak", "t_peak", "trough", "t_trough")] == pytest.approx(
        [1.7560252472822744, 35.061992843566159, -2.0165311994080836, 9.7057666642996535], 1e-14)
    assert row["certified"] and "g_e" not in row

    events = list(csv.DictReader(open(root / "data/events.csv")))
    random.Random(1).shuffle(events)
    text = "Receptor;when (s);g (pS);tau_rise;Tau_Decay\n" + "".join(
        f"{dict(e='AMPA', i='GABA-A')[x['type']]};{x['onset']}e-3;{x['g']}e3;{x['tau_rise']};"
        f"{x['tau_decay']}\n" for x in events)
    again, = dexpeak.json("--events", "-", "--column", "Receptor=type,when=onset",
                          stdin=text)["rows"]
    assert results(again) == results(row)


def test_a_single_pulse_is_the_pair(dexpeak):
    sweep = ("--params", "data/box.csv", "--samples", 300)
    pairs = dexpeak.rows(*sweep)
    mixed = dexpeak.rows(*sweep, "pulses=1..2", "interval=5..50", "U_e=0.2..0.9", "tau_rec_e=90")
    assert {row["pulses"] for row in mixed} == {"1", "2"}
    for pair, row in zip(pairs, mixed):
        assert row["g_e"] == pair["g_e"] and row["delta_i"] == pair["delta_i"]
        assert row["pulses"] == "2" or results(row) == results(pair)


def test_a_rate_stands_in_for_the_interval(dexpeak):
    others = {name: value for name, value in TRAIN.items() if name != "interval"}
    want = results(dexpeak.rows(TRAIN)[0])
    for spacing in ("rate=40", "rate=0.04kHz", "interval=40Hz", "interval=0.025s"):
        assert results(dexpeak.rows(others, spacing)[0]) == want
    assert "interval is missing" in dexpeak.refusal(others)
    assert "leave one of the two out" in dexpeak.refusal(TRAIN, "rate=50")


def test_rows_read_back_and_shards_join(dexpeak, tmp_path):
    sweep = ("--params", "data/box.csv", "--without", "t", "pulses=2..9", "rate=20..100",
             "U_i=0.3..0.6", "tau_rec_i=300", "--samples", 1500)
    rows = dexpeak.rows(*sweep, "--threads", 2)
    assert [row for k in (1, 2) for row in dexpeak.rows(*sweep, "--shard", f"{k}/2")] == rows
    dexpeak(*sweep, "-o", tmp_path / "rows.npy")
    assert list(map(results, dexpeak.rows("--params", tmp_path / "rows.npy"))) == list(
        map(results, rows))


def test_grids_and_lists(dexpeak):
    grid = dexpeak.rows(dict(PAIR, interval=10), "pulses=1..3", "--grid", 5)
    listed = dexpeak.rows(dict(PAIR, interval=10), "pulses=1,2,3,inf")
    assert [row["pulses"] for row in listed] == ["1", "2", "3", "inf"] and listed[:3] == grid
    troughs = [float(row["trough"]) for row in listed]
    assert troughs == sorted(set(troughs), reverse=True)


def test_the_steady_state_of_single_exponentials_is_a_geometric_series(dexpeak):
    row, = dexpeak.rows("g_e=1", "tau_er=0", "tau_ed=5", "g_i=0", "tau_ir=0", "tau_id=5",
                        "pulses=inf", "interval=2", "--certify")
    assert float(row["peak"]) == pytest.approx(1 / -math.expm1(-0.4), rel=1e-15)
    assert (row["t_peak"], row["peak_kind"], row["certified"]) == ("0", "onset", "true")


def test_per_pulse(dexpeak):
    whole, = dexpeak.json(TRAIN)["rows"]
    pulses = dexpeak.json(TRAIN, "--per-pulse", "--certify")["rows"]
    assert [row["pulse"] for row in pulses] == list(range(1, 11))
    assert max(row["peak"] for row in pulses) == pytest.approx(whole["peak"], rel=1e-14)
    assert min(row["trough"] for row in pulses) == pytest.approx(whole["trough"], rel=1e-14)
    assert pulses[1]["amplitude_i"] == pytest.approx(2 - math.exp(-25 / 800))
    for row in pulses:
        assert row["certified"] and row["peak_ratio"] == row["peak"] / pulses[0]["peak"]
        assert row["t_open"] < row["t_peak"] and row["peak_lo"] <= row["peak_hi"]


def test_per_pulse_for_a_table_a_long_train_and_events(dexpeak):
    rows = dexpeak.rows("--params", "-", PAIR, "--per-pulse",
                        stdin="cell,pulses,interval\na,2,10\nb,1,10\nc,inf,10\n")
    assert [(row["cell"], row["pulse"]) for row in rows] == [
        ("a", "1"), ("a", "2"), ("b", "1"), ("c", "inf")]
    long = dexpeak.rows(dict(TRAIN, pulses=2049), "--per-pulse")
    assert [int(row["pulse"]) for row in long] == list(range(1, 2050))
    assert max(row["peak"] for row in dexpeak.json(*EVENTS, "--per-pulse")["rows"]) == \
        dexpeak.json(*EVENTS)["rows"][0]["peak"]


@pytest.mark.parametrize("source", [(TRAIN,), (dict(TRAIN, pulses=math.inf),), EVENTS])
def test_the_wave_comes_near_the_extrema_and_never_passes_them(dexpeak, source):
    net, = dexpeak.json(*source)["rows"]
    c = [row["c"] for row in dexpeak.json("wave", *source, "--step", 0.05)["rows"]]
    assert -1e-14 < net["peak"] - max(c) < 1e-3 and -1e-14 < min(min(c), 0) - net["trough"] < 1e-3


def test_a_proof_that_lacks_precision_fails_the_run(dexpeak):
    for more in ((), ("--per-pulse",)):
        rows = dexpeak.rows(TRAIN, "--certify", "--bits", 20, *more, status=1)
        assert rows[0]["certified"] == "false"


@pytest.mark.parametrize("text, message", [
    (HEADER + "e,0,1,1,5\nx,1,1,1,5\n", ":3: type is 'x', where e or i was expected"),
    (HEADER + "e,0,1,1,5\n\n# note\ni,1,-2,1,5\n", ":5: g is -2, but must not be negative"),
    (HEADER + "e,soon,1,1,5\n", ":2: onset is 'soon'"),
    (HEADER + "e,0,,1,5\n", ":2: g is empty"),
    (HEADER + "1,0,1,1,5\n", ":2: type is '1'"),
    (HEADER, ":1: found a header, but no rows"),
    ("onset,g,tau_rise,tau_decay\n0,1,1,5\n", ":1: there is no column type"),
    ("type,onset,g,tau_rise,tau_decay,e_revs\ne,0,1,1,5,0\n", "did you mean e_rev?"),
    (HEADER + "".join(f"e,0,1,1,{k + 2}\n" for k in range(40)), ":34: this event makes 33"),
])
def test_a_bad_event_is_named_by_its_line(dexpeak, text, message):
    assert message in dexpeak.refusal("--events", "-", stdin=text)


def test_a_bad_train_is_named_by_its_line_or_skipped(dexpeak):
    table = "pulses,interval,U_e\n2,10,1\n2.5,10,1\n2,10,1.5\n2,1e-30,1\n3,10,1\n"
    assert ":3: pulses is 2.5" in dexpeak.refusal("--params", "-", PAIR, stdin=table)
    rows = dexpeak.rows("--params", "-", PAIR, "--skip-bad", stdin=table, status=1)
    assert [row["pulses"] for row in rows] == ["2", "3"]


@pytest.mark.parametrize("arguments", [
    ("formula", "C"), ("bounds",), ("--digits", 20), ("--with", "gradient"), ("--with", "approx")])
def test_what_does_not_cover_trains_says_so(dexpeak, arguments):
    assert "does not cover trains" in dexpeak.refusal(*arguments, TRAIN)
    assert "cover trains" in dexpeak.refusal(*arguments, *EVENTS)
    dexpeak(*arguments, dict(TRAIN, pulses=1))


@pytest.mark.parametrize("command", ["kernel", "weight"])
def test_a_command_of_one_synapse_says_so(dexpeak, command):
    assert "does not cover trains" in dexpeak.refusal(command, "tau_decay=5", "pulses=3")


def test_nothing_is_ignored_in_silence(dexpeak):
    assert "g_e is given, but --events" in dexpeak.refusal(*EVENTS, "g_e=1")
    assert "column 'weight' is not used" in dexpeak(
        "--events", "-", stdin="weight," + HEADER + "2,e,0,1,1,5\n").stderr
    assert "pulses=N makes a train" in dexpeak(PAIR, "interval=10").stderr
    assert "did you mean pulses?" in dexpeak.refusal("--params", "-", PAIR,
                                                     stdin="n_pulses,interval\n3,10\n")
    assert "the window t ends at 100 ms" in dexpeak(
        "--params", "data/ranges.csv", "pulses=9", "interval=20", "--samples", 1).stderr


def test_without_pulses_a_column_called_rate_passes_through(dexpeak):
    row, = dexpeak.rows("--params", "-", PAIR, stdin="delta_e,rate\n0,high\n")
    assert row["rate"] == "high"

    table = "delta_e,interval (days)\n0,3\n"
    assert dexpeak.rows("--params", "-", PAIR, stdin=table)[0]["interval (days)"] == "3"
    assert "interval" in dexpeak.refusal("--params", "-", PAIR, "pulses=2", stdin=table)


def test_facilitation_without_a_release_probability_gets_a_note(dexpeak):
    train = dict(PAIR, pulses=3, rate=50, tau_fac_i=100)
    assert "tau_fac_i has no effect while U_i is 1" in dexpeak(train).stderr
    assert not dexpeak(dict(train, U_i=0.2)).stderr


def test_a_flag_of_another_command_is_not_taken_for_a_misspelling(dexpeak):
    assert "dexpeak wave" in dexpeak.refusal(PAIR, "--step", 1)
    assert "only of the main job" in dexpeak.refusal("psp", PAIR, "--digits", 20)
    assert "t=LO..HI" in dexpeak.refusal(PAIR, "t=1,2,3")


@pytest.mark.parametrize("name", ["e_rev", "mg"])
def test_a_column_of_events_typed_as_a_parameter(dexpeak, name):
    message = dexpeak.refusal("psp", PAIR, f"{name}=1")
    assert "a column of events" in message and "e_leak" not in message
