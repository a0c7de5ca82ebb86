"""Scripts are read as text, and compared with what the real Brian 2 makes of them."""
import pytest

BLOCKED = """from brian2 import *
eqs = '''dV/dt = (5*nS*(-65*mV - V) - I_nmda)/C : volt
         I_nmda = g_max*total*(V - E)/(1 + exp(-V/(16*mV))/3) : amp'''
eqs += '\\ntotal : 1'
C, g_max, E = 100*pF, 30*nS, 5*mV
tau_open, tau_close = 2*ms, 25*ms
cell = NeuronGroup(2, eqs, method='rk4')
cell.V = -65*mV
spikes = SpikeGeneratorGroup(1, [0, 0, 0], [0, 20, 40]*ms)
release = 'y += w*x\\n'
nmda = Synapses(spikes, cell[:1], on_pre=release + 'x *= 0.6', method='rk4', model='''
    total_post = s : 1 (summed)
    ds/dt = y/tau_open - s/tau_close : 1 (clock-driven)
    dy/dt = -y/tau_open : 1 (clock-driven)
    dx/dt = (1 - x)/(70*ms) : 1 (event-driven)
    w : 1''')
nmda.connect()
nmda.w[:] = 0.7
nmda.x = 1
"""
TRAIN = ("pulses=3", "interval=20", "c_m=100", "g_leak=5", "e_leak=-65")


def run(script, variables):
    """Every 0.05 ms. An event at the start of a step acts as that step ends."""
    import brian2 as b
    b.prefs.codegen.target = "numpy"
    names = {}
    exec(script, names)
    monitor = b.StateMonitor(names["cell"], variables, record=0, when="end")
    network = b.Network([x for x in names.values() if isinstance(x, b.Group)], monitor)
    b.defaultclock.dt = 0.05 * b.ms
    try:
        network.run(80 * b.ms, namespace=names)
    finally:
        b.defaultclock.dt = 0.1 * b.ms
    return [getattr(monitor, name + "_")[0] for name in variables]


def test_conductances_with_plasticity_and_their_potential(dexpeak, root):
    g_ampa, g_gaba, v = run((root / "data/pathways.py").read_text(), ["g_ampa", "g_gaba", "v"])
    pair = ("--exc", "data/pathways.py#excitation", "--inh", "data/pathways.py#inhibition")
    wave = dexpeak.json("wave", *pair, *TRAIN[:2], "t=1..79", "--step", 2)["rows"]
    assert [row["e"] for row in wave] == pytest.approx(g_ampa[20::40] * 1e9, rel=1e-5)
    assert [row["i"] for row in wave] == pytest.approx(g_gaba[20::40] * 1e9, rel=1e-5)
    row, = dexpeak.json("psp", *pair, *TRAIN)["rows"]
    assert row["psp_peak"] == pytest.approx(v.max() * 1e3 + 65, rel=1e-4)


def test_a_summed_variable_with_a_block_and_depression(dexpeak, tmp_path):
    v, = run(BLOCKED, ["V"])
    (tmp_path / "s.py").write_text(BLOCKED)
    row, = dexpeak.json("psp", "--exc", tmp_path / "s.py", *TRAIN)["rows"]

    # A summed variable is held through each step, which is of first order.
    assert row["psp_peak"] == pytest.approx(v.max() * 1e3 + 65, rel=2e-3)


@pytest.mark.parametrize("old, new, words", [
    ("y/tau_open - s/", "y*(1 - s)/tau_open - s/", "s.py:13: in ds/dt"),
    ("'x *= 0.6'", "'x *= %f' % 0.6", "s.py:11: on_pre is not a sum of strings"),
    ("y += w*x", "V += w*mV", "s.py:10: on_pre changes the potential"),
    ("x *= 0.6", "w *= 0.6", "events before")])
def test_what_cannot_be_followed_is_refused(dexpeak, tmp_path, old, new, words):
    (tmp_path / "s.py").write_text(BLOCKED.replace(old, new))
    assert words in dexpeak.refusal("psp", "--exc", tmp_path / "s.py", *TRAIN)
