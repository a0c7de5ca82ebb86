/* Audits a mechanism's curves and tables, and looks for variables that are used before they are
 * set. */
#include "audit/mechanism/inspect.h"

#include "expr/constant.h"
#include "rates/factors.h"

static void locate(struct location *location, expr node, const void *context)
{
    const struct inspector *in = context;
    const struct site *sites = ITEMS(struct site, in->run->sites);
    for (size_t k = 0; k < ITEM_COUNT(struct site, in->run->sites); k++)
        if (sites[k].x == node && sites[k].order) {
            *location = location_at(in, sites[k].order->at);
            return;
        }
}

/* Steady states come first, since a fault means most there. */
static void check_curves(struct inspector *in, const struct text *curves)
{
    const struct tree *tree = in->auditor.tree;
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < ITEM_COUNT(struct mod_curve, *curves); k++) {
            const struct mod_curve *curve = ITEMS(struct mod_curve, *curves) + k;
            struct subject subject = {curve->name, location_at(in, curve->at), curve->x,
                                      curve->role};
            if ((curve->role == ROLE_STEADY_STATE) == (pass == 0) && !NODE(curve->x).opaque &&
                (NODE(curve->x).varies || curve->role != ROLE_OTHER))
                dexpeak_audit_curve(&in->auditor, &subject);
        }
}

/* False unless the table has fixed ends, and is looked up at a line in the variable. */
static bool find_tabulation(struct tabulation *out, struct auditor *auditor,
                            const struct calls *calls)
{
    struct tree *tree = auditor->tree;
    if (!calls->after || calls->is_conditional || NODE(calls->from).varies ||
        NODE(calls->to).varies)
        return false;

    struct algebra algebra;
    fmpq_t root;
    dexpeak_algebra_init(&algebra, tree);
    fmpq_init(root);
    bool is_line = dexpeak_linear_root(root, &algebra, calls->argument, auditor->symbol);
    fmpq_clear(root);
    dexpeak_algebra_clear(&algebra);

    expr at_0 = dexpeak_expr_substitute(tree, calls->argument, &auditor->symbol, &(expr){ZERO}, 1);
    expr at_1 = dexpeak_expr_substitute(tree, calls->argument, &auditor->symbol, &(expr){ONE}, 1);
    out->shift = dexpeak_round_constant(tree, at_0);
    out->scale = dexpeak_round_constant(tree, SUB(at_1, at_0));
    out->range.lo = dexpeak_round_constant(tree, calls->from);
    out->range.hi = dexpeak_round_constant(tree, calls->to);
    return is_line && isnormal(out->scale) && isfinite(out->shift) && out->steps > 0 &&
           out->range.lo < out->range.hi && isfinite(out->range.hi - out->range.lo);
}

static void check_tabulated(struct inspector *in, const struct routine *routine,
                            const struct mod_variable *variable, struct tabulation table)
{
    const struct tree *tree = in->auditor.tree;
    for (int cell = variable->cell; cell < variable->cell + cell_count(variable); cell++) {
        char name[MAX_MOD_NAME + 16];
        expr x = in->run->calls[routine->index].after[cell].value;
        dexpeak_mod_cell_name(name, sizeof name, in->run, cell);
        struct subject subject = {name, location_at(in, routine->table->at), x, ROLE_OTHER};
        if (NODE(x).varies && !NODE(x).opaque)
            dexpeak_audit_table(&in->auditor, &subject, table);
    }
}

static void check_tables(struct inspector *in)
{
    for (const struct routine *routine = in->model->mechanism->routines; routine;
         routine = routine->next) {
        struct tabulation table = {.steps = routine->table ? routine->table->steps : 0};
        if (!routine->table ||
            !find_tabulation(&table, &in->auditor, &in->run->calls[routine->index]))
            continue;

        if (routine->result)
            check_tabulated(in, routine, routine->result, table);
        for (const struct phrase *name = routine->table->names; name; name = name->next)
            check_tabulated(in, routine, name->variable, table);
    }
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
    dexpeak_audit_add(&in->auditor, &subject, finding, &message);
}

static void check_early_reads(struct inspector *in)
{
    const struct run *run = in->run;
    bool *is_reported = calloc((size_t)run->mechanism->cell_count, sizeof *is_reported);
    in->auditor.audit->lacks_memory |= !is_reported;

    for (size_t k = 0; is_reported && k < ITEM_COUNT(struct early_read, run->early_reads); k++) {
        const struct early_read *read = ITEMS(struct early_read, run->early_reads) + k;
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

static void pass_note(struct text *note, void *source)
{
    if (note->bytes)
        dexpeak_source_note(source, "%s: %s", dexpeak_source_name(source), note->bytes);
    free(note->bytes);
}

static void write_patch(struct inspector *in)
{
    struct edit *edits = ITEMS(struct edit, in->edits);
    size_t count = ITEM_COUNT(struct edit, in->edits);
    if (count > 0)
        dexpeak_write_diff(&in->auditor.audit->patch, in->file, in->model->mechanism->files[0].text,
                           edits, count);

    for (size_t k = 0; k < count; k++)
        free(edits[k].text.bytes);
    free(edits);
}

bool dexpeak_nmodl_audit(dexpeak_audit *audit, const dexpeak_equations *equations,
                         dexpeak_interval range, const dexpeak_source *source, struct refusal *why)
{
    struct tree tree;
    struct trial trial;
    struct text curves = {0};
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
                                      .context = &in};
        audit->skipped_count =
            dexpeak_mod_note_set_aside(in.run, &curves, false, pass_note, (void *)source);

        check_curves(&in, &curves);
        check_tables(&in);
        check_early_reads(&in);
        dexpeak_mod_find_stale(&in);
        dexpeak_mod_mend(&in);
        write_patch(&in);
    }

    free(curves.bytes);
    dexpeak_trial_clear(&trial);
    dexpeak_tree_clear(&tree);
    return done;
}
