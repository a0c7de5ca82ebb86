/* The potential of a passive compartment on its way along a course. */
#ifndef SHAPED_COMPARTMENT_H
#define SHAPED_COMPARTMENT_H

#include "shaped/course.h"

/* An extremum below this share of the other is not reported. */
#define FAINT 1e-9

/* E or I over the gap under way. */
struct input {
    struct piece_sum g;
    bool is_plain; /* it is one part, with these amplitudes */
    double amplitudes[MAX_FORM_RATES];
    double reversal; /* above rest */
    int voltage;     /* the parameter that its block is a function of, or -1 */
};

struct shaped_compartment {
    struct shaped_course course;
    dexpeak_membrane membrane;
    int input_count; /* 1 leaves out I */
    struct input inputs[2];

    double u, v;     /* the time since the course's boundary, and V above rest then */
    double step;     /* the next to try */
    double briefest; /* time scale of the gap under way */
    double largest;  /* |v| so far */
    bool has_failed;

    /* Errors are measured against the largest |v| since it began to watch. Until then they are
     * measured against |v| itself, since a window may open after V has all but faded. */
    bool is_watching;
    double largest_watched;
    dexpeak_extremum extrema[2]; /* since it began to watch; their kinds are not used */
};

/* From rest, or in the steady state at `from`. */
void dexpeak_compartment_start(struct shaped_compartment *cell, const struct shaped_train *shaped,
                               const dexpeak_membrane *membrane, int input_count, double from);
/* To a time that is not before the present one. If it is infinite, until V can set no record. */
void dexpeak_compartment_advance(struct shaped_compartment *cell, struct twofold until);

/* psp.c: both begin with cells[0] under E and I, and cells[1] under E alone. */
dexpeak_status dexpeak_compartments_start(struct shaped_compartment cells[2],
                                          const struct shaped_train *shaped,
                                          const dexpeak_membrane *membrane, double from,
                                          dexpeak_error *error);
/* The extrema from one time to another, and V at the first. The ratio is not set. */
dexpeak_status dexpeak_compartments_watch(dexpeak_psp_pulse *out,
                                          struct shaped_compartment cells[2], struct twofold from,
                                          struct twofold until, dexpeak_error *error);

#endif
