/* A formula that is ready to be written: in pieces, each with the condition under which it holds.
 */
#ifndef FORMULA_PIECEWISE_H
#define FORMULA_PIECEWISE_H

#include "expr/print.h"
#include "formula/derivation.h"

enum { MAX_TESTS = 18, MAX_PIECES = 160, MAX_PLACES = 2 * MAX_PIECES * (1 + 2 * MAX_TESTS) };

enum relation { BELOW, AT_MOST, AT_LEAST, ABOVE, EQUAL_TO };

struct comparison {
    expr left;
    enum relation relation;
    expr right;
};

/* Its condition is that all its tests hold. */
struct piece {
    expr value;
    int test_count;
    struct comparison tests[MAX_TESTS];
    const char *why;     /* a few words for a comment, or NULL */
    bool is_implicit;    /* the value holds a root that has no closed form */
    unsigned limit_ends; /* its first tests may select limits: a bit for the last test of each */
};

/* The first piece whose condition holds applies. The last has no tests. */
struct cases {
    int count;
    struct piece pieces[MAX_PIECES];
};

struct piecewise {
    struct cases added, subtracted; /* the latter may have no pieces */
    struct piece domain;            /* tests that text puts in a comment, in place of pieces */
};

/* piecewise.c: whether a test holds for every value of its symbols, or for none. */
enum verdict { NEVER, ALWAYS, OPEN };
enum verdict dexpeak_decide(struct derivation *d, struct comparison test);

/* Leaves the test out if it always holds. False if it never does. */
bool dexpeak_require(struct derivation *d, struct piece *piece, struct comparison test);
/* Adds the piece, unless an earlier one leaves nothing for it. */
void dexpeak_add_piece(struct cases *cases, const struct piece *piece);

/* Any formula, for values of its symbols that are no limit. With on_domain, one in t gets no pieces
 * for the times before an onset. */
dexpeak_status dexpeak_build_general(struct piecewise *out, struct derivation *d, enum formula k,
                                     bool on_domain, dexpeak_error *error);
/* limits.c: the same, with pieces for the limits where the language or a table calls for them. */
dexpeak_status dexpeak_build_formula(struct piecewise *out, struct derivation *d, enum formula k,
                                     bool on_domain, dexpeak_error *error);

/* Points to each expression in it, and returns their number. */
int dexpeak_places_of(expr *places[MAX_PLACES], struct piecewise *formula);

/* peak.c: the pieces of the net peak, for inputs that are not all numbers. It adds to the findings.
 */
void dexpeak_peak_cases(struct cases *out, struct derivation *d);
/* notes.c: puts the findings into words. */
void dexpeak_note_peak(struct derivation *d);

/* solved.c: for a whole set, the peak and its time, or their derivatives. The time is NO_EXPR if it
 * has no closed form. */
expr dexpeak_solved_peak(struct derivation *d);
expr dexpeak_solved_time(struct derivation *d);
/* That time in the parameters' names, and words for its case. */
expr dexpeak_solved_form(const char **how, struct derivation *d);

/* closed_form.c: the maximum of C with both conductances under way, where it has a formula. */
enum pairing {
    NO_CLOSED_FORM,
    TWO_EXPONENTIALS,
    SHARED_KINETICS,
    ALPHA_AND_EXPONENTIAL,
    EXPONENTIAL_AND_ALPHA
};

struct closed_form {
    const char *how;
    expr time;
    int test_count;
    struct comparison tests[2]; /* without these there is no such maximum, and time means nothing */
};

enum pairing dexpeak_pairing(const struct conductance both[2]);
/* The conductances in written give the inputs; those in both say which time constant is which. */
struct closed_form dexpeak_closed_form(struct tree *tree, const struct conductance both[2],
                                       const struct conductance written[2]);

/* write.c: a formula as one expression; as "name = …" or a function after the parts that it
 * needs; and by itself, with those parts after it. */
void dexpeak_write_bare(struct printer *printer, struct derivation *d, struct piecewise *s);
void dexpeak_write_named(struct printer *printer, struct derivation *d, struct piecewise *s,
                         const char *name);
void dexpeak_write_with_parts(struct printer *printer, struct derivation *d, struct piecewise *s,
                              const char *name);
void dexpeak_write_tests(struct printer *printer, const struct piece *piece);

/* Names the formula's repeats, and lists the parts that it needs and that are not yet shown, each
 * after those that it needs itself. Returns their number. */
int dexpeak_needed_parts(struct part *out[MAX_PARTS], struct derivation *d, struct piecewise *s,
                         expr_change *prepare);

/* latex.c: rows "left &= …" for the formula and its parts, or without left, one formula. */
void dexpeak_write_latex(struct printer *printer, struct derivation *d, struct piecewise *s,
                         const char *left, bool alone);

#endif
