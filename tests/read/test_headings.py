"""Tables with other people's headings and layouts, and dexpeak's own read back."""
import json
import shutil
import subprocess

import numpy as np
import pytest

K = dict(tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=20)
POINT = dict(g_e=1, P=2, delta_i=1.5, **K)
LAW = dict(g_e=1, P=2, delta_min=1, delay_m=3, delay_k=0.7, **K)
SUFFIXES = ["csv", "tsv", "json", "npy"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("writer", [
    [POINT], [LAW], [POINT, "--certify", "--with", "gradient,approx"], [POINT, "--digits", 30],
    ["psp", POINT]])
def test_every_command_reads_back_a_set(dexpeak, tmp_path, writer, suffix):
    path = tmp_path / f"set.{suffix}"
    dexpeak(*writer, "-o", path)
    typed = LAW if LAW in writer else POINT
    for reader, column in (([], "trough"), (["psp"], "psp_peak"), (["wave", "--step", 5], "c")):
        got, want = (dexpeak.rows(*reader, *given) for given in (["--params", path], [typed]))
        assert [row[column] for row in got] == [row[column] for row in want]
    assert dexpeak("formula", "C", "--params", path).stdout == dexpeak("formula", "C", typed).stdout


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_sweeps_bounds_kernels_and_weights_read_back(dexpeak, tmp_path, suffix):
    path = tmp_path / f"rows.{suffix}"
    for writer, reader, column in (
            (["--params", "data/ranges.csv", "--samples", 5], [], "peak"),
            (["psp", "--params", "data/ranges.csv", "--grid", 3], ["psp", "t=0..100"], "psp_peak"),
            (["psp", "psp=0.5,1", "P=2", K], ["psp"], "psp_peak"),
            (["psp", "psp=0.5,1", "P=2", K], [], "trough"),
            (["psp", POINT, "pulses=3", "rate=40", "r_in=90", "tau_m=9"], ["psp"], "psp_peak"),
            ([POINT, "pulses=inf", "interval=9", "U_e=0.5", "tau_rec_e=99"], [], "peak"),
            (["kernel", "--params", "data/synapses.nml"], ["kernel"], "half_width"),
            (["weight", "tau_m=10", "c_m=250", "tau_decay=2", "psp=0.3"], ["weight"], "current")):
        dexpeak(*writer, "-o", path)
        got, want = dexpeak.rows(*reader, "--params", path), dexpeak.rows(*writer)
        assert [row[column] for row in got] == [row[column] for row in want]

    dexpeak("bounds", "--params", "data/ranges.csv", "-o", path)
    witness = dexpeak.rows("--params", path)[1]
    assert float(witness["lo"]) <= float(witness["peak"]) <= float(witness["hi"])


@pytest.mark.parametrize("more", [[], ["t=0..inf"], ["pulses=inf", "rate=20..50"]])
def test_a_sweeps_report_is_its_range_table(dexpeak, more):
    report = dexpeak("--params", "data/ranges.csv", *more, "--samples", 9,
                     "--format", "json").stdout
    again = dexpeak.json("--params", "-", "--samples", 9, stdin=report)
    assert again["summary"] == json.loads(report)["summary"]


def test_a_table_of_synapses_serves_as_exc_and_inh(dexpeak, tmp_path):
    path = tmp_path / "synapses.csv"
    dexpeak("kernel", "--params", "data/synapses.nml", "-o", path)
    got, want = (dexpeak.rows("psp", "--exc", f"{file}#ampa", "--inh", f"{file}#gaba")
                 for file in (path, "data/synapses.nml"))
    assert got == want
    assert "choose one" in dexpeak.refusal("--exc", path, POINT)


def test_plain_words_and_renames(dexpeak):
    want = dexpeak.rows("kernel", "tau_rise=0.5", "tau_decay=5")[0]["t_peak"]
    done = dexpeak("kernel", "--params", "-", stdin="Rise (ms),Decay (ms),gmax\n0.5,5,2\n")
    assert "'Rise (ms)' is taken for tau_rise" in done.stderr
    for table, flags in (("Rise (ms),Decay (s),gmax\n0.5,0.005,2\n", []),
                         ("tau2,tau1\n0.5,5\n", ["--column", "tau2=tau_rise,tau1=tau_decay"]),
                         ("a,b (s)\n0.5,0.005\n",
                          ["--column", "a=tau_rise", "--column", "b=tau_decay"]),
                         ("0.5,5\n", ["--columns", "tau_rise,tau_decay"])):
        assert dexpeak.rows("kernel", "--params", "-", *flags, stdin=table)[0]["t_peak"] == want


@pytest.mark.parametrize("table", ["tau1,tau2\n1,5\n", "tau_r,tau_decay\n1,5\n", "1,5\n"])
def test_what_is_unclear_is_not_guessed(dexpeak, table):
    message = dexpeak.refusal("kernel", "--params", "-", stdin=table)
    assert "--column" in message and "tau_rise, tau_decay" in message


@pytest.mark.parametrize("table", [
    ",g_e,g_i\nmin,1,2\nmax,3,4\n",
    ",g_e,g_i\ncount,9,9\nmean,2,3\nstd,1,1\nmin,1,2\n25%,1.5,2.5\n50%,2,3\n75%,2.5,3.5\nmax,3,4\n",
    ",count,mean,std,min,25%,50%,75%,max\ng_e,9,2,1,1,1.5,2,2.5,3\ng_i,9,3,1,2,2.5,3,3.5,4\n"])
def test_transposed_ranges_and_describe(dexpeak, table):
    assert dexpeak.rows("--params", "-", K, "--samples", 3, stdin=table) == \
        dexpeak.rows("g_e=1..3", "g_i=2..4", K, "--samples", 3)


def test_range_tables_are_joined(dexpeak, tmp_path):
    exc, inh = tmp_path / "e.csv", tmp_path / "i.csv"
    exc.write_text("name,min,max\ng_e,1,3\n")
    inh.write_text("name,min,max\nw,2,4\n")
    assert dexpeak.rows("--params", exc, "--params", inh, "--column", "w=g_i", K, "--samples", 3) \
        == dexpeak.rows("g_e=1..3", "g_i=2..4", K, "--samples", 3)
    assert "g_e differs" in dexpeak.refusal("--params", exc, "--params", inh, "--column", "w=g_e")


def test_a_total_is_no_synapse(dexpeak):
    table = "cell,tau_rise,tau_decay\na,1,5\nb,2,6\nTotal,3,11\n"
    done = dexpeak("kernel", "--params", "-", "--format", "csv", stdin=table)
    assert len(done.stdout.splitlines()) == 3 and "Total" in done.stderr


def test_neuroml_on_one_long_line(dexpeak):
    synapses = "".join(f'<expOneSynapse id="s{k}" gbase="1nS" erev="0mV" tauDecay="{k + 1}ms"/>'
                       for k in range(1500))
    [row] = dexpeak.rows("kernel", "--params", "-#s7", stdin=f"<neuroml>{synapses}</neuroml>")
    assert float(row["tau_decay"]) == 8


def test_the_guard_against_formulas_speaks_and_can_be_turned_off(dexpeak):
    arguments, table = ["--params", "-", K, "--format", "csv"], "g_e,g_i,genotype\n1,2,+/+\n"
    guarded = dexpeak(*arguments, stdin=table)
    assert guarded.stdout.endswith(",'+/+\n") and "--verbatim" in guarded.stderr
    assert dexpeak(*arguments, "--verbatim", stdin=table).stdout.endswith(",+/+\n")


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", "<i2"])
def test_plain_arrays(dexpeak, tmp_path, dtype, order):
    np.save(tmp_path / "sets.npy", np.array([[1, 2], [3, 4], [5, 6]], dtype, order=order))
    rows = dexpeak.rows("--params", tmp_path / "sets.npy", "--columns", "g_e,g_i", K)
    assert [(row["g_e"], row["g_i"]) for row in rows] == [("1", "2"), ("3", "4"), ("5", "6")]


def test_a_missing_example_is_pointed_to_after_the_program_has_moved(dexpeak, root, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "share").mkdir()
    (tmp_path / "share/dexpeak").symlink_to(root / "data")
    program = shutil.copy(dexpeak.path, tmp_path / "bin")
    done = subprocess.run([program, "--params", "ranges.csv"], cwd=tmp_path, capture_output=True,
                          text=True)
    assert done.returncode == 2 and done.stderr.endswith(f"is {root / 'data/ranges.csv'}\n")


def test_nmda_without_magnesium_is_noted(dexpeak):
    table = "type,onset,g,tau_rise,tau_decay,mg\nNMDA,0,1,2,80,{}\n"
    assert "no magnesium block" in dexpeak("psp", "--events", "-", stdin=table.format("")).stderr
    assert "magnesium" not in dexpeak("psp", "--events", "-", stdin=table.format(0)).stderr


@pytest.mark.parametrize("text, passed", [
    ("cell,g_e,10-90% rise\na,2,3\n", {"10-90% rise": "3"}),
    ("2nd pulse,5HT,g_e\nx,y,2\n", {"2nd pulse": "x", "5HT": "y"}),
    ('g_e,"Notes\n(free text)"\n2,a\n', {"Notes\n(free text)": "a"}),
    ('"a\nb\nc";"g_e\n(uS)"\nx;0,002\n', {"a\nb\nc": "x"}),
    ("g_e, pS\tNotes, free\n2000\ta\n", {"Notes, free": "a"}),
    ("g_e\tNotes, free\n2\ta\n", {"Notes, free": "a"}),
    ('"cell","g_e"\n"b","2"\n', {"cell": "b"}),
    ("cell,g_e\n,pS\na,2000\n", {"cell": "a"}),
    ('"cell" "g_e"\n"1" "a" 2\n', {"cell": "a"}),
    ('"g_e" "cell"\n"1" 2 "a"\n', {"cell": "a"})])
def test_headers_of_spreadsheets_origin_and_r(dexpeak, text, passed):
    [row] = dexpeak.json("--params", "-", K, "P=2", stdin=text)["rows"]
    assert row["g_e"] == 2 and passed.items() <= row.items()


def test_a_row_below_a_header_of_several_lines_keeps_its_line_number(dexpeak):
    assert ":4:" in dexpeak.refusal("--params", "-", K, "P=2", stdin='g_e,"a\nb"\n1,a\nx,b\n')


def test_a_bare_value_among_mixed_units_is_ambiguous(dexpeak):
    others = {name: value for name, value in POINT.items() if name != "tau_ed"}
    for typed in ("5,10ms,0.02s", "10ms,5,0.02s", "0.01s,5,20ms"):
        assert "ambiguous" in dexpeak.refusal(others, f"tau_ed={typed}")
    for typed in ("5,10ms,20 ms", "5ms,10ms,0.02s", "0.005,0.01,0.02s"):
        assert [row["tau_ed"] for row in dexpeak.rows(others, f"tau_ed={typed}")] == [
            "5", "10", "20"]
