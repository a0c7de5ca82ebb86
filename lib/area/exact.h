/* The areas of a train or of a list of events in ball arithmetic. doc/proofs.md has the argument.
 */
#ifndef AREA_EXACT_H
#define AREA_EXACT_H

#include "area/area.h"
#include "train/exact/onsets.h"

/* Set the first three fields, and leave the rest zero. */
struct exact_areas {
    struct schedule source;
    dexpeak_interval window;
    bool by_pulse;

    slong bits; /* 0 until the first span is asked for */
    struct onsets onsets;
    arf_t from, until;
    double spans_done;
    bool finished;
};

void dexpeak_exact_areas_clear(struct exact_areas *exact);

/* Encloses a span, counted from 1, at rising precision. It starts again from the first onset unless
 * that span is still to come. middle receives the areas, rounded, if the verdict is
 * DEXPEAK_PROVED. */
struct area_certificate dexpeak_exact_areas(struct areas *middle, struct exact_areas *exact,
                                            double span, unsigned max_bits);

/* An area below this is not resolved, since C may be below the normal doubles throughout. */
double dexpeak_exact_areas_floor(const struct exact_areas *exact);

#endif
