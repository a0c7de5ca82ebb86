/* What the readers of recordings share. Each describes where its samples lie among some bytes:
 * those of the file, or of a matrix that was read from text. */
#ifndef READ_RECORDING_RECORDING_H
#define READ_RECORDING_RECORDING_H

#include "base/array.h"
#include "read/base/names.h"
#include "read/base/npy.h"

#include <dexpeak/recording.h>

/* What an ABF file says of the way from the cell to the digitiser. A gain that is off is 1. */
struct gains {
    double instrument; /* in volts for each of the channel's unit */
    double telegraph, signal, programmable;
};

struct recorded_channel {
    char name[NAME_SIZE], unit[NAME_SIZE];
    bool has_gains;
    struct gains gains;
    double gain, shift; /* a sample is gain times the stored number, plus shift */
    size_t first_sweep, sweep_count;
    uint64_t offset; /* in bytes, from a sweep's own */
};

struct recorded_sweep {
    uint64_t offset; /* of the first sample, in bytes */
    size_t samples;
};

struct dexpeak_recording {
    double start, dt;
    struct ARRAY_OF(struct recorded_channel) channels;
    struct ARRAY_OF(struct recorded_sweep) sweeps;

    int file;          /* a descriptor of its own, or -1 */
    struct text bytes; /* without one */
    uint64_t size;

    struct npy_type type;
    uint64_t stride; /* from one sample of a sweep to the next, in bytes */
};

/* bytes.c. Takes over what is unread of the source, and gives the offset at which that starts. */
bool dexpeak_recording_take_bytes(uint64_t *offset, dexpeak_recording *recording,
                                  dexpeak_source *source, struct refusal *why);
/* Refuses a file that ends before count items of that size, from the offset on, do. */
bool dexpeak_recording_holds(const dexpeak_recording *recording, uint64_t offset, uint64_t count,
                             uint64_t size, const char *what, struct refusal *why);
bool dexpeak_recording_fetch(void *out, const dexpeak_recording *recording, uint64_t offset,
                             size_t size, const char *what, struct refusal *why);

/* The formats. A failure to add a channel or a sweep is left for the caller to see. */
bool dexpeak_abf_open(dexpeak_recording *recording, dexpeak_source *source, struct refusal *why);
bool dexpeak_atf_open(dexpeak_recording *recording, dexpeak_source *source, struct refusal *why);
bool dexpeak_sweep_array_open(dexpeak_recording *recording, dexpeak_source *source,
                              struct refusal *why);
bool dexpeak_sweep_table_open(dexpeak_recording *recording, dexpeak_source *source,
                              const char *const *renames, const char *header, struct refusal *why);

#endif
