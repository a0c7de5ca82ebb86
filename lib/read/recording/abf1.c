/* The header of ABF 1: one record, with arrays that are indexed by the digitiser's inputs. */
#include "read/recording/abf.h"

/* Version 1.6 lengthened the header. In older files the samples lie where its new fields do. */
enum { SHORT_HEADER = 2048, LONG_HEADER = 6144 };

/* Offsets in bytes. */
enum {
    VERSION = 4,
    MODE = 8,
    SAMPLES = 10,
    SAMPLES_IGNORED = 14,
    EPISODES = 16,
    MICROSOFT_FLOATS = 38,
    DATA_BLOCK = 40,
    LIST_BLOCK = 92,
    LIST_COUNT = 96,
    FORMAT = 100,
    CHANNEL_COUNT = 120,
    INTERVAL = 122,
    SECOND_INTERVAL = 126,
    SAMPLES_PER_EPISODE = 138,
    RANGE = 244,
    RESOLUTION = 252,
    OLD_TELEGRAPH_ON = 262,
    OLD_TELEGRAPH_INPUT = 264,
    OLD_TELEGRAPH_GAIN = 268,
    SAMPLING_ORDER = 410,
    NAMES = 442,
    UNITS = 602,
    PROGRAMMABLE_GAINS = 730,
    INSTRUMENT_GAINS = 922,
    INSTRUMENT_OFFSETS = 986,
    SIGNAL_GAINS = 1050,
    SIGNAL_OFFSETS = 1114,
    SIGNAL_TYPE = 1410,
    TELEGRAPHS_ON = 4512,
    TELEGRAPH_GAINS = 4576
};
enum { NAME_LENGTH = 10, UNIT_LENGTH = 8 };

/* The gain that the amplifier reported. A short header has room for that of one input. */
static double telegraph_gain(const char *bytes, bool is_long, int64_t input)
{
    if (is_long) {
        bool is_on = abf_integer(bytes + TELEGRAPHS_ON + 2 * input, 2) != 0;
        return is_on ? abf_float(bytes + TELEGRAPH_GAINS + 4 * input) : 1;
    }

    double gain = abf_float(bytes + OLD_TELEGRAPH_GAIN);
    bool is_on = abf_integer(bytes + OLD_TELEGRAPH_ON, 2) != 0 &&
                 abf_integer(bytes + OLD_TELEGRAPH_INPUT, 2) == input;
    return is_on && gain > 0 ? gain : 1;
}

static bool read_channel(struct abf_channel *out, const char *bytes, bool is_long, int64_t index,
                         struct refusal *why)
{
    int64_t input = abf_integer(bytes + SAMPLING_ORDER + 2 * index, 2);
    if (input < 0 || input >= ABF_CHANNELS)
        return REFUSE(why, 0, "the ABF header is damaged: channel %d is on input %d, not 0 to %d",
                      (int)index, (int)input, ABF_CHANNELS - 1);

    dexpeak_abf_text(out->name, bytes + NAMES + NAME_LENGTH * input, NAME_LENGTH);
    dexpeak_abf_text(out->unit, bytes + UNITS + UNIT_LENGTH * input, UNIT_LENGTH);

    const char *own = bytes + 4 * input;
    out->gains = (struct gains){.instrument = abf_float(own + INSTRUMENT_GAINS),
                                .telegraph = telegraph_gain(bytes, is_long, input),
                                .signal = abf_float(own + SIGNAL_GAINS),
                                .programmable = abf_float(own + PROGRAMMABLE_GAINS)};
    out->instrument_offset = abf_float(own + INSTRUMENT_OFFSETS);
    out->signal_offset = abf_float(own + SIGNAL_OFFSETS);
    return true;
}

static bool check_supported(const struct abf_header *header, const char *bytes, struct refusal *why)
{
    if (abf_integer(bytes + MICROSOFT_FLOATS, 2) != 0)
        return REFUSE(why, 0, "this ABF file has numbers in an obsolete form; save it anew");

    double second = abf_float(bytes + SECOND_INTERVAL);
    if (header->mode == ABF_EPISODIC && second > 0 && second != abf_float(bytes + INTERVAL))
        return REFUSE(why, 0, "this ABF file changes its rate within a sweep, but one is needed");
    if (header->offset < SHORT_HEADER)
        return REFUSE(why, 0, "the ABF header is damaged: it puts the samples within itself");
    return dexpeak_abf_check_channel_count(header->channel_count, why);
}

bool dexpeak_abf1_header(struct abf_header *out, const dexpeak_recording *recording,
                         struct refusal *why)
{
    char bytes[LONG_HEADER];
    if (!dexpeak_recording_fetch(bytes, recording, 0, SHORT_HEADER, "its header", why))
        return false;

    out->mode = abf_integer(bytes + MODE, 2);
    out->episodes = abf_integer(bytes + EPISODES, 4);
    out->samples = abf_integer(bytes + SAMPLES, 4);
    out->samples_per_episode = abf_integer(bytes + SAMPLES_PER_EPISODE, 4);
    out->format = abf_integer(bytes + FORMAT, 2);
    out->offset = abf_place(bytes + DATA_BLOCK);
    out->list_offset = abf_place(bytes + LIST_BLOCK);
    out->list_count = abf_integer(bytes + LIST_COUNT, 4);
    out->channel_count = abf_integer(bytes + CHANNEL_COUNT, 2);
    out->interval = abf_float(bytes + INTERVAL) * (double)out->channel_count;
    out->volts_per_count = abf_float(bytes + RANGE) / (double)abf_integer(bytes + RESOLUTION, 4);
    out->has_conditioner = abf_integer(bytes + SIGNAL_TYPE, 2) != 0;
    if (!check_supported(out, bytes, why))
        return false;

    bool is_long = abf_float(bytes + VERSION) > 1.595 && out->offset >= LONG_HEADER;
    if (is_long && !dexpeak_recording_fetch(bytes, recording, 0, LONG_HEADER, "its header", why))
        return false;

    uint64_t ignored = (uint16_t)abf_integer(bytes + SAMPLES_IGNORED, 2);
    out->offset += ignored * (out->format == 0 ? 2 : 4);
    for (int64_t k = 0; k < out->channel_count; k++)
        if (!read_channel(&out->channels[k], bytes, is_long, k, why))
            return false;
    return true;
}
