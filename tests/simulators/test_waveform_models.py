"""Waveforms as whole models: in the real NEURON and Brian 2, and by evaluating NeuroML's LEMS."""
import json
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from test_neuron import build_mechanisms

# What kernel is given, and the same waveform at any scale.
CASES = [
    (["--shape", "0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)"],
     lambda t: 0.7 * np.exp(-t / 3) + 0.3 * np.exp(-t / 40) - np.exp(-t / 0.4)),
    (["--shape", "t^3*exp(-t/a)", "a=1.5"], lambda t: t**3 * np.exp(-t / 1.5)),
    (["--shape", "(exp(-t/4.0000001) - exp(-t/4))^2"],
     lambda t: np.exp(-t / 2) * np.expm1(t * 1e-7 / 16)**2),
    (["tau_rise=2", "tau_decay=2"], lambda t: t * np.exp(-t / 2)),
    (["tau_rise=0", "tau_decay=2"], lambda t: np.exp(-t / 2))]
TIMES = [0.5, 1, 2, 4.5, 9]

NEURON = """
import json, sys
from neuron import h
library, count, times, is_adaptive = json.loads(sys.argv[1])
h.nrn_load_dll(library)
section = h.Section()
synapses = [getattr(h, f"Syn{k}")(section(0.5)) for k in range(count)]
connections = [h.NetCon(None, synapse) for synapse in synapses]
cvode = h.CVode()
cvode.active(is_adaptive)
cvode.atol(1e-7)
h.dt = 2**-9
h.finitialize(-65)
for connection in connections:
    connection.weight[0] = 0.002
    connection.event(0)
found = []
for t in times:
    if is_adaptive:
        cvode.solve(t)
    while h.t < t - h.dt / 2 and not is_adaptive:
        h.fadvance()
    h.fcurrent()
    found.append([[1e3 * one.g, 1e3 * one.i / (section.v + 70)] for one in synapses])
print(json.dumps(found))
"""
BRIAN = """
import json, sys
import brian2 as b
b.prefs.codegen.target = "numpy"
b.defaultclock.dt = 0.05 * b.ms
codes, times = json.loads(sys.argv[1])
network, monitors = b.Network(), []
for code in codes:
    model = {}
    exec(code, model)
    cell = b.NeuronGroup(1, model["equations"] + "v : volt", method="rk4")
    source = b.SpikeGeneratorGroup(1, [0], [0] * b.ms)
    synapses = b.Synapses(source, cell, "w : siemens", on_pre=model["on_pre"])
    synapses.connect()
    synapses.w = model["weight"]
    monitors.append(b.StateMonitor(cell, ["g", "I_syn"], record=0))
    network.add(cell, source, synapses, monitors[-1])
network.run(9.2 * b.ms, namespace={})
print(json.dumps([[[float(m.g[0][k] / b.nS), float(m.I_syn[0][k] / (-70 * b.pA))] for m in monitors]
                  for k in (round(t / 0.05) + 1 for t in times)]))
"""


def models(dexpeak, language):
    return [dexpeak("kernel", *words, "g=2", "e_rev=-70", "--as", language).stdout
            for words, _ in CASES]


def expected():
    """At each time, each waveform with a peak of 2."""
    peaks = [max(g(0), -minimize_scalar(lambda t: -g(t), bounds=(0, 6), method="bounded",
                                        options=dict(xatol=1e-10)).fun) for _, g in CASES]
    return np.array([[2 * g(t) / peak for (_, g), peak in zip(CASES, peaks)] for t in TIMES])


def errors(script, folder, *arguments):
    """For each waveform, the worst in g or in the current over the driving force."""
    done = subprocess.run([sys.executable, "-c", script, json.dumps(arguments)], cwd=folder,
                          text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    found = np.array(json.loads(done.stdout.splitlines()[-1]))
    return abs(found - expected()[:, :, None]).max(axis=(0, 2))


def test_neuron(dexpeak, tmp_path):
    for k, code in enumerate(models(dexpeak, "nmodl")):
        (tmp_path / f"syn{k}.mod").write_text(code.replace("WaveformSyn", f"Syn{k}"))
    library = str(build_mechanisms(tmp_path))
    (tmp_path / "elsewhere").mkdir()
    fixed, adaptive = (errors(NEURON, tmp_path / "elsewhere", library, len(CASES), TIMES, method)
                       for method in (0, 1))
    assert max(adaptive) < 1e-6 and max(fixed) < 2e-3 and max(fixed[[0, 4]]) < 1e-10


def test_brian(dexpeak, tmp_path):
    assert max(errors(BRIAN, tmp_path, models(dexpeak, "brian2"), TIMES)) < 1e-5


def evaluate_lems(document):
    """The current over the driving force, in nS, after one event of the default weight."""
    root = ElementTree.fromstring(document)

    def every(tag, parent=root):
        return parent.findall(f".//{{*}}{tag}")

    [kind] = every("ComponentType")
    [component] = every(kind.get("name"))
    assert kind.get("extends") == "baseConductanceBasedSynapse"
    names = {one.get("name"): float(one.get("value").removesuffix("ms"))
             for one in every("Constant")}
    names.update({one.get("name"): float(one.get("defaultValue")) for one in every("Property")},
                 v=-65, gbase=float(component.get("gbase").removesuffix("nS")),
                 erev=float(component.get("erev").removesuffix("mV")))
    for block in every("OnStart") + every("OnEvent[@port='in']"):
        for one in every("StateAssignment", block):
            names[one.get("variable")] = eval(one.get("value"), {}, names)

    states = [one.get("name") for one in every("StateVariable")]
    slopes = {one.get("variable"): one.get("value") for one in every("TimeDerivative")}
    solved = solve_ivp(
        lambda _, x: [eval(slopes[name], names, dict(zip(states, x))) for name in states],
        (0, TIMES[-1]), [names[name] for name in states], "DOP853", TIMES, rtol=1e-12, atol=1e-13)
    names.update(zip(states, solved.y))
    for one in every("DerivedVariable"):
        names[one.get("exposure")] = eval(one.get("value"), {}, names)
    return names["i"] / (-70 + 65)


def test_neuroml(dexpeak):
    found = np.array([evaluate_lems(document) for document in models(dexpeak, "neuroml")])
    assert found.T == pytest.approx(expected(), abs=1e-9)
