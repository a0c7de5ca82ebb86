/* The model's formulas, as text for people and for other programs. */
#ifndef DEXPEAK_FORMULA_H
#define DEXPEAK_FORMULA_H

#include <dexpeak/shape.h>
#include <dexpeak/sweep.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DEXPEAK_AS_TEXT = 0,
    DEXPEAK_AS_LATEX = 1,
    DEXPEAK_AS_SYMPY = 2,
    DEXPEAK_AS_C = 3,
    DEXPEAK_AS_BRIAN2 = 4, /* rates and tables only */
    DEXPEAK_AS_NMODL = 5,  /* likewise */
    DEXPEAK_AS_JSON = 6    /* a waveform's propagator only */
} dexpeak_language;

/* The names of the formulas, from index 0; NULL past the last. */
DEXPEAK_API const char *dexpeak_formula_name(size_t index);

/* One formula as a bare expression, or for a NULL name the whole derivation. values[p] is
 * substituted for parameter p unless it is NaN; values[DEXPEAK_T] is the time. With ratios, what is
 * not given is written in P, rho_e, rho_i and beta. If all parameters are given, the derivation
 * ends with the net peak over the window (NULL for all time). Free *out with dexpeak_free.
 * SymPy, LaTeX and C hold at all times. Text holds from the onsets on, and says so after a #. */
DEXPEAK_API dexpeak_status dexpeak_formula(char **out, const char *name, dexpeak_language language,
                                           const double *values, size_t value_count, bool ratios,
                                           const dexpeak_interval *window, dexpeak_error *error);

/* The same and more, from a range table: the delay law, derivatives, and the peak over a table. */
typedef struct dexpeak_formula_request dexpeak_formula_request;

/* Rows that are single values are substituted, in any subset; a single t is the time, and a range
 * for t the window. Other ranges must make a whole table. In "peak" they stay symbols, and every
 * other formula takes their nominal point. diff, if not NULL, names the parameter to differentiate
 * in; what a given ratio or the delay law ties to it moves with it. */
DEXPEAK_API dexpeak_status dexpeak_formula_new(dexpeak_formula_request **out, const char *name,
                                               const char *diff, const dexpeak_ranges *ranges,
                                               bool ratios, dexpeak_error *error);
DEXPEAK_API void dexpeak_formula_free(dexpeak_formula_request *request);

/* For the peak over a table, works for about this long on proving which pieces cannot occur, as
 * dexpeak_bounds_work does. Returns whether more work could still help. */
DEXPEAK_API bool dexpeak_formula_work(dexpeak_formula_request *request, double seconds);

/* Whether that is decided for every piece. If not, the formula holds but may have more pieces. */
DEXPEAK_API bool dexpeak_formula_settled(const dexpeak_formula_request *request);

/* A line of the notes that starts with this says where the formula may not hold, or may be longer
 * than it need be. */
#define DEXPEAK_FORMULA_CAUTION "Caution: "

/* The formula. *notes gets a line for each remark that is not in it as a comment, or NULL if there
 * is none; notes may be NULL. Free both with dexpeak_free. */
DEXPEAK_API dexpeak_status dexpeak_formula_write(char **out, char **notes,
                                                 const dexpeak_formula_request *request,
                                                 dexpeak_language language, dexpeak_error *error);

/* The formulas of one waveform, from index 0; NULL past the last. */
DEXPEAK_API const char *dexpeak_waveform_formula_name(size_t index);

/* A value for a parameter, or for t, s, omega, rate, dt, tau_m or c_m. */
typedef struct {
    const char *name;
    double value;
} dexpeak_assignment;

/* One formula of the waveform as it is written, or for a NULL name all of them. What is given is
 * substituted, and equal time constants give the limit; the rest stay symbols. A NULL waveform is
 * the double exponential in g_e, tau_er and tau_ed, or with a peak of 1 if tau_rise or tau_decay is
 * given. C holds wherever time constants meet; it is one expression where that will do, and else a
 * source file. A system that is not triangular gets numbers, at the given values and the defaults.
 * The notes are as for dexpeak_formula_write.
 *
 * JSON is {"states": [...], "matrix": [[...], ...]}, where a row is the state after the step. With
 * dt it takes the defaults too, and its entries are numbers if no symbol is left. */
DEXPEAK_API dexpeak_status dexpeak_waveform_formula(char **out, char **notes, const char *name,
                                                    dexpeak_language language,
                                                    const dexpeak_waveform *waveform,
                                                    const dexpeak_assignment *given, size_t count,
                                                    dexpeak_error *error);

/* The same for E, I, C, C_prime and C_prime_prime, with each waveform scaled to its peak, g_e or
 * g_i. Either may be NULL. The names exc.NAME and inh.NAME tell their parameters apart. */
DEXPEAK_API dexpeak_status dexpeak_net_formula(char **out, char **notes, const char *name,
                                               dexpeak_language language,
                                               const dexpeak_waveform *exc,
                                               const dexpeak_waveform *inh,
                                               const dexpeak_assignment *given, size_t count,
                                               dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
