"""Files and DataFrames in Python, against the command."""
import inspect
import io
import pickle

import numpy as np
import pytest

import dexpeak as dx

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("ignore::dexpeak.Note")

KINETICS = dict(tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=20)
RANGES = dx.example("ranges.csv")


def same_rows(result, rows):
    want = pandas.DataFrame(rows).fillna(np.nan)
    got = result.to_pandas().replace([np.inf, ""], np.nan)
    assert set(got.columns) == set(want.columns)
    # The command moves a bound outwards by an ulp, so that its decimal digits enclose too.
    for name in want.filter(regex="_(lo|hi)$"):
        np.testing.assert_allclose(got[name], want.pop(name), rtol=3e-16)
    pandas.testing.assert_frame_equal(got[want.columns], want, check_exact=True, check_dtype=False)


@pytest.mark.parametrize("flags, options", [
    (["--samples", 50, "--with", "gradient,approx", "--certify"],
     dict(samples=5e1, gradient=True, approx=True, certify=True)),
    (["--samples", 50, "g_e=0.005..1", "--without", "g_i"],
     dict(samples=50, g_e=(0.005, 1), without=["g_i"])),
    (["--grid", 3], dict(grid=3)),
    (["--samples", 9, "--inh", "data/synapses.nml#gaba"],
     dict(samples=9, inh=f"{dx.example('synapses.nml')}#gaba"))])
def test_a_sweep_of_a_file_is_the_commands(dexpeak, flags, options):
    rows = dexpeak.json("--params", RANGES, *flags, "-o", "-")["rows"]
    same_rows(dx.sweep(RANGES, **options), rows)


def test_a_range_table_in_every_form():
    want = dx.read_ranges(RANGES)
    frame = pandas.read_csv(RANGES)
    assert want.delta_i == (3, 8) and dx.read_ranges(dx.example("ranges.md")) == want
    for form in (frame, frame.set_index("variable"), RANGES.read_bytes(), RANGES.open(),
                 [frame[:4], frame[4:]], frame.set_index("variable")[["min", "max"]].T):
        assert dx.read_ranges(form) == want


def test_summary_and_sensitivity_are_the_commands(dexpeak):
    report = dexpeak.json("--params", RANGES, "--samples", 1000)
    summary = dx.sweep(RANGES, samples=1e3).summary()
    del report["summary"]["peak"]["quantile_error"]
    assert dict(summary.peak) == pytest.approx(report["summary"]["peak"], rel=1e-12)
    assert dx.sensitivity(RANGES, samples=1000) == pytest.approx(report["sensitivity"], abs=1e-12)


def test_a_dataframe_keeps_its_index_and_its_other_columns():
    frame = pandas.DataFrame({"cell": ["a", "b"], "G_E (pS)": [1000, 2000], "g_i": [2, 3.5],
                              "delta_i": [1, 2], "peak": [0, 0]}, index=[7, 3])
    got = dx.net_peak(frame, **KINETICS).to_pandas()
    want = dx.net_peak(g_e=[1, 2], g_i=[2, 3.5], delta_i=[1, 2], **KINETICS)
    assert list(got.index) == [7, 3] and list(got.cell) == ["a", "b"]
    assert list(got.peak) == list(want.peak) and list(got.input_peak) == [0, 0]

    numbers = got[["g_e", "g_i", "delta_i"]].copy()
    numbers["peak"] = dx.net_peak(**numbers, **KINETICS).to_pandas().peak
    assert list(numbers.peak) == list(want.peak)
    with pytest.raises(dx.Error, match="did you mean delta_i"):
        dx.net_peak(frame.rename(columns={"delta_i": "detla_i"}), **KINETICS)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "npy"])
def test_a_points_table_is_read_as_the_command_reads_it(dexpeak, tmp_path, suffix):
    path = tmp_path / f"sets.{suffix}"
    dexpeak("--params", RANGES, "--samples", 20, "-o", path)
    same_rows(dx.net_peak(path, g_i=0.1),
              dexpeak.json("--params", path, "g_i=0.1", "-o", "-")["rows"])


def test_renamed_and_missing_headings():
    want = dx.net_peak(g_e=1, g_i=2, **KINETICS).peak
    assert dx.net_peak(b"w,g_i\n1,2\n", columns={"w": "g_e"}, **KINETICS).peak == [want]
    assert dx.net_peak(io.StringIO("1,2\n"), columns=["g_e", "g_i"], **KINETICS).peak == [want]
    assert dx.net_peak(np.array([[1, 2]]), columns=["g_e", "g_i"], **KINETICS).peak == [want]


def test_advice_on_headings_names_the_keyword():
    with pytest.raises(dx.Error, match=r"columns=\{'detla_i': 'delta_i'\}"):
        dx.net_peak(b"g_e,g_i,detla_i\n1,2,3\n", **KINETICS)
    with pytest.raises(dx.Error, match=r"columns=\['A', 'B', \.\.\.\]") as raised:
        dx.net_peak(b"1,2\n", **KINETICS)
    assert "--" not in str(raised.value)


def test_bad_rows_are_named_by_their_line(tmp_path):
    path = tmp_path / "sets.csv"
    path.write_text("g_e,g_i,cell\n1,2,a\n\n-1,2,b\n3,4,c\n")
    with pytest.raises(dx.Error, match=r"sets.csv:4: g_e is -1"):
        dx.net_peak(path, **KINETICS)
    path.write_text(path.read_text() + "x,1,d\n")
    with pytest.warns(dx.Note) as notes:
        assert list(dx.net_peak(path, skip_bad=True, **KINETICS).cell) == ["a", "c"]
    assert sum("row is skipped" in str(note.message) for note in notes) == 2
    assert notes[0].filename == __file__


def test_a_missing_file_is_an_oserror_that_points_to_the_example(tmp_path):
    with pytest.raises(OSError, match="the example of that name is .*ranges.csv"):
        dx.sweep(tmp_path / "ranges.csv")
    with pytest.raises(dx.Error, match="a range table goes to dexpeak.sweep"):
        dx.net_peak(RANGES)


def test_kernel_reads_tables_and_model_files(dexpeak):
    path = dx.example("synapses.nml")
    same_rows(dx.kernel(path), dexpeak.json("kernel", "--params", path)["rows"])
    table = dx.kernel(b"rise_10_90,Decay (ms),cell\n0.8,6,a\n")
    assert table.tau_rise == dx.kernel(rise_10_90=0.8, tau_decay=6).tau_rise and table.cell == "a"


def test_wave_digits_and_check_are_the_commands(dexpeak):
    same_rows(dx.wave(RANGES), dexpeak.json("wave", "--params", RANGES)["rows"])
    point = dict(g_e=0.1, P=2, delta_i=1, **KINETICS)
    rows = dexpeak.json("wave", point, "t=0..3", "--step", 0.1)["rows"]
    same_rows(dx.wave(t=(0, 3), step=0.1, **point), rows)
    same_rows(dx.wave(t=[0.3, 2], **point), [rows[3], rows[20]])
    assert [dx.digits(40, **point)] == dexpeak.json(point, "--digits", 40)["rows"]

    report = dexpeak.json("check", "exprel", "--samples", 2000)
    got = dx.check("exprel", samples=2000)
    same_rows(got.rows, report.pop("rows"))
    assert {**got, "rows": 0} == {**report, "proved_on": tuple(report["proved_on"]), "rows": 0}


def test_a_result_fits_a_screen_and_survives_pickling():
    result = dx.sweep(RANGES, samples=1000, certify=True)
    for shown in (result, result.summary(), dx.nominal(RANGES), dx.bounds(RANGES)):
        lines = repr(shown).splitlines()
        assert len(lines) <= 41 and max(map(len, lines)) <= 200
    assert f"{result.peak[-1]:.6g}" in repr(result) and result._repr_html_().count("<tr>") == 13
    assert pickle.loads(pickle.dumps(result)).origin == result.origin


def test_signatures_name_the_parameters():
    for function in (dx.net_peak, dx.certify, dx.sweep, dx.wave, dx.bounds, dx.psp):
        assert {"g_e", "tau_id", "P", "t"} <= set(inspect.signature(function).parameters)
