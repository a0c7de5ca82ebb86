: No variable holds the conductance, and its states are an array in a chain
NEURON { POINT_PROCESS Bare  RANGE tau, e  NONSPECIFIC_CURRENT i }
PARAMETER { tau = 1.2 (ms)  e = 10 (mV) }
ASSIGNED { v (mV)  i (nA) }
STATE { x[2] z }
BREAKPOINT {
    SOLVE flow METHOD sparse
    i = 0.001*(x[1] + 0.2*z)*(v - e)
}
KINETIC flow {
    ~ x[0] <-> x[1] (1/tau, 0)
    ~ x[1] <-> z (1/tau, 0)
    ~ z -> (0.5/tau)
}
NET_RECEIVE(weight) { x[0] = x[0] + weight }
