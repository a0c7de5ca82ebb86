"""dexpeak.audit, and Rates of a .mod file, against the command."""
import pickle

import numpy as np
import pytest

import dexpeak as package


def test_rows_and_patch_are_the_commands(dexpeak, root):
    folder = root / "tests/data/nmodl"
    result = package.audit(folder, v=(-100, 50), celsius=30)
    rows = dexpeak.json("audit", folder, "v=-100..50", "celsius=30", status=1)["rows"]
    assert list(result) == list(rows[0]) and len(rows) == 5
    for name, column in result.items():
        assert [None if x != x else x for x in column] == [row[name] for row in rows]

    assert result.patch.decode() == dexpeak("audit", folder, "--patch", status=1).stdout
    assert result.decided and "proved" in result.summaries[str(folder / "scheme.mod")]
    assert pickle.loads(pickle.dumps(result)).patch == result.patch
    assert "faulty.mod:19: error: singularity" in repr(result)
    assert result.report == dexpeak("audit", folder, "v=-100..50", "celsius=30", status=1).stdout


def test_what_is_set_aside(root):
    path = root / "tests/data/audit/twice.mod"
    assert package.audit(path).set_aside == {
        str(path): "NET_RECEIVE (beyond the first events from rest)"}


def test_sound_files_and_errors(root):
    calcium = root / "tests/data/nmodl/calcium.mod"
    assert len(package.audit([calcium], values={"cai": (1e-5, 1e-2), "v": -30}).kind) == 0
    with pytest.raises(package.Error, match="no model has such a name"):
        package.audit(calcium, values={"hlaf": 1})
    with pytest.raises(package.Error, match="1:16: the file ends"):
        package.audit(b"NEURON { SUFFIX")


def test_rates_of_a_mechanism(root):
    rates = package.Rates.from_file(root / "tests/data/nmodl/scheme.mod")
    assert np.array_equal(rates([-90, -40, 10]).closing, [4, 3, 2])


@pytest.mark.parametrize("function", [package.audit, package.Rates.from_file])
def test_two_temperatures_are_refused(function):
    with pytest.raises(TypeError, match="given twice"):
        function(package.example("sodium.mod"), celsius=20, values={"celsius": 37})
