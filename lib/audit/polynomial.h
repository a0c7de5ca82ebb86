/* A function of the variable and of unknowns, as a polynomial in the latter.
 *
 * A current is a sum of terms c(v) m^3 h. If no coefficient c has a fault, the sum has none,
 * whatever the states are; and a fault of one coefficient shows at almost all their values. */
#ifndef AUDIT_POLYNOMIAL_H
#define AUDIT_POLYNOMIAL_H

#include "audit/audit.h"

enum { MAX_DEGREE = 24, MAX_TERMS = 128 };

/* An atom is an unknown, or a function of unknowns alone, such as 1/(1 + cai). */
struct term {
    expr coefficient;
    int degree;
    expr atoms[MAX_DEGREE]; /* in order, and repeated for a power */
};

/* A node that was built in place of one that the model wrote. */
struct stand_in_node {
    expr made, written;
};

struct terms ARRAY_OF(struct term);
struct stand_in_nodes ARRAY_OF(struct stand_in_node);

struct expanded {
    struct terms terms;
    struct stand_in_nodes stand_ins;
    struct ARRAY_OF(expr) functions; /* the atoms that are not bare unknowns */
};

static inline bool is_unknown(const struct auditor *auditor, expr x)
{
    enum op op = auditor->tree->nodes[x].op;
    return (op == OP_SYMBOL && x != auditor->symbol) || op == OP_CALL || op == OP_RAND ||
           op == OP_RANDN;
}

/* False if x is no such polynomial, or too large a one. Clear the expansion either way. */
bool dexpeak_expand_terms(struct expanded *out, struct auditor *auditor, expr x);
void dexpeak_expanded_clear(struct expanded *expansion);

#endif
