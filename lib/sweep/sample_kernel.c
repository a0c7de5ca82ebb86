/* Draws samples from counter-based random numbers, compiled for each instruction set. */
#include "numeric/threefry.h"
#include "numeric/vector_exp.h"
#include "sweep/vector_derive.h"

enum { MAX_ATTEMPTS = 1 << 20, WORDS = 4, MAX_RANDOM = 24, PADDED = SAMPLE_CHUNK + 8 };

/* One counter is a chain of dependent operations, so as many run together as the registers hold. */
enum { STREAMS = LANES == 8 ? 4 : 2 };

/* The counter is (sample, attempt, group, block), so no sample depends on another. The compiler
 * vectorises the loop over k. */
static void random_words(uint64_t out[restrict WORDS][PADDED], const uint64_t *restrict samples,
                         size_t n, uint64_t seed, uint64_t attempt, uint64_t group, uint64_t block)
{
    const struct words4 key = {{seed, 0, 0, 0}};
    for (size_t first = 0; first < n; first += (size_t)STREAMS * LANES)
        for (size_t k = first; k < first + LANES; k++) {
            struct words4 x[STREAMS];
#pragma GCC unroll 4
            for (size_t j = 0; j < STREAMS; j++)
                x[j] = threefry4x64(
                    (struct words4){{samples[k + j * LANES], attempt, group, block}}, key);
#pragma GCC unroll 16
            for (size_t j = 0; j < (size_t)STREAMS * WORDS; j++)
                out[j % WORDS][k + j / WORDS * LANES] = x[j / WORDS].word[j % WORDS];
        }
}

/* Strictly between 0 and 1. */
INLINE vector uniform(const uint64_t *words)
{
    vector_bits bits;
    memcpy(&bits, words, sizeof bits);
    return (vector)((bits >> 12) | (vector_bits)splat(1)) - (1 - 0x1p-53);
}

INLINE vector drawn(const uint64_t *words, double span, bool logarithmic, dexpeak_interval range)
{
    vector part = span * uniform(words);
    if (!logarithmic)
        return confine(range.lo + part, range);

    /* In two halves, a range may span more than the exponent of a double. */
    vector root = exponential(lesser(0.5 * part, splat(708))).exp;
    return confine(range.lo * root * root, range);
}

/* Turns a row's words into its values, which may take their place. */
static void draw_row(double *out, const uint64_t *words, size_t n, struct draw row,
                     dexpeak_interval range)
{
    for (size_t k = 0; k < n; k += 2 * LANES) {
        vector a = drawn(words + k, row.span, row.logarithmic, range);
        vector b = drawn(words + k + LANES, row.span, row.logarithmic, range);
        store(out + k, a);
        store(out + k + LANES, b);
    }
}

/* Turns the words of the rows that vary into their values, in place. */
static void draw_rows(uint64_t words[][PADDED], size_t n, const dexpeak_space *space,
                      const struct group *group)
{
    for (const struct draw *draw = group->draws; draw < group->draws + group->draw_count; draw++)
        if (draw->varies) {
            draw_row((double *)*words, *words, n, *draw, space->range[draw->row]);
            words++;
        }
}

/* A group that tests no row keeps every draw, so it is made a column at a time. */
static void draw_columns(sample_chunk out, uint64_t words[][PADDED], size_t n,
                         const dexpeak_space *space, const struct group *group)
{
    const struct draw *end = group->draws + group->draw_count;
    for (const struct draw *draw = group->draws; draw < end; draw++) {
        dexpeak_interval range = space->range[draw->row];
        if (draw->varies)
            draw_row(out[draw->row], *words++, n, *draw, range);
        else
            for (size_t k = 0; k < n; k += LANES)
                store(out[draw->row] + k, splat(range.lo));
    }
    for (const struct draw *draw = group->draws; draw < end; draw++) {
        struct stand_in rule = draw->derives;
        for (size_t k = 0; rule.missing != rule.ratio && k < n; k += LANES)
            store(out[rule.missing] + k,
                  missing_part(rule, load(out[rule.known] + k), load(out[rule.ratio] + k)));
    }
}

/* The words hold the rows that vary, and then a random word if the group is weighted. */
INLINE mask attempt_group(vector *x, const dexpeak_space *space, const struct group *group,
                          uint64_t words[][PADDED], size_t k)
{
    int used = 0;
    for (const struct draw *draw = group->draws; draw < group->draws + group->draw_count; draw++)
        x[draw->row] = draw->varies ? load((const double *)words[used++] + k)
                                    : splat(space->range[draw->row].lo);

    mask feasible = derive(x, space, group);
    if (!group->weighted)
        return feasible;
    vector density = splat(1);
    for (uint64_t rest = group->weighted; rest; rest &= rest - 1) {
        int p = __builtin_ctzll(rest);
        const struct parameter *about = &dexpeak_parameters[p];
        density *= (p >= DEXPEAK_P ? x[about->numerator] / x[about->denominator] : x[p]) /
                   space->range[p].hi;
    }
    return feasible & below(uniform(words[used] + k), density);
}

static bool sample_group(sample_chunk out, const dexpeak_space *space, int index, uint64_t seed,
                         uint64_t first, size_t n)
{
    const struct group *group = &space->groups[index];
    uint64_t stored =
        index == UNCONSTRAINED ? group->members : group->members & (BIT(DEXPEAK_P) - 1);
    _Alignas(64) uint64_t pending[PADDED], words[MAX_RANDOM][PADDED];
    vector x[DEXPEAK_PARAMETER_COUNT];
    for (size_t k = 0; k < PADDED; k++)
        pending[k] = first + k;
    for (uint64_t attempt = 0; n > 0 && attempt < MAX_ATTEMPTS; attempt++) {
        for (int word = 0; word < group->random_count; word += WORDS)
            random_words(words + word, pending, n, seed, attempt, (uint64_t)index, (uint64_t)word);
        if (!group->tested) {
            draw_columns(out, words, n, space, group);
            return true;
        }
        draw_rows(words, n, space, group);

        size_t rejected = 0;
        for (size_t k = 0; k < n; k += LANES) {
            mask feasible = attempt_group(x, space, group, words, k);
            size_t count = n - k < LANES ? n - k : LANES;
            /* A rejected lane is stored too, and overwritten by a later attempt. */
            for (uint64_t rest = stored; rest; rest &= rest - 1) {
                int p = __builtin_ctzll(rest);
                if (attempt == 0)
                    store(out[p] + k, x[p]);
                else
                    for (size_t lane = 0; lane < count; lane++)
                        out[p][pending[k + lane] - first] = x[p][lane];
            }
            vector samples;
            memcpy(&samples, pending + k, sizeof samples);
            samples = pack(~feasible, samples);
            memcpy(pending + rejected, &samples, sizeof samples);
            rejected += (size_t)__builtin_popcount(lane_bits(~feasible) & ((1U << count) - 1));
        }
        n = rejected;
    }
    return n == 0;
}

bool VARIANT(dexpeak_sample_kernel)(sample_chunk out, const dexpeak_space *space, uint64_t seed,
                                    uint64_t first, size_t n, uint64_t wanted)
{
    for (int group = 0; group < GROUP_COUNT; group++)
        if (!sample_group(out, space, group, seed, first, n))
            return false;
    for (int p = DEXPEAK_P; p <= DEXPEAK_BETA; p++)
        for (size_t k = 0; wanted & BIT(p) && k < n; k += LANES)
            store(out[p] + k, ratio_of(load(out[dexpeak_parameters[p].numerator] + k),
                                       load(out[dexpeak_parameters[p].denominator] + k), space, p));
    return true;
}
