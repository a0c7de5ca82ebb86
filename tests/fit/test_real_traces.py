"""What real recordings hold besides the event, simulated so that the truth is known."""
import pickle
import re
import warnings

import numpy as np
import pytest

import dexpeak
import simulated
from simulated import shape

T = np.arange(600) * 0.1
EVENT = -40 * shape(T - 10.03, 0.8, 6)
STIMULI, AMPLITUDES, LATENCIES = [5, 20, 35], [-80, -60, -50], [2.03, 2.6, 3.15]


def noise(count=1, n=T.size, seed=1):
    return simulated.noise("Bessel", np.random.default_rng(seed), count, n).squeeze()


def pink(count, n, seed=1):
    """Unit variance, of which the part below a twentieth of the rate goes as 1/f."""
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(count * n))
    frequency = np.maximum(np.fft.rfftfreq(count * n), 0.1 / n)
    samples = np.fft.irfft(spectrum * np.sqrt(1 + 0.015 / frequency))
    return (samples / samples.std()).reshape(count, n)


def covers(fit, name, truth):
    return (fit[name + "_lo"] <= truth) & (truth <= fit[name + "_hi"])


def noted(*arguments, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        fit = dexpeak.fit(*arguments, **{"dt": 0.1, **options})
    return fit, "\n".join(str(note.message) for note in notes)


def artefacts(*times):
    trace = np.zeros(T.size)
    for t in times:
        trace[round(t / 0.1):][:6] += [900, 300, -500, -150, -50, -15]
    return trace


def train(latencies):
    return sum(a * shape(T - t - lag, 0.5, 3) for t, a, lag in zip(STIMULI, AMPLITUDES, latencies))


def test_slow_noise_is_learnt_from_other_sweeps_and_from_the_rest_of_one():
    sweeps = pink(60, T.size)
    mistaken = [k for k, sweep in enumerate(sweeps)
                if dexpeak.fit(sweep, dt=0.1).verdict != "no event"]
    together = (dexpeak.fit(sweeps, dt=0.1).verdict != "no event").sum()
    assert together <= 3 and len(mistaken) >= together + 5

    within = [dexpeak.fit(sweeps.ravel(), dt=0.1, t=(60 * k, 60 * k + 59.9)) for k in mistaken[:6]]
    assert sum(fit.verdict != "no event" for fit in within) <= 2

    fit = dexpeak.fit(sweeps + EVENT / 10, dt=0.1)
    assert (fit.verdict == "no event").sum() <= 3 and covers(fit, "amplitude", -4).sum() >= 54


def test_the_background_excuses_no_pile_of_events():
    walks = 0.15 * np.cumsum(noise(20, seed=2), axis=1) + noise(20)
    piles = [sum(-15 * shape(T - t, 0.8, 8) for t in times)
             for times in ((0, 8), (-1, 9, 20), (7, 20), (5, 14, 25))]
    sweeps = np.vstack([walks, piles + noise(4)])
    alone = [dexpeak.fit(sweep, dt=0.1).verdict != "no event" for sweep in sweeps[20:]]
    assert sum(alone) >= 2
    assert "no event" not in dexpeak.fit(sweeps, dt=0.1).verdict[20:][alone]


def test_a_sweeps_row_does_not_depend_on_which_others_are_chosen():
    sweeps = pink(12, T.size) + EVENT
    assert dexpeak.fit(sweeps, dt=0.1, sweeps=7).tau_decay_hi == \
        dexpeak.fit(sweeps, dt=0.1).tau_decay_hi[7]


SPOILT = {
    "second decay": (-30 * shape(T - 10.03, 0.8, 3) - 15 * shape(T - 10.03, 0.8, 25),
                     dict(decays=2), None),
    "tail": (EVENT - 25 * np.exp(-T / 6), dict(baseline="tail"), 0),
    "drift": (EVENT + 0.2 * T, dict(baseline="drift"), 0),
    "neighbour": (EVENT - 15 * shape(T - 33.33, 0.8, 6), dict(neighbours=2), 33.33),
    "latency": (train(LATENCIES), dict(latency="each"), None)}


@pytest.mark.parametrize("cause", SPOILT)
def test_a_poor_fit_names_its_cause_and_the_option_that_mends_it(cause):
    trace, remedy, time = SPOILT[cause]
    given = dict(stimuli=STIMULI) if cause == "latency" else {}
    fit, notes = noted(trace + noise(6), **given)
    [(option, value)] = remedy.items()
    assert set(fit.verdict) == {"poor fit"} and set(fit.cause) == {cause}
    assert f"{option}={value!r}" in notes and "--" not in notes
    assert time is None or fit.cause_time == pytest.approx(time, abs=0.3)

    mended = dexpeak.fit(trace + noise(6), dt=0.1, **given, **remedy)
    assert "poor fit" not in mended.verdict and set(mended.cause) == {""}
    clean = dexpeak.fit(trace, dt=0.1, **given, **remedy)
    assert pickle.loads(pickle.dumps(clean)).curve(T) == pytest.approx(trace, abs=1e-4)


@pytest.mark.parametrize("height", [-5, -30, -300])
def test_an_event_is_found_on_a_tail_of_any_height(height):
    fit = dexpeak.fit(EVENT + height * np.exp(-T / 6) + noise(30), dt=0.1, baseline="tail")
    assert np.mean([covers(fit, "tau_decay", 6), covers(fit, "amplitude", -40)]) > 0.86
    assert fit.tail == pytest.approx(height, abs=2)


def test_the_largest_event_is_the_subject_and_the_others_are_counted():
    others = sum(a * shape(T - t, 0.8, 6) for a, t in ((-25, 3), (-30, 15), (20, 44)))
    fit = dexpeak.fit(EVENT + others + noise(4), dt=0.1, neighbours=8)
    assert fit.neighbours.tolist() == [3] * 4 and fit.onset == pytest.approx(10.03, abs=0.1)
    assert dexpeak.fit(EVENT + noise(8), dt=0.1, neighbours=8).neighbours.tolist() == [0] * 8


def test_a_late_release_is_no_neighbour():
    trace = train([2] * 3) - 25 * shape(T - 22.8, 0.5, 3) - 30 * shape(T - 50, 0.5, 3)
    fit = dexpeak.fit(trace + noise(), dt=0.1, stimuli=STIMULI, latency="each", neighbours=4)
    assert fit.neighbours[0] == 1 and fit.amplitude[1] < -75


def test_each_pulse_may_have_its_own_latency():
    fit = dexpeak.fit(train(LATENCIES) + noise(10), dt=0.1, stimuli=STIMULI, latency="each")
    assert covers(fit, "latency", np.tile(LATENCIES, 10)).sum() >= 26
    assert np.all(fit.latency_hi - fit.latency_lo < 0.15)
    assert fit.onset == pytest.approx(fit.stimulus + fit.latency)


def test_the_span_that_a_note_suggests_mends_the_fit():
    trace = EVENT + 12 * shape(T - 40, 0.3, 2) + noise()
    _, notes = noted(trace)
    span = tuple(map(float, re.search(r"omit=\((.*?), (.*?)\)", notes).groups()))
    fit = dexpeak.fit(trace, dt=0.1, omit=span)
    assert fit.verdict == "ok" and fit.samples == np.sum((T < span[0] - .01) | (T > span[1] + .01))
    assert dexpeak.fit(trace, dt=0.1, omit=[(1, 1.9), "50..50.9"]).samples == 580


def test_a_pinned_baseline_is_the_mean_before_the_first_stimulus():
    trace = 7 + noise() + sum(a * (shape(T - t - 2, 0.5, 2) + shape(T - t - 2, 0.5, 40) / 2)
                              for t, a in zip(STIMULI, [-30, -150, -300]))
    free, notes = noted(trace, stimuli=STIMULI)
    assert abs(free.baseline[0] - 7) > 5 and "baseline='pinned'" in notes

    pinned, notes = noted(trace, stimuli=STIMULI, baseline="pinned")
    assert pinned.baseline == pytest.approx(trace[:50].mean()) and "far from" not in notes
    assert pinned.sse[0] == pytest.approx(((trace - pinned.curve(T))**2).sum())


@pytest.mark.parametrize("stimuli", [[2], []])
def test_intervals_allow_for_the_noise_in_a_pinned_baseline(stimuli):
    fit = dexpeak.fit(-40 * shape(T - 3.03, 0.5, 6) + noise(60), dt=0.1, stimuli=stimuli,
                      baseline="pinned")
    assert 0.88 < np.mean([covers(fit, "tau_decay", 6), covers(fit, "amplitude", -40)]) < 0.995


def test_artefacts_are_left_out_and_give_the_stimuli():
    fit, notes = noted(EVENT + artefacts(5) + noise())
    assert fit.verdict == "ok" and fit.amplitude == pytest.approx(-40, abs=1)
    assert "1 artefact, at 5 ms" in notes and "stimuli='auto'" in notes

    kept, notes = noted(EVENT + artefacts(40) / 5 + noise(), artefacts="keep")
    assert (kept.samples, kept.cause, kept.cause_time) == (600, "artefact", pytest.approx(40))

    fit = dexpeak.fit(train([2] * 3) + artefacts(*STIMULI) + noise(), dt=0.1, stimuli="auto")
    assert fit.stimulus == pytest.approx(STIMULI)
    assert fit.amplitude == pytest.approx(AMPLITUDES, abs=1.5)
    assert pickle.loads(pickle.dumps(fit)).curve(T).tolist() == fit.curve(T).tolist()


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("rise, decay", [(0.02, 0.3), (0.1, 0.4), (0.3, 0.3), (1, 1), (5, 9)])
def test_no_synapse_is_taken_for_an_artefact(rise, decay, level):
    trace = sum(-3000 * shape(T - t, rise, decay) for t in (5.03, 7.5, 20, 21.57, 40))
    assert dexpeak.fit(trace + level * noise(), dt=0.1, intervals=False).samples == T.size


def test_an_averages_interval_is_students_for_the_sweeps_amplitudes():
    sizes = np.random.default_rng(5).normal(1, 0.25, 10)
    sweeps = np.outer(sizes, EVENT) + noise(10) / 10
    half = 2.2622 * 40 * sizes.std(ddof=1) / np.sqrt(10)
    fits = [dexpeak.fit(sweeps, dt=0.1, average=True, seed=seed) for seed in (1, 1, 2)]
    for fit in fits:
        assert [fit.amplitude - fit.amplitude_lo, fit.amplitude_hi - fit.amplitude] == \
            pytest.approx([half, half], rel=0.1)
        assert fit.tau_decay_hi - fit.tau_decay_lo < 0.05
    assert fits[0].amplitude_lo == fits[1].amplitude_lo != fits[2].amplitude_lo


def test_the_command_agrees_on_any_number_of_threads_and_names_flags(request, tmp_path):
    command, path = request.getfixturevalue("dexpeak"), tmp_path / "a.npy"
    np.save(path, np.outer([1, 1.2, 0.7, 1], train(LATENCIES)) + artefacts(*STIMULI) + pink(4, 600))
    job = ("fit", path, "dt=0.1", "--stimuli", "auto", "--average", "--seed", 3)
    assert "--latency each" in command(*job).stderr

    more = ("--latency", "each", "--baseline", "drift", "--omit", "50..52,55..56",
            "--neighbours", 1)
    one, three = (command.json(*job, *more, "--threads", n)["rows"] for n in (1, 3))
    fit = dexpeak.fit(path, dt=0.1, stimuli="auto", average=True, seed=3, latency="each",
                      baseline="drift", omit=[(50, 52), (55, 56)], neighbours=1)
    assert one == three and list(one[0]) == list(fit)
    for name in ("samples", "amplitude_lo", "latency_hi", "drift"):
        assert [row[name] for row in one] == fit[name].tolist()


def test_an_hour_is_refused_before_it_is_read(request, tmp_path):
    command, path = request.getfixturevalue("dexpeak"), tmp_path / "hour.npy"
    np.lib.format.open_memmap(path, "w+", np.int16, (72_000_000,)).flush()
    for more in ((), ("--average",)):
        assert re.search("limit is 10000000 .*t=0..100",
                         command.refusal("fit", path, "dt=0.05", *more))
    with pytest.raises(dexpeak.Error, match="limit is 10000000"):
        dexpeak.fit(path, dt=0.05)
    assert command.json("fit", path, "dt=0.05", "--list")["rows"][0]["samples"] == 72e6
    assert dexpeak.fit(path, dt=0.05, t=(3e6, 3e6 + 50)).verdict == "no event"


def test_artefacts_stretch_no_axis(monkeypatch, tmp_path):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    pyplot = pytest.importorskip("matplotlib.pyplot")
    np.save(tmp_path / "a.npy", EVENT + artefacts(5, 40) + noise(2))
    recording = dexpeak.read_recording(tmp_path / "a.npy", dt=0.1)
    for drawn in (recording, dexpeak.fit(recording, stimuli=[5], blank=1, sweeps=0)):
        lo, hi = drawn.plot().figure.axes[0].get_ylim()
        assert -70 < lo < -40 and 0 < hi < 20
    pyplot.close("all")


@pytest.mark.parametrize("options, complaint", [
    (dict(baseline="flat"), "free, pinned, drift, tail"), (dict(neighbours=9), "from 0 to 8"),
    (dict(neighbours=-1), "whole number"), (dict(latency="each"), "needs from 1 to 64 stimuli"),
    (dict(stimuli="auto"), "found no artefact"), (dict(omit=(70, 80)), "holds no sample"),
    (dict(stimuli=[0.1], baseline="pinned"), "3 samples before"), (dict(seed=1.5), "seed")])
def test_refusals(options, complaint):
    with pytest.raises(dexpeak.Error, match=complaint):
        dexpeak.fit(EVENT, dt=0.1, **options)
