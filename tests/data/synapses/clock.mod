: An alpha function of t, from an onset until it is cut off
NEURON { POINT_PROCESS Clock  RANGE onset, tau, gmax, g  NONSPECIFIC_CURRENT i }
PARAMETER { onset = 0 (ms)  tau = 1.5 (ms)  gmax = 0.004 (uS)  e = -10 (mV) }
ASSIGNED { v (mV)  i (nA)  g (uS) }
BREAKPOINT {
    g = gmax*alpha((t - onset)/tau)
    i = g*(v - e)
}
FUNCTION alpha(x) {
    if (x < 0 || x > 8) { alpha = 0 } else { alpha = x*exp(1 - x) }
}
