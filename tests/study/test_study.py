"""Studies from Python give what the command gives."""
import pickle

import numpy as np
import pytest

import dexpeak as dx
import simulated_cells as cells


def same(result, row, index=()):
    for name, value in row.items():
        own = np.asarray(result[name])[index]
        assert own == value or (value is None and not np.isfinite(own)) or own == "", name


def test_cells(dexpeak, root):
    table = root / "data/simulated-cells.csv"
    report = dexpeak.json("fit", "--cells", table, cells.REVERSALS, "--seed", 7, "t=0..30")
    result = dx.fit(cells=table, seed=7, t=(0, 30), threads=2, **cells.REVERSALS)
    for k, row in enumerate(report["rows"]):
        same(result, row, k)
    same(result.pooled, report["pooled"])
    assert dx.net_peak({name: result[name] for name in cells.NAMES}).peak == pytest.approx(
        result.peak)


def test_an_array_a_pickle_and_a_figure(dexpeak, root):
    file, held = root / "data/simulated-cell-a.csv", [-70] * 4 + [0] * 4
    sweeps = np.loadtxt(file, delimiter=",", skiprows=2).T[1:]
    result = dx.fit(sweeps, 0.2, unit="pA", pair=True, v_hold=held, sweeps=[0, 4], filter=3000,
                    **cells.REVERSALS)
    same(result, dexpeak.json("fit", file, "--pair", "v_hold=-70,0", "--sweeps", "0,4",
                              "filter=3000", cells.REVERSALS)["rows"][0])

    pytest.importorskip("matplotlib").use("Agg")
    assert pickle.loads(pickle.dumps(result)).plot().get_ylabel() == "current (pA)"


def test_plasticity(dexpeak, root):
    table = root / "data/simulated-amplitudes.csv"
    same(dx.fit(table, plasticity=True, increment=True),
         dexpeak.json("fit", table, "--plasticity", "--increment")["rows"][0])


def test_messages_name_keywords(root):
    with pytest.raises(dx.Error, match="^increment needs plasticity"):
        dx.fit(root / "data/simulated-cell-a.csv", increment=True)

    table = f"cell,file\nlost,none.abf\na,{root}/data/simulated-cell-a.csv\n".encode()
    with pytest.warns(dx.Note, match="cell lost is left out"):
        result = dx.fit(cells=table, v_hold=-70, e_rev=0, sweeps=[0, 1, 2])
    assert (list(result.cell), result.failed) == (["a"], 1)
