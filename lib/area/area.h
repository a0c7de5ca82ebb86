/* The integrals of C, of max(C, 0) and of min(C, 0) over a window, or over one period of a steady
 * state. Each is within 1e-10 of the integral of |C|. doc/algorithms.md has the method. */
#ifndef AREA_AREA_H
#define AREA_AREA_H

#include "train/train.h"

/* The columns of the group "area", in order. */
enum { AREA_NET, AREA_POSITIVE, AREA_NEGATIVE, AREA_COUNT };

struct areas {
    double of[AREA_COUNT];
};

struct area_certificate {
    dexpeak_interval of[AREA_COUNT]; /* 0..0 stands for less than the smallest normal double */
    dexpeak_verdict verdict;
};

/* For n valid trains, whose nets are solved for the same window. error names the first row whose
 * areas a double cannot hold. */
dexpeak_status dexpeak_area_batch(double *const out[AREA_COUNT], const dexpeak_train_columns *sets,
                                  struct increment_columns f, const dexpeak_net_columns *nets,
                                  size_t n, dexpeak_interval window, dexpeak_error *error);

/* For a valid train or list of events. */
dexpeak_status dexpeak_area_solve(struct areas *out, struct schedule source,
                                  dexpeak_interval window, dexpeak_error *error);

/* Encloses them in ball arithmetic, and checks the claim. max_bits is as in dexpeak_certify. */
struct area_certificate dexpeak_area_certify(struct schedule source, dexpeak_interval window,
                                             const struct areas *claim, unsigned max_bits);

/* The same for the spans of pulses, which are asked for by their rising numbers. The source must
 * outlast it. NULL without memory. */
struct pulse_areas *dexpeak_pulse_areas_new(struct schedule source, dexpeak_interval window);
void dexpeak_pulse_areas_free(struct pulse_areas *areas);
dexpeak_status dexpeak_pulse_areas_solve(struct areas *out, struct pulse_areas *areas, double pulse,
                                         dexpeak_error *error);
struct area_certificate dexpeak_pulse_areas_certify(struct pulse_areas *areas, double pulse,
                                                    const struct areas *claim, unsigned max_bits);

#endif
