: A scheme of four states under a square pulse, whose closing depends on the voltage
NEURON { POINT_PROCESS Scheme  RANGE duration, kon, g  NONSPECIFIC_CURRENT i }
PARAMETER { duration = 0.5 (ms)  kon = 4 (/mM-ms)  koff = 1 (/ms)  gmax = 0.001 (uS) }
ASSIGNED { v (mV)  i (nA)  g (uS)  T (mM)  size }
STATE { C B O D }
INITIAL { C = 1  T = 0  size = 0 }
BREAKPOINT {
    SOLVE scheme METHOD sparse
    g = size*gmax*O
    i = g*(v + 3)/(1 + exp(-(v + 20)/13))
}
KINETIC scheme {
    ~ C <-> B (kon*T, koff)
    ~ B <-> O (2, 0.7*exp(-v/200))
    ~ B <-> D (0.2, 0.1)
    CONSERVE C + B + O + D = 1
}
NET_RECEIVE(weight) {
    if (flag == 0) { T = 1  size = weight  net_send(duration, 1) } else { T = 0 }
}
