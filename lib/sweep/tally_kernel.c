/* The passes of tally.h. Each gives the same bits whatever the width of a vector. */
#include "numeric/vector.h"
#include "sweep/tally.h"

/* Value k goes to partial sum k mod STRANDS, which are added in a fixed order. */
enum { STRANDS = 8, PER_STEP = STRANDS / LANES, SLICED_AT_ONCE = 256 };

/* STRANDS values from x[k] on, with NaN past the end. */
INLINE const double *padded(double spare[STRANDS], const double *x, size_t k, size_t n)
{
    if (n - k >= STRANDS)
        return x + k;

    for (size_t j = 0; j < STRANDS; j++)
        spare[j] = k + j < n ? x[k + j] : NAN;
    return spare;
}

INLINE mask is_finite(vector x)
{
    return below(absolute(x), splat(INFINITY));
}

INLINE void widen(dexpeak_interval *span, double lo, double hi)
{
    span->lo = lo < span->lo ? lo : span->lo;
    span->hi = hi > span->hi ? hi : span->hi;
}

static struct survey survey_any(const double *x, size_t n)
{
    struct survey all = {{{INFINITY, 0}, {INFINITY, 0}}, 0, 0};
    vector lowest = splat(0), highest = splat(0);
    vector least_positive = splat(INFINITY), highest_negative = splat(-INFINITY);

    for (size_t k = 0; k < n; k += STRANDS) {
        double spare[STRANDS];
        const double *from = padded(spare, x, k, n);
#pragma GCC unroll 4
        for (size_t j = 0; j < PER_STEP; j++) {
            vector value = load(from + j * LANES);
            mask finite = is_finite(value);
            all.count += (size_t)lane_count(finite);
            all.zeros += (size_t)lane_count(equal(value, splat(0)));

            value = choose(finite, value, splat(0));
            lowest = lesser(value, lowest);
            highest = greater(value, highest);
            least_positive =
                lesser(choose(positive(value), value, splat(INFINITY)), least_positive);
            highest_negative =
                greater(choose(negative(value), value, splat(-INFINITY)), highest_negative);
        }
    }

    for (int lane = 0; lane < LANES; lane++) {
        widen(&all.side[0], least_positive[lane], highest[lane]);
        widen(&all.side[1], -highest_negative[lane], -lowest[lane]);
    }
    return all;
}

/* Most columns are positive throughout, which takes a third of the operations to see. Any other
 * value ends that look early. */
static struct survey survey(const double *x, size_t n)
{
    enum { STRIDE = 4 * LANES };
    vector least = splat(INFINITY), most = splat(0);
    if (n == 0 || n % STRIDE != 0)
        return survey_any(x, n);

    for (size_t k = 0; k < n; k += STRIDE) {
        vector a = load(x + k), b = load(x + k + LANES);
        vector c = load(x + k + 2 * (size_t)LANES), d = load(x + k + 3 * (size_t)LANES);
        least = lesser(lesser(lesser(a, b), lesser(c, d)), least);
        most = greater(greater(greater(a, b), greater(c, d)), most);
        if (any(~(positive(least) & is_finite((a + b) + (c + d)))))
            return survey_any(x, n);
    }

    struct survey all = {{{INFINITY, 0}, {INFINITY, 0}}, n, 0};
    for (int lane = 0; lane < LANES; lane++)
        widen(&all.side[0], least[lane], most[lane]);
    return all;
}

static struct offsets offsets(const double *x, size_t n, double shrink, double origin)
{
    vector sum[PER_STEP] = {0}, squares[PER_STEP] = {0};
    for (size_t k = 0; k < n; k += STRANDS) {
        double spare[STRANDS];
        const double *from = padded(spare, x, k, n);
#pragma GCC unroll 4
        for (size_t j = 0; j < PER_STEP; j++) {
            vector offset = load(from + j * LANES) * shrink - origin;
            offset = choose(is_finite(offset), offset, splat(0));
            sum[j] += offset;
            squares[j] += offset * offset;
        }
    }

    struct offsets all = {0, 0};
#pragma GCC unroll 8
    for (int strand = 0; strand < STRANDS; strand++) {
        all.sum += sum[strand / LANES][strand % LANES];
        all.squares += squares[strand / LANES][strand % LANES];
    }
    return all;
}

static size_t bins(uint64_t *out, const double *x, size_t n, bool negated, unsigned shift,
                   uint64_t lowest)
{
    size_t count = 0;
    for (size_t k = 0; k < n; k += STRANDS) {
        double spare[STRANDS];
        const double *from = padded(spare, x, k, n);
#pragma GCC unroll 4
        for (size_t j = 0; j < PER_STEP; j++) {
            vector value = load(from + j * LANES) * (negated ? -1.0 : 1.0);
            mask belongs = positive(value) & below(value, splat(INFINITY));
            vector places = (vector)(((vector_bits)value >> shift) - lowest);

            /* Packing is slow, and as a rule every value belongs. */
            if (any(~belongs)) {
                store((double *)out + count, pack(belongs, places));
                count += (size_t)lane_count(belongs);
            } else {
                store((double *)out + count, places);
                count += LANES;
            }
        }
    }
    return count;
}

/* The bits of each lane as a signed integer, rounded once. Each half of them is made the fraction
 * of a double, whose leading part is then taken away. */
INLINE vector bits_as_number(vector x)
{
    vector_bits bits = (vector_bits)x;
    vector high = (vector)((bits >> 32) ^ (vector_bits)splat(0x1p84 + 0x1p63));
    vector low = (vector)((bits & UINT32_MAX) | (vector_bits)splat(0x1p52));
    return (high - (0x1p84 + 0x1p63 + 0x1p52)) + low;
}

/* A count and a sum side by side, so that one instruction updates both. */
typedef double slice_tally __attribute__((vector_size(16)));

/* Where each point's tally is, in bytes, and its y less the reference. */
struct sliced {
    int32_t place[SLICED_AT_ONCE];
    double offset[SLICED_AT_ONCE];
};

INLINE void slice_vector(struct sliced *out, size_t k, struct slicing by, vector x, vector offset)
{
    typedef int32_t places __attribute__((vector_size(4 * LANES)));
    vector coordinate = by.logarithmic ? bits_as_number(x) : x;
    vector place = greater((coordinate - by.origin) * by.slices_per_unit, splat(0));
    places whole = __builtin_convertvector(lesser(place, splat(SLICES - 1)), places);
    whole *= (int32_t)sizeof(slice_tally);
    memcpy(out->place + k, &whole, sizeof whole);
    store(out->offset + k, offset);
}

/* Sets the means from k on to a + b, exactly. */
INLINE void set_means(struct slice_means *out, int k, vector a, vector b)
{
    vector sum = a + b, from_b = sum - a;
    store(out->hi + k, sum);
    store(out->lo + k, (a - (sum - from_b)) + (b - from_b));
}

static void slice(struct slice_means *out, const struct slicing *slicing, const double *x,
                  const double *y, size_t n)
{
    const struct slicing by = *slicing;
    const double reference = y[0];
    slice_tally tallies[SLICES] = {{0}};

    for (size_t first = 0; first < n; first += SLICED_AT_ONCE) {
        size_t count = n - first < SLICED_AT_ONCE ? n - first : SLICED_AT_ONCE, k = 0;
        _Alignas(64) struct sliced points;
        for (; k + LANES <= count; k += LANES)
            slice_vector(&points, k, by, load(x + first + k), load(y + first + k) - reference);
        if (k < count)
            slice_vector(&points, k, by, load_some(x + first + k, count - k),
                         load_some(y + first + k, count - k) - reference);

#pragma GCC unroll 8
        for (k = 0; k < count; k++)
            *(slice_tally *)((char *)tallies + points.place[k]) +=
                (slice_tally){1, points.offset[k]};
    }

    double sums[SLICES];
    for (int k = 0; k < SLICES; k++) {
        out->count[k] = tallies[k][0];
        sums[k] = tallies[k][1];
    }
    for (int k = 0; k < SLICES; k += LANES)
        set_means(out, k, splat(reference),
                  load(sums + k) / greater(load(out->count + k), splat(1)));
}

static void merge_slices(struct slice_means *all, const struct slice_means *part)
{
    for (int k = 0; k < SLICES; k += LANES) {
        vector before = load(all->count + k), more = load(part->count + k);
        mask is_new = equal(before, splat(0));
        vector hi = choose(is_new, load(part->hi + k), load(all->hi + k));
        vector lo = choose(is_new, load(part->lo + k), load(all->lo + k));

        vector gap = (load(part->hi + k) - hi) + (load(part->lo + k) - lo);
        vector change = choose(positive(more), gap * (more / (before + more)), splat(0));
        set_means(all, k, hi, lo + change);
        store(all->count + k, before + more);
    }
}

/* Each lane counts in a byte, which is emptied before it overflows. */
static void count_labels(uint64_t *counts, int label_count, const uint8_t *labels, size_t n)
{
    enum { WIDTH = LANES > 2 ? 32 : 16 };
    typedef uint8_t row __attribute__((vector_size(WIDTH)));
    size_t whole = n - n % WIDTH, left = whole;

    for (int label = 0; label < label_count && left > 0; label++)
        for (size_t k = 0; k < whole;) {
            row found = {0};
            for (int step = 0; step < UINT8_MAX && k < whole; step++, k += WIDTH) {
                row some;
                memcpy(&some, labels + k, sizeof some);
                found -= (row)(some == (uint8_t)label);
            }
            unsigned total = 0;
            for (int lane = 0; lane < WIDTH; lane++)
                total += found[lane];
            counts[label] += total;
            left -= total;
        }
    for (size_t k = whole; k < n; k++)
        counts[labels[k]]++;
}

const struct tally_kernels VARIANT(dexpeak_tally_kernels) = {survey, offsets,      bins,
                                                             slice,  merge_slices, count_labels};
