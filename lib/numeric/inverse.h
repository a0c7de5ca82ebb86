/* Every x at which f(x) = 0, for an f with corners, jumps, plateaus and gaps (NaN).
 *
 * It scans from left to right, and looks closer wherever the sign changes, f ceases to exist, or a
 * hump comes near zero. So what it finds is measured: two roots within one step of the scan, with
 * no hump to show for them, are missed. The caller evaluates f, and so can run many searches in
 * step. */
#ifndef NUMERIC_INVERSE_H
#define NUMERIC_INVERSE_H

#include <stdbool.h>
#include <stddef.h>

enum solutions { NO_SOLUTION, ONE_SOLUTION, SEVERAL_SOLUTIONS, WHOLE_INTERVAL, ONLY_A_JUMP };

struct trial {
    double x, f;
};

enum { INVERSE_DEPTH = 8 };

struct inverse {
    /* The question. The scan is the rising points scale * scan[k]. |f| <= tolerance counts as 0. */
    const double *scan;
    size_t scan_count;
    double scale, tolerance;
    bool least_only; /* stop at the first solution */

    /* The answer. first and last are NaN without a solution; with only a jump, `jump` is where. */
    enum solutions solutions;
    double first, last, jump;
    double lowest, highest; /* of f, as far as it was seen */

    /* All up to `left` is settled. The trials to its right wait on a stack, the nearest on top. */
    double x; /* where f is wanted */
    enum { SCANNING, CLIMBING, REFINING } step;
    size_t scanned;
    struct trial left, before, discarded, right[INVERSE_DEPTH];
    struct trial hump[3];
    int depth, patience, found;
    double span, run_start; /* |f| across the bracket at first; where the present zeros began */
};

/* Call it once the question is filled in, and the rest is zero. f is then wanted at search->x. */
void dexpeak_inverse_begin(struct inverse *search);

/* Takes f(search->x). Returns whether f is wanted again, at the new search->x. */
bool dexpeak_inverse_step(struct inverse *search, double f);

#endif
