/* What holds for every parameter set of a range table, by branch and bound in Arb. */
#ifndef DEXPEAK_BOUNDS_H
#define DEXPEAK_BOUNDS_H

#include <dexpeak/net.h>
#include <dexpeak/sweep.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A search in progress. Any number of threads may work on it and read it at once. */
typedef struct dexpeak_bounds dexpeak_bounds;

typedef enum {
    DEXPEAK_MIN_PEAK = 0,
    DEXPEAK_MAX_PEAK = 1,
    DEXPEAK_MIN_TROUGH = 2,
    DEXPEAK_MAX_TROUGH = 3,
    DEXPEAK_MIN_T_PEAK = 4, /* over the sets that have a peak */
    DEXPEAK_MAX_T_PEAK = 5
} dexpeak_extreme;

typedef enum {
    DEXPEAK_KIND_UNDECIDED = 0,
    DEXPEAK_KIND_OCCURS = 1,    /* there is a certified example */
    DEXPEAK_KIND_IMPOSSIBLE = 2 /* proved */
} dexpeak_occurrence;

/* An extreme is settled once its enclosure is narrower than tolerance times its size. A time's size
 * counts as at least E's shortest decay time constant in the table, and a tenth of its longest. */
DEXPEAK_API dexpeak_status dexpeak_bounds_new(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                              double tolerance, dexpeak_error *error);

/* The same for the questions of the command. Both texts may be NULL, and the search is then that of
 * dexpeak_bounds_new, with a limited amount of work on t_cross as well. Otherwise it is about them
 * alone.
 *
 * result is theta_e, theta_i, t_peak, peak, peak_kind, t_trough, trough, t_cross, psp_peak or
 * psp_trough. where is a condition on those, on trough_kind, and on the parameters of the pair and
 * the membrane. A membrane's missing rows take their defaults. */
DEXPEAK_API dexpeak_status dexpeak_bounds_ask(dexpeak_bounds **out, const dexpeak_ranges *ranges,
                                              double tolerance, const char *result,
                                              const char *where, dexpeak_error *error);
DEXPEAK_API void dexpeak_bounds_free(dexpeak_bounds *bounds);

/* Works on the calling thread for about this long. Returns whether more work could still help. */
DEXPEAK_API bool dexpeak_bounds_work(dexpeak_bounds *bounds, double seconds);

/* The proven enclosure so far, and a feasible set that attains its inner end. Without such a set,
 * *at is NaN and that end infinite; if no set has a peak, the times are NaN. Returns whether it is
 * settled. */
DEXPEAK_API bool dexpeak_bounds_extreme(dexpeak_interval *enclosure, dexpeak_pair *at,
                                        dexpeak_bounds *bounds, dexpeak_extreme extreme);

/* Whether the peak can be of this kind. *example is NaN unless it occurs. */
DEXPEAK_API dexpeak_occurrence dexpeak_bounds_kind(dexpeak_pair *example, dexpeak_bounds *bounds,
                                                   dexpeak_kind kind);

/* As dexpeak_bounds_extreme, for the least or the greatest of a result by its name, over the sets
 * that have one. at[p] receives parameter p of the pair, and of the membrane if that matters; it
 * may be NULL. False, with a NaN enclosure, if the search is not about that result. */
DEXPEAK_API bool dexpeak_bounds_result(dexpeak_interval *enclosure, double *at, size_t at_count,
                                       dexpeak_bounds *bounds, const char *result,
                                       bool is_greatest);

typedef enum {
    DEXPEAK_HOLDS_UNDECIDED = 0,
    DEXPEAK_HOLDS_ALWAYS = 1,
    DEXPEAK_HOLDS_NEVER = 2,
    DEXPEAK_HOLDS_SOMETIMES = 3 /* there is a certified set on each side */
} dexpeak_holding;

/* Whether the sets meet the condition. The arrays, which may be NULL, receive a set that does and
 * one that does not, as `at` does above, or NaN if none is known. */
DEXPEAK_API dexpeak_holding dexpeak_bounds_holds(double *meets, double *fails, size_t count,
                                                 dexpeak_bounds *bounds);

/* How many of the questions that were asked are not yet settled. */
DEXPEAK_API size_t dexpeak_bounds_open(dexpeak_bounds *bounds);

/* The command's report as JSON, for dexpeak_free. Its numbers are rounded outward, so that they are
 * still bounds as decimals. */
DEXPEAK_API dexpeak_status dexpeak_bounds_report(char **out, dexpeak_bounds *bounds,
                                                 dexpeak_error *error);

/* How many boxes have been split so far. */
DEXPEAK_API uint64_t dexpeak_bounds_boxes(dexpeak_bounds *bounds);

#ifdef __cplusplus
}
#endif
#endif
