/* Runs each check on a mechanism, and looks for variables that are used before they are set. */
#include "audit/mechanism/inspect.h"

static void locate(struct location *location, expr node, const void *context)
{
    const struct inspector *in = context;
    const struct site *sites = in->run->sites.items;
    for (size_t k = 0; k < in->run->sites.count; k++)
        if (sites[k].x == node && sites[k].statement) {
            *location = location_at(in, sites[k].statement->at);
            return;
        }
}

static bool name_unknown(struct text *out, expr leaf, const void *context)
{
    const struct run *run = ((const struct inspector *)context)->run;
    int tag = run->tree->nodes[leaf].tag, beyond = tag - run->mechanism->cell_count;
    if (beyond >= 0) {
        const struct obstacle *obstacle = run->obstacles.items + beyond;
        dexpeak_text_fill(out, obstacle->what, obstacle->name);
        dexpeak_text_add(out, " on line %d", outer_line(run->mechanism, obstacle->at));
        return false;
    }

    char name[MAX_MOD_NAME + 16];
    dexpeak_mod_cell_name(name, sizeof name, run, tag);
    dexpeak_text_add(out, "%s", name);
    return true;
}

/* hoc or an event may set what the mechanism leaves alone. And one that SOLVE sets is only missing
 * from the current at the very start. */
static bool is_excused(const struct run *run, const struct early_read *read)
{
    const struct mod_variable *variable = run->owners[read->cell];
    if (variable->storage == LOCAL)
        return false;

    bool is_set_later = run->cells[read->cell].is_set != ZERO;
    if (variable->follows_events || (is_set_later && read->in_current))
        return true;
    return !is_set_later && (variable->is_assigned || variable->is_visible);
}

static void report_early_read(struct inspector *in, const struct early_read *read, double v)
{
    const struct cell *cell = &in->run->cells[read->cell];
    bool is_local = in->run->owners[read->cell]->storage == LOCAL;
    char name[MAX_MOD_NAME + 16];
    dexpeak_mod_cell_name(name, sizeof name, in->run, read->cell);

    struct text message = {0};
    dexpeak_text_add(&message, "%s is used before it is set", name);
    if (!isnan(v))
        dexpeak_audit_say_place(&message, &in->auditor, v);
    if (cell->by && isnan(v))
        dexpeak_text_add(&message, " on line %d", cell->by->at.line);
    dexpeak_text_add(&message, ", so it holds %s",
                     is_local ? "whatever was in memory" : "0, or what an earlier call has left");

    struct subject subject = {.name = name, .location = location_at(in, read->at)};
    dexpeak_finding finding = {
        .kind = DEXPEAK_UNSET, .v = v, .found = is_local ? NAN : 0, .expected = NAN};

    /* Any other variable starts at 0, which its author may count on. */
    struct finding *added = dexpeak_audit_add(&in->auditor, &subject, finding, &message);
    if (added && is_local)
        added->shown.severity = DEXPEAK_SEVERITY_ERROR;
}

static void check_early_reads(struct inspector *in)
{
    const struct run *run = in->run;
    bool *is_reported = calloc((size_t)run->mechanism->cell_count, sizeof *is_reported);
    in->auditor.audit->lacks_memory |= !is_reported;

    for (size_t k = 0; is_reported && k < run->early_reads.count; k++) {
        const struct early_read *read = run->early_reads.items + k;
        const struct mod_variable *variable = run->owners[read->cell];
        if (is_reported[variable->cell] || is_excused(run, read))
            continue;

        struct subject condition = {.name = variable->name, .x = read->when};
        double v = read->when == ONE ? NAN : dexpeak_audit_witness(&in->auditor, &condition);
        is_reported[variable->cell] = read->when == ONE || !isnan(v);
        if (is_reported[variable->cell])
            report_early_read(in, read, v);
    }
    free(is_reported);
}

static void write_patch(struct inspector *in)
{
    struct edit *edits = in->edits.items;
    size_t count = in->edits.count;
    if (count > 0)
        dexpeak_write_diff(&in->auditor.audit->patch, in->file, in->model->mechanism->files[0].text,
                           edits, count);

    for (size_t k = 0; k < count; k++)
        free(edits[k].text.bytes);
    free(edits);
}

static void check_all(struct inspector *in, const struct mod_curves *curves)
{
    dexpeak_mod_check_quantities(in, curves);
    dexpeak_mod_check_lookups(in);
    check_early_reads(in);
    dexpeak_mod_find_unlisted(in);
    dexpeak_mod_find_stale(in);
    dexpeak_mod_mend(in);
    dexpeak_mod_find_double_currents(in);
    dexpeak_mod_check_synapse(in);
    write_patch(in);
}

bool dexpeak_nmodl_audit(dexpeak_audit *audit, const dexpeak_equations *equations,
                         dexpeak_interval range, const dexpeak_source *source, struct refusal *why)
{
    struct tree tree;
    struct trial trial;
    struct mod_curves curves = {0};
    struct inspector in = {.file = source->name, .run = &trial.run};
    in.model = dexpeak_equations_model(&in.request, equations, &dexpeak_nmodl_importer);
    dexpeak_tree_init(&tree);

    struct run_settings settings = {.is_wary = true, .probes_tables = true};
    bool done = dexpeak_trial(&trial, &tree, in.model, &in.request, settings, why) &&
                dexpeak_mod_curves(&curves, in.run);
    if (done) {
        const struct mod_variable *variable = in.run->settings.variable;
        in.auditor = (struct auditor){.audit = audit,
                                      .tree = &tree,
                                      .symbol = in.run->symbol,
                                      .range = range,
                                      .variable = variable->name,
                                      .unit = dexpeak_mod_unit_of(in.model->mechanism, variable),
                                      .locate = locate,
                                      .name_unknown = name_unknown,
                                      .context = &in};
        in.is_newly_listed = calloc((size_t)in.run->mechanism->cell_count, sizeof(bool));
        if (in.is_newly_listed)
            check_all(&in, &curves);
        else
            audit->lacks_memory = true;
    }

    free(in.is_newly_listed);
    free(curves.items);
    dexpeak_trial_clear(&trial);
    dexpeak_tree_clear(&tree);
    return done;
}
