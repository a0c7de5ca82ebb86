/* The areas of a window or of each pulse: in doubles, and in ball arithmetic where too much cancels
 * or a proof is wanted. */
#include "area/exact.h"
#include "area/sum.h"
#include "base/error.h"

#include <stdlib.h>

/* What a claim may be off by, against the integral of |C|. */
#define TOLERANCE 1e-10

struct pulse_areas {
    struct area_sum sum;
    struct exact_areas fallback, proof;
};

static dexpeak_status check_range(const struct areas *areas, dexpeak_error *error)
{
    if (isfinite(areas->of[AREA_POSITIVE]) && isfinite(areas->of[AREA_NEGATIVE]))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_TOO_LARGE, "the area is more than a double holds");
}

static dexpeak_status solve_exactly(struct areas *out, struct exact_areas *exact, double span,
                                    dexpeak_error *error)
{
    *out = (struct areas){{NAN, NAN, NAN}};
    if (dexpeak_exact_areas(out, exact, span, 0).verdict != DEXPEAK_PROVED)
        return FAIL(error, DEXPEAK_UNDECIDED, "the area could not be told from rounding");
    return check_range(out, error);
}

static struct area_certificate certify(struct exact_areas *exact, double span,
                                       const struct areas *claim, unsigned max_bits)
{
    struct areas middle;
    struct area_certificate proof = dexpeak_exact_areas(&middle, exact, span, max_bits);
    double allowed = TOLERANCE * proof.of[AREA_POSITIVE].lo -
                     TOLERANCE * proof.of[AREA_NEGATIVE].hi + 2 * dexpeak_exact_areas_floor(exact);
    for (int k = 0; k < AREA_COUNT && proof.verdict == DEXPEAK_PROVED; k++)
        if (!(claim->of[k] >= proof.of[k].hi - allowed && claim->of[k] <= proof.of[k].lo + allowed))
            proof.verdict = DEXPEAK_WRONG_VALUE;
    return proof;
}

dexpeak_status dexpeak_area_solve(struct areas *out, struct schedule source,
                                  dexpeak_interval window, dexpeak_error *error)
{
    if (source.events || !dexpeak_train_check_scale(source.train, NULL)) {
        struct area_sum sum;
        dexpeak_area_sum_start(&sum, source, window, false);
        if (dexpeak_area_sum_next(out, &sum))
            return check_range(out, error);
    }

    struct exact_areas exact = {.source = source, .window = window};
    dexpeak_status status = solve_exactly(out, &exact, 1, error);
    dexpeak_exact_areas_clear(&exact);
    return status;
}

struct area_certificate dexpeak_area_certify(struct schedule source, dexpeak_interval window,
                                             const struct areas *claim, unsigned max_bits)
{
    struct exact_areas exact = {.source = source, .window = window};
    struct area_certificate proof = certify(&exact, 1, claim, max_bits);
    dexpeak_exact_areas_clear(&exact);
    return proof;
}

struct pulse_areas *dexpeak_pulse_areas_new(struct schedule source, dexpeak_interval window)
{
    struct pulse_areas *areas = aligned_alloc(_Alignof(struct pulse_areas), sizeof *areas);
    if (!areas)
        return NULL;
    dexpeak_area_sum_start(&areas->sum, source, window, true);
    areas->fallback = (struct exact_areas){.source = source, .window = window, .by_pulse = true};
    areas->proof = areas->fallback;
    return areas;
}

void dexpeak_pulse_areas_free(struct pulse_areas *areas)
{
    if (!areas)
        return;
    dexpeak_exact_areas_clear(&areas->fallback);
    dexpeak_exact_areas_clear(&areas->proof);
    free(areas);
}

/* The steady state has one span. */
static double span_of(double pulse)
{
    return isinf(pulse) ? 1 : pulse;
}

dexpeak_status dexpeak_pulse_areas_solve(struct areas *out, struct pulse_areas *areas, double pulse,
                                         dexpeak_error *error)
{
    bool trusted = false;
    while (areas->sum.spans_done < span_of(pulse))
        trusted = dexpeak_area_sum_next(out, &areas->sum);
    return trusted ? check_range(out, error)
                   : solve_exactly(out, &areas->fallback, span_of(pulse), error);
}

struct area_certificate dexpeak_pulse_areas_certify(struct pulse_areas *areas, double pulse,
                                                    const struct areas *claim, unsigned max_bits)
{
    return certify(&areas->proof, span_of(pulse), claim, max_bits);
}
