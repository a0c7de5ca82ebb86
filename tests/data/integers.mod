: What NEURON computes in integers, and how its operators bind.

NEURON {
    SUFFIX integers
    RANGE ratio, negative, mixed, element, named, octal, rounds, bound, chained
}

PARAMETER { part = 2.9 }

ASSIGNED { v (mV) tens[10] ratio negative mixed element named octal rounds bound chained }

INITIAL {
    FROM k = 0 TO 9 { tens[k] = 10*k }
    ratio = v + (v < 200)/((v < 200) + (v < 300))
    negative = -(v < 200)/(!0 + !0)
    mixed = (v < 200)/2
    element = tens[3/2*2]
    named = tens[part*2]
    octal = tens[010]

    rounds = 0
    FROM k = (0 - 1)/2 TO 5/2*2 BY 3/2 { rounds = rounds + 1 }

    bound = -2^2 + 2^-1^2
    chained = v < 200 == 1 < 2
}
