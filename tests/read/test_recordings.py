"""Recordings in each format give back what was written."""
import io

import numpy as np
import pytest

import axon
import dexpeak
from axon import Channel

CHANNELS = [Channel("Im", "pA", 5, 2**-11, 2, 4, 0.5, 3, 1), Channel("IN 2", "\u00b5V", 2, 0.25)]
WRITERS = {"1.3": lambda *given, **more: axon.abf1(*given, version=1.3, **more),
           "1.83": axon.abf1, "2": axon.abf2}
every_abf = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def counts(*lengths):
    rng = np.random.default_rng(1)
    return [rng.integers(-2**15, 2**15, (length, 2)).astype("<i2") for length in lengths]


@every_abf
def test_abf_is_scaled_by_the_gains_of_each_channels_own_input(write, tmp_path):
    sweeps, path = counts(5000, 5000, 5000), tmp_path / "cell.abf"
    path.write_bytes(write(sweeps, CHANNELS))
    for recording in map(dexpeak.read_recording, (path, path.read_bytes())):
        assert (recording.names, recording.units) == (["Im", "IN 2"], ["pA", "\u00b5V"])
        assert (recording.sweeps, recording.dt) == ([3, 3], 0.05)
        for k, channel in enumerate(CHANNELS):
            assert np.array_equal(recording.read(k)[1], channel.scaled(np.array(sweeps)[..., k]))

        t, part = recording.read("IN 2", sweeps=[2], t=(1, 1.1))
        assert t == pytest.approx([1, 1.05, 1.1])
        assert np.array_equal(part[0], CHANNELS[1].scaled(sweeps[2][20:23, 1]))


@every_abf
def test_the_signal_gain_and_offset_count_only_with_a_conditioner(write):
    sweeps, unconditioned = counts(20), CHANNELS[0]._replace(signal_gain=1, signal_offset=0)
    recording = dexpeak.read_recording(write(sweeps, CHANNELS, conditioner=False))
    assert np.array_equal(recording.read()[1][0], unconditioned.scaled(sweeps[0][:, 0]))
    assert recording.gains("Im") == dict(
        instrument_gain=2**-11, telegraph_gain=0.5, signal_gain=1, programmable_gain=4,
        scale=10 / 32768 * 2**10, offset=3)
    assert dexpeak.read_recording(write(sweeps, CHANNELS)).gains()["signal_gain"] == 2
    assert dexpeak.read_recording(b"t,a\n0,1\n1,1\n").gains() == {}


def test_samples_are_not_taken_for_the_telegraph_that_an_old_header_lacks():
    ones = np.ones((3000, 1), "<i2")
    recording = dexpeak.read_recording(axon.abf1([ones], [Channel()], version=1.3))
    assert np.array_equal(recording.read()[1], Channel().scaled(ones.T))


@every_abf
def test_floats_are_not_scaled(write):
    sweep = counts(40)[0].astype("<f4") / 7
    recording = dexpeak.read_recording(write([sweep], CHANNELS))
    assert np.array_equal(recording.read()[1][0], sweep[:, 0])


@every_abf
@pytest.mark.parametrize("interval, dt", [(30, 0.03), (1e6 / 30000, 1 / 30), (2480, 2.48)])
def test_the_rate_need_not_be_whole(write, interval, dt):
    assert dexpeak.read_recording(write(counts(9), CHANNELS, interval)).dt == dt


@every_abf
def test_sweeps_may_vary_in_length_and_a_gap_free_file_is_one(write):
    sweeps = counts(30, 12, 45)
    recording = dexpeak.read_recording(write(sweeps, CHANNELS, mode=axon.VARYING))
    assert recording.lengths() == [30, 12, 45]
    for row, sweep in zip(recording.read(1)[1], sweeps):
        assert np.array_equal(row[:len(sweep)], CHANNELS[1].scaled(sweep[:, 1]))
        assert np.isnan(row[len(sweep):]).all()
    assert dexpeak.read_recording(write(sweeps, CHANNELS, mode=axon.GAP_FREE)).lengths() == [87]


@every_abf
def test_a_file_that_is_cut_short_is_refused(write):
    whole = write(counts(256, 256), CHANNELS)
    for size in [4, *range(100, len(whole), 211), len(whole) - 1]:
        with pytest.raises(dexpeak.Error, match="cut short"):
            dexpeak.read_recording(whole[:size])


def test_samples_are_read_only_when_they_are_wanted(tmp_path):
    path = tmp_path / "cell.abf"
    path.write_bytes(axon.abf2(counts(100, 100), CHANNELS))
    recording = dexpeak.read_recording(path)
    with path.open("r+b") as file:
        file.truncate(path.stat().st_size - 8)
    assert recording.read(sweeps=[1], t=(0, 4))[1].shape == (1, 81)
    with pytest.raises(dexpeak.Error, match="shrunk"):
        recording.read(sweeps=[1])


@pytest.mark.parametrize("offset, layout, value, complaint", [
    (120, "h", 17, "17 channels"), (122, "f", 0, "every 0 micro"), (410, "h", 16, "input 16"),
    (126, "f", 99, "changes its rate"), (16, "i", 7, "7 sweeps"), (922 + 20, "f", 0, "gain"),
    (100, "h", 2, "unknown type"), (10, "i", 0, "no samples")])
def test_a_damaged_header_is_refused(offset, layout, value, complaint):
    data = bytearray(axon.abf1(counts(20, 20), CHANNELS))
    axon.put(data, offset, layout, value)
    with pytest.raises(dexpeak.Error, match=complaint):
        dexpeak.read_recording(bytes(data))


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
def test_atf_separates_interleaved_channels():
    sweeps = [sweep / 10 for sweep in counts(50, 50, 50)]
    text = axon.atf(sweeps, CHANNELS, interval=1e6 / 30000)
    for variant in (text, text.replace(b".", b","), text.replace(b"\t", b",")):
        recording = dexpeak.read_recording(variant)
        assert (recording.units, recording.sweeps) == (["pA", "\u00b5V"], [3, 3])
        assert recording.dt == pytest.approx(1 / 30, rel=1e-4)
        assert np.array_equal(recording.read(1)[1], np.array(sweeps)[..., 1])

    with pytest.raises(dexpeak.Error, match=":55: found 5 cells.*cut short"):
        dexpeak.read_recording(text.rsplit(b"\t", 2)[0])


@pytest.mark.parametrize("text, columns, unit", [
    ("t,a,b\n1,5,6.5\n1.5,7,\n2,9,\n", None, ""),
    ("Time (s);I1 (nA);I2 (nA)\n0,001;5;6,5\n0,0015;7;NaN\n0,002;9;NA\n", None, "nA"),
    ("# a comment\n,time_us,0,1\n0,1000,5,6.5\n1,1500,7,\n2,2000,9,\n", None, ""),
    ("x\ta_pA\tB_PA\n1\t5\t6.5\n1.5\t7\t\n2\t9\t\n", {"x": "t"}, "pA"),
    ("1 5 6.5\n1.5 7 nan\n2 9 nan\n", ["t", "cell_A", "I_Na"], "")])
def test_tables(text, columns, unit):
    recording = dexpeak.read_recording(io.StringIO(text), columns=columns)
    assert (recording.start, recording.dt, recording.units) == (1, 0.5, [unit])
    assert recording.lengths() == [3, 1]
    assert np.array_equal(recording.read()[1], [[5, 7, 9], [6.5, np.nan, np.nan]], equal_nan=True)


def test_columns_in_another_unit_are_another_channel():
    recording = dexpeak.read_recording(b"t,a (pA),v (mV),b (pA)\n0,1,2,3\n1,4,5,6\n")
    assert (recording.units, recording.sweeps) == (["pA", "mV"], [2, 1])
    assert recording.read()[1].tolist() == [[1, 4], [3, 6]]


@pytest.mark.parametrize("array", [
    np.arange(24.0), np.arange(24, dtype=">i2").reshape(2, 12),
    np.asfortranarray(np.arange(24, dtype="f4").reshape(2, 12))])
def test_npy(array, tmp_path):
    np.save(tmp_path / "a.npy", array)
    for file in (tmp_path / "a.npy", axon.npy(array)):
        assert np.array_equal(dexpeak.read_recording(file, dt=1).read()[1], np.atleast_2d(array))


@pytest.mark.parametrize("data, dt, complaint", [
    (b"t,a\n0,1\n1,1\n2,1\n4,1\n5,1\n6,1\n", None, ":5: the time goes from 2 to 4"),
    (b"t,a\n0,1\n1,1\n0,1\n1,1\n", None, ":4: the time goes from 1 to 0"),
    (b"t,a\n0,1\n0.0001,1\n", None, "looks like seconds"),
    (b"t,a\n0,1\n1,one\n", None, ":3: .*'one'"),
    (b"t,a\n0,1\n1,1\n", 1, "own times"),
    (b"a,b\n0,1\n1,1\n", None, "column t or time"),
    (b"t\n0\n1\n", None, "none of samples"),
    (b"\x89HDF\r\n\x1a\n\0\0", None, "HDF5.*Neo"),
    (bytes(range(2, 256)) + bytes(9), None, "not a recording"),
    (axon.npy(np.ones(20)), None, "give dt"),
    (axon.npy(np.ones((20, 2))), 1, "transposed"),
    (axon.npy(np.ones(20))[:-1], 1, "cut short")], ids=range(12))
def test_refusals(data, dt, complaint):
    with pytest.raises(dexpeak.Error, match=complaint):
        dexpeak.read_recording(data, dt=dt)
