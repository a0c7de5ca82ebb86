/* The model as expressions in one tree: its inputs, its two conductances, and its named parts.
 *
 * To differentiate in a parameter, every quantity q is written as q + q' step, where step is a
 * symbol for a small change of that parameter. A formula built from those is differentiated in
 * step, at step = 0. So numbers and named parts need not be opened up, and the slopes q' carry the
 * ratios and the delay law. */
#ifndef FORMULA_DERIVATION_H
#define FORMULA_DERIVATION_H

#include "base/builder.h"
#include "expr/tree.h"
#include "formula/query.h"

enum { EXCITATION, INHIBITION };
enum { MAX_PARTS = 96 };

/* A named part: a symbol that stands for an expression. */
struct part {
    expr symbol, value;
    bool is_root; /* the symbol is defined by value = 0 instead */
    bool shown;   /* its definition has been written */
    const char *name;
};

struct conductance {
    expr g, rise, decay, delta;
    expr ratio; /* decay/rise, where the formulas are to be written in it; else NO_EXPR */
    expr peak_time, star, theta;
    expr alpha, value;  /* in t, from the onset on */
    expr inverse_slope; /* 1 over the slope of value/g at the onset; 0 for a jump */
};

/* What the pieces of the peak leave open, over all limits. */
struct findings {
    bool uses_proof;      /* the table's impossible kinds were left out */
    bool has_root;        /* a piece has no closed form */
    bool root_or_edge;    /* and covers the window's ends too */
    bool has_local_piece; /* one that is only a local maximum */
    bool may_rebound;     /* and nothing shows that it is the highest */
    bool is_never_slower; /* nor can I be slower than E there, which would show it */
    uint64_t singular;    /* the time constants that move, and may be 0 */
};

struct derivation {
    struct tree tree;
    const struct query *query;
    bool is_c;
    bool is_unbroken; /* its LaTeX is inside an environment where no page may end */
    bool stable;      /* use the forms that do not cancel, with each onset inside the formula */

    expr input[INPUT_COUNT];       /* a number, a symbol, or what stands in for the parameter */
    expr slope[INPUT_COUNT];       /* of each input in the parameter query->diff */
    uint64_t linked;               /* the ratios that stand in for a parameter */
    expr general[PAIR_PARAMETERS]; /* the inputs outside any limit */
    int limit_depth;               /* how many limits have replaced inputs */
    expr step;
    struct conductance plain[2], varied[2]; /* without and with the step */

    struct part parts[MAX_PARTS];
    int part_count, unnamed_count;
    char unnamed[MAX_PARTS][16]; /* u_1, u_2 and so on */
    struct findings findings;
    struct text notes; /* a line each */
};

/* inputs.c: fills input, slope and linked. */
dexpeak_status dexpeak_choose_inputs(struct derivation *d, dexpeak_error *error);
/* Gives equal time constants of one conductance the mean of their slopes. */
void dexpeak_share_slopes(struct derivation *d);
/* input[p] + slope[p] step */
expr dexpeak_varied_input(struct derivation *d, int p);
/* The derivative of x, which is built from varied quantities; x itself if none is asked for. */
expr dexpeak_variation(struct derivation *d, expr x);

/* derivation.c: fills plain and varied. */
void dexpeak_derive_conductances(struct derivation *d);
/* x, or its derivative in t of that order, with this time in place of t. */
expr dexpeak_at_time(struct derivation *d, expr x, int order, expr time);
/* These take plain or varied. The shortcut is NO_EXPR if it does not exist. */
expr dexpeak_onset_ratio(struct derivation *d, const struct conductance both[2]);
expr dexpeak_shortcut(struct derivation *d, const struct conductance both[2]);

static inline bool conductance_jumps(const struct conductance *x)
{
    return x->rise == ZERO || x->decay == ZERO;
}

/* Of an alpha function or a single exponential: its one time constant. */
static inline expr decay_of(const struct conductance *x)
{
    return x->decay == ZERO ? x->rise : x->decay;
}

static inline bool is_limit_shape(const struct conductance *x)
{
    return conductance_jumps(x) || x->rise == x->decay;
}

/* parts.c: a symbol for value, which is u_1, u_2 and so on for a NULL name. A constant or a symbol
 * is returned as it is, and so is a limit's own version of a part. */
expr dexpeak_name_part(struct derivation *d, const char *name, expr value);
/* The symbol, defined as a root of the expression, which holds it. */
void dexpeak_name_root(struct derivation *d, const char *name, expr vanishing);
struct part *dexpeak_part_of(struct derivation *d, expr symbol);
/* x with every named part written out, apart from roots. */
expr dexpeak_write_out(struct derivation *d, expr x);
/* If the expressions are long together, names what they hold more than once. */
void dexpeak_name_repeats(struct derivation *d, expr *const *places, int count);

/* collect.c: x with like terms added up, and common factors taken out. */
expr dexpeak_collect(struct tree *tree, expr x);

#endif
