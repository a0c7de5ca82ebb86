/* Recordings: Axon's ABF 1, ABF 2 and ATF, tables with a time column, and .npy arrays. A recording
 * has channels, each with sweeps of evenly spaced samples. All three are counted from 0. */
#ifndef DEXPEAK_RECORDING_H
#define DEXPEAK_RECORDING_H

#include <dexpeak/read.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It never changes, so threads may share it. */
typedef struct dexpeak_recording dexpeak_recording;

/* Reads the header of an ABF or .npy file and checks its size, or else the whole of the source,
 * which may then be freed. dt, in ms, is for a plain .npy array, whose rows are sweeps; it must be
 * NaN for anything else. renames and header are for tables, as in dexpeak_table_open. */
DEXPEAK_API dexpeak_status dexpeak_recording_open(dexpeak_recording **out, dexpeak_source *source,
                                                  double dt, const char *const *renames,
                                                  const char *header, dexpeak_error *error);
DEXPEAK_API void dexpeak_recording_free(dexpeak_recording *recording);

/* Sample k of every sweep is at start + k dt, in ms. */
DEXPEAK_API double dexpeak_recording_start(const dexpeak_recording *recording);
DEXPEAK_API double dexpeak_recording_dt(const dexpeak_recording *recording);

/* Counts are 0, and texts NULL, for a channel or a sweep that does not exist. A name or a unit that
 * the file does not give is "". */
DEXPEAK_API size_t dexpeak_recording_channels(const dexpeak_recording *recording);
DEXPEAK_API const char *dexpeak_recording_name(const dexpeak_recording *recording, size_t channel);
DEXPEAK_API const char *dexpeak_recording_unit(const dexpeak_recording *recording, size_t channel);
DEXPEAK_API size_t dexpeak_recording_sweeps(const dexpeak_recording *recording, size_t channel);
DEXPEAK_API size_t dexpeak_recording_samples(const dexpeak_recording *recording, size_t channel,
                                             size_t sweep);

/* A number in the channel's row of the group "recording", such as "rate" or "telegraph_gain". It is
 * NaN where it does not apply, as the gains do to ABF only. */
DEXPEAK_API double dexpeak_recording_value(const dexpeak_recording *recording, size_t channel,
                                           const char *column);

/* If the recording has other channels, a note says that this one is used. */
DEXPEAK_API void dexpeak_recording_note_channel(const dexpeak_recording *recording, size_t channel,
                                                dexpeak_note_handler *on_note, void *context);

/* Reads n samples from `first` on, in the channel's unit. Those that are missing, or past the end
 * of the sweep, are NaN. */
DEXPEAK_API dexpeak_status dexpeak_recording_read(double *out, const dexpeak_recording *recording,
                                                  size_t channel, size_t sweep, size_t first,
                                                  size_t n, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
