/* A recording in a plain .npy array: one sweep, or a row for each. */
#include "read/recording/recording.h"

#include <math.h>
#include <string.h>

/* Rows shorter than this are more likely to be moments in time than sweeps. */
enum { LEAST_ROW = 11 };

static bool check_array(const struct npy_array *array, const dexpeak_recording *recording,
                        const dexpeak_source *source, struct refusal *why)
{
    if (array->is_structured || !strchr("fiu", recording->type.kind))
        return REFUSE(why, 0, "this array does not hold plain numbers");
    if (array->rows == 0)
        return REFUSE(why, 0, "this array is empty");
    if (array->columns > 1 && array->columns < LEAST_ROW)
        return REFUSE(why, 0,
                      "each row of an array is a sweep, but these have only %zu samples; save it "
                      "transposed, or name its columns, as in %s",
                      array->columns, OPTION_OF(source, "columns", "t,a,b"));

    if (isnan(recording->dt))
        return REFUSE(why, 0, "an array has no times; give dt, from one sample to the next");
    if (!(recording->dt > 0 && recording->dt < INFINITY))
        return REFUSE(why, 0, "dt is %.15g, but must be positive and finite", recording->dt);

    if (array->columns > 1 && array->rows > array->columns)
        dexpeak_source_note(source,
                            "%s is read as %.0f sweeps of %zu samples; if its columns are the "
                            "sweeps, save it transposed",
                            source->name, (double)array->rows, array->columns);
    return true;
}

static bool place_sweeps(dexpeak_recording *recording, const struct npy_array *array,
                         dexpeak_source *source, struct refusal *why)
{
    uint64_t offset, size = recording->type.size;
    if (!dexpeak_recording_take_bytes(&offset, recording, source, why) ||
        !dexpeak_recording_holds(recording, offset, array->rows, array->row_size, "its samples",
                                 why))
        return false;

    bool is_single = array->columns == 1;
    size_t sweeps = is_single ? 1 : (size_t)array->rows;
    recording->stride = array->by_columns ? sweeps * size : size;
    for (size_t k = 0; k < sweeps; k++) {
        struct recorded_sweep sweep = {offset + k * (array->by_columns ? size : array->row_size),
                                       is_single ? (size_t)array->rows : array->columns};
        ARRAY_PUSH(recording->sweeps, sweep);
    }

    struct recorded_channel channel = {.gain = 1, .sweep_count = sweeps};
    ARRAY_PUSH(recording->channels, channel);
    return true;
}

bool dexpeak_sweep_array_open(dexpeak_recording *recording, dexpeak_source *source,
                              struct refusal *why)
{
    struct npy_array array = {0};
    bool opened = dexpeak_npy_open(&array, source, why);
    if (opened)
        recording->type = array.types.items[0];

    opened = opened && check_array(&array, recording, source, why) &&
             place_sweeps(recording, &array, source, why);
    dexpeak_npy_close(&array);
    return opened;
}
