/* What a caller has given and asked, and what is known of the net peak before any algebra. */
#ifndef FORMULA_QUERY_H
#define FORMULA_QUERY_H

#include "model/parameter.h"

#include <dexpeak/formula.h>
#include <dexpeak/net.h>

enum formula {
    ALPHA,
    ALPHA_PRIME,
    THETA_E,
    THETA_I,
    ALPHA_STAR,
    ALPHA_STAR_I,
    FORMULA_E,
    FORMULA_I,
    FORMULA_C,
    C_PRIME,
    C_PRIME_PRIME,
    T_APPROX,
    T_PEAK,
    P_ONSET,
    PEAK,
    C_STAR, /* another name for PEAK */
    FORMULA_COUNT,
    WHOLE_DERIVATION = FORMULA_COUNT
};

enum { INPUT_COUNT = DEXPEAK_DELAY_K + 1, NO_DIFF = -1 };

#define KIND(kind) (1U << (kind))

struct query {
    enum formula formula;
    int diff;    /* the parameter to differentiate in, or NO_DIFF */
    bool ratios; /* prefer the ratios to the parameters that they stand in for */

    double value[INPUT_COUNT]; /* NaN for a symbol; value[DEXPEAK_T] is the time */
    uint64_t rows;             /* the parameters given, as a value or a range */
    uint64_t ranged;           /* those given as a range */
    dexpeak_interval window;

    /* If the values make one whole set, that set and its solution. */
    bool complete;
    dexpeak_pair pair;
    dexpeak_net net;

    /* If the formula is for every set of a range table: what each parameter can be, and a bit for
     * each kind of peak that is proved impossible, or is undecided. */
    bool for_table;
    dexpeak_interval range[INPUT_COUNT];
    unsigned impossible, undecided;
};

/* The text that answers it, and its notes (dexpeak_formula_write). notes may be NULL. */
dexpeak_status dexpeak_write_query(char **out, char **notes, const struct query *query,
                                   dexpeak_language language, dexpeak_error *error);

#endif
