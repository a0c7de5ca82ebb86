/* Axon's binary format. Its two versions say the same things in different places. */
#ifndef READ_RECORDING_ABF_H
#define READ_RECORDING_ABF_H

#include "read/recording/recording.h"

enum { ABF_BLOCK = 512, ABF_CHANNELS = 16 };
enum abf_mode { ABF_VARYING = 1, ABF_FIXED = 2, ABF_GAP_FREE = 3, ABF_SCOPE = 4, ABF_EPISODIC = 5 };

struct abf_channel {
    char name[NAME_SIZE], unit[NAME_SIZE];
    struct gains gains;
    double instrument_offset, signal_offset; /* in the unit */
};

/* The samples of all channels are interleaved, and counts of samples are of them all. */
struct abf_header {
    int64_t mode, episodes, samples, samples_per_episode;
    int64_t format;  /* 0 for 16-bit integers, 1 for floats */
    uint64_t offset; /* of the first sample */
    double interval; /* between one channel's samples, in microseconds */
    double volts_per_count;
    bool has_conditioner; /* without one, the signal gains and offsets are left over and unused */

    /* A list with each sweep's start and length, of 4 bytes each. */
    uint64_t list_offset;
    int64_t list_count;

    int64_t channel_count;
    struct abf_channel channels[ABF_CHANNELS];
};

/* Little-endian fields. */
static inline int64_t abf_integer(const char *bytes, size_t size)
{
    return (int64_t)dexpeak_npy_number(&(struct npy_type){.kind = 'i', .size = size}, bytes);
}

static inline double abf_float(const char *bytes)
{
    return dexpeak_npy_number(&(struct npy_type){.kind = 'f', .size = 4}, bytes);
}

/* From the number of a block, in 4 bytes. */
static inline uint64_t abf_place(const char *bytes)
{
    return ABF_BLOCK * (uint64_t)(uint32_t)abf_integer(bytes, 4);
}

/* Trimmed, and in UTF-8. The text ends after size bytes, or at a zero. */
void dexpeak_abf_text(char out[NAME_SIZE], const char *bytes, size_t size);
bool dexpeak_abf_check_channel_count(int64_t count, struct refusal *why);

bool dexpeak_abf1_header(struct abf_header *out, const dexpeak_recording *recording,
                         struct refusal *why);
bool dexpeak_abf2_header(struct abf_header *out, const dexpeak_recording *recording,
                         struct refusal *why);

#endif
