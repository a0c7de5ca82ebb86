/* The header of ABF 2: a map of sections, each a list of records. */
#include "read/recording/abf.h"

#include <stdlib.h>
#include <string.h>

/* Offsets in bytes: in the first block, in the protocol, and in a channel's record. */
enum {
    EPISODES = 12,
    FORMAT = 30,
    PROTOCOL_SECTION = 76,
    CHANNEL_SECTION = 92,
    STRING_SECTION = 220,
    DATA_SECTION = 236,
    LIST_SECTION = 316
};
enum {
    MODE = 0,
    INTERVAL = 2,
    COMPRESSED = 6,
    SAMPLES_PER_EPISODE = 22,
    RANGE = 110,
    RESOLUTION = 118,
    SIGNAL_TYPE = 138,
    PROTOCOL_SIZE = 140
};
enum {
    TELEGRAPH_ON = 2,
    TELEGRAPH_GAIN = 6,
    PROGRAMMABLE_GAIN = 28,
    INSTRUMENT_GAIN = 40,
    INSTRUMENT_OFFSET = 44,
    SIGNAL_GAIN = 48,
    SIGNAL_OFFSET = 52,
    NAME_INDEX = 74,
    UNIT_INDEX = 78,
    CHANNEL_SIZE = 82
};

/* The strings follow a header of their own. Each ends in a zero, and the first has the index 1. */
enum { STRINGS_HEADER = 44, MAX_STRINGS = 1 << 20 };

struct section {
    uint64_t offset;
    int64_t record_size, count;
};

struct strings {
    char *bytes;
    size_t size;
};

static struct section section_at(const char *bytes)
{
    return (struct section){abf_place(bytes), abf_integer(bytes + 4, 4), abf_integer(bytes + 8, 4)};
}

static bool read_protocol(struct abf_header *out, const dexpeak_recording *recording,
                          struct section section, struct refusal *why)
{
    char bytes[PROTOCOL_SIZE];
    if (section.offset == 0 || section.record_size < PROTOCOL_SIZE)
        return REFUSE(why, 0, "the ABF header is damaged: it has no protocol");
    if (!dexpeak_recording_fetch(bytes, recording, section.offset, sizeof bytes, "its protocol",
                                 why))
        return false;

    out->mode = abf_integer(bytes + MODE, 2);
    out->interval = abf_float(bytes + INTERVAL);
    out->samples_per_episode = abf_integer(bytes + SAMPLES_PER_EPISODE, 4);
    out->volts_per_count = abf_float(bytes + RANGE) / (double)abf_integer(bytes + RESOLUTION, 4);
    out->has_conditioner = abf_integer(bytes + SIGNAL_TYPE, 2) != 0;
    return !bytes[COMPRESSED] ||
           REFUSE(why, 0, "this ABF file is compressed; save it anew without compression");
}

static void find_string(char out[NAME_SIZE], const struct strings *strings, int64_t index)
{
    size_t place = STRINGS_HEADER;
    for (int64_t k = 1; k < index && place < strings->size; k++)
        place += strnlen(strings->bytes + place, strings->size - place) + 1;
    if (index > 0 && place < strings->size)
        dexpeak_abf_text(out, strings->bytes + place, strings->size - place);
}

static bool read_channels(struct abf_header *out, const dexpeak_recording *recording,
                          struct section section, const struct strings *strings,
                          struct refusal *why)
{
    out->channel_count = section.count;
    if (!dexpeak_abf_check_channel_count(section.count, why))
        return false;
    if (section.record_size < CHANNEL_SIZE)
        return REFUSE(why, 0, "the ABF header is damaged: its channels' records are too short");

    for (int64_t k = 0; k < section.count; k++) {
        char bytes[CHANNEL_SIZE];
        uint64_t offset = section.offset + (uint64_t)(k * section.record_size);
        if (!dexpeak_recording_fetch(bytes, recording, offset, sizeof bytes, "its channels", why))
            return false;

        struct abf_channel *channel = &out->channels[k];
        find_string(channel->name, strings, abf_integer(bytes + NAME_INDEX, 4));
        find_string(channel->unit, strings, abf_integer(bytes + UNIT_INDEX, 4));
        bool is_telegraphed = abf_integer(bytes + TELEGRAPH_ON, 2) != 0;
        channel->gains =
            (struct gains){.instrument = abf_float(bytes + INSTRUMENT_GAIN),
                           .telegraph = is_telegraphed ? abf_float(bytes + TELEGRAPH_GAIN) : 1,
                           .signal = abf_float(bytes + SIGNAL_GAIN),
                           .programmable = abf_float(bytes + PROGRAMMABLE_GAIN)};
        channel->instrument_offset = abf_float(bytes + INSTRUMENT_OFFSET);
        channel->signal_offset = abf_float(bytes + SIGNAL_OFFSET);
    }
    return true;
}

/* This section's record size is that of all its strings together. */
static bool read_strings(struct strings *out, const dexpeak_recording *recording,
                         struct section section, struct refusal *why)
{
    if (section.record_size < STRINGS_HEADER || section.record_size > MAX_STRINGS)
        return REFUSE(why, 0, "the ABF header is damaged: it has no names and units");

    out->size = (size_t)section.record_size;
    out->bytes = malloc(out->size);
    if (!out->bytes)
        return REFUSE_NO_MEMORY(why);
    return dexpeak_recording_fetch(out->bytes, recording, section.offset, out->size,
                                   "its names and units", why);
}

bool dexpeak_abf2_header(struct abf_header *out, const dexpeak_recording *recording,
                         struct refusal *why)
{
    char bytes[ABF_BLOCK];
    if (!dexpeak_recording_fetch(bytes, recording, 0, sizeof bytes, "its header", why))
        return false;

    struct section data = section_at(bytes + DATA_SECTION), list = section_at(bytes + LIST_SECTION);
    out->episodes = abf_integer(bytes + EPISODES, 4);
    out->format = abf_integer(bytes + FORMAT, 2);
    out->offset = data.offset;
    out->samples = data.count;
    out->list_offset = list.offset;
    out->list_count = list.count;
    if (data.count > 0 && (data.offset == 0 || data.record_size != (out->format == 0 ? 2 : 4)))
        return REFUSE(why, 0, "the ABF header is damaged: its samples have no place or no size");

    struct strings strings = {0};
    bool done = read_protocol(out, recording, section_at(bytes + PROTOCOL_SECTION), why) &&
                read_strings(&strings, recording, section_at(bytes + STRING_SECTION), why) &&
                read_channels(out, recording, section_at(bytes + CHANNEL_SECTION), &strings, why);
    free(strings.bytes);
    return done;
}
