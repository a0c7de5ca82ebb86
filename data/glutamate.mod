: AMPA and NMDA receptors, with a magnesium block and the plasticity of Tsodyks and Markram
NEURON {
    POINT_PROCESS Glutamate
    RANGE tau_r_ampa, tau_d_ampa, tau_r_nmda, tau_d_nmda, ratio, gmax, mg, e
    RANGE Use, Dep, Fac, g_ampa, g_nmda
    NONSPECIFIC_CURRENT i
}

PARAMETER {
    tau_r_ampa = 0.2 (ms)
    tau_d_ampa = 2 (ms)
    tau_r_nmda = 2 (ms)
    tau_d_nmda = 60 (ms)
    ratio = 0.8
    gmax = 0.002 (uS)
    mg = 1 (mM)
    e = 0 (mV)
    Use = 0.5
    Dep = 200 (ms)
    Fac = 20 (ms)
}

ASSIGNED { v (mV)  i (nA)  g_ampa (uS)  g_nmda (uS)  factor_ampa  factor_nmda }
STATE { a_ampa  b_ampa  a_nmda  b_nmda }

INITIAL {
    factor_ampa = 1/peak(tau_r_ampa, tau_d_ampa)
    factor_nmda = 1/peak(tau_r_nmda, tau_d_nmda)
}

BREAKPOINT {
    SOLVE decay METHOD cnexp
    g_ampa = gmax*(b_ampa - a_ampa)
    g_nmda = ratio*gmax*(b_nmda - a_nmda)*unblocked(v)
    i = (g_ampa + g_nmda)*(v - e)
}

DERIVATIVE decay {
    a_ampa' = -a_ampa/tau_r_ampa
    b_ampa' = -b_ampa/tau_d_ampa
    a_nmda' = -a_nmda/tau_r_nmda
    b_nmda' = -b_nmda/tau_d_nmda
}

NET_RECEIVE(weight, x, u, last (ms)) {
    LOCAL released
    INITIAL { x = 1  u = 0  last = t }
    x = 1 - (1 - x)*exp(-(t - last)/Dep)
    u = u*exp(-(t - last)/Fac)
    u = u + Use*(1 - u)
    released = weight*u*x
    x = x - u*x
    last = t
    a_ampa = a_ampa + released*factor_ampa
    b_ampa = b_ampa + released*factor_ampa
    a_nmda = a_nmda + released*factor_nmda
    b_nmda = b_nmda + released*factor_nmda
}

FUNCTION peak(rise (ms), fall (ms)) {
    LOCAL tp
    tp = rise*fall/(fall - rise)*log(fall/rise)
    peak = exp(-tp/fall) - exp(-tp/rise)
}

FUNCTION unblocked(u (mV)) { unblocked = 1/(1 + mg/3.57*exp(-0.062*u)) }
