"""The fit against the truth of simulated traces. `make bench` has the full study."""
import pickle

import numpy as np
import pytest

import dexpeak
import simulated
from simulated import shape

SHAPE = ("amplitude", "onset", "tau_rise", "tau_decay")
T = np.arange(600) * 0.1
EVENT = -40 * shape(T - 10.03, 0.8, 6)


def noise(count=1, kind="Bessel", n=T.size, seed=1):
    return simulated.noise(kind, np.random.default_rng(seed), count, n).squeeze()


def covers(fit, name, truth):
    return (fit[name + "_lo"] <= truth) & (truth <= fit[name + "_hi"])


@pytest.mark.parametrize("truth", [(-40, 10.03, 0.8, 6), (1e-9, 31, 3, 3), (5, 2.27, 2, 2.1),
                                   (7e5, 50.55, 0.09, 0.4), (-1, 5, 9, 200)])
def test_a_clean_trace_is_recovered(truth):
    amplitude, onset, *taus = truth
    trace = amplitude * (3 + shape(T - onset, *taus))
    fit = dexpeak.fit(trace, dt=0.1)
    assert fit.verdict == "ok"
    assert [fit[name] for name in SHAPE] == pytest.approx(truth, rel=1e-6)
    assert fit.curve(T) == pytest.approx(trace, rel=1e-10)

    kernel = dexpeak.kernel(tau_rise=fit.tau_rise, tau_decay=fit.tau_decay)
    assert all(fit[name] == kernel[name] for name in kernel)
    fine = np.linspace(0, 30 * taus[1], 200_001)
    assert fit.charge == pytest.approx(amplitude * shape(fine, *taus).sum() * fine[1], rel=1e-5)


def test_no_point_of_a_dense_grid_is_better():
    rng = np.random.default_rng(2)
    n, taus = 80, np.geomspace(0.2, 60, 16)
    grid = np.concatenate([shape(np.arange(n) - np.arange(0, n - 3, 0.25)[:, None], rise, decay)
                           for k, rise in enumerate(taus) for decay in taus[k:]])
    grid -= grid.mean(axis=1, keepdims=True)
    grid /= np.linalg.norm(grid, axis=1, keepdims=True)

    traces = simulated.events(rng, 40, n)[1] + noise(40, "AR(1)", n)
    traces -= traces.mean(axis=1, keepdims=True)
    least = (traces**2).sum(axis=1) - ((grid @ traces.T)**2).max(axis=0)
    assert (dexpeak.fit(traces, dt=1, intervals=False).sse <= least * (1 + 1e-9)).all()


@pytest.mark.parametrize("kind", simulated.NOISES)
def test_intervals_cover_the_truth(kind):
    """With 240 intervals, 90 to 99 % allows for chance, and for nothing much else."""
    truth, curves = simulated.events(np.random.default_rng(3), 60)
    errors = noise(60, kind, 1000)
    fit = dexpeak.fit(curves + errors, dt=1)
    assert (fit.sse <= (errors**2).sum(axis=1)).all()
    assert 0.9 < np.mean([covers(fit, name, x) for name, x in zip(SHAPE, truth.T)]) < 0.99
    assert np.isin(fit.verdict, ["no event", "poor fit"]).sum() <= 4


@pytest.mark.parametrize("kind", simulated.NOISES)
def test_noise_gets_no_numbers(kind):
    fit = dexpeak.fit(noise(20, kind), dt=0.1)
    nothing = fit.verdict == "no event"
    assert nothing.sum() >= 19 and "ok" not in fit.verdict
    assert all(np.isnan(fit[name][nothing]).all() for name in SHAPE)


def test_drift_widens_the_intervals_and_hides_no_sharp_event():
    drift = 0.15 * np.cumsum(noise(24, "white", seed=4), axis=1)
    fit = dexpeak.fit(EVENT / 2 + noise(24, "white") + drift, dt=0.1)
    assert covers(fit, "tau_decay", 6).sum() >= 19
    assert not np.isin(fit.verdict, ["no event", "doubtful"]).any()


@pytest.mark.parametrize("verdict, trace", [
    ("ok", EVENT),
    ("poor fit", EVENT + np.roll(EVENT, 250) / 2),
    ("poor fit", -40 * ((T > 10) & (T < 30))),
    ("poor fit", -30 * shape(T - 10, 0.3, 1.5) - 10 * shape(T - 10, 0.3, 15)),
    ("rise undetermined", -40 * shape(T - 10.03, 0.005, 6)),
    ("decay undetermined", -40 * shape(T - 10, 2, 1e4)),
    ("no baseline", -40 * shape(T + 0.3, 0.8, 6)),
    ("bad data", np.where(T > 0.5, np.nan, 0)),
    ("bad data", np.where(T == 0, np.inf, EVENT))], ids=range(9))
def test_verdicts(verdict, trace):
    assert dexpeak.fit(trace + noise(), dt=0.1).verdict == verdict


@pytest.mark.parametrize("rise, decay", [(0.5, 8), (0.2, 3), (2, 10), (4, 4)])
def test_an_event_that_began_before_the_window_has_no_baseline(rise, decay):
    leads = np.array([0.3, 0.6, 1, 1.5, 2, 4])[:, None] * rise
    fit = dexpeak.fit(-60 * shape(T + leads, rise, decay) + 1.5 * noise(6, "white"), dt=0.1)
    assert fit.verdict.tolist() == ["no baseline"] * 6


def test_an_earlier_event_that_fits_better_is_the_one_reported():
    fit = dexpeak.fit(-60 * shape(T + 1, 0.5, 8) + noise(kind="white") / 2, dt=0.1)
    assert (fit.amplitude, fit.tau_decay) == pytest.approx((-60, 8), rel=0.05) and fit.onset < 0


def test_a_short_baseline_is_a_baseline_but_missing_samples_are_none():
    slow = [-60 * shape(T - 3, 4, 60), -60 * shape(T - 1, 1, 8)]
    assert "no baseline" not in dexpeak.fit(np.repeat(slow, 5, 0) + noise(10), dt=0.1).verdict
    assert dexpeak.fit(np.where(T < 10.5, np.nan, EVENT + noise()), dt=0.1).verdict == "no baseline"


def test_sweeps_may_be_a_mask():
    sweeps, mask = [EVENT, 2 * EVENT, 3 * EVENT, 4 * EVENT], [False, False, True, True]
    for given in (mask, np.array(mask), np.array(mask, object)):
        fit = dexpeak.fit(sweeps, dt=0.1, sweeps=given)
        assert (fit.sweep.tolist(), fit.amplitude) == ([2, 3], pytest.approx([-120, -160]))
    for given in (mask[1:], True, [2, True], [False] * 4):
        with pytest.raises(dexpeak.Error, match="mask|all numbers|no sweeps"):
            dexpeak.fit(sweeps, dt=0.1, sweeps=given)


def test_the_name_of_a_series_gives_its_unit():
    pandas = pytest.importorskip("pandas")
    series = pandas.Series(EVENT / 1000, pandas.Index(T / 1000, name="time (s)"), name="I (nA)")
    for given, dt in ((series, 0.1), (series, None), ([series], 0.1),
                      (series.rename("current_A") / 1e9, 0.1)):
        fit = dexpeak.fit(given, dt, v_hold=-80, e_rev=0)
        assert np.ravel([fit.g, fit.tau_decay]) == pytest.approx([0.5, 6])
    with pytest.raises(dexpeak.Error, match="in nA, not pA"):
        dexpeak.fit(series, 0.1, unit="pA")


def test_missing_samples_are_left_out():
    spoilt = np.ma.masked_array(EVENT + 500 * (abs(T - 15) < 1), abs(T - 15) < 1)
    fit = dexpeak.fit(spoilt, dt=0.1)
    assert (fit.samples, fit.tau_decay) == (spoilt.count(), pytest.approx(6))


def test_a_slow_decay_is_found_only_where_there_is_one():
    both = -30 * shape(T - 10, 0.3, 1.5) - 10 * shape(T - 10, 0.3, 15)
    clean = dexpeak.fit(both, dt=0.1, decays=2)
    assert [clean.tau_rise, clean.tau_decay, clean.tau_slow, clean.slow_share] == pytest.approx(
        [0.3, 1.5, 15, 0.25], rel=1e-6)

    s = np.arange(0, 400, 1e-3)
    curve = 30 * shape(s, 0.3, 1.5) + 10 * shape(s, 0.3, 15)
    assert [-clean.amplitude, clean.t_peak, clean.half_width, -clean.charge] == pytest.approx(
        [curve.max(), s[curve.argmax()], (curve > curve.max() / 2).sum() * 1e-3,
         curve.sum() * 1e-3], rel=2e-3)

    fit = dexpeak.fit(np.repeat([both, EVENT], 10, axis=0) + noise(20), dt=0.1, decays=2)
    assert fit.slow_supported.tolist() == [True] * 10 + [False] * 10
    assert covers(fit, "tau_slow", 15).sum() >= 8 and np.isnan(fit.tau_slow[10:]).all()


@pytest.mark.parametrize("latency", [0.6, 3.33])
def test_a_train_shares_its_kinetics_and_loses_its_artefacts(latency):
    stimuli, amplitudes = [5, 15.04, 25, 40.5], [-40, -55, 0, -12]
    train = sum(a * shape(T - t - latency, 0.8, 6) + 900 * ((T > t - 0.01) & (T < t + 0.9))
                for t, a in zip(stimuli, amplitudes))
    clean = dexpeak.fit(train, dt=0.1, stimuli=stimuli, blank=1)
    assert clean.amplitude == pytest.approx(amplitudes, abs=1e-5)
    assert clean.onset == pytest.approx(np.add(stimuli, latency))
    assert (clean.samples[0], clean.ppr[0]) == (560, pytest.approx(55 / 40))

    fit = dexpeak.fit(train + noise(10), dt=0.1, stimuli=stimuli, blank=1)
    assert covers(fit, "amplitude", np.tile(amplitudes, 10)).sum() >= 34
    assert covers(fit, "ppr", 55 / 40)[::4].sum() >= 8 and np.all(fit.ppr_hi - fit.ppr_lo < 0.25)


def test_a_current_becomes_a_conductance_and_a_range_table():
    sweeps = [EVENT, -80 * shape(T - 11.03, 0.8, 6), 0 * EVENT, -EVENT]
    fit = dexpeak.fit(np.divide(sweeps, 1000), dt=0.1, unit="nA", v_hold=-80, e_rev=0)
    assert fit.g == pytest.approx([0.5, 1, np.nan, np.nan], nan_ok=True)

    with pytest.warns(dexpeak.Note, match="sweeps 2..3: left out"):
        ranges = pickle.loads(pickle.dumps(fit)).ranges("inh")
    assert list(ranges) == ["g_i", "tau_ir", "tau_id", "delta_i"]
    assert np.allclose(list(ranges.values()), [(0.5, 1), (0.8, 0.8), (6, 6), (10.03, 11.03)])


def test_an_average_leaves_out_a_sweep_with_missing_samples():
    with pytest.warns(dexpeak.Note, match="sweep 1"):
        fit = dexpeak.fit([EVENT, EVENT[:300], 3 * EVENT], dt=0.1, t=(5, 50), average=True)
    assert (fit.samples, fit.amplitude, fit.onset) == pytest.approx((451, -80, 10.03))


def test_neos_signals_bring_their_units_and_times():
    neo, pq = pytest.importorskip("neo"), pytest.importorskip("quantities")
    block = neo.Block()
    for k in (1, 2):
        block.segments.append(neo.Segment())
        block.segments[-1].analogsignals.append(neo.AnalogSignal(
            np.column_stack([T, k * EVENT / 1000]), "nA", sampling_rate=10 * pq.kHz,
            t_start=k * pq.s))

    one = dexpeak.fit(block.segments[0].analogsignals[0], channel=1, v_hold=-0.08 * pq.V, e_rev=0)
    assert (one.trace_unit, one.onset, one.g) == ("nA", pytest.approx(1010.03), pytest.approx(0.5))
    both = dexpeak.fit(block, channel=1)
    assert np.allclose([both.onset, both.amplitude], [[10.03, 10.03], [-0.04, -0.08]])
    assert dexpeak.fit(EVENT / 1000 * pq.nA, dt=1e-4 * pq.s).amplitude == pytest.approx(-40)


def test_a_frame_has_a_column_for_each_sweep():
    frame = pytest.importorskip("pandas").DataFrame({"a": EVENT, "b": 2 * EVENT})
    for fit in (dexpeak.fit(frame, dt=0.1), dexpeak.fit(frame.assign(t=T))):
        assert fit.amplitude == pytest.approx([-40, -80])


def test_a_frames_headings_count_with_dt_too():
    frame = pytest.importorskip("pandas").DataFrame({"I (nA)": EVENT / 1000}).rename_axis("sample")
    timed = frame.assign(time=T)
    for fit in (dexpeak.fit(frame, dt=0.1, v_hold=-80, e_rev=0),
                dexpeak.fit(timed, v_hold=-80, e_rev=0),
                dexpeak.fit(timed.set_index("time"), v_hold=-80, e_rev=0)):
        assert fit.g == pytest.approx([0.5])

    for given in (timed, timed.set_index("time")):
        with pytest.raises(dexpeak.Error, match="its own times"):
            dexpeak.fit(given, dt=0.1, average=True)
    with pytest.raises(dexpeak.Error, match="no column or index"):
        dexpeak.fit(frame)


def test_the_command_gives_the_same_numbers(request):
    path = dexpeak.example("simulated-epsc.csv")
    command = request.getfixturevalue("dexpeak")
    rows = command.json("fit", path, "t=2..30", "--sweeps", "1,3")["rows"]
    fit = dexpeak.fit(path, t=(2, 30), sweeps=[1, 3])
    assert {name: [row[name] for row in rows] for name in rows[0]} == {
        name: [None if x == "" or x != x else x for x in column.tolist()]
        for name, column in fit.items()}


def test_the_command_gives_the_same_notes(request, tmp_path):
    path = tmp_path / "cell.csv"
    np.savetxt(path, np.column_stack([T, EVENT + noise(), noise(), -EVENT, T]), delimiter=",",
               header="t,a,b,c,v (mV)", comments="")
    with pytest.warns(dexpeak.Note) as notes:
        dexpeak.fit(path, t=(0, 90), v_hold=-70, e_rev=0).ranges("exc")
    done = request.getfixturevalue("dexpeak")("fit", path, "t=0..90", "v_hold=-70", "e_rev=0",
                                              "--ranges", "exc")
    assert done.stderr.splitlines() == [f"dexpeak: note: {note.message}" for note in notes]
    assert len(notes) == 7


def test_figures(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    pyplot = pytest.importorskip("matplotlib.pyplot")
    trace = EVENT + noise()
    fit = dexpeak.fit(trace, dt=0.1)
    upper, lower = fit.plot().figure.axes
    assert upper.lines[-1].get_ydata() == pytest.approx(fit.curve(T), abs=1e-3)
    assert lower.lines[-1].get_ydata() == pytest.approx(trace - fit.curve(T), abs=1e-3)

    recording = dexpeak.read_recording(dexpeak.example("simulated-epsc.csv"))
    lanes = recording.plot(sweeps=[2, 5]).figure.axes[1]
    assert [label.get_text() for label in lanes.get_yticklabels()] == ["5", "2"]
    pyplot.close("all")


@pytest.mark.parametrize("options, complaint", [
    (dict(dt=None), "give dt"), (dict(dt=0), "positive"), (dict(decays=3), "1 or 2"),
    (dict(t=(70, 80)), "holds no sample"), (dict(sweeps=[1]), "no sweep 1"),
    (dict(stimuli=[9, 5]), "after the last"), (dict(stimuli=[70]), "outside the window"),
    (dict(blank=1), "no stimuli"), (dict(v_hold=-70), "both"),
    (dict(v_hold=0, e_rev=0), "no current"), (dict(v_hold=1, e_rev=0, unit="mV"), "is in mV")])
def test_refusals(options, complaint):
    with pytest.raises((dexpeak.Error, TypeError), match=complaint):
        dexpeak.fit(EVENT, **{"dt": 0.1, **options})
