: A pulse that a presynaptic voltage starts and a countdown ends, solved in closed form
NEURON { POINT_PROCESS Trigger  POINTER pre  RANGE duration, g  NONSPECIFIC_CURRENT i }
PARAMETER { duration = 1 (ms)  opening = 1 (/ms)  closing = 0.3 (/ms)  level = 1 (mM)  dead = 2 (ms) }
ASSIGNED { v (mV)  i (nA)  g (uS)  pre (mV)  dt (ms)  T (mM)  r  r_on  r_off  began (ms)  left (ms) }
INITIAL { T = 0  r = 0  r_off = 0  began = -1000  left = -5 }
BREAKPOINT {
    SOLVE release
    g = 0.002*r
    i = g*(v + 80)
}
PROCEDURE release() {
    LOCAL rate
    left = left - dt
    if (left < -dead) {
        if (pre > 0) { T = level  r_on = r  began = t  left = duration }
    } else if (left <= 0 && T == level) {
        T = 0
        r_off = r
    }
    rate = level*opening + closing
    if (T > 0) {
        r = level*opening/rate + (r_on - level*opening/rate)*exp(-rate*(t - began))
    } else {
        r = r_off*exp(-closing*(t - began - duration))
    }
}
