: A square pulse of transmitter that a self-event ends, on two states
NEURON { POINT_PROCESS Pulse  RANGE duration, opening, closing, g  NONSPECIFIC_CURRENT i }
PARAMETER { duration = 0.8 (ms)  opening = 1.5 (/ms)  closing = 0.25 (/ms)  e = 5 (mV) }
ASSIGNED { v (mV)  i (nA)  g (uS)  driven }
STATE { rising falling }
INITIAL { driven = 0 }
BREAKPOINT {
    SOLVE bind METHOD cnexp
    g = 0.001*(rising + falling)
    i = g*(v - e)
}
DERIVATIVE bind {
    rising' = driven*opening - (opening + closing)*rising
    falling' = -closing*falling
}
NET_RECEIVE(weight, count, began (ms)) {
    LOCAL open
    if (flag == 0) {
        count = count + 1
        began = t
        driven = weight
        net_send(duration, count)
    } else if (flag == count) {
        open = weight*opening/(opening + closing)*(1 - exp(-(opening + closing)*(t - began)))
        driven = 0
        rising = rising - open
        falling = falling + open
    }
}
