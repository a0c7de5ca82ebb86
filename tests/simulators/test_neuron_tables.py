"""What the audit says that NEURON does with a TABLE, and its patches, in the real NEURON."""
import json
import math
import re
import subprocess
import sys

import pytest

from test_neuron import build_mechanisms

# A table is built once in a process, so each request is for a mechanism of its own. Of two
# sections, it reads both, and gives the second some values of its own.
SCRIPT = """
import json, sys
from neuron import h
library, requests = json.loads(sys.argv[1])
h.nrn_load_dll(library)
answers = []
for name, v, variable, settings in requests:
    sections = [h.Section(), h.Section()]
    for section in sections:
        section.cm = 1e30
        section.insert(name)
    del section
    mechanisms = [getattr(section(0.5), name) for section in sections]
    for setting, value in settings.items():
        setattr(mechanisms[1], setting, value)
    h.finitialize(v)
    for step in range(3):
        h.fadvance()
    answers.append([getattr(mechanism, variable) for mechanism in mechanisms])
    del mechanisms, sections
print(json.dumps(answers))
"""
UNSAFE = "\nVERBATIM\nENDVERBATIM\n"


def changed(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture(scope="module")
def texts(root):
    given = {name: (root / f"tests/data/audit/{name}.mod").read_text()
             for name in "tabmiss q10init tabrange tabrange2 tabclamp ghk".split()}
    shifted = changed(given["q10init"], ("/tadj", "+99*tadj"))
    return {**given, "shifted": shifted,
            "ghk": changed(given["ghk"], ("RANGE pbar", "RANGE pbar, ica"), ("m = 0", "m = 1"),
                           ("(minf-m)/2", "0")),
            "calcium": changed(shifted, ("99*tadj", "cao"), ("RANGE", "USEION ca READ cao RANGE"),
                               ("celsius tadj", "celsius tadj cao")),
            "constant": changed(given["tabmiss"], ("1 + 50/(1+exp((v+50)/10))", "5")),
            "nested": changed(given["tabmiss"], ("TABLE hinf", "TABLE hinf, htau"),
                              ("htau = 1 + 50/(1+exp((v+50)/10))", "htau = 1 + inner(v)"))
            + "FUNCTION inner(x) { TABLE FROM -100 TO 100 WITH 200  inner = 200 + x }\n",
            "zero": changed(given["tabmiss"], ("TABLE hinf FROM -100 TO 100 WITH 200", ""),
                            ("1 + 50/(1+exp((v+50)/10))", "-v  if (v > 0) { htau = 0 }")),
            "initunsafe": given["q10init"] + UNSAFE,
            "initglobal": changed(given["q10init"], ("RANGE", "GLOBAL tadj RANGE")),
            "initlate": UNSAFE + changed(given["q10init"], ("RANGE", "THREADSAFE RANGE")),
            "initparameter": changed(given["q10init"], ("RANGE", "GLOBAL tadj RANGE"),
                                     ("tadj }", "} PARAMETER { tadj = 1 }")),
            "initasserted": changed(given["q10init"], ("RANGE", "THREADSAFE GLOBAL tadj RANGE")),
            "rangeunsafe": given["tabrange2"] + UNSAFE}


@pytest.fixture(scope="module")
def results(dexpeak, texts, tmp_path_factory):
    """For each mechanism its first finding, and NEURON's values there without and with a patch."""
    folder = tmp_path_factory.mktemp("tables") / "mechanisms"
    folder.mkdir()
    rows, requests = {}, []
    for name, text in texts.items():
        for suffix in (name, name + "mended"):
            (folder / f"{suffix}.mod").write_text(re.sub(r"SUFFIX \w+", "SUFFIX x" + suffix, text))
        done = subprocess.run([dexpeak.path, "audit", folder / f"{name}.mod", "--format", "json"],
                              capture_output=True)
        rows[name] = row = next(iter(json.loads(done.stdout)["rows"]), None)

        mended = folder / f"{name}mended.mod"
        diff = subprocess.run([dexpeak.path, "audit", mended, "--patch"], capture_output=True)
        subprocess.run(["patch", "--silent", mended], input=diff.stdout, check=True)
        v, variable = (row["v"], row["name"].strip("'")) if row else (-65, "htau")
        settings = {"vh": -75} if "range" in name else {}
        requests += [("x" + suffix, -65 if v is None else v, variable, settings)
                     for suffix in (name, name + "mended")]

    request = json.dumps([str(build_mechanisms(folder)), requests])
    output = subprocess.check_output([sys.executable, "-c", SCRIPT, request], cwd=folder.parent)
    answers = iter(json.loads(output.splitlines()[-1]))
    return {name: (rows[name], next(answers), next(answers)) for name in texts}


def close(*values):
    return pytest.approx([math.nan if x is None else x for x in values], rel=1e-9, nan_ok=True)


@pytest.mark.parametrize("name", ["q10init", "shifted", "calcium", "initasserted", "ghk"])
def test_the_fault_is_real_and_is_mended(results, name):
    row, faulty, mended = results[name]
    assert row["severity"] == "error"
    assert faulty == close(row["found"], row["found"])
    assert mended == close(row["expected"], row["expected"])


@pytest.mark.parametrize("name", ["tabmiss", "constant"])
def test_an_unlisted_variable_is_set_in_one_segment_only(results, name):
    row, faulty, mended = results[name]
    assert row["kind"] == "untabulated"
    assert sorted(faulty) == close(0, row["found"] or row["expected"])
    assert mended == close(row["expected"], row["expected"])


def test_a_table_is_clamped(results):
    row, faulty, _ = results["tabclamp"]
    assert faulty == close(row["found"], row["found"])


@pytest.mark.parametrize("name", ["tabrange", "tabrange2"])
def test_one_table_serves_both_segments(results, name):
    row, faulty, _ = results[name]
    assert row["kind"] == "shared-table"
    assert faulty in (close(row["found"], row["found"]), close(row["expected"], row["expected"]))


@pytest.mark.parametrize("name", ["initunsafe", "initglobal", "initlate", "initparameter"])
def test_a_mechanism_that_is_not_thread_safe_builds_its_table_in_time(results, name):
    row, values, _ = results[name]
    right = results["q10init"][0]["expected"]
    assert row is None and values == close(right, right)


def test_depend_does_serve_each_segment_of_such_a_mechanism(results):
    row, faulty, mended = results["rangeunsafe"]
    assert row["kind"] == "stale-table" and faulty[0] == faulty[1]
    assert mended == close(row["found"], row["expected"])


def test_a_table_that_is_built_from_a_later_one(results):
    row, faulty, _ = results["nested"]
    assert row and faulty == close(row["found"], row["found"])


def test_a_time_constant_of_zero_leaves_a_state_without_a_value(results):
    row, faulty, _ = results["zero"]
    assert row["name"] == "h'" and faulty == close(None, None)
