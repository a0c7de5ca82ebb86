"""1,000 Wang-Buzsaki interneurons in Brian 2, with the equations and with the exported table."""
import multiprocessing
import sys
import tempfile

from measure import DEXPEAK, ROOT, output, report

CURVES = {"minf": "1", "hinf": "1", "htau": "second", "ninf": "1", "ntau": "second"}
NEURON = """
dv/dt = (drive - 35*minf**3*h*(v - 55*mV) - 9*n**4*(v + 90*mV) - 0.1*(v + 65*mV)
         - g*(v + 75*mV))/ms : volt
dh/dt = 5*(hinf - h)/htau : 1
dn/dt = 5*(ninf - n)/ntau : 1
dg/dt = -g/(10*ms) : 1
drive : volt (constant)
"""


def simulate(target, tabulated, folder):
    """Returns the seconds that the time loop took, and the number of spikes."""
    import brian2 as b
    import numpy as np
    sys.path.insert(0, folder)
    import gates
    if target == "cpp_standalone":
        b.set_device(target, directory=f"{folder}/{tabulated}")
    else:
        b.prefs.codegen.target = target
        b.prefs.codegen.runtime.cython.cache_dir = folder
    rates = (ROOT / "data/wang-buzsaki.eqs").read_text().replace("v : volt\n", "")
    if tabulated:
        rates = "".join(f"{name} = table_{name}(v) : {unit}\n" for name, unit in CURVES.items())
    b.defaultclock.dt = 0.01 * b.ms
    cells = b.NeuronGroup(1000, NEURON + rates, threshold="v > -20*mV", refractory="v > -20*mV",
                          method="euler",
                          namespace={f"table_{name}": getattr(gates, name) for name in CURVES})
    random = np.random.default_rng(1)
    cells.v, cells.h, cells.n = random.uniform(-70, -60, 1000) * b.mV, 0.8, 0.1
    cells.drive = random.uniform(1, 2, 1000) * b.mV
    synapses = b.Synapses(cells, cells, on_pre="g += 0.001")
    synapses.connect(i=np.repeat(np.arange(1000), 50), j=random.integers(0, 1000, 50_000))
    spikes = b.SpikeMonitor(cells, record=False)
    b.Network(cells, synapses, spikes).run(500 * b.ms)
    return b.get_device()._last_run_time, int(spikes.count[:].sum())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, \
            multiprocessing.Pool(1, maxtasksperchild=1) as pool:
        output(DEXPEAK, "lut", "data/wang-buzsaki.eqs", "v=-100..50", "--step", 0.1, "--show",
               ",".join(CURVES), "--as", "brian2", "-o", f"{folder}/gates.py")
        for target in ("cpp_standalone", "cython"):
            (direct, exact), (table, spikes) = (pool.apply(simulate, (target, tabulated, folder))
                                                for tabulated in (False, True))
            report(f"Brian 2 {target}: table", table, "equations", direct, "s ")
            print(f"  spikes: {spikes} with the table, {exact} with the equations")
