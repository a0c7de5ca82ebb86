/* Makes equations of a mechanism: takes values for its names, and hands its curves to the rates. */
#include "base/error.h"
#include "numeric/elementary.h"
#include "rates/repair.h"
#include "read/nmodl/model.h"
#include "read/nmodl/nmodl.h"

static const char *own_name(const void *model, const char *name)
{
    const struct mod_variable *variable =
        dexpeak_mod_variable(((const struct mod_model *)model)->mechanism, name);
    return variable ? variable->name : NULL;
}

const char *dexpeak_mod_unit_of(const struct mechanism *mechanism,
                                const struct mod_variable *variable)
{
    if (variable == mechanism->voltage || variable->ion_part == ION_REVERSAL)
        return "mV";
    if (variable->ion_part == ION_INSIDE || variable->ion_part == ION_OUTSIDE)
        return "mM";
    if (variable == mechanism->celsius)
        return "degC";
    return strcmp(variable->name, "dt") == 0 ? "ms" : variable->unit;
}

/* A bare number is in the variable's own unit, as it would be in hoc. */
static dexpeak_status set_value(void *opaque, const char *name, const char *text,
                                dexpeak_error *error)
{
    struct mod_model *model = opaque;
    struct given_value given = {dexpeak_mod_variable(model->mechanism, name), NAN};
    const char *start = text + strspn(text, " +");
    const char *end = dexpeak_number_read(&given.value, start, start + strlen(start));
    if (!end || !isfinite(given.value))
        return FAIL(error, DEXPEAK_INVALID, "%.60s is given '%.60s', where a number was expected",
                    name, text);

    const char *typed = end + strspn(end, " *"),
               *own = dexpeak_mod_unit_of(model->mechanism, given.variable);
    struct dimension theirs, ours;
    int their_decades = 0, our_decades = 0;
    if (*typed && strcmp(typed, own) != 0 &&
        !(dexpeak_mod_unit_read(&theirs, &their_decades, typed) &&
          dexpeak_mod_unit_read(&ours, &our_decades, own) && dexpeak_dimension_fits(theirs, ours)))
        return FAIL(error, DEXPEAK_INVALID,
                    "%.60s is given in '%.60s', but the file has it in (%.60s); give a bare number "
                    "in that unit",
                    name, typed, *own ? own : "1");

    double scale = dexpeak_pow(10, abs(their_decades - our_decades));
    given.value = their_decades > our_decades ? given.value * scale : given.value / scale;
    if (!isfinite(given.value))
        return FAIL(error, DEXPEAK_INVALID, "%.60s is given '%.60s', which is too large", name,
                    text);
    return ARRAY_PUSH(model->given, given) ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}

bool dexpeak_trial(struct trial *trial, struct tree *tree, const struct mod_model *model,
                   const struct import_request *request, struct run_settings settings,
                   struct refusal *why)
{
    const struct mechanism *mechanism = model->mechanism;
    struct given_value celsius = {mechanism->celsius, request->celsius};
    *trial = (struct trial){0};
    for (size_t k = 0; k < model->given.count; k++)
        ARRAY_PUSH(trial->given, model->given.items[k]);
    if (!isnan(celsius.value))
        ARRAY_PUSH(trial->given, celsius);
    for (size_t k = 0; k < settings.given_count; k++)
        ARRAY_PUSH(trial->given, settings.given[k]);
    if (trial->given.failed)
        return REFUSE_NO_MEMORY(why);

    settings.given = trial->given.items;
    settings.given_count = trial->given.count;
    settings.variable =
        request->variable ? dexpeak_mod_variable(mechanism, request->variable) : mechanism->voltage;
    return dexpeak_run(&trial->run, tree, mechanism, settings, why);
}

void dexpeak_trial_clear(struct trial *trial)
{
    dexpeak_run_clear(&trial->run);
    free(trial->given.items);
}

/* Numbers stay in the file's units. Only where those are ours does a curve have a dimension. */
static bool describe(struct curve *curve, const char *name, const char *unit)
{
    int decades;
    if (dexpeak_mod_unit_read(&curve->dimension, &decades, unit) && decades == 0) {
        dexpeak_dimension_text(curve->unit, curve->dimension, false);
    } else {
        curve->dimension = (struct dimension){0};
        snprintf(curve->unit, sizeof curve->unit, "%s%s", *unit == '/' ? "1" : "", unit);
    }

    curve->name = strdup(name);
    return curve->name != NULL;
}

static bool hand_over_curves(dexpeak_rates *rates, const struct run *run,
                             const struct mod_curves *chosen)
{
    const struct mod_variable *variable = run->settings.variable;
    size_t count = chosen->count;
    rates->curves = calloc(count + 1, sizeof *rates->curves);
    rates->roots = calloc(count + 1, sizeof *rates->roots);
    bool ready =
        rates->curves && rates->roots && !chosen->failed &&
        describe(&rates->variable, variable->name, dexpeak_mod_unit_of(run->mechanism, variable));

    for (; ready && rates->count < count; rates->count++) {
        const struct mod_curve *from = chosen->items + rates->count;
        struct curve *curve = &rates->curves[rates->count];
        rates->roots[rates->count] = run->held_voltage == NO_EXPR
                                         ? from->x
                                         : with_held_voltage(run->tree, from->x, run->held_voltage);
        curve->role = from->role;
        curve->line = outer_line(run->mechanism, from->at);
        ready = describe(curve, from->name, from->unit);
    }
    return ready;
}

static bool refuse_opaque(struct run *run, const struct mod_curve *curve, const char *opening)
{
    struct text why = {0};
    int line = dexpeak_mod_explain(&why, run, curve->x).line;
    dexpeak_run_fail(run, line ? (struct place){.line = line} : curve->at, DEXPEAK_INVALID,
                     "%s%.100s needs %.300s", opening, curve->name, why.bytes ? why.bytes : "more");
    free(why.bytes);
    return false;
}

/* That a current needs states is no news, so any other lack is named first. */
static const struct mod_curve *most_telling(struct run *run, const struct mod_curve *all,
                                            size_t count)
{
    for (size_t k = 0; k < count; k++) {
        struct text ignored = {0};
        bool is_expected = dexpeak_mod_explain(&ignored, run, all[k].x).is_expected;
        free(ignored.bytes);
        if (!is_expected)
            return &all[k];
    }
    return all;
}

static bool choose_all(struct mod_curves *chosen, struct run *run, const struct mod_curves *curves)
{
    const struct mod_curve *all = curves->items;
    size_t count = curves->count;
    for (size_t k = 0; k < count; k++)
        if (!run->tree->nodes[all[k].x].opaque)
            ARRAY_PUSH(*chosen, all[k]);

    if (chosen->count == 0 && count > 0)
        return refuse_opaque(run, most_telling(run, all, count), "there is nothing to compute: ");
    return chosen->count > 0 || REFUSE(run->why, 0,
                                       "there is nothing to compute: the mechanism "
                                       "assigns no variable, and has no function of v");
}

static bool refuse_name(struct run *run, const struct mod_curves *curves, const char *name)
{
    struct text known = {0};
    const struct mod_curve *all = curves->items;
    for (size_t k = 0; k < curves->count; k++)
        if (!run->tree->nodes[all[k].x].opaque)
            dexpeak_offer_name(&known, all[k].name);

    bool done = REFUSE(run->why, 0, "the mechanism does not compute a curve '%.60s'%s", name,
                       known.bytes ? known.bytes : "");
    free(known.bytes);
    return done;
}

/* The name of an array stands for all its elements. */
static bool choose_named(struct mod_curves *chosen, struct run *run,
                         const struct mod_curves *curves, const char *name)
{
    size_t length = strlen(name), before = chosen->count;
    for (size_t k = 0; k < curves->count; k++) {
        const struct mod_curve *curve = curves->items + k;
        if (strncmp(curve->name, name, length) != 0 || !strchr("[", curve->name[length]))
            continue;
        if (run->tree->nodes[curve->x].opaque)
            return refuse_opaque(run, curve, "");

        for (size_t j = 0; j < chosen->count; j++)
            if (strcmp(chosen->items[j].name, curve->name) == 0)
                return REFUSE(run->why, 0, "%.100s is asked for twice", curve->name);
        ARRAY_PUSH(*chosen, *curve);
    }
    return chosen->count > before || refuse_name(run, curves, name);
}

static void add_note(struct text *note, void *rates)
{
    dexpeak_rates_add_note(rates, note);
}

static void note_run(dexpeak_rates *rates, const struct run *run)
{
    const struct curve *variable = &rates->variable;
    for (size_t k = 0; k < run->repairs.count; k++) {
        const struct repaired *repaired = run->repairs.items + k;
        const struct mod_statement *statement = repaired->statement;
        struct text note = {0};
        dexpeak_text_add(&note,
                         "line %d: %s is 0/0 at %s = %.15g%s%s, which is removable; rewritten with "
                         "exprel",
                         outer_line(run->mechanism, statement->at),
                         statement->kind == ASSIGN ? statement->target->variable->name : "a rate",
                         variable->name, repaired->at, *variable->unit ? " " : "", variable->unit);
        dexpeak_rates_add_note(rates, &note);
    }

    for (size_t k = 0; k < run->early_reads.count; k++) {
        const struct early_read *read = run->early_reads.items + k;
        const struct mod_variable *v = run->owners[read->cell];
        struct text note = {0};
        if (read->when == ONE && v->storage != LOCAL && run->cells[read->cell].is_set == ZERO)
            dexpeak_text_add(&note, "line %d: nothing sets %s, so it is 0, as in NEURON",
                             outer_line(run->mechanism, read->at), v->name);
        dexpeak_rates_add_note(rates, &note);
    }
}

static dexpeak_status build(dexpeak_rates *rates, const void *model,
                            const struct import_request *request, dexpeak_error *error)
{
    struct trial trial;
    struct run *run = &trial.run;
    struct refusal why = {0};
    struct mod_curves curves = {0}, chosen = {0};
    bool done = dexpeak_trial(&trial, &rates->tree, model, request,
                              (struct run_settings){.repair = request->repair}, &why) &&
                dexpeak_mod_curves(&curves, run);

    for (size_t k = 0; done && k < request->count; k++)
        done = choose_named(&chosen, run, &curves, request->names[k]);
    if (done && request->count == 0)
        done = choose_all(&chosen, run, &curves);
    done = done && (hand_over_curves(rates, run, &chosen) || REFUSE_NO_MEMORY(&why));

    if (done) {
        dexpeak_mod_note_set_aside(run, request->count ? &chosen : &curves, add_note, rates);
        dexpeak_mod_note_inputs(model, request, &chosen, add_note, rates);
        note_run(rates, run);
    }

    free(curves.items);
    free(chosen.items);
    dexpeak_trial_clear(&trial);
    return dexpeak_hand_over(done, &why, error);
}

static void free_model(void *opaque)
{
    struct mod_model *model = opaque;
    dexpeak_mod_free(model->mechanism);
    free(model->given.items);
    free(model);
}

const struct importer dexpeak_nmodl_importer = {own_name, set_value, build, free_model};

bool dexpeak_nmodl_equations(dexpeak_equations **out, const char *text, const char *path,
                             struct refusal *why)
{
    struct mod_model *model = calloc(1, sizeof *model);
    *out = NULL;
    if (!model)
        return REFUSE_NO_MEMORY(why);
    if (!dexpeak_mod_parse(&model->mechanism, text, path, why)) {
        free(model);
        return false;
    }

    *out = dexpeak_equations_import(&dexpeak_nmodl_importer, model);
    return *out || REFUSE_NO_MEMORY(why);
}
