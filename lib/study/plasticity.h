/* Tsodyks and Markram's model, fitted to the amplitudes of trains. */
#ifndef STUDY_PLASTICITY_H
#define STUDY_PLASTICITY_H

#include "study/clamp.h"

/* The quantities. The last is the amplitude of a first pulse, which scales the rest. */
enum { OF_U, OF_F, OF_TAU_REC, OF_TAU_FAC, OF_AMPLITUDE, PLASTICITY_QUANTITIES };

/* The pulses of a train follow each other, with rising times, and each train starts from rest. A
 * stimulus whose amplitude is NaN still acts on the later ones. */
struct response {
    size_t train;
    double stimulus, amplitude;
};

struct responses ARRAY_OF(struct response);

/* Each response's amplitude, as these quantities would have it. */
void dexpeak_plasticity_predict(double *out, const struct responses *responses,
                                const double *quantities);

/* f is U unless it is free. */
dexpeak_status dexpeak_plasticity_fit(struct findings *out, const struct responses *responses,
                                      bool frees_f, bool intervals, dexpeak_error *error);

#endif
