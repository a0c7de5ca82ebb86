: Sites that release at random, and states that a procedure steps
NEURON { POINT_PROCESS Sites  RANGE tau, chance, sites, g  NONSPECIFIC_CURRENT i }
PARAMETER { tau = 3 (ms)  chance = 0.4  sites = 2 }
ASSIGNED { v (mV)  i (nA)  g (uS)  dt (ms)  fast_step  slow_step }
STATE { fast slow }
INITIAL { fast_step = exp(-dt/0.4)  slow_step = exp(-dt/tau) }
BREAKPOINT {
    SOLVE advance
    g = 0.001*(slow - fast)
    i = g*v
}
PROCEDURE advance() { fast = fast*fast_step  slow = slow*slow_step }
NET_RECEIVE(weight) {
    LOCAL count
    if (weight <= 0) {
        VERBATIM
        return;
        ENDVERBATIM
    }
    count = 0
    FROM k = 1 TO sites {
        if (scop_random() < chance) { count = count + 1 }
    }
    fast = fast + weight*count/sites
    slow = slow + weight*count/sites
}
