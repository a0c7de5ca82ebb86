"""Trains and events from Python give what the command gives."""
import numpy as np
import pytest

import dexpeak as dx

PAIR = dict(g_e=1, tau_er=0.5, tau_ed=5, g_i=2, tau_ir=1, tau_id=10, delta_i=2)
TRAIN = dict(PAIR, pulses=10, interval=25, U_e=0.1, tau_rec_e=100, tau_fac_e=500, U_i=0.5,
             tau_rec_i=800)


def assert_same(result, rows):
    for name in result.keys() & rows[0].keys() - {"reason"}:
        want = [np.nan if row[name] is None else row[name] for row in rows]
        if not name.endswith(("_lo", "_hi")):
            np.testing.assert_array_equal(np.ravel(result[name]), want, name)
    assert {"peak", "c"} & result.keys() & rows[0].keys()


@pytest.mark.parametrize("flags", [(), ("--per-pulse",)])
def test_trains_and_events(dexpeak, root, flags):
    options = dict(area=True, certify=True, per_pulse=bool(flags))
    table, events = root / "tests/data/trains.csv", root / "data/events.csv"
    for result, arguments in ((dx.net_peak(table, **options), ("--params", table)),
                              (dx.net_peak(events=events, **options), ("--events", events))):
        assert np.all(result.certified)
        assert_same(result, dexpeak.json(*arguments, "--with", "area", "--certify",
                                         *flags)["rows"])


def test_sweeps_and_waves(dexpeak, root):
    rows = dexpeak.json("--params", "data/box.csv", "pulses=2..5", "rate=40..90", "--samples", 50,
                        "-o", "-")["rows"]
    assert_same(dx.sweep(root / "data/box.csv", pulses=(2, 5), rate=(40, 90), samples=50), rows)
    assert_same(dx.wave(**TRAIN), dexpeak.json("wave", TRAIN)["rows"])
    rows = dexpeak.json("wave", "--events", "data/events.csv", "t=5..50", "--step", 0.5)["rows"]
    assert_same(dx.wave(events=root / "data/events.csv", t=(5, 50), step=0.5), rows)


def test_parameters_broadcast():
    result = dx.net_peak(**PAIR, pulses=[[1], [3], [np.inf]], rate=[50, 100])
    assert result.peak.shape == (3, 2)
    assert result.trough[1, 1] == dx.net_peak(**PAIR, pulses=3, interval=10).trough
    assert result.trough[0, 0] == dx.net_peak(**PAIR).trough


def test_events_in_memory(root):
    pd = pytest.importorskip("pandas")
    path = root / "data/events.csv"
    frame = pd.read_csv(path, float_precision="round_trip").sample(frac=1, random_state=1)
    assert dx.net_peak(events=frame) == dx.net_peak(events=path)

    # Single values stand for a whole column.
    listed = dict(type="e", onset=[0, 25, 50], g=1, tau_rise=0.5, tau_decay=5)
    train = dx.net_peak(**dict(PAIR, g_i=0), pulses=3, interval=25)
    assert dx.net_peak(events=listed).peak == pytest.approx(train.peak, rel=1e-15)

    for change, message in ((dict(type=["e", "e", "x"]), "element 2: type is 'x'"),
                            (dict(g=[1, -1, 1]), "element 1: g is -1")):
        with pytest.raises(dx.Error, match=message):
            dx.net_peak(events=dict(listed, **change))
    with pytest.raises(dx.Error, match="no column type"):
        dx.net_peak(events=frame.drop(columns="type"))


@pytest.mark.parametrize("function", [
    lambda: dx.net_peak(**TRAIN, gradient=True), lambda: dx.sweep(**TRAIN, samples=1, approx=True),
    lambda: dx.digits(20, **TRAIN), lambda: dx.bounds(**TRAIN),
    lambda: dx.formula("C", language="text", **TRAIN)])
def test_what_does_not_cover_trains_says_so(function):
    with pytest.raises(dx.Error, match="cover"):
        function()


def test_nothing_is_ignored_in_silence(root):
    with pytest.raises(dx.Error, match="g_e is given"):
        dx.net_peak(events=root / "data/events.csv", g_e=1)
    for function in (dx.net_peak, dx.wave):
        with pytest.warns(dx.Note, match="interval has no effect"):
            function(**PAIR, interval=10)
    with pytest.warns(dx.Note, match="pulses=N makes a train"):
        assert dx.net_peak(dict(delta_e=[0], rate=["high"]), **PAIR).rate == ["high"]


@pytest.mark.parametrize("function, more, words", [
    (dx.net_peak, dict(pulses=3, rate=50, tau_fac_e=100), "tau_fac_e has no effect while U_e is 1"),
    (dx.psp, dict(U_e=0.5), "U_e has no effect on a single pulse"),
    (dx.net_peak, dict(c_m=50), "c_m is not used here"),
    (dx.sweep, dict(tau_m=(10, 20), samples=2), "tau_m is not used here"),
    (dx.wave, dict(g_i=[2, 3]), "g_i is taken as a range")])
def test_what_is_given_in_vain_gets_a_note(function, more, words):
    with pytest.warns(dx.Note, match=words):
        function(**dict(PAIR, **more))


def test_a_column_called_rate_passes_through_a_single_potential():
    with pytest.warns(dx.Note, match="rate has no effect"):
        assert dx.psp(dict(PAIR, rate="fast")).rate == "fast"


def test_an_interval_replaces_the_rate_of_a_table():
    table = dx.example("plasticity.csv")
    assert dx.net_peak(table, interval=100).peak == dx.net_peak(table, rate=10).peak


def test_the_wave_of_a_row_of_results():
    pytest.importorskip("pandas")
    row = dx.sweep(dx.example("ranges.csv"), samples=3).to_pandas().iloc[2]
    assert dx.wave(row, t=[row.t_peak]).c[0] == pytest.approx(row.peak, rel=1e-13)


def test_digits_take_a_window_as_text():
    assert dx.digits(5, **PAIR, t="12").t_trough == "12.000"
    assert dx.digits(5, **PAIR, t="1.5..3 ms").t_peak == "1.5000"


def test_an_unused_column_of_events_gets_a_note():
    with pytest.warns(dx.Note, match="'weight' is not used"):
        dx.net_peak(events=dict(type="e", onset=[0, 3], g=1, tau_rise=1, tau_decay=5, weight=4))
