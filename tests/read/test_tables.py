"""Tables as people save them."""
import csv
import io

import numpy as np
import pytest

ROWS = [("g_e", "0.02", "0.25"), ("tau_er", "1.5", "5"), ("tau_ed", "8", "20"),
        ("delta_e", "-5", "-2"), ("g_i", "0.001", "0.002"), ("tau_ir", "1.5", "5"),
        ("tau_id", "14", "60"), ("delta_i", "3", "3")]
CLEAN = "variable,min,max\n" + "".join(",".join(row) + "\n" for row in ROWS)
POINTS = ("g_e,tau_er,tau_ed,g_i,tau_ir,tau_id,delta_i,cell\n"
          "0.5,1.5,10,1.25,2,20,-3,a\n1,0.7,8,2,3,30,4.5,b\n")
RANGE_COLUMN = """Name\tRANGE
ḡ_e\t0.02 - 0.25
τ_er\t1.5–5
e_d\t8..20
δe\t−5-−2
$\\bar{g}_i$\t1e-3-2e-3
TAU_IR (s)\t0.0015 to 0.005
i_d\t14 ms - 0.06 s
\\delta_{i}\t3
"""


def european(text):
    return text.replace(",", ";").replace(".", ",")


def aligned(text, width):
    return "".join("".join(cell.ljust(width) + " " for cell in line.split(",")) + "\n"
                   for line in text.splitlines())


def markdown(text):
    lines = ["| " + line.replace(",", " | ") + " |" for line in text.splitlines()]
    return "\n".join([lines[0], "|:--|--:|", *lines[1:]])


def quoted(text):
    return "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines())


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: ("Mesuré à 37 °C\n" + text).encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: european(text).encode(),
    "tabs with decimal commas": lambda text: european(text).replace(";", "\t").encode(),
    "aligned": lambda text: aligned(text, 10).encode(),
    "single spaces": lambda text: aligned(text, 0).encode(),
    "markdown": lambda text: markdown(text).encode(),
    "fenced": lambda text: f"```csv\n{text}```\n".encode(),
    "quoted": lambda text: quoted(text).encode(),
    "title": lambda text: ("Values of g_e and g_i, run 3\n\n# a note\n" + text + ",,\n").encode(),
    "empty columns": lambda text: ("," + text.replace("\n", ",,\n,")).encode(),
    "header in a comment": lambda text: ("# " + text).encode(),
}


@pytest.fixture
def read(dexpeak, tmp_path):
    def run(content, *more, status=0):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        narrow = path.read_bytes().replace(b"\0", b"")
        if b"g_e,tau" not in narrow and b"cell" not in narrow:
            more += ("--samples", 5)
        return dexpeak("--params", path, "--format", "csv", *more, status=status)
    return run


@pytest.mark.parametrize("table", [CLEAN, POINTS], ids=["ranges", "points"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_was_saved(read, table, saving):
    assert read(SAVINGS[saving](table)).stdout == read(table).stdout


def test_however_it_was_spelled(read):
    want = read(CLEAN).stdout
    assert read(RANGE_COLUMN).stdout == want
    backwards = "".join(f"{c},{b},{a}\n" for a, b, c in ROWS)
    assert read("High,LOW,parameter\n" + backwards).stdout == want
    with_units = CLEAN.replace("\n", ",\n").replace("max,", "max,unit")
    assert read(with_units.replace("1.5,5,", "1500,5000,µs")).stdout == want
    in_seconds = POINTS.replace("tau_er", "tau_er (s)").replace("1.5", "0.0015")
    in_seconds = in_seconds.replace("0.7", "700us")
    assert read(in_seconds).stdout == read(POINTS).stdout


def test_the_notebooks_markdown(dexpeak):
    assert dexpeak.json("--params", "data/ranges.md") == dexpeak.json("--params", "data/ranges.csv")


@pytest.mark.parametrize("content, words", [
    (POINTS.replace("delta_i", "detla_i"), [":1:", "did you mean delta_i"]),
    (POINTS.replace("delta_i", "delay"), ["did you mean delta_i"]),
    (POINTS.replace("tau_id", "tau_idd"), ["did you mean tau_id"]),
    (POINTS.replace("cell", "G_E"), ["repeat"]),
    (POINTS.replace("cell", "t"), ["window"]),
    (POINTS.replace("4.5", "4,5"), [":3:", "9 cells", "decimal comma"]),
    (POINTS.replace("4.5", ""), [":3:", "delta_i is empty"]),
    (POINTS.replace("4.5", "3-8"), [":3:", "single number"]),
    (POINTS.replace("0.7", "-0.7"), [":3:", "tau_er", "negative"]),
    (POINTS.replace("0.7", "1e999"), [":3:", "range of a double"]),
    (POINTS.replace("tau_er", "tau_er (mV)"), ["'mV'"]),
    (POINTS.replace(",b", ',"b'), [":3:", "quote"]),
    (POINTS.split("\n")[0], ["no rows"]),
    (european(POINTS).replace("4,5", "1.500"), [":3:", "decimal commas"]),
    ("g_e\ttau_er\ttau_ed\tg_i\ttau_ir\ttau_id\tcell\n1,500\t1\t2\t1\t1\t3\ta\n", ["thousands"]),
    (CLEAN + "g_e,1,2\n", [":10:", "repeated", "line 2"]),
    (CLEAN.replace("8,20", "20,8"), [":4:", "above its max"]),
    (CLEAN.replace("8,20", "-8,20"), [":4:", "negative"]),
    (CLEAN.replace("delta_i", "delta_j"), [":9:", "did you mean delta_"]),
    ("delta_i,3,8\n" + CLEAN, [":1:", "looks like data"]),
    (CLEAN.split("\n", 1)[1], [":1:", "header"]),
    (RANGE_COLUMN.replace("−5-−2", "-5 -2"), [":5:", "'-5 -2'"]),
    ("", ["empty"]),
    (b"PK\x03\x04....", ["save it as CSV"]),
    (CLEAN + "#" * 70000, ["limit of 65536"]),
    ("," * 40000 + "g_e", ["limit of 32768"]),
], ids=range(26))
def test_ambiguity_is_refused_by_name(read, content, words):
    message = read(content, status=2).stderr
    assert "table.csv" in message and all(word in message for word in words), message


def test_skip_bad(read):
    done = read(POINTS + "1,2\n1,x,8,2,3,30,4,c\n1,1,8,2,3,30,4,d\n", "--skip-bad", status=1)
    assert [line[-1] for line in done.stdout.splitlines()[1:]] == ["a", "b", "d"]
    assert ":4:" in done.stderr and ":5:" in done.stderr and "2 bad rows" in done.stderr


def test_text_stays_text(dexpeak, tmp_path):
    texts = ["=1+1", "-3.5", "@x", "+a", "007", "\x1b[2Jé", 'two\nlines, "quoted"', "x" * 300, ""]
    table = io.StringIO()
    csv.writer(table).writerows([["g_e", "peak", "=n"]] + [[1, "old", text] for text in texts])
    job = ("--params", "-", *"tau_er=1 tau_ed=5 g_i=2 tau_ir=2 tau_id=20 delta_i=1".split())
    given = {"stdin": table.getvalue()}
    rows = dexpeak.json(*job, **given)["rows"]
    assert [row["=n"] for row in rows] == texts and rows[0]["input_peak"] == "old"
    assert [row["'=n"] for row in dexpeak.rows(*job, **given)] == [
        "'=1+1", "-3.5", "'@x", "'+a", *texts[4:]]
    assert "\x1b" not in dexpeak(*job, **given).stdout
    dexpeak(*job, "-o", tmp_path / "a.npy", **given)
    assert list(np.load(tmp_path / "a.npy")["=n"]) == texts


KINETICS = "tau_er=1 tau_ed=5 tau_ir=2 tau_id=20".split()


@pytest.mark.parametrize("description, g_e, noted", [
    ("excitatory synapse(s)", 20, False), ("synapse S", 20, False), ("peak (nS)", 20, False),
    ("peak (pS)", 0.02, True), ("peak in uS", 20000, True), ("pS", 0.02, True)])
def test_a_description_rescales_only_with_a_note(dexpeak, description, g_e, noted):
    done = dexpeak("--params", "-", "P=2", *KINETICS, "--format", "csv",
                   stdin=f"name,min,max,\ng_e,20,20,{description}\n")
    assert float(done.stdout.split()[1].split(",")[0]) == g_e
    assert ("bare numbers" in done.stderr) == noted


@pytest.mark.parametrize("table, cause", [
    ("name,value,about\ng_e,1,density (mS/cm2)\n", "given in 'mS/cm2'"),
    ("name,value,unit\ng_e,1,ms\n", "given in 'ms'"),
    ("g_e,delta_i (nS)\n1,2\n", "is in 'nS'"),
    ("name,min,max\ng_e,0.003,0.008 uS\n", "put a unit on both"),
    ('name,range\ng_e,"3,8"\n', "one number or two"),
    ("g_e,delta_i,unit\n100,1,pS\n", "not for which columns"),
    ("g_e,delta_i\n1,1\n#DIV/0!,1\n", ":3: g_e is '#DIV/0!'"),
    ("g_e,delta_i\n1,1\n#N/A,#N/A\n", ":3: g_e is '#N/A'"),
    ("g_e,delta_i,Excitatory onset (ms)\n1,5,3\n", "did you mean delta_e"),
    ("g_e,Inhibitory delay\n1,5\n", "did you mean delta_i")])
def test_what_could_be_misread_is_refused(dexpeak, table, cause):
    assert cause in dexpeak.refusal("--params", "-", "P=2", *KINETICS, stdin=table)


def test_text_shows_labels_first_and_leaves_constants_out(dexpeak):
    text = dexpeak("--params", "-", "P=2", *KINETICS, stdin="g_e,cell\n1,CA1\n").stdout
    assert text.split()[:3] == ["cell", "g_e", "theta_e"]


def test_text_shows_old_results_after_the_new(dexpeak):
    table = "peak,cell,g_e,g_i,delta_i\n7,A,1,2,1\n8,B,1,3,1\n"
    kinetics = dict(tau_er=1, tau_ed=5, tau_ir=2, tau_id=9)
    text = dexpeak("--params", "-", kinetics, stdin=table).stdout
    header = text.splitlines()[0].split()
    assert (header[0], header[-1]) == ("cell", "input_peak")
