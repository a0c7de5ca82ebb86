/* The vector solver of trains, compiled once for each instruction set. */
#ifndef TRAIN_BATCH_H
#define TRAIN_BATCH_H

#include "numeric/dispatch.h"
#include "train/train.h"

enum { TRAIN_GROUP = 8 };

/* Solves n <= TRAIN_GROUP trains over a valid window. Returns a bit for each that it cannot vouch
 * for, invalid ones among them; their results mean nothing. */
typedef unsigned train_kernel(dexpeak_net *out, const dexpeak_train *trains,
                              const struct increments *f, size_t n, dexpeak_interval window);

DECLARE_VARIANTS(train_kernel, dexpeak_train_kernel);

/* dexpeak_train_solve for any train, by the walk. Its results are NaN if it fails. */
dexpeak_status dexpeak_train_solve_general(dexpeak_net *out, const dexpeak_train *train,
                                           struct increments f, const dexpeak_interval *window,
                                           dexpeak_error *error);

#endif
