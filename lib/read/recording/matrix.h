/* A recording that is read from text, a row at a time: a time, and a sample of each sweep. */
#ifndef READ_RECORDING_MATRIX_H
#define READ_RECORDING_MATRIX_H

#include "read/base/quantity.h"
#include "read/recording/recording.h"

/* Sweeps with the same name and unit make a channel. */
struct signal {
    char name[NAME_SIZE], unit[NAME_SIZE];
};

struct moment {
    double t;
    size_t line;
};

/* Start from zeros. The samples go to the recording's bytes. */
struct matrix {
    struct ARRAY_OF(struct signal) signals; /* one for each sweep */
    struct ARRAY_OF(struct moment) moments; /* one for each row */
    enum decimal decimal;

    /* The lengths of the cells that end the rows: the last, the one above it, and the least. */
    size_t last_length, length_above, least_length_above;
};

/* The texts are cut to whole characters if they are too long. */
void dexpeak_matrix_add_sweep(struct matrix *matrix, const char *name, const char *unit);

/* A row is its time, and then each sweep's cell. One that is empty, NaN or NA is missing. */
void dexpeak_matrix_add_row(struct matrix *matrix, double t, size_t line);
bool dexpeak_matrix_add_cell(dexpeak_recording *recording, struct matrix *matrix, const char *cell,
                             const char *title, size_t line, struct refusal *why);

/* Call this for each row, with its last cell. */
void dexpeak_matrix_end_row(struct matrix *matrix, const char *last_cell);
/* A file that ends within a line may have lost digits of its last number. If the format always ends
 * its lines, any sign of that refuses it. */
bool dexpeak_matrix_check_end(const struct matrix *matrix, const dexpeak_source *source,
                              bool always_ends_lines, struct refusal *why);

/* Checks that the times are evenly spaced, and makes the channels. */
bool dexpeak_matrix_finish(dexpeak_recording *recording, const struct matrix *matrix,
                           struct refusal *why);
void dexpeak_matrix_free(struct matrix *matrix);

#endif
