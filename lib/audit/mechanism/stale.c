/* Finds tables that NEURON would not rebuild when something that they are computed from changes,
 * or differs between segments.
 *
 * A run in which every input is unknown shows what each tabulated value is computed from, and what
 * the names in DEPEND stand for. Two runs with numbers then show the change that is missed. */
#include "audit/mechanism/inspect.h"
#include "expr/constant.h"
#include "expr/print.h"

enum { MAX_EXPERIMENTS = 100, NAMES_PER_LINE = 6 };

/* The experiment with the temperature goes from a room to a body, near rest. */
#define ROOM_CELSIUS 23.0
#define BODY_CELSIUS 37.0
#define STALE_VOLTAGE (-60.0)

struct detective {
    struct inspector *in;
    struct run *run; /* the one with unknown inputs */
    const struct routine *routine;
    bool *reads, *sources, *is_missing, *is_unready; /* by cell */
    int experiments;
};

struct experiment {
    const struct mod_variable *input;
    double from, to, v, stale, fresh;
};

/* DEPEND cannot help with such an input, since only the first instance's value is looked at. */
static bool is_shared_wrongly(const struct detective *d, const struct mod_variable *input)
{
    return d->in->model->mechanism->is_thread_safe && dexpeak_mod_is_input(input) &&
           dexpeak_mod_is_per_instance(input);
}

/* Marks in d->sources the inputs behind a cell that the table reads, which DEPEND does not cover.
 * Returns whether there are any, or the cell varies during a simulation. */
static bool find_uncovered(struct detective *d, int cell)
{
    const struct calls *calls = &d->run->calls[d->routine->index];
    const struct tree *tree = d->run->tree;
    int count = d->run->mechanism->cell_count;
    expr before = calls->before[cell].value;

    /* What the routine assigns and also reads first is used before it is set: another finding. */
    memset(d->sources, 0, (size_t)count * sizeof *d->sources);
    if (calls->is_covered[cell] || calls->before[cell].table || d->is_unready[cell])
        return false;

    dexpeak_run_unknowns(d->sources, d->run, before);
    bool is_uncovered = dexpeak_expr_uses(tree, before, OP_SYMBOL, NO_EXPR);
    for (int k = 0; k < count; k++) {
        const struct mod_variable *source = d->run->owners[k];
        d->sources[k] &=
            !calls->is_covered[k] && source->storage != CONSTANT && !is_shared_wrongly(d, source);
        is_uncovered |= d->sources[k];
    }
    return is_uncovered;
}

/* What the table should hold at each of some voltages, with one input changed. */
static void tabulate(double *out, struct detective *d, int cell, struct given_value given,
                     const double *v)
{
    struct inspector *in = d->in;
    struct tree storage, *tree = &storage;
    struct trial trial;
    struct refusal ignored;
    struct run_settings settings = {.given = &given, .given_count = 1, .probes_tables = true};
    dexpeak_tree_init(tree);
    bool done = dexpeak_trial(&trial, tree, in->model, &in->request, settings, &ignored);

    const struct calls *calls = done ? &trial.run.calls[d->routine->index] : NULL;
    for (int k = 0; k < PLACES; k++)
        out[k] = calls && calls->after
                     ? dexpeak_mod_looked_up(&trial.run, calls, calls->after[cell].value, v[k])
                     : NAN;

    audit_spend(&in->auditor, tree->work);
    dexpeak_trial_clear(&trial);
    dexpeak_tree_clear(tree);
}

/* False if the change is shown to make no difference. */
static bool try_input(struct experiment *e, struct detective *d, int cell, int source)
{
    const struct inspector *in = d->in;
    dexpeak_interval range = in->auditor.range;
    double now = dexpeak_round_constant(in->run->tree, in->run->starts[source]);
    *e = (struct experiment){d->run->owners[source], now, now == 0 ? 1 : 1.25 * now, NAN, NAN, NAN};
    if (e->input == d->run->mechanism->celsius) {
        e->from = isnan(in->request.celsius) ? ROOM_CELSIUS : now;
        e->to = e->from == BODY_CELSIUS ? ROOM_CELSIUS : BODY_CELSIUS;
    }
    if (!isfinite(e->to) || ++d->experiments > MAX_EXPERIMENTS || !audit_spend(&d->in->auditor, 0))
        return true;

    double v[PLACES], stale[PLACES], fresh[PLACES];
    dexpeak_mod_places(v, in);
    v[0] = fmax(range.lo, fmin(STALE_VOLTAGE, range.hi));
    tabulate(stale, d, cell, (struct given_value){e->input, e->from}, v);
    tabulate(fresh, d, cell, (struct given_value){e->input, e->to}, v);

    bool is_known = false;
    for (int k = 0; k < PLACES; k++) {
        is_known |= !isnan(stale[k] - fresh[k]);
        if (fabs(stale[k] - fresh[k]) > 1e-4 * fabs(fresh[k])) {
            *e = (struct experiment){e->input, e->from, e->to, v[k], stale[k], fresh[k]};
            return true;
        }
    }
    return !is_known;
}

/* Looks for a change that the table misses in this cell: of the temperature, if that is one. */
static bool find_missed_change(struct experiment *e, struct detective *d, int cell)
{
    const struct mechanism *mechanism = d->run->mechanism;
    int count = mechanism->cell_count;
    bool is_stale = false;
    memset(d->reads, 0, (size_t)count * sizeof *d->reads);
    dexpeak_run_unknowns(d->reads, d->run, d->run->calls[d->routine->index].after[cell].value);

    for (int read = 0; read < count && audit_spend(&d->in->auditor, 0); read++) {
        if (!d->reads[read] || !find_uncovered(d, read))
            continue;

        d->is_missing[read] = true;
        audit_spend(&d->in->auditor, count);
        bool has_input = false;
        for (int source = 0; source < count; source++) {
            const struct mod_variable *input = d->run->owners[source];
            bool is_input = d->sources[source] && dexpeak_mod_is_input(input);
            has_input |= is_input;
            struct experiment tried;
            if (is_input && (!is_stale || input == mechanism->celsius) &&
                try_input(&tried, d, cell, source)) {
                *e = tried;
                is_stale = true;
            }
        }

        if (!has_input && !is_stale) {
            *e = (struct experiment){d->run->owners[read], NAN, NAN, NAN, NAN, NAN};
            is_stale = true;
        }
    }
    return is_stale;
}

/* A table that had to follow the voltage or a state would be rebuilt at every step. */
static bool can_depend_on(const struct detective *d, int cell)
{
    const struct mod_variable *v = d->run->owners[cell];
    expr value = d->in->run->calls[d->routine->index].before
                     ? d->in->run->calls[d->routine->index].before[cell].value
                     : ZERO;
    return !v->length && (dexpeak_mod_is_input(v) || !d->in->run->tree->nodes[value].varies);
}

/* Adds the missing names to DEPEND. Returns whether that was all of them. */
static bool mend(struct detective *d)
{
    const struct mod_table *table = d->routine->table;
    struct edit edit = {table->depend_end, table->depend_end, {0}};
    bool is_whole = table->at.file == 0;
    int added = 0;
    for (int cell = 0; cell < d->run->mechanism->cell_count && table->at.file == 0; cell++) {
        if (!d->is_missing[cell])
            continue;
        if (!can_depend_on(d, cell)) {
            is_whole = false;
            continue;
        }

        const char *joint = added % NAMES_PER_LINE == NAMES_PER_LINE - 1 ? ",\n\t\t" : ", ";
        dexpeak_text_add(&edit.text, "%s%s", added++ || table->depend ? joint : " DEPEND ",
                         d->run->owners[cell]->name);
    }

    if (added > 0)
        dexpeak_mod_add_edit(d->in, edit);
    return is_whole;
}

static void add_finding(struct detective *d, dexpeak_fault kind, const char *name,
                        const struct experiment *e, struct text *message, bool is_left)
{
    struct subject subject = {.name = name, .location = location_at(d->in, d->routine->table->at)};
    dexpeak_finding finding = {.kind = kind, .v = e->v, .found = e->stale, .expected = e->fresh};
    struct finding *added = dexpeak_audit_add(&d->in->auditor, &subject, finding, message);
    if (added)
        added->is_left = is_left;
}

struct stale_cell {
    int cell;
    struct experiment experiment;
};

static void report(struct detective *d, const struct stale_cell *stale, bool is_mended)
{
    const struct experiment *e = &stale->experiment;
    char name[MAX_MOD_NAME + 16];
    struct text message = {0};
    dexpeak_mod_cell_name(name, sizeof name, d->run, stale->cell);

    const struct mod_variable *last = NULL;
    for (int cell = 0; cell < d->run->mechanism->cell_count; cell++)
        if (d->is_missing[cell] && d->run->owners[cell] != last) {
            dexpeak_text_add(&message, "%s%s", last ? ", " : "DEPEND lacks ",
                             d->run->owners[cell]->name);
            last = d->run->owners[cell];
        }

    if (isnan(e->v)) {
        dexpeak_text_add(&message, ": the table keeps its %s when %s changes", name,
                         e->input->name);
    } else {
        dexpeak_text_add(&message, ": when %s goes from %.6g to %.6g, %s stays %.5g",
                         e->input->name, e->from, e->to, name, e->stale);
        dexpeak_audit_say_place(&message, &d->in->auditor, e->v);
        dexpeak_text_add(&message, ", where it should be %.5g", e->fresh);
    }

    add_finding(d, DEXPEAK_STALE_TABLE, name, e, &message, !is_mended);
}

static void report_shared(struct detective *d, int cell, const struct experiment *e)
{
    char name[MAX_MOD_NAME + 16];
    struct text message = {0};
    dexpeak_mod_cell_name(name, sizeof name, d->run, cell);
    dexpeak_text_add(
        &message,
        "one table serves all segments, but %s depends on %s, which may differ among them", name,
        e->input->name);
    if (!isnan(e->v)) {
        dexpeak_text_add(&message, ": where that is %.6g and not %.6g, %s is still %.5g", e->to,
                         e->from, name, e->stale);
        dexpeak_audit_say_place(&message, &d->in->auditor, e->v);
        dexpeak_text_add(&message, ", where it should be %.5g", e->fresh);
    }

    add_finding(d, DEXPEAK_SHARED_TABLE, name, e, &message, true);
}

static void check_sharing(struct detective *d, int cell)
{
    const struct calls *calls = &d->run->calls[d->routine->index];
    int count = d->run->mechanism->cell_count;
    memset(d->reads, 0, (size_t)count * sizeof *d->reads);
    memset(d->sources, 0, (size_t)count * sizeof *d->sources);
    dexpeak_run_unknowns(d->reads, d->run, calls->after[cell].value);
    for (int read = 0; read < count; read++)
        if (d->reads[read] && !calls->before[read].table)
            dexpeak_run_unknowns(d->sources, d->run, calls->before[read].value);

    struct experiment e;
    for (int source = 0; source < count; source++)
        if (d->sources[source] && is_shared_wrongly(d, d->run->owners[source]) &&
            try_input(&e, d, cell, source)) {
            report_shared(d, cell, &e);
            return;
        }
}

struct stale_cells ARRAY_OF(struct stale_cell);

static void collect(struct stale_cells *found, struct detective *d,
                    const struct mod_variable *variable)
{
    for (int cell = variable->cell; cell < variable->cell + cell_count(variable) &&
                                    audit_spend(&d->in->auditor, d->run->mechanism->cell_count);
         cell++) {
        struct stale_cell stale = {.cell = cell};
        if (find_missed_change(&stale.experiment, d, cell))
            ARRAY_PUSH(*found, stale);
        check_sharing(d, cell);
    }
}

/* DEPEND must also serve what the patch adds to the table. */
static bool cover_newly_listed(struct detective *d)
{
    const struct cell *after = d->run->calls[d->routine->index].after;
    bool is_needed = false;
    for (int cell = 0; cell < d->run->mechanism->cell_count; cell++) {
        struct experiment e;
        if (d->in->is_newly_listed[d->run->owners[cell]->cell] && after[cell].table == d->routine)
            is_needed |= find_missed_change(&e, d, cell);
    }
    return is_needed;
}

/* The numbers are a run that has built its tables first, or NULL. */
static void check_table(struct detective *d, struct run *numbers)
{
    struct stale_cells found = {0};
    int count = d->run->mechanism->cell_count;
    memset(d->is_missing, 0, (size_t)count * sizeof *d->is_missing);
    memset(d->is_unready, 0, (size_t)count * sizeof *d->is_unready);
    if (numbers)
        dexpeak_mod_find_early(d->is_unready, d->in, numbers, d->routine);
    if (d->routine->result)
        collect(&found, d, d->routine->result);
    for (const struct mod_expression *name = d->routine->table->names; name; name = name->next)
        collect(&found, d, name->variable);

    bool needs_edit = cover_newly_listed(d) || found.count > 0;
    for (int cell = 0; cell < count; cell++) {
        d->is_missing[cell] |= d->is_unready[cell];
        needs_edit |= d->is_unready[cell];
    }

    /* The temperature is what people change most, so its rows come first. */
    bool is_mended = needs_edit && mend(d);
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < found.count; k++) {
            const struct stale_cell *stale = found.items + k;
            if ((stale->experiment.input == d->run->mechanism->celsius) == (pass == 0))
                report(d, stale, is_mended);
        }

    d->in->auditor.audit->lacks_memory |= found.failed;
    free(found.items);
}

static bool has_table(const struct mechanism *mechanism)
{
    const struct routine *routine = mechanism->routines;
    while (routine && !routine->table)
        routine = routine->next;
    return routine != NULL;
}

void dexpeak_mod_find_stale(struct inspector *in)
{
    const struct mechanism *mechanism = in->model->mechanism;
    size_t count = (size_t)mechanism->cell_count;
    if (!has_table(mechanism))
        return;

    struct tree tree, number_tree;
    struct trial trial, numbers = {0};
    struct refusal ignored;
    struct run_settings settings = {.is_symbolic = true, .probes_tables = true};
    dexpeak_tree_init(&tree);
    dexpeak_tree_init(&number_tree);
    bool *marks = calloc(4 * count, sizeof *marks);
    bool ready = dexpeak_trial(&trial, &tree, in->model, &in->request, settings, &ignored) && marks;

    settings = (struct run_settings){.probes_tables = true, .builds_tables_first = true};
    if (ready && in->model->mechanism->is_thread_safe)
        ready = dexpeak_trial(&numbers, &number_tree, in->model, &in->request, settings, &ignored);

    for (const struct routine *routine = mechanism->routines; routine && ready;
         routine = routine->next) {
        struct detective d = {
            in, &trial.run, routine, marks, marks + count, marks + 2 * count, marks + 3 * count, 0};
        if (trial.run.calls[routine->index].after)
            check_table(&d, in->model->mechanism->is_thread_safe ? &numbers.run : NULL);
    }

    if (!ready || tree.status || number_tree.status || !audit_spend(&in->auditor, 0))
        dexpeak_audit_undecided(&in->auditor, &(struct subject){.name = "DEPEND"});
    free(marks);
    dexpeak_trial_clear(&trial);
    dexpeak_trial_clear(&numbers);
    dexpeak_tree_clear(&tree);
    dexpeak_tree_clear(&number_tree);
}
