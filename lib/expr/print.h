/* Expressions as text and as code. */
#ifndef EXPR_PRINT_H
#define EXPR_PRINT_H

#include "base/builder.h"
#include "expr/tree.h"

struct printer {
    struct text *out;
    const struct tree *tree;
    int spelling;
    int digits;           /* for a number with no short exact form; code always gets doubles */
    const char *variable; /* if not NULL, how the symbol v is written */
    const char *prefix;   /* of an export's helper functions */
    bool is_exact;        /* a number with no finite decimal is a fraction, as any is in SymPy */
    bool real_lambert;    /* in SymPy, take the real part of W */
    bool in_exponent;     /* in LaTeX, where a quotient is written with a slash */

    /* Between dexpeak_plan_temporaries and dexpeak_printer_clear: which nodes have names. */
    struct listing all;
    int *temporary;
    int temporary_count;
};

/* Writes x in full, apart from its temporaries. Without those, check its size first. */
void dexpeak_print(struct printer *printer, expr x);

/* Gives a name, tmp1, tmp2 and so on, to each part of root that is shared or deep. */
void dexpeak_plan_temporaries(struct printer *printer, expr root);
/* A line for each: before, its name, " = ", its value, after. */
void dexpeak_print_temporaries(struct printer *printer, const char *before, const char *after);
void dexpeak_printer_clear(struct printer *printer);
/* All of that, as the body of a C or Python function that returns root. */
void dexpeak_print_body(struct printer *printer, expr root);

/* Whether the start of a name is a Greek letter that LaTeX knows. */
bool dexpeak_is_greek(const char *name, size_t length);
/* Whether SymPy is sure to read the name as a symbol, and not as one of its own, such as beta. */
bool dexpeak_is_free_in_sympy(const char *name);

/* Whether root holds this operation, or this very node. */
bool dexpeak_expr_uses(const struct tree *tree, expr root, enum op op, expr node);

#endif
