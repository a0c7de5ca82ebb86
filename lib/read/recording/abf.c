/* From an ABF header of either version to channels and sweeps. */
#include "read/recording/abf.h"

#include "base/spelling.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LIST_ENTRY = 8 };

/* The text is in Windows-1252, whose letters and signs from 0xa0 on are Unicode's. */
void dexpeak_abf_text(char out[NAME_SIZE], const char *bytes, size_t size)
{
    char text[NAME_SIZE];
    size_t length = 0;
    for (size_t k = 0; k < size && bytes[k] && length + 2 < NAME_SIZE; k++) {
        unsigned code = (unsigned char)bytes[k];
        if (code >= 0xa0) {
            text[length++] = (char)(0xc0 | code >> 6);
            text[length++] = (char)(0x80 | (code & 0x3f));
        } else if (code >= ' ' && code < 0x7f) {
            text[length++] = (char)code;
        }
    }
    text[length] = '\0';
    snprintf(out, NAME_SIZE, "%s", dexpeak_trim(text));
}

bool dexpeak_abf_check_channel_count(int64_t count, struct refusal *why)
{
    return (count >= 1 && count <= ABF_CHANNELS) ||
           REFUSE(why, 0, "the ABF header is damaged: it has %" PRId64 " channels, not 1 to %d",
                  count, ABF_CHANNELS);
}

/* The interval is stored as a float, so 30 kHz would be 30000.001 Hz. This gives the whole rate
 * that the float stands for, if there is one. */
static double dt_of(double microseconds)
{
    double rate = 1e6 / microseconds;
    return fabs(rate - round(rate)) <= 0x1p-23 * rate ? 1000 / round(rate) : microseconds / 1000;
}

static bool check_header(const struct abf_header *header, struct refusal *why)
{
    if (header->format != 0 && header->format != 1)
        return REFUSE(why, 0, "the ABF header is damaged: its samples are of the unknown type %d",
                      (int)header->format);
    if (header->mode < ABF_VARYING || header->mode > ABF_EPISODIC)
        return REFUSE(why, 0, "the ABF header is damaged: it has the unknown mode %d",
                      (int)header->mode);
    if (!(header->interval > 0 && header->interval < INFINITY))
        return REFUSE(why, 0, "the ABF header is damaged: it has a sample every %g microseconds",
                      header->interval);
    if (header->samples < header->channel_count)
        return REFUSE(why, 0, "this ABF file has no samples; it may be a protocol, or unfinished");
    return true;
}

static void add_sweep(dexpeak_recording *recording, const struct abf_header *header, int64_t first,
                      int64_t samples)
{
    struct recorded_sweep sweep = {header->offset + (uint64_t)first * recording->type.size,
                                   (size_t)(samples / header->channel_count)};
    ARRAY_PUSH(recording->sweeps, sweep);
}

static bool add_listed_sweeps(dexpeak_recording *recording, const struct abf_header *header,
                              struct refusal *why)
{
    int64_t first = 0;
    for (int64_t k = 0; k < header->list_count; k++) {
        char entry[LIST_ENTRY];
        if (!dexpeak_recording_fetch(entry, recording,
                                     header->list_offset + (uint64_t)k * LIST_ENTRY, sizeof entry,
                                     "its list of sweeps", why))
            return false;

        int64_t samples = abf_integer(entry + 4, 4);
        if (samples <= 0 || samples % header->channel_count || samples > header->samples - first)
            return REFUSE(why, 0,
                          "the ABF file is damaged: sweep %" PRId64 " has %" PRId64
                          " samples in %d channels, where %" PRId64 " are left",
                          k, samples, (int)header->channel_count, header->samples - first);
        add_sweep(recording, header, first, samples);
        first += samples;
    }
    return true;
}

static bool add_sweeps(dexpeak_recording *recording, const struct abf_header *header,
                       struct refusal *why)
{
    int64_t episodes = header->episodes, length = header->samples_per_episode;
    bool is_regular = header->mode != ABF_VARYING && episodes * length == header->samples;
    if (header->mode != ABF_GAP_FREE && !is_regular && header->list_count > 0)
        return add_listed_sweeps(recording, header, why);
    if (header->mode == ABF_GAP_FREE || episodes == 0 || episodes == 1) {
        add_sweep(recording, header, 0, header->samples);
        return true;
    }

    if (episodes < 0 || header->mode == ABF_VARYING ||
        header->samples % (episodes * header->channel_count))
        return REFUSE(why, 0,
                      "the ABF header is damaged: %" PRId64 " samples do not make %" PRId64
                      " sweeps of %d channels",
                      header->samples, episodes, (int)header->channel_count);

    length = header->samples / episodes;
    for (int64_t k = 0; k < episodes; k++)
        add_sweep(recording, header, k * length, length);
    return true;
}

static bool add_channels(dexpeak_recording *recording, const struct abf_header *header,
                         struct refusal *why)
{
    for (int k = 0; k < header->channel_count; k++) {
        const struct abf_channel *stored = &header->channels[k];
        struct recorded_channel channel = {.has_gains = true,
                                           .gains = stored->gains,
                                           .gain = 1,
                                           .sweep_count = recording->sweeps.count,
                                           .offset = (uint64_t)k * recording->type.size};
        memcpy(channel.name, stored->name, NAME_SIZE);
        memcpy(channel.unit, stored->unit, NAME_SIZE);

        struct gains *gains = &channel.gains;
        if (!header->has_conditioner)
            gains->signal = 1;

        /* Floats are in the channel's unit already. */
        if (header->format == 0) {
            channel.gain = header->volts_per_count / (gains->instrument * gains->signal *
                                                      gains->programmable * gains->telegraph);
            channel.shift =
                stored->instrument_offset - (header->has_conditioner ? stored->signal_offset : 0);
        }
        if (!isnormal(channel.gain) || !isfinite(channel.shift))
            return REFUSE(why, 0,
                          "the ABF header is damaged: channel %d has the gain %g and the offset %g",
                          k, channel.gain, channel.shift);
        ARRAY_PUSH(recording->channels, channel);
    }
    return true;
}

bool dexpeak_abf_open(dexpeak_recording *recording, dexpeak_source *source, struct refusal *why)
{
    bool is_second = source->text.bytes[source->next + 3] == '2';
    uint64_t offset;
    if (!dexpeak_recording_take_bytes(&offset, recording, source, why))
        return false;
    if (offset > 0 || source->is_wide)
        return REFUSE(why, 0, "this ABF file has been saved as text, which spoils it");

    struct abf_header header = {0};
    if (!(is_second ? dexpeak_abf2_header : dexpeak_abf1_header)(&header, recording, why) ||
        !check_header(&header, why))
        return false;

    recording->dt = dt_of(header.interval);
    recording->type = header.format == 0 ? (struct npy_type){.kind = 'i', .size = 2}
                                         : (struct npy_type){.kind = 'f', .size = 4};
    recording->stride = (uint64_t)header.channel_count * recording->type.size;
    return dexpeak_recording_holds(recording, header.offset, (uint64_t)header.samples,
                                   recording->type.size, "its samples", why) &&
           add_sweeps(recording, &header, why) && add_channels(recording, &header, why);
}
