"""What dexpeak reads from .mod files, finds in them and makes of them, in the real NEURON."""
import json
import math
import shutil
import subprocess
import sys

import pytest

from test_neuron import build_mechanisms

# Each request is a mechanism, whether tables are on, a temperature, a voltage and some names.
SCRIPT = """
import json, sys
from neuron import h
library, requests = json.loads(sys.argv[1])
h.nrn_load_dll(library)
answers = []
for name, tables, h.celsius, v, variables in requests:
    section = h.Section()
    section.cm = 1e30
    section.insert(name)
    if hasattr(h, "usetable_" + name):
        setattr(h, "usetable_" + name, tables)
    h.finitialize(v)
    for step in range(3):
        h.fadvance()
    mechanism = getattr(section(0.5), name)
    answers.append({variable: eval("mechanism." + variable) for variable in variables})
    del mechanism, section
print(json.dumps(answers))
"""
COARSE = """
: A table whose steps of 10 mV are too long for a steep steady state.

NEURON {
    SUFFIX coarse
    NONSPECIFIC_CURRENT i
    RANGE steep
}

ASSIGNED { v (mV) i (mA/cm2) steep }

BREAKPOINT {
    lookup(v)
    i = 0
}

PROCEDURE lookup(v (mV)) {
    TABLE steep FROM -100 TO 100 WITH 20
    steep = 1/(1 + exp(-(v + 33)/4))
}
"""
NAMES = {"stepped": "inf[0] inf[1] tau[0] tau[1] fac[0] fac[1] tadj bump",
         "calcium": "z_inf alpha beta drive reversal", "scheme": "opening closing scale",
         "integers": "ratio negative mixed element named octal rounds bound chained",
         "faulty": "plain split spread guarded tabled"}


@pytest.fixture(scope="module")
def folder(dexpeak, root, tmp_path_factory):
    """The fixtures, and a patched copy of the faulty one, and a coarse table."""
    path = tmp_path_factory.mktemp("neuron") / "mechanisms"
    shutil.copytree(root / "tests/data/nmodl", path)
    shutil.copy(root / "tests/data/integers.mod", path)
    (path / "coarse.mod").write_text(COARSE)
    mended = path / "mended.mod"
    mended.write_text((path / "faulty.mod").read_text().replace("SUFFIX faulty", "SUFFIX mended"))
    diff = dexpeak("audit", mended, "--patch", status=1).stdout
    subprocess.run(["patch", mended], input=diff, text=True, check=True)
    return path


@pytest.fixture(scope="module")
def neuron(folder):
    library = build_mechanisms(folder)

    def ask(requests):
        output = subprocess.check_output(
            [sys.executable, "-c", SCRIPT, json.dumps([str(library), requests])], cwd=folder.parent)
        return json.loads(output.splitlines()[-1])
    return ask


@pytest.mark.parametrize("name", NAMES)
def test_values_agree(dexpeak, folder, neuron, name):
    names = NAMES[name].split()
    rows = dexpeak.json("rates", folder / f"{name}.mod", "v=-140.5..90", "--step", 9.5,
                        "celsius=33", "--show", ",".join(names))["rows"]
    answers = neuron([(name, 0, 33, row.pop("v"), names) for row in rows])
    assert answers == [pytest.approx(row, rel=1e-9, abs=0) for row in rows]


def test_findings_are_real_and_the_patch_mends_them(dexpeak, folder, neuron):
    rows = dexpeak.json("audit", folder / "faulty.mod", status=1)["rows"]
    assert sorted(row["kind"] for row in rows) == \
        3 * ["singularity"] + ["stale-table", "wrong-limit"]

    # The table is built at the first temperature, and looked up at the second.
    def values(name):
        requests = [(name, 1, celsius, row["v"], [row["name"]])
                    for celsius in (23, 37) for row in rows]
        return [answer[row["name"]] for answer, row in zip(neuron(requests)[len(rows):], rows)]

    found = [math.nan if row["found"] is None else row["found"] for row in rows]
    assert values("faulty") == pytest.approx(found, rel=1e-9, nan_ok=True)
    assert values("mended") == pytest.approx([row["expected"] for row in rows], rel=1e-9)


def test_a_tables_error_is_real_and_about_its_worst(dexpeak, folder, neuron):
    [row] = dexpeak.json("audit", folder / "coarse.mod", status=1)["rows"]
    assert row["kind"] == "table-error"

    voltages = [row["v"], *range(-60, 0)]
    tabled, exact = ([answer["steep"] for answer in
                      neuron([("coarse", tables, 6.3, v, ["steep"]) for v in voltages])]
                     for tables in (1, 0))
    assert (tabled[0], exact[0]) == pytest.approx((row["found"], row["expected"]), rel=1e-9)

    errors = [abs(a - b) for a, b in zip(tabled, exact)]
    assert errors[0] > 0.95 * max(errors)
