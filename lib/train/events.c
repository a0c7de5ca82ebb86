/* Builds a list of events: checks each, finds the distinct kinetics, and sorts by onset. */
#include "train/events.h"

#include "base/error.h"
#include "synapse/conductance.h"
#include "train/train.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static dexpeak_status check_event(const dexpeak_event *event, dexpeak_error *error)
{
    static const char *const names[] = {"g", "tau_rise", "tau_decay", "onset"};
    dexpeak_synapse synapse = {event->g, event->tau_rise, event->tau_decay, event->onset};

    if (event->type != DEXPEAK_EXCITATORY && event->type != DEXPEAK_INHIBITORY)
        return FAIL(error, DEXPEAK_INVALID, "type is %d, but must be excitatory or inhibitory",
                    (int)event->type);
    if (isinf(event->e_rev))
        return FAIL(error, DEXPEAK_INVALID, "e_rev is %g, but must be finite", event->e_rev);
    if (!(event->mg >= 0 && event->mg < INFINITY))
        return FAIL(error, DEXPEAK_INVALID, "mg is %.15g, but must be finite and not negative",
                    event->mg);
    if (dexpeak_synapse_check_named(&synapse, names, error) ||
        dexpeak_duration_check("tau_rise", event->tau_rise, error) ||
        dexpeak_duration_check("tau_decay", event->tau_decay, error))
        return DEXPEAK_INVALID;
    return dexpeak_onset_check("onset", event->onset, error);
}

static dexpeak_status complete_block(dexpeak_mg_block *block, double mg, dexpeak_error *error)
{
    if (block->kd <= 0 || isinf(block->kd))
        return FAIL(error, DEXPEAK_INVALID, "mg_kd is %.15g, but must be finite and positive",
                    block->kd);
    if (isinf(block->slope))
        return FAIL(error, DEXPEAK_INVALID, "mg_slope is %g, but must be finite", block->slope);

    if (isnan(block->kd) || mg == 0)
        block->kd = USUAL_BLOCK.kd;
    if (isnan(block->slope) || mg == 0)
        block->slope = USUAL_BLOCK.slope;
    return DEXPEAK_OK;
}

/* NaN comes last, and equals itself. */
static int compare_numbers(double a, double b)
{
    if (isnan(a) || isnan(b))
        return (isnan(a) != 0) - (isnan(b) != 0);
    return (a > b) - (a < b);
}

static int compare_kinetics(const struct kinetics *a, const struct kinetics *b)
{
    int order = compare_numbers(a->tau_decay, b->tau_decay);
    order = order ? order : compare_numbers(a->tau_rise, b->tau_rise);
    order = order ? order : (int)a->type - (int)b->type;
    order = order ? order : compare_numbers(a->e_rev, b->e_rev);
    order = order ? order : compare_numbers(a->mg, b->mg);
    order = order ? order : compare_numbers(a->block.kd, b->block.kd);
    return order ? order : compare_numbers(a->block.slope, b->block.slope);
}

static bool make_room(dexpeak_events *events)
{
    if (events->count < events->capacity)
        return true;

    size_t capacity = 2 * events->capacity + 64;
    struct arrival *arrivals = realloc(events->arrivals, capacity * sizeof *arrivals);
    if (!arrivals)
        return false;

    events->arrivals = arrivals;
    events->capacity = capacity;
    return true;
}

dexpeak_status dexpeak_events_append(dexpeak_events *events, const dexpeak_event *event,
                                     dexpeak_mg_block block, dexpeak_error *error)
{
    if (check_event(event, error) || complete_block(&block, event->mg, error))
        return DEXPEAK_INVALID;

    struct kinetics own = {event->type,
                           fmin(event->tau_rise, event->tau_decay),
                           fmax(event->tau_rise, event->tau_decay),
                           event->e_rev,
                           event->mg,
                           block};
    int place = 0;
    while (place < events->kinetics_count && compare_kinetics(&own, &events->kinetics[place]) != 0)
        place++;

    if (place == DEXPEAK_MAX_KINETICS)
        return FAIL(error, DEXPEAK_TOO_LARGE,
                    "this event makes %d distinct kinetics (type, tau_rise, tau_decay, e_rev and "
                    "the block), but the limit is %d; round them to fewer values",
                    DEXPEAK_MAX_KINETICS + 1, DEXPEAK_MAX_KINETICS);
    if (!make_room(events))
        return FAIL_NO_MEMORY(error);

    if (place == events->kinetics_count)
        events->kinetics[events->kinetics_count++] = own;
    events->largest_g = fmax(events->largest_g, event->g);
    events->arrivals[events->count++] = (struct arrival){event->onset, event->g, place};
    return DEXPEAK_OK;
}

static void sort_kinetics(dexpeak_events *events)
{
    struct kinetics sorted[DEXPEAK_MAX_KINETICS];
    int rank[DEXPEAK_MAX_KINETICS] = {0};
    for (int k = 0; k < events->kinetics_count; k++) {
        for (int other = 0; other < events->kinetics_count; other++)
            rank[k] += compare_kinetics(&events->kinetics[other], &events->kinetics[k]) < 0;
        sorted[rank[k]] = events->kinetics[k];
    }

    memcpy(events->kinetics, sorted, events->kinetics_count * sizeof *sorted);
    for (size_t k = 0; k < events->count; k++)
        events->arrivals[k].kinetics = rank[events->arrivals[k].kinetics];
}

static int compare_arrivals(const void *left, const void *right)
{
    const struct arrival *a = left;
    const struct arrival *b = right;
    int order = compare_numbers(a->onset, b->onset);
    order = order ? order : a->kinetics - b->kinetics;
    return order ? order : compare_numbers(a->g, b->g);
}

dexpeak_status dexpeak_events_sort(dexpeak_events *events, dexpeak_error *error)
{
    if (events->count == 0)
        return FAIL(error, DEXPEAK_INVALID, "there are no events; expected at least one");

    sort_kinetics(events);
    qsort(events->arrivals, events->count, sizeof *events->arrivals, compare_arrivals);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_events_new_with_blocks(dexpeak_events **out, const dexpeak_event *list,
                                              const dexpeak_mg_block *blocks, size_t n,
                                              dexpeak_error *error)
{
    *out = NULL;
    dexpeak_events *events = calloc(1, sizeof *events);
    if (!events)
        return FAIL_NO_MEMORY(error);

    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < n && !status; k++)
        dexpeak_error_at_row(
            &status,
            dexpeak_events_append(events, &list[k], blocks ? blocks[k] : USUAL_BLOCK, error), k,
            error);
    if (!status)
        status = dexpeak_events_sort(events, error);

    if (status)
        dexpeak_events_free(events);
    else
        *out = events;
    return status;
}

dexpeak_status dexpeak_events_new(dexpeak_events **out, const dexpeak_event *list, size_t n,
                                  dexpeak_error *error)
{
    return dexpeak_events_new_with_blocks(out, list, NULL, n, error);
}

void dexpeak_events_free(dexpeak_events *events)
{
    if (events)
        free(events->arrivals);
    free(events);
}

size_t dexpeak_events_count(const dexpeak_events *events)
{
    return events->count;
}

bool dexpeak_events_get(dexpeak_event *out, const dexpeak_events *events, size_t index)
{
    if (index >= events->count)
        return false;

    const struct arrival *arrival = &events->arrivals[index];
    const struct kinetics *own = &events->kinetics[arrival->kinetics];
    *out = (dexpeak_event){own->type,      arrival->onset, arrival->g, own->tau_rise,
                           own->tau_decay, own->e_rev,     own->mg};
    return true;
}

size_t dexpeak_events_after(const dexpeak_events *events, double t)
{
    size_t lo = 0, hi = events->count;
    while (lo < hi) {
        size_t middle = lo + (hi - lo) / 2;
        if (events->arrivals[middle].onset > t)
            hi = middle;
        else
            lo = middle + 1;
    }
    return lo;
}

double dexpeak_excitation_after(const dexpeak_events *events, double t)
{
    for (size_t k = dexpeak_events_after(events, t); k < events->count; k++)
        if (events->kinetics[events->arrivals[k].kinetics].type == DEXPEAK_EXCITATORY)
            return events->arrivals[k].onset;
    return INFINITY;
}

bool dexpeak_events_get_block(dexpeak_mg_block *out, const dexpeak_events *events, size_t index)
{
    if (index < events->count)
        *out = events->kinetics[events->arrivals[index].kinetics].block;
    return index < events->count;
}
