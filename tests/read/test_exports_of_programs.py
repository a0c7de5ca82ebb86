"""Recordings as acquisition programs, Origin, R, MATLAB and pandas export them."""
import numpy as np
import pytest

import axon
import dexpeak

pytestmark = pytest.mark.filterwarnings("ignore::dexpeak.Note")
SAMPLES = [-19.5, -20.25, -61.125, -40.5]


def table(header, row, scale=1):
    """The row is a pattern in the time t (ms) or s, the sample x, and its number k."""
    rows = [row.format(t=k / 2, s=k / 2000, x=x * scale, k=k + 1) for k, x in enumerate(SAMPLES)]
    return "\n".join([header, *rows, ""]).encode()


def units_of(*headings, scale=1):
    text = table("\t".join(["t", *headings]), "{t}" + "\t{x}" * len(headings), scale)
    recording = dexpeak.read_recording(text)
    return list(zip(recording.units, recording.sweeps))


@pytest.mark.parametrize("heading", [
    "I (nA) sweep 1", "I_nA_1", "I_1_nA", "sweep_1_nA", "s0_nA", "Trace #1 (nA)", "I (nA).1",
    "I..nA..1", "I_nA_", "I, nA", "I/nA", "current in nA", "nA", "I [nA] at -70 mV", "EPSC 2 nA",
    "stim 50 uA (nA)", "stim_50uA_nA", "I at -70 mV, nA", "I (nA, filtered)", "I (nA) (-70 mV)",
    "-70 (nA)", "I (NA)", "i (na)", "I \uff08nA\uff09", "Im\u00a0nA"])
def test_the_unit_may_stand_anywhere(heading):
    assert units_of(heading) == [("nA", 1)]


@pytest.mark.parametrize("heading", [
    "stim 50 uA", "stim_50_uA", "stim50_uA", "50 uA", "0.5 mA", "50uA", "I at -70 mV", "I (-70 mV)",
    "I_70_mV", "I_m70_mV", "I \u221270 mV", "Vm 200 pA", "Vh=-70 mV", "stim_uA_50", "TTX 1 uM",
    "I at -70 (mV)", "I (pA/pF)", "I_Na", "I_K", "I_A", "cell_A", "cell V", "V", "amp 1",
    "I (Na)", "I_NA"])
def test_a_condition_or_a_label_is_no_unit(heading):
    assert units_of(heading) == [("", 1)]


def test_a_bare_letter_is_a_unit_where_the_samples_bear_it_out():
    assert units_of("current_A", "Vm_V", scale=1e-12) == [("A", 1), ("V", 1)]
    assert units_of("sweep0_A", "sweep1_A", scale=1e-12) == [("A", 2)]
    assert units_of("cell_A", "cell_B", scale=1e-12) == [("", 2)]
    assert units_of("sweep0_V", scale=1e-3) == [("V", 1)]


def test_columns_without_a_heading_repeat_the_channels_before_them():
    with pytest.warns(dexpeak.Note, match="'Column3' has no unit"):
        assert units_of("Current (A)", "Column3", "Column4") == [("A", 3)]
    assert units_of("I (A)", "V (V)", "Column4", "Column5") == [("A", 2), ("V", 2)]
    assert units_of("I (nA)", "Unnamed: 2", "") == [("nA", 3)]
    assert units_of("I (nA)", "marker") == [("nA", 1), ("", 1)]


@pytest.mark.parametrize("header, row, unit, sweeps", [
    ("Time, s\tI (pA)", "{s}\t{x}", "pA", 1),
    ("Time, s;I, nA", "{s};{x}", "nA", 1),
    ('"Time, s","I, nA"', "{s},{x}", "nA", 1),
    ('"Time\n(s)","I\n(nA)"', "{s},{x}", "nA", 1),
    ("time in s,a", "{s},{x}", "", 1),
    ("Time\tCurrent\ns\tnA", "{s}\t{x}", "nA", 1),
    ("Time,a,b\n[s],[nA],[nA]\n,cell 1,-70 mV", "{s},{x},{x}", "nA", 2),
    ("Time (s),a\n,nA", "{s},{x}", "nA", 1),
    ('"Index","Time[s]","I-mon[A]","Time[s]","I-mon[A]"', "{k},{s},{x},{s},{x}", "A", 2),
    ("Index,Time[s],I[A],Index,Time[s],I[A]", "{k},{s},{x},{k},{s},{x}", "A", 2),
    ("time_s_1,I_nA_1,time_ms_2,I_nA_2", "{s},{x},{t},{x}", "nA", 2),
    ("Time (s),I (nA),Time (s).1,I (nA).1", "{s},{x},1{s},{x}", "nA", 2),
    ('"time" "I"', '"{k}" {t} {x}', "", 1),
    ("time I", "{k} {t} {x}", "", 1),
    ('"Time..s."\t"I..nA."', '"{k}"\t{s}\t{x}', "nA", 1),
    ('"time","I"', '"{k}",{t},{x}', "", 1),
    ('"","time","I"', '"{k}",{t},{x}', "", 1),
    ("Time_s_,I_nA_", "{s},{x}", "nA", 1),
    ("cell,t,I_nA,Remarks", "c1,{t},{x},looks fine", "nA", 1),
    ("t,t1,t2", "{t},{x},{x}", "", 2)])
def test_layouts(header, row, unit, sweeps):
    recording = dexpeak.read_recording(table(header, row))
    assert (recording.start, recording.dt, recording.units) == (0, 0.5, [unit])
    assert recording.read()[1].tolist() == [SAMPLES] * sweeps


def test_a_comma_may_stand_in_the_headings_and_in_the_numbers():
    text = table("Time, s\tI, nA", "{s}\t{x}").replace(b".", b",")
    recording = dexpeak.read_recording(text)
    assert (recording.dt, recording.units) == (0.5, ["nA"])
    assert recording.read()[1].tolist() == [SAMPLES]


def test_each_sweeps_own_times_may_end_early_but_must_step_alike():
    recording = dexpeak.read_recording(b"time,a,time,b\n0,1,10,5\n1,2,11,6\n,,12,7\n")
    assert (recording.lengths(), recording.dt) == ([2, 3], 1)
    with pytest.raises(dexpeak.Error, match="different steps"):
        dexpeak.read_recording(table("time,a,time,b", "{t},{x},{k},{x}"))


def test_thousands_of_sweeps():
    sweeps = np.random.default_rng(1).normal(size=(5000, 3))
    text = table("t" + "".join(f",s{k}_pA" for k in range(len(sweeps))), "")[:-4] + "".join(
        f"{k},{','.join(map(repr, row.tolist()))}\n" for k, row in enumerate(sweeps.T)).encode()
    assert np.array_equal(dexpeak.read_recording(text).read()[1], sweeps)

    counts = np.arange(6000).reshape(2000, 3, 1)
    recording = dexpeak.read_recording(axon.atf(list(counts), [axon.Channel()]))
    assert np.array_equal(recording.read()[1], counts[..., 0])


@pytest.mark.parametrize("order", "<>")
def test_every_float16(order):
    halves = np.arange(2**16, dtype="u2").view("f2").astype(order + "f2")
    [row] = dexpeak.read_recording(axon.npy(halves), dt=1).read()[1]
    assert np.array_equal(row, halves.astype(float), equal_nan=True)


def test_padded_records():
    records = np.zeros(4, np.dtype([("flag", "i1"), ("t", "f8"), ("b", "f8"), ("a", "f4")], True))
    records["t"], records["a"] = np.arange(4), SAMPLES
    assert dexpeak.read_recording(axon.npy(records[["t", "a"]])).read()[1].tolist() == [SAMPLES]


def test_text_that_is_cut_within_its_last_number_is_refused():
    sweep = np.full((60, 1), -37.125)
    atf = axon.atf([sweep], [axon.Channel()]).rstrip()
    csv = ("t,a\n" + "\n".join(f"{k},-37.125" for k in range(60))).encode()
    for whole in (atf, csv):
        assert np.array_equal(dexpeak.read_recording(whole).read()[1], sweep.T)
        for lost in range(1, 8):
            with pytest.raises(dexpeak.Error, match="cut short|'-'"):
                dexpeak.read_recording(whole[:-lost])

    with pytest.warns(dexpeak.Note, match=":3 has no line end"):
        dexpeak.read_recording(b"t,a\n0,-37.125\n1,-3")
