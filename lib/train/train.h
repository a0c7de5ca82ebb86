/* The limits of trains and events, and what their solver and their proof must agree on. */
#ifndef TRAIN_TRAIN_H
#define TRAIN_TRAIN_H

#include "train/increments.h"

/* A train or a list of events: one of the two is NULL. */
struct schedule {
    const dexpeak_train *train;
    const dexpeak_events *events;
    struct increments f; /* the train's */
};

/* Where the period that stands for a steady state starts: with the window, or with the first pulse
 * if the window is open below and leaves a whole period from there. */
double dexpeak_steady_start(const dexpeak_train *train, dexpeak_interval window);

/* The limits of DEXPEAK_TIME_SCALE, which dexpeak_train_check waives for a single pulse. */
dexpeak_status dexpeak_train_check_scale(const dexpeak_train *train, dexpeak_error *error);

/* The same for one time constant or interval, which may be 0, or for one onset. */
dexpeak_status dexpeak_duration_check(const char *name, double value, dexpeak_error *error);
dexpeak_status dexpeak_onset_check(const char *name, double value, dexpeak_error *error);

/* Whether the window, which may be NULL, holds a time. */
dexpeak_status dexpeak_window_check(const dexpeak_interval *window, dexpeak_error *error);

#endif
