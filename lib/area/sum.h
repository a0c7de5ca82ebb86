/* The areas of a train or of a list of events in doubles, segment by segment. */
#ifndef AREA_SUM_H
#define AREA_SUM_H

#include "area/area.h"
#include "train/course.h"

struct area_sum {
    struct course course;
    dexpeak_interval window;
    double period; /* of a steady state, from window.lo on; else infinite */
    bool by_pulse, finished;
    double spans_done;
};

/* The source is valid, and within the limits of DEXPEAK_TIME_SCALE. */
void dexpeak_area_sum_start(struct area_sum *sum, struct schedule source, dexpeak_interval window,
                            bool by_pulse);

/* Sums the next span: a pulse's, or the whole window. False if too much cancelled to trust it. */
bool dexpeak_area_sum_next(struct areas *out, struct area_sum *sum);

#endif
