"""One cell with facilitating excitation and plain inhibition, for Brian 2."""
from brian2 import NeuronGroup, SpikeGeneratorGroup, Synapses, ms, mV, nS, pF

C, g_leak, E_leak, E_gaba = 100*pF, 5*nS, -65*mV, -75*mV
tau_rise, tau_decay, tau_gaba = 0.5*ms, 4*ms, 9*ms
U, tau_rec, tau_fac = 0.2, 120*ms, 60*ms

cell = NeuronGroup(1, """
    dv/dt = (g_leak*(E_leak - v) - g_ampa*v + g_gaba*(E_gaba - v))/C : volt
    dg_ampa/dt = (bound - g_ampa)/tau_rise : siemens
    dbound/dt = -bound/tau_decay : siemens
    dg_gaba/dt = -g_gaba/tau_gaba : siemens""", method="rk4")
cell.v = E_leak
spikes = SpikeGeneratorGroup(1, [0, 0, 0], [0, 20, 40]*ms)

excitation = Synapses(spikes, cell, """
    w : siemens
    du/dt = -u/tau_fac : 1 (event-driven)
    dx/dt = (1 - x)/tau_rec : 1 (event-driven)""", on_pre="""
    u += U*(1 - u)
    bound_post += w*u*x
    x -= u*x""")
excitation.connect()
excitation.w = 6*nS
excitation.x = 1

inhibition = Synapses(spikes, cell, on_pre="g_gaba += 0.8*nS")
inhibition.connect()
