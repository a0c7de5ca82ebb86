/* One conductance, or E and I together, from currents under a voltage clamp. */
#ifndef STUDY_CLAMP_H
#define STUDY_CLAMP_H

#include "base/array.h"
#include "fit/noise.h"
#include "study/rig.h"
#include "study/squares.h"

#include <dexpeak/net.h>

/* The quantities: each side's four, in the main job's order, and then a pair's three. */
enum { OF_G, OF_RISE, OF_DECAY, OF_ONSET, PER_SIDE };
enum { OF_PEAK = 2 * PER_SIDE, OF_T_PEAK, OF_T_CROSS, PAIR_QUANTITIES };

enum { LEAST_RESAMPLED = 3 }; /* sweeps at each holding potential */

/* Sweeps that share a holding potential, their times and a rig. Only their mean is fitted, with a
 * weight for their number, which is the same as fitting them all. */
struct holding {
    double v_hold, start, dt; /* start counts from the stimulus, if there is one */
    struct rig rig;
    double v_rest; /* what the cell is at, behind the series resistance */

    size_t count;
    double *sweeps; /* in pA, end to end; each has the problem's padded length */
    /* Its weight says which samples are used, and its y is their mean, less its own mean. */
    struct problem problem;
    double level; /* what was taken off y */
};

struct clamp {
    size_t sides;
    double e_rev[2];
    struct ARRAY_OF(struct holding) holdings;
    uint64_t seed;
    bool intervals;
};

/* What a fit says of each quantity. */
struct findings {
    double value[MAX_QUANTITIES];
    dexpeak_interval interval[MAX_QUANTITIES];
    double sse;
    bool is_resampled, is_poor;
};

/* The model as least squares. The unknowns are the first quantities, with logarithms of the time
 * constants, which may come in either order. */
struct clamp_model {
    const struct clamp *clamp;
    struct squares squares;
    struct noise *noises; /* one for each holding, once they are estimated */

    /* The conductances in the rig's steps, kept while their unknowns and the times stay. */
    struct kept_shape {
        double *g, key[6];
    } shapes[2];
    double *current, *total;
};

/* clamp.c. Free a model even if making it fails. */
bool dexpeak_clamp_model(struct clamp_model *model, const struct clamp *clamp);
void dexpeak_clamp_model_free(struct clamp_model *model);
void dexpeak_clamp_free(struct clamp *clamp);
/* Sets y and the level from the sweeps: all, or unless picks is NULL, those that it lists. */
void dexpeak_holding_average(struct holding *holding, const size_t *picks);
/* The synaptic current in the holding's samples. It lasts until the model is next used. */
const double *dexpeak_clamp_current(struct clamp_model *model, const struct holding *holding,
                                    const double *x);
void dexpeak_clamp_unknowns(double *x, const double *quantities, size_t sides);

/* starts.c */
bool dexpeak_clamp_search(struct optima *out, struct clamp_model *model);

/* clamp_intervals.c. False if memory ran out. */
bool dexpeak_clamp_fit(struct findings *out, struct clamp *clamp);

/* A 95 % interval from RESAMPLES values of a quantity, for count things that were drawn. */
dexpeak_interval dexpeak_resampled_interval(const struct quantity *quantity, double value,
                                            const double *resampled, size_t count);

static inline dexpeak_synapse synapse_of(const double *quantities)
{
    return (dexpeak_synapse){quantities[OF_G], quantities[OF_RISE], quantities[OF_DECAY],
                             quantities[OF_ONSET]};
}

#endif
