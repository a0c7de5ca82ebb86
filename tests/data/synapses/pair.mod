: A difference of exponentials in pS, with a clamp on its rise and a factor for the temperature
NEURON { POINT_PROCESS Pair  RANGE tau1, tau2, gmax, e, g  NONSPECIFIC_CURRENT i }
PARAMETER { tau1 = 0.5 (ms)  tau2 = 4 (ms)  gmax = 300 (pS)  e = -75 (mV)  most = 1e9 (pS) }
ASSIGNED { v (mV)  i (nA)  g (pS)  factor  speed  celsius }
STATE { A B }
INITIAL {
    LOCAL tp
    if (tau1/tau2 > 0.9999) { tau1 = 0.9999*tau2 }
    speed = 2^((celsius - 24)/10)
    tp = tau1*tau2/(tau2 - tau1)*log(tau2/tau1)
    factor = 1/(exp(-tp/tau2) - exp(-tp/tau1))
}
BREAKPOINT {
    SOLVE decay METHOD cnexp
    g = gmax*(B - A)
    if (g > most) { g = most }
    i = 1e-6*g*(v - e)
}
DERIVATIVE decay { A' = -speed*A/tau1  B' = -speed*B/tau2 }
NET_RECEIVE(weight) {
    state_discontinuity(A, A + weight*factor)
    B = B + weight*factor
}
