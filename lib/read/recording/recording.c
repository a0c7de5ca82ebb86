/* Opens a recording of any format, and reads samples from it. */
#include "read/recording/recording.h"

#include "base/error.h"
#include "base/length.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 1 << 14 };

static bool starts_with(const dexpeak_source *source, const char *magic)
{
    return strncmp(source->text.bytes + source->next, magic, strlen(magic)) == 0;
}

static bool is_atf(const dexpeak_source *source)
{
    const char *text = source->text.bytes + source->next;
    text += *text == '"';
    return strncmp(text, "ATF", 3) == 0 && text[3] && strchr(" \t,;\"", text[3]);
}

/* An array of records names its columns, as a table does. */
static bool is_plain_array(const dexpeak_source *source)
{
    enum { LONGEST_START = 12 };
    if (source->format != DEXPEAK_FORMAT_NPY)
        return false;
    if (source->text.size <= LONGEST_START)
        return true;

    const char *header = source->text.bytes + LONGEST_START;
    return header[strcspn(header, "[\n")] != '[';
}

static bool refuse_foreign(const dexpeak_source *source, struct refusal *why)
{
    static const struct {
        const char *magic, *format;
    } others[] = {{"\x89HDF", "HDF5, such as NWB"},
                  {"MATLAB", "MATLAB's"},
                  {"DAT1", "HEKA's"},
                  {"DAT2", "HEKA's"},
                  {"AxGr", "AxoGraph's"},
                  {"axgx", "AxoGraph's"},
                  {"CEDFILE", "CED's"},
                  {" FBA", "ABF from an old Macintosh"}};

    const char *format = "not a recording that dexpeak knows";
    for (size_t k = 0; k < LENGTH(others); k++)
        if (starts_with(source, others[k].magic))
            format = others[k].format;
    return REFUSE(why, 0,
                  "this file is %s; ABF, ATF, .npy and tables with a time column are read. In "
                  "Python, load it with Neo and give the signal to dexpeak.fit",
                  format);
}

static bool could_be_table(const dexpeak_source *source)
{
    if (source->format == DEXPEAK_FORMAT_TEXT)
        return strlen(source->text.bytes) == source->text.size;
    return source->format == DEXPEAK_FORMAT_NPY || source->format == DEXPEAK_FORMAT_JSON_TABLE;
}

static bool open_format(dexpeak_recording *recording, dexpeak_source *source,
                        const char *const *renames, const char *header, struct refusal *why)
{
    bool is_abf = starts_with(source, "ABF ") || starts_with(source, "ABF2");
    bool is_array = is_plain_array(source) && !header;
    bool is_table = !is_abf && !is_array && !is_atf(source);
    if (is_table && !could_be_table(source))
        return refuse_foreign(source, why);

    if (source->id)
        return REFUSE(why, 0, "a recording has no #%.60s; choose sweeps by their numbers",
                      source->id);
    if (!is_array && !isnan(recording->dt))
        return REFUSE(why, 0, "this recording has its own times, so dt does not apply");
    if (!is_table && (header || (renames && *renames)))
        return REFUSE(why, 0, "this recording is not a table, so its columns cannot be named");

    if (is_table)
        return dexpeak_sweep_table_open(recording, source, renames, header, why);
    if (is_array)
        return dexpeak_sweep_array_open(recording, source, why);
    return is_abf ? dexpeak_abf_open(recording, source, why)
                  : dexpeak_atf_open(recording, source, why);
}

dexpeak_status dexpeak_recording_open(dexpeak_recording **out, dexpeak_source *source, double dt,
                                      const char *const *renames, const char *header,
                                      dexpeak_error *error)
{
    dexpeak_recording *recording = calloc(1, sizeof *recording);
    *out = NULL;
    if (!recording)
        return FAIL_NO_MEMORY(error);
    recording->dt = dt;
    recording->file = -1;

    struct refusal why;
    bool opened = open_format(recording, source, renames, header, &why);
    if (opened && (recording->channels.failed || recording->sweeps.failed))
        opened = REFUSE_NO_MEMORY(&why);

    if (opened)
        *out = recording;
    else
        dexpeak_recording_free(recording);
    return dexpeak_hand_over(opened, &why, error);
}

void dexpeak_recording_free(dexpeak_recording *recording)
{
    if (!recording)
        return;
    if (recording->file >= 0)
        close(recording->file);
    free(recording->channels.items);
    free(recording->sweeps.items);
    free(recording->bytes.bytes);
    free(recording);
}

double dexpeak_recording_start(const dexpeak_recording *recording)
{
    return recording->start;
}

double dexpeak_recording_dt(const dexpeak_recording *recording)
{
    return recording->dt;
}

size_t dexpeak_recording_channels(const dexpeak_recording *recording)
{
    return recording->channels.count;
}

static const struct recorded_channel *channel_at(const dexpeak_recording *recording, size_t channel)
{
    const struct recorded_channel *channels = recording->channels.items;
    return channel < dexpeak_recording_channels(recording) ? &channels[channel] : NULL;
}

static const struct recorded_sweep *sweep_at(const dexpeak_recording *recording, size_t channel,
                                             size_t sweep)
{
    const struct recorded_sweep *sweeps = recording->sweeps.items;
    const struct recorded_channel *own = channel_at(recording, channel);
    return own && sweep < own->sweep_count ? &sweeps[own->first_sweep + sweep] : NULL;
}

const char *dexpeak_recording_name(const dexpeak_recording *recording, size_t channel)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    return own ? own->name : NULL;
}

const char *dexpeak_recording_unit(const dexpeak_recording *recording, size_t channel)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    return own ? own->unit : NULL;
}

size_t dexpeak_recording_sweeps(const dexpeak_recording *recording, size_t channel)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    return own ? own->sweep_count : 0;
}

size_t dexpeak_recording_samples(const dexpeak_recording *recording, size_t channel, size_t sweep)
{
    const struct recorded_sweep *own = sweep_at(recording, channel, sweep);
    return own ? own->samples : 0;
}

static double sweep_length(const dexpeak_recording *recording, size_t channel,
                           double (*pick)(double, double))
{
    double length = NAN;
    for (size_t sweep = 0; sweep < dexpeak_recording_sweeps(recording, channel); sweep++)
        length = pick(length, (double)dexpeak_recording_samples(recording, channel, sweep));
    return length;
}

double dexpeak_recording_value(const dexpeak_recording *recording, size_t channel,
                               const char *column)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    if (!own)
        return NAN;

    double longest = sweep_length(recording, channel, fmax);
    bool is_counted = own->has_gains && recording->type.kind == 'i';
    const struct {
        const char *column;
        bool applies;
        double value;
    } values[] = {{"channel", true, (double)channel},
                  {"rate", true, 1000 / recording->dt},
                  {"dt", true, recording->dt},
                  {"sweeps", true, (double)own->sweep_count},
                  {"samples", true, longest},
                  {"shortest", true, sweep_length(recording, channel, fmin)},
                  {"start", true, recording->start},
                  {"end", true, recording->start + (longest - 1) * recording->dt},
                  {"instrument_gain", own->has_gains, own->gains.instrument},
                  {"telegraph_gain", own->has_gains, own->gains.telegraph},
                  {"signal_gain", own->has_gains, own->gains.signal},
                  {"programmable_gain", own->has_gains, own->gains.programmable},
                  {"scale", is_counted, own->gain},
                  {"offset", is_counted, own->shift}};
    for (size_t k = 0; k < LENGTH(values); k++)
        if (values[k].applies && strcmp(column, values[k].column) == 0)
            return values[k].value;
    return NAN;
}

void dexpeak_recording_note_channel(const dexpeak_recording *recording, size_t channel,
                                    dexpeak_note_handler *on_note, void *context)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    size_t count = dexpeak_recording_channels(recording);
    if (!own || count < 2 || !on_note)
        return;

    char text[256];
    snprintf(text, sizeof text,
             "the recording has %zu channels, of which channel %zu (%s%s%s) is used", count,
             channel, own->name, *own->name ? ", " : "", *own->unit ? own->unit : "no unit");
    on_note(text, context);
}

static bool read_samples(double *out, const dexpeak_recording *recording,
                         const struct recorded_channel *channel, uint64_t offset, size_t n,
                         struct refusal *why)
{
    char block[BLOCK];
    size_t stride = (size_t)recording->stride, size = recording->type.size;
    size_t most = (BLOCK - size) / stride + 1;
    for (size_t done = 0; done < n; done += most) {
        size_t count = n - done < most ? n - done : most;
        if (!dexpeak_recording_fetch(block, recording, offset + (uint64_t)done * stride,
                                     (count - 1) * stride + size, "its samples", why))
            return false;

        for (size_t i = 0; i < count; i++) {
            double stored = dexpeak_npy_number(&recording->type, block + i * stride);
            out[done + i] = channel->gain * stored + channel->shift;
        }
    }
    return true;
}

dexpeak_status dexpeak_recording_read(double *out, const dexpeak_recording *recording,
                                      size_t channel, size_t sweep, size_t first, size_t n,
                                      dexpeak_error *error)
{
    const struct recorded_channel *own = channel_at(recording, channel);
    const struct recorded_sweep *part = sweep_at(recording, channel, sweep);
    if (!own)
        return FAIL(error, DEXPEAK_INVALID, "there is no channel %zu; the last is %zu", channel,
                    dexpeak_recording_channels(recording) - 1);
    if (!part)
        return FAIL(error, DEXPEAK_INVALID, "there is no sweep %zu; the last is %zu", sweep,
                    own->sweep_count - 1);

    size_t there = first < part->samples ? part->samples - first : 0;
    for (size_t i = there; i < n; i++)
        out[i] = NAN;

    struct refusal why;
    uint64_t offset = part->offset + own->offset + first * recording->stride;
    return dexpeak_hand_over(read_samples(out, recording, own, offset, there < n ? there : n, &why),
                             &why, error);
}
