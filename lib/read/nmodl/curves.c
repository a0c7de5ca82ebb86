/* Lists what a run has computed, under the mechanism's own names. */
#include "read/nmodl/model.h"

void dexpeak_mod_cell_name(char *out, size_t size, const struct run *run, int cell)
{
    const struct mod_variable *variable = run->owners[cell];
    if (variable->length)
        snprintf(out, size, "%s[%d]", variable->name, cell - variable->cell);
    else
        snprintf(out, size, "%s", variable->name);
}

void dexpeak_mod_add_curve(struct mod_curves *curves, struct run *run, struct mod_curve curve)
{
    size_t count = curves->count;
    for (size_t k = 0; k < count; k++)
        if (strcmp(curves->items[k].name, curve.name) == 0)
            return;

    if (count == MAX_MOD_CURVES)
        dexpeak_run_fail(run, curve.at, DEXPEAK_TOO_LARGE,
                         "the mechanism computes more values than the limit of %d", MAX_MOD_CURVES);
    else
        RUN_RECORD(run, *curves, curve);
}

static bool is_computed(const struct run *run, int cell)
{
    const struct mod_variable *variable = run->owners[cell];
    bool is_history = variable->storage == STATE && run->tree->nodes[run->cells[cell].value].opaque;
    return run->cells[cell].by && variable->storage != LOCAL &&
           variable != run->mechanism->voltage && !is_history;
}

/* The length of the longest array whose elements can all be results. */
static int longest_listed(const struct run *run)
{
    for (int longest = MAX_MOD_CELLS; longest > 1; longest /= 2) {
        int count = 0;
        for (int k = 0; k < run->mechanism->cell_count; k++)
            count += is_computed(run, k) && run->owners[k]->length <= longest;
        if (count < MAX_MOD_CURVES)
            return longest;
    }
    return 1;
}

static void add_variables(struct mod_curves *curves, struct run *run)
{
    int longest = longest_listed(run);
    for (int k = 0; k < run->mechanism->cell_count && !run->failed; k++) {
        const struct mod_variable *variable = run->owners[k];
        const struct cell *cell = &run->cells[k];
        if (!is_computed(run, k))
            continue;

        struct mod_curve curve = {.x = cell->value, .unit = variable->unit, .at = cell->by->at};
        dexpeak_mod_cell_name(curve.name, sizeof curve.name, run, k);
        if (variable->length > longest) {
            curve.x = dexpeak_run_obstacle(run, variable->at,
                                           "more elements of @ than can be listed", variable->name);
            snprintf(curve.name, sizeof curve.name, "%s", variable->name);
            k = variable->cell + variable->length - 1;
        }
        dexpeak_mod_add_curve(curves, run, curve);
    }
}

static bool is_function_of_variable(const struct run *run, const struct routine *routine)
{
    const struct mod_variable *argument = routine->locals;
    if (routine->argument_count != 1)
        return false;
    if (run->calls[routine->index].got_variable)
        return true;

    return run->settings.variable == run->mechanism->voltage &&
           (dexpeak_mod_is_among(argument->name, " v V vm Vm ") ||
            dexpeak_mod_is_among(argument->unit, " mV millivolt "));
}

static bool has_breakpoint(const struct mechanism *mechanism)
{
    const struct routine *routine = mechanism->routines;
    while (routine && routine->kind != BREAKPOINT)
        routine = routine->next;
    return routine != NULL;
}

/* An audit leaves out a function that is never called, or only under an if, which may guard it. */
static void add_functions(struct mod_curves *curves, struct run *run)
{
    bool as_called = run->settings.is_wary && has_breakpoint(run->mechanism);
    for (const struct routine *routine = run->mechanism->routines; routine && !run->failed;
         routine = routine->next) {
        if (routine->kind != MOD_FUNCTION || !routine->result->is_assigned)
            continue;

        const struct calls *calls = &run->calls[routine->index];
        bool is_alone = is_function_of_variable(run, routine);
        struct mod_curve curve = {.unit = routine->result->unit, .at = routine->at};
        if (is_alone && !as_called)
            curve.x = dexpeak_run_function_alone(run, routine);
        else if (calls->different == 1 && (is_alone || calls->got_variable))
            curve.x = calls->result;
        else
            continue;

        snprintf(curve.name, sizeof curve.name, "%s", routine->name);
        dexpeak_mod_add_curve(curves, run, curve);
    }
}

bool dexpeak_mod_curves(struct mod_curves *curves, struct run *run)
{
    add_variables(curves, run);
    add_functions(curves, run);
    dexpeak_mod_find_gates(curves, run);
    return dexpeak_run_is_sound(run);
}

static bool unit_named(struct dimension *dimension, int *decades, const char *name)
{
    static const char *const spellings[][2] = {
        {"millivolt", "mV"}, {"mv", "mV"},    {"msec", "ms"}, {"millisecond", "ms"},
        {"sec", "s"},        {"mho", "S"},    {"umho", "uS"}, {"millimolar", "mM"},
        {"milliamp", "mA"},  {"micron", "um"}};
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++)
        if (strcmp(name, spellings[k][0]) == 0)
            name = spellings[k][1];

    *dimension = (struct dimension){0};
    *decades = 0;
    return strcmp(name, "1") == 0 || dexpeak_unit_named(dimension, decades, name, true);
}

/* As in NEURON, all that follows a / is below the line, and - multiplies. */
bool dexpeak_mod_unit_read(struct dimension *dimension, int *decades, const char *unit)
{
    *dimension = (struct dimension){0};
    *decades = 0;
    if (strcmp(unit, "milli/liter") == 0)
        unit = "mM";

    for (int power = 1; *unit;) {
        size_t length = strcspn(unit, "/-* ");
        if (length == 0) {
            power = *unit == '/' ? -1 : power;
            unit++;
            continue;
        }

        char name[32];
        struct dimension factor;
        int size;
        snprintf(name, sizeof name, "%.*s", (int)(length < 31 ? length : 31), unit);
        if (!unit_named(&factor, &size, name))
            return false;

        *dimension = dexpeak_dimension_times(*dimension, factor, power);
        *decades += power * size;
        unit += length;
    }
    return true;
}
