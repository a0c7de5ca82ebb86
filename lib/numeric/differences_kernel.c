/* Divided differences of exp. It is compiled once for each instruction set.
 *
 * With the nodes in order, take an entry of the table that has d + 1 nodes and spans S. The usual
 * recurrence (upper - lower)/S magnifies errors by at most 1 + 2 d/S, since the entry is at least
 * lower/d. So it serves where S >= reach(d). Nearer nodes take Taylor's series about the lowest
 * one, whose terms are all positive. */
#include "numeric/differences.h"
#include "numeric/vector_exp.h"

#include <dexpeak/numeric.h>
#include <float.h>

enum { MOST = DEXPEAK_MAX_EXP_NODES };

/* The recurrence's errors compound from one width to the next, so the reach grows faster than d. */
INLINE vector reach(size_t d)
{
    return splat((double)d * (2 + (double)d / 8));
}

INLINE mask is_near(const vector *z, size_t d)
{
    return below(z[d] - z[0], reach(d));
}

/* sum[d] = exp[0, w_1, ..., w_d] for d <= last, where w >= 0. Its m-th term is h_m/(m + d)!, with
 * h_m the sum of all products of m of the w. The terms rise and then fall, and the loop ends when
 * they no longer change a sum; so no lane's result depends on another lane. */
static void taylor_sums(vector *sum, const vector *w, size_t last)
{
    vector term[MOST];
    double first = 1;
    for (size_t d = 1; d <= last; d++) {
        first /= (double)d;
        sum[d] = term[d] = splat(first);
    }

    for (size_t m = 1;; m++) {
        vector shorter = splat(0);
        mask matters = NO_LANES;
        for (size_t d = 1; d <= last; d++) {
            shorter = term[d] = fused(w[d], term[d], shorter) * (1 / (double)(m + d));
            sum[d] += shorter;
            matters |= below(sum[d] * 0x1p-55, shorter);
        }
        if (!any(matters))
            return;
    }
}

/* Turns row[d] = exp[z_1, ..., z_d], for 1 <= d < count, into exp[z_0, ..., z_d]. */
INLINE void extend_row(vector *row, const vector *z, size_t count)
{
    size_t last = count - 1;
    while (last > 0 && !any(is_near(z, last)))
        last--;

    vector w[MOST], sum[MOST];
    for (size_t d = 1; d <= last; d++)
        w[d] = lesser(z[d] - z[0], reach(last));
    if (last > 0)
        taylor_sums(sum, w, last);

    row[0] = vector_exp(z[0]);
    for (size_t d = 1; d < count; d++) {
        vector apart = (row[d] - row[d - 1]) / greater(z[d] - z[0], splat(1));
        row[d] = apart;
        if (d <= last)
            row[d] = choose(is_near(z, d), row[0] * sum[d], apart);
    }
}

/* row[d] = exp[z_0, ..., z_d]. The rows above the first are only needed if it has far nodes. */
static void first_row(vector *row, const vector *z, size_t count)
{
    bool has_far = false;
    for (size_t d = 1; d < count; d++) {
        has_far |= lane_count(is_near(z, d)) < LANES;
        row[d] = splat(0);
    }
    for (size_t from = has_far ? count : 1; from-- > 0;)
        extend_row(row + from, z + from, count - from);
}

static void leading(double *out, const double *z, size_t count)
{
    vector nodes[MOST], row[MOST];
    nodes[0] = splat(z[0]);
    for (size_t k = 1; k < count; k++)
        nodes[k] = splat(z[k]);
    first_row(row, nodes, count);
    for (size_t k = 0; k < count; k++)
        out[k] = row[k][0];
}

INLINE void insert_in_order(vector *z, size_t count, vector x)
{
    for (size_t k = 0; k < count; k++) {
        vector lower = lesser(z[k], x);
        x = greater(z[k], x);
        z[k] = lower;
    }
    z[count] = x;
}

/* Moving every node by s multiplies the result by e^s, which keeps the table in range. */
static vector difference(vector *z, size_t count)
{
    vector top = z[count - 1], kept = greater(splat(-400), lesser(top, splat(700)));
    vector shift = top - kept, row[MOST];
    mask is_moved = ~equal(shift, splat(0));
    if (any(is_moved))
        for (size_t k = 0; k < count; k++)
            z[k] = choose(is_moved, greater(z[k] - top, splat(-DBL_MAX)) + kept, z[k]);

    first_row(row, z, count);
    if (!any(is_moved))
        return row[count - 1];
    vector half = vector_exp(0.5 * shift);
    mask is_lost = positive(shift) & below(row[count - 1], splat(DBL_MIN));
    return choose(is_lost, splat(NAN), row[count - 1] * half * half);
}

static void array(double *out, const double *nodes, size_t count, size_t n)
{
    for (size_t first = 0; first < n; first += LANES) {
        vector z[MOST];
        mask is_odd = NO_LANES;
        z[0] = splat(0);
        for (size_t k = 0; k < count; k++) {
            vector x = splat(0);
            for (size_t lane = 0; lane < LANES; lane++)
                x[lane] = nodes[(first + (first + lane < n ? lane : 0)) * count + k];
            mask is_finite = within(x, -DBL_MAX, DBL_MAX);
            is_odd |= ~is_finite;
            insert_in_order(z, k, choose(is_finite, x, splat(0)));
        }
        store_some(out + first, choose(is_odd, splat(NAN), difference(z, count)), n - first);
    }
}

const struct difference_kernels VARIANT(dexpeak_difference_kernels) = {leading, array};
