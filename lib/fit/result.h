/* A fit in the caller's units, as rows. */
#ifndef FIT_RESULT_H
#define FIT_RESULT_H

#include "fit/fitter.h"
#include "fit/options.h"

/* In the order of the group "fit". An interval's upper end follows its lower. */
enum column {
    AT_SWEEP,
    AT_SAMPLES,
    AT_BASELINE,
    AT_AMPLITUDE,
    AT_ONSET,
    AT_RISE,
    AT_DECAY,
    AT_SSE,
    AT_VERDICT,
    AT_AMPLITUDE_LO,
    AT_ONSET_LO = AT_AMPLITUDE_LO + 2,
    AT_RISE_LO = AT_ONSET_LO + 2,
    AT_DECAY_LO = AT_RISE_LO + 2,
    AT_EVIDENCE = AT_DECAY_LO + 2,
    AT_MISFIT,
    AT_MEASURES, /* in the order of dexpeak_measure */
    AT_CHARGE = AT_MEASURES + 6,
    AT_UNIT,

    AT_G,
    AT_G_LO,
    AT_E_REV = AT_G_LO + 2,

    AT_PULSE,
    AT_STIMULUS,
    AT_LATENCY,
    AT_LATENCY_LO,
    AT_PPR = AT_LATENCY_LO + 2,
    AT_PPR_LO,

    AT_SLOW_SUPPORTED = AT_PPR_LO + 2,
    AT_SLOW,
    AT_SLOW_LO,
    AT_SHARE = AT_SLOW_LO + 2,
    AT_SHARE_LO,

    AT_CAUSE = AT_SHARE_LO + 2,
    AT_CAUSE_TIME,
    AT_DRIFT,
    AT_TAIL,
    AT_NEIGHBOURS,
    COLUMN_COUNT
};

struct dexpeak_fit {
    bool has_event;
    struct shape shape; /* in ms */
    double start;       /* the time of the first sample, from which a trend counts */
    size_t neighbours;
    struct {
        double amplitude, onset;
    } neighbour[MAX_NEIGHBOURS];

    dexpeak_interval cause_span; /* the diagnosis's, in ms */
    double level_before;         /* the solution's, in the trace's unit */

    size_t span_count;
    struct span *spans; /* those that were left out; they follow the rows */
    size_t pulses;
    double rows[][COLUMN_COUNT];
};

/* NULL if memory ran out. */
dexpeak_fit *dexpeak_fit_result(const struct solution *solution, const struct problem *problem,
                                const dexpeak_fitter *fitter);

#endif
