"""The waveform of each structure of point process, against the real NEURON."""
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from test_neuron import build_mechanisms

# Each request gives the variable, the current and the voltage at each step from the event on.
SCRIPT = """
import json, sys
from neuron import h
library, requests = json.loads(sys.argv[1])
h.nrn_load_dll(library)
h.load_file("stdlib.hoc")
answers = []
for name, variable, settings, events, duration in requests:
    section = h.Section()
    section.L = section.diam = 1e4
    section.cm = 1e12
    if settings.pop("is_free", False):  # 100 pF and 6.25 nS
        section.L, section.diam, section.cm = 100, 100 / h.PI, 1
        section.insert("pas")
        section.g_pas, section.e_pas = 6.25e-5, -65
    synapse = getattr(h, name)(section(0.5))
    h.celsius, h.dt, v = settings.pop("celsius", 6.3), 0.001, settings.pop("v", -65)
    for setting, value in settings.items():
        setattr(synapse, setting, value)

    pre = h.Vector([-70])
    if name == "Trigger":
        h.setpointer(pre._ref_x[0], "pre", synapse)
    connection = None if name in ("Trigger", "Clock") else h.NetCon(None, synapse)
    h.finitialize(v)
    for time in events if connection else []:
        connection.weight[0] = 1
        connection.event(1 + time)

    trace = []
    for step in range(1000 + round(duration / h.dt)):
        pre.x[0] = 20 if step == 1000 else -70
        h.fadvance()
        trace.append([getattr(synapse, variable), getattr(synapse, "i", 0), section.v])
    answers.append(trace[1000:])
    del connection, synapse, section
print(json.dumps(answers))
"""
DT = 0.001
CASES = [("chain", "Chain", "u", {"tau_v": 3}),
         ("pair", "Pair", "g", {"celsius": 34, "tau2": 7}),
         ("pair", "Pair", "g", {"tau1": 3, "tau2": 1, "celsius": 24}),
         ("pulse", "Pulse", "g", {"duration": 1.7}),
         ("kinetic", "Scheme", "g", {"v": -30, "kon": 2}),
         ("random", "Sites", "g", {"chance": 1, "tau": 2}),
         ("clock", "Clock", "g", {"onset": 1}),
         ("pointer", "Trigger", "g", {"duration": 1.5}),
         ("current", "Bare", "i", {"v": -50}),
         ("glutamate", "Glutamate", "g_ampa", {"mg": 1e9}),
         ("glutamate", "Glutamate", "g_nmda", {"v": -40, "tau_d_nmda": 9, "ratio": 1e9})]
TRAIN = ("Glutamate", "g_ampa", {"Use": 0.1, "Dep": 30, "Fac": 50}, [0, 4, 8, 12], 16)
BLOCKED = ("Glutamate", "g_nmda", {"is_free": True, "gmax": 1e-9, "ratio": 8e7, "e": 5}, [0], 60)
NO_INHIBITION = {"g_i": 0, "tau_ir": 1, "tau_id": 2}


@pytest.fixture(scope="module")
def folder(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("synapses")
    for path in [*(root / "tests/data/synapses").glob("*.mod"), root / "data/glutamate.mod"]:
        shutil.copy(path, folder)
    return folder


@pytest.fixture(scope="module")
def traces(folder):
    requests = [[*case[1:], [0], 20] for case in CASES] + [TRAIN, BLOCKED]
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, json.dumps([str(build_mechanisms(folder)), requests])],
        capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [np.array(trace) for trace in json.loads(done.stdout.splitlines()[-1])]


@pytest.mark.parametrize("index", range(len(CASES)), ids=[case[0] for case in CASES])
def test_the_first_response(dexpeak, folder, traces, index):
    file, _, variable, settings = CASES[index]
    [row] = dexpeak.rows("kernel", "--params", f"{folder}/{file}.mod#{variable}",
                         *(f"{name}={value}" for name, value in settings.items()))
    values, currents, _ = traces[index].T
    top = np.argmax(abs(values))
    assert float(row["height"]) == pytest.approx(values[top], rel=2e-3)
    assert float(row["t_peak"]) == pytest.approx(top * DT, rel=2e-3, abs=3 * DT)
    above = np.flatnonzero(abs(values) >= abs(values[top]) / 2)
    assert float(row["half_width"]) == pytest.approx(np.ptp(above) * DT, rel=2e-3, abs=3 * DT)

    if file != "chain":
        picoamperes = float(row["g"]) * (settings.get("v", -65) - float(row["e_rev"]))
        assert picoamperes == pytest.approx(1000 * currents[top], rel=2e-3)


def test_a_train_has_the_plasticity_of_the_file(dexpeak, traces):
    rows = dexpeak.rows("wave", "--exc", "data/glutamate.mod#g_ampa", TRAIN[2], NO_INHIBITION,
                        "pulses=4", "interval=4", "t=0.5..15.5", "--step", 1)
    expected = 1000 * traces[-2][500::1000, 0]
    assert [float(row["e"]) for row in rows] == pytest.approx(expected, rel=2e-3)


def test_the_potential_has_the_block_of_the_file(dexpeak, traces):
    [row] = dexpeak.rows("psp", "--exc", "data/glutamate.mod#g_nmda", NO_INHIBITION,
                         "gmax=1e-9", "ratio=8e7", "e=5",
                         *"c_m=100 g_leak=6.25 e_leak=-65 e_inh=-70".split())
    voltages = traces[-1][:, 2]
    assert float(row["psp_peak"]) == pytest.approx(max(voltages) + 65, rel=1e-3)
    assert float(row["t_psp_peak"]) == pytest.approx(np.argmax(voltages) * DT, rel=1e-3)
