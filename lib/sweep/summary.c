/* The moments and quantiles of a stream of values, in parts that can be merged. */
#include "numeric/extended.h"
#include "sweep/histogram.h"
#include "sweep/tally.h"

#include <dexpeak/summary.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 4096 };

/* With twice the digits of a double, the order of merging does not show. */
struct moments {
    uint64_t count;
    struct extended sum;
    struct extended deviations; /* the sum of the squared distances from the mean */
};

struct dexpeak_summary {
    struct moments moments;
    uint64_t zeros;
    struct histogram side[2]; /* positive values, and the magnitudes of negative ones */
};

dexpeak_summary *dexpeak_summary_new(void)
{
    dexpeak_summary *summary = calloc(1, sizeof *summary);
    if (summary)
        summary->side[0] = summary->side[1] = EMPTY_HISTOGRAM;
    return summary;
}

void dexpeak_summary_free(dexpeak_summary *summary)
{
    if (summary) {
        free(summary->side[0].counts);
        free(summary->side[1].counts);
    }
    free(summary);
}

/* A power of two near the largest magnitude so far. Dividing by it keeps squares in range. */
static double magnitude(const dexpeak_summary *summary)
{
    uint64_t most = summary->side[summary->side[1].most > summary->side[0].most].most;
    int exponent = (int)(most >> 52) - 1023;
    exponent = exponent < -1000 ? -1000 : exponent;
    return times_power_of_two(1, exponent > 1000 ? 1000 : exponent);
}

static struct extended mean_of(const struct moments *moments)
{
    return dexpeak_extended_over(moments->sum, (double)moments->count);
}

/* Chan, Golub and LeVeque's update: the deviations only ever grow, so nothing cancels. */
static void merge_moments(struct moments *all, const struct moments *part)
{
    if (all->count > 0 && part->count > 0) {
        struct extended gap = dexpeak_extended_subtract(mean_of(all), mean_of(part));
        struct extended between = dexpeak_extended_square(gap);
        between = dexpeak_extended_times(between, (double)all->count);
        between = dexpeak_extended_times(between, (double)part->count);
        between = dexpeak_extended_over(between, (double)(all->count + part->count));
        all->deviations = dexpeak_extended_add(all->deviations, between);
    }

    all->count += part->count;
    all->sum = dexpeak_extended_add(all->sum, part->sum);
    all->deviations = dexpeak_extended_add(all->deviations, part->deviations);
}

/* Of the finite values, of which there are count > 0. */
static void add_moments(dexpeak_summary *summary, const double *x, size_t n, size_t count)
{
    size_t first = 0;
    while (!isfinite(x[first]))
        first++;

    double unit = magnitude(summary);
    double origin = x[first] * (1 / unit);
    struct offsets sums = dexpeak_tally_chosen()->offsets(x, n, 1 / unit, origin);

    struct extended offsets = dexpeak_extended(sums.sum);
    struct extended origins = dexpeak_extended_times(dexpeak_extended(origin), (double)count);
    struct extended excess = dexpeak_extended_over(dexpeak_extended_square(offsets), (double)count);
    struct extended deviations = dexpeak_extended_subtract(dexpeak_extended(sums.squares), excess);
    struct moments part = {
        .count = count,
        .sum = dexpeak_extended_times(dexpeak_extended_add(origins, offsets), unit),
        .deviations = dexpeak_extended_times(dexpeak_extended_times(deviations, unit), unit),
    };
    merge_moments(&summary->moments, &part);
}

static bool add_chunk(dexpeak_summary *summary, const double *x, size_t n)
{
    struct survey survey = dexpeak_tally_chosen()->survey(x, n);
    bool all_positive = survey.count == n && survey.zeros == 0 && survey.side[1].hi == 0;
    for (int side = 0; side < 2; side++)
        if (!dexpeak_histogram_add(&summary->side[side], side, survey.side[side], x, n,
                                   all_positive))
            return false;

    summary->zeros += survey.zeros;
    if (survey.count > 0)
        add_moments(summary, x, n, survey.count);
    return true;
}

dexpeak_status dexpeak_summary_add(dexpeak_summary *summary, const double *x, size_t n)
{
    for (size_t done = 0; done < n; done += CHUNK)
        if (!add_chunk(summary, x + done, n - done < CHUNK ? n - done : CHUNK))
            return DEXPEAK_NO_MEMORY;
    return DEXPEAK_OK;
}

static size_t side_bytes(const dexpeak_summary *summary, int side)
{
    return dexpeak_histogram_used(&summary->side[side]) * sizeof(uint64_t);
}

size_t dexpeak_summary_pack(void *bytes, size_t size, const dexpeak_summary *summary)
{
    size_t needed = sizeof *summary + side_bytes(summary, 0) + side_bytes(summary, 1);
    if (!bytes || size < needed)
        return needed;
    char *next = (char *)memcpy(bytes, summary, sizeof *summary) + sizeof *summary;
    dexpeak_histogram_copy(next, &summary->side[0]);
    dexpeak_histogram_copy(next + side_bytes(summary, 0), &summary->side[1]);
    return needed;
}

dexpeak_status dexpeak_summary_merge(dexpeak_summary *summary, const void *bytes, size_t size)
{
    dexpeak_summary other;
    if (size < sizeof other)
        return DEXPEAK_INVALID;
    memcpy(&other, bytes, sizeof other);
    if (size != dexpeak_summary_pack(NULL, 0, &other))
        return DEXPEAK_INVALID;
    const char *next = (const char *)bytes + sizeof other;
    for (int side = 0; side < 2; next += side_bytes(&other, side++))
        if (!dexpeak_histogram_merge(&summary->side[side], &other.side[side], next))
            return DEXPEAK_NO_MEMORY;
    merge_moments(&summary->moments, &other.moments);
    summary->zeros += other.zeros;
    return DEXPEAK_OK;
}

uint64_t dexpeak_summary_count(const dexpeak_summary *summary)
{
    return summary->moments.count;
}

double dexpeak_summary_mean(const dexpeak_summary *summary)
{
    return summary->moments.count ? dexpeak_extended_round(mean_of(&summary->moments)) : NAN;
}

double dexpeak_summary_sd(const dexpeak_summary *summary)
{
    if (summary->moments.count < 2)
        return NAN;
    if (dexpeak_summary_quantile(summary, 0) == dexpeak_summary_quantile(summary, 1))
        return 0;
    double unit = magnitude(summary);
    struct extended variance =
        dexpeak_extended_over(summary->moments.deviations, (double)(summary->moments.count - 1));
    variance = dexpeak_extended_over(dexpeak_extended_over(variance, unit), unit);
    return unit * sqrt(fmax(0, dexpeak_extended_round(variance)));
}

static double order_statistic(const dexpeak_summary *summary, uint64_t rank)
{
    uint64_t negatives = dexpeak_histogram_total(&summary->side[1]);
    if (rank < negatives)
        return -dexpeak_histogram_value(&summary->side[1], negatives - 1 - rank);
    rank -= negatives;
    return rank < summary->zeros
               ? 0
               : dexpeak_histogram_value(&summary->side[0], rank - summary->zeros);
}

double dexpeak_summary_quantile(const dexpeak_summary *summary, double p)
{
    if (summary->moments.count == 0 || !(p >= 0 && p <= 1))
        return NAN;
    double place = p * (double)(summary->moments.count - 1), part = place - floor(place);
    double lower = order_statistic(summary, (uint64_t)place);
    double upper = part > 0 ? order_statistic(summary, (uint64_t)place + 1) : lower;
    return upper == lower ? lower : (1 - part) * lower + part * upper;
}

double dexpeak_summary_quantile_error(const dexpeak_summary *summary)
{
    unsigned shift = summary->side[summary->side[1].shift > summary->side[0].shift].shift;
    return shift ? ldexp(1, (int)shift - 53) : 0;
}
