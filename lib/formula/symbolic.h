/* The formulas of any waveform.
 *
 * Everything in time is a sum of convolutions of exponentials. The convolution with the rates r_0
 * to r_n is t^n exp[-r_0 t, ..., -r_n t], a divided difference: it is positive, it is smooth where
 * rates meet, and its Laplace transform is the product of the 1/(s + r_k). C evaluates it as such.
 * The other languages get its partial fractions, in which each convolution has a single rate. */
#ifndef FORMULA_SYMBOLIC_H
#define FORMULA_SYMBOLIC_H

#include "base/error.h"
#include "formula/algebra.h"
#include "formula/piecewise.h"
#include "waveform/waveform.h"

/* A waveform's states, a constant input, an integral and a membrane. */
enum { MAX_RATES = MAX_STATES + 3, MAX_SYMBOLS = 2 * MAX_WAVEFORM_PARAMETERS + 32 };

/* A sum is a list of terms, known by the place of its first. */
typedef int response;
enum { NO_TERMS };

struct convolution {
    expr coefficient;
    int count;
    expr rates[MAX_RATES];
    response next;
};

/* A value of the C function `convolve`. */
struct call {
    expr symbol, time;
    struct convolution term;
};

struct symbolic {
    struct derivation d; /* has the tree, the named parts and the notes */
    struct tree *tree;
    struct algebra algebra;
    dexpeak_language language;
    bool is_c;
    bool is_inexact; /* some numbers were computed in doubles */
    dexpeak_error *error;

    const dexpeak_assignment *given;
    size_t given_count;

    /* Each symbol; what is written for it, which is itself or its given value; and a typical value,
     * which only decides among forms that are equal. */
    int symbol_count;
    expr symbols[MAX_SYMBOLS], written[MAX_SYMBOLS], typical[MAX_SYMBOLS];

    struct ARRAY_OF(struct convolution) terms;
    struct ARRAY_OF(struct call) calls;
    struct ARRAY_OF(char *) names;
};

/* A waveform on this tree. */
struct system {
    const dexpeak_waveform *waveform;       /* NULL for the double exponential */
    double values[MAX_WAVEFORM_PARAMETERS]; /* given, or else the default, or else NaN */
    bool is_all_given, is_triangular;
    expr closed_form; /* or NO_EXPR */
    int state_count, stretch_count;
    const char *states[MAX_STATES];
    struct linear_stretch stretches[MAX_STRETCHES];
};

/* A function of time: on each stretch, a response in the time since its start. */
struct course {
    int count;
    expr start[MAX_STRETCHES];
    response pieces[MAX_STRETCHES];
};

/* symbols.c */
void dexpeak_symbolic_init(struct symbolic *s, dexpeak_language language,
                           const dexpeak_assignment *given, size_t count, dexpeak_error *error);
void dexpeak_symbolic_clear(struct symbolic *s);
/* A symbol whose name lasts as long as s. */
expr dexpeak_named(struct symbolic *s, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The same, with underscores after the name until no parameter has it. */
expr dexpeak_fresh_symbol(struct symbolic *s, const char *name);
/* NaN if it was not given. */
double dexpeak_given_value(const struct symbolic *s, const char *name);
void dexpeak_declare_symbol(struct symbolic *s, expr symbol, double given, double typical);
/* A quantity of the formula's own, such as omega: its given value, or else a symbol. */
expr dexpeak_own_quantity(struct symbolic *s, const char *name);
expr dexpeak_with_given(struct symbolic *s, expr x);
double dexpeak_typical_value(struct symbolic *s, expr x);

/* response.c. A term is copied, since adding one moves the others. */
static inline bool next_term(struct convolution *term, const struct symbolic *s)
{
    if (term->next == NO_TERMS || s->tree->status)
        return false;
    *term = s->terms.items[term->next];
    return true;
}
#define FOR_TERMS(term, sum) for (struct convolution term = {.next = (sum)}; next_term(&(term), s);)

void dexpeak_add_convolution(struct symbolic *s, response *sum, struct convolution term);
/* Adds factor times the addend, convolved with exp(-rate t) unless the rate is NO_EXPR. */
void dexpeak_add_response(struct symbolic *s, response *sum, expr factor, response addend,
                          expr rate);
/* With the given values put in, short coefficients, and no term that is 0. */
response dexpeak_settle_response(struct symbolic *s, response sum);
response dexpeak_derive_response(struct symbolic *s, response sum);
response dexpeak_partial_fractions(struct symbolic *s, response sum);
/* The same function, with no difference of rates in a denominator that need not be there, and none
 * left to be taken between exponentials. */
response dexpeak_stable_form(struct symbolic *s, response sum);
/* One expression, in the form that suits the language. */
expr dexpeak_response_at(struct symbolic *s, response sum, expr time);
bool dexpeak_same_rate(struct symbolic *s, expr a, expr b);

/* system.c. The side is "exc" or "inh" where names must be told from those of the other waveform,
 * which may be NULL. */
void dexpeak_load_waveform(struct system *out, struct symbolic *s, const dexpeak_waveform *waveform,
                           const char *side, const dexpeak_waveform *other);
/* The names are those of the peak, the rise and the decay. A NULL name for the peak makes it 1. */
dexpeak_status dexpeak_load_double_exponential(struct system *out, struct symbolic *s,
                                               const char *const names[3]);
/* Replaces the states of a closed form with the fewest that give it. */
dexpeak_status dexpeak_realise(struct system *system, struct symbolic *s);
/* Each state's response on a stretch of a triangular system, from these values, without input. */
void dexpeak_free_responses(response *out, struct symbolic *s, const struct system *system,
                            const struct linear_stretch *stretch, const expr *initial);
dexpeak_status dexpeak_course_of(struct course *out, struct symbolic *s,
                                 const struct system *system);
/* Refuses a last stretch that grows, or that does not decay unless it may stay. */
dexpeak_status dexpeak_check_rates(struct symbolic *s, const struct course *course, bool may_stay);
/* From the library's numbers, and perhaps scaled to a peak of 1. */
dexpeak_status dexpeak_numeric_course(struct course *out, struct symbolic *s,
                                      const struct system *system, bool has_unit_peak);

/* transforms.c. The last two take events at a rate of 1. */
expr dexpeak_stretch_length(struct symbolic *s, const struct course *course, int k);
struct course dexpeak_potential(struct symbolic *s, const struct course *current, expr tau_m,
                                expr c_m);
expr dexpeak_laplace(struct symbolic *s, const struct course *course, expr variable);
expr dexpeak_spectrum(struct symbolic *s, const struct course *course, expr omega);
/* Of a course of one stretch, as a function of a lag that is not negative. */
response dexpeak_autocovariance(struct symbolic *s, response g);

/* What is to be written. */
struct answer {
    enum { SCALAR, MATRIX, EQUATIONS } kind;
    const char *name, *latex;
    expr variable; /* the first argument of a function in C, or NO_EXPR */

    struct piecewise value; /* of a scalar */

    /* A matrix has an entry for each pair of states. Equations have a slope for each state, what
     * an event adds to it, and the output. */
    int state_count;
    expr states[MAX_STATES], entries[MAX_STATES][MAX_STATES];
    expr slopes[MAX_STATES], jumps[MAX_STATES], output;
};

enum { MAX_ANSWER_PLACES = MAX_STATES * MAX_STATES };
/* layout.c: points to each of its expressions, and returns their number. */
int dexpeak_answer_places(expr *places[MAX_ANSWER_PLACES], struct answer *answer);
/* As text, LaTeX or SymPy. Among others it has its name before it. */
void dexpeak_write_answer(struct printer *printer, struct symbolic *s, struct answer *answer,
                          bool is_alone);
/* layout_c.c: as one expression where that will do, which it returns, or else as functions. */
bool dexpeak_write_c_answer(struct printer *printer, struct symbolic *s, struct answer *answer,
                            bool is_alone);
/* What a source file starts with, once its functions are written. */
void dexpeak_write_c_opening(struct text *out, const struct symbolic *s);

/* The waveform's own formulas, in the order of dexpeak_waveform_formula_name. */
enum waveform_formula {
    WAVEFORM_G,
    WAVEFORM_AREA,
    WAVEFORM_LAPLACE,
    WAVEFORM_MEAN,
    WAVEFORM_AUTOCOVARIANCE,
    WAVEFORM_SPECTRUM,
    WAVEFORM_PSP,
    WAVEFORM_ODE,
    WAVEFORM_PROPAGATOR,
    WAVEFORM_FORMULA_COUNT
};

/* answers.c */
dexpeak_status dexpeak_waveform_answer(struct answer *out, struct symbolic *s,
                                       struct system *system, enum waveform_formula formula);
/* E, I, C or a derivative of C. */
dexpeak_status dexpeak_net_answer(struct answer *out, struct symbolic *s,
                                  const struct system both[2], enum formula formula);

#endif
