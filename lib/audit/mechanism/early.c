/* Finds tables that NEURON builds before INITIAL has set what they read.
 *
 * A thread-safe mechanism's tables are checked before INITIAL, and then before each step. So such a
 * table stays wrong unless a name in DEPEND has changed by then; and even so, INITIAL has used it.
 */
#include "audit/mechanism/inspect.h"
#include "expr/print.h"

struct early_table {
    struct inspector *in;
    struct run *run;
    const struct routine *routine;
    const struct calls *calls;
    struct text unready; /* the names */
    bool is_rebuilt, can_depend;
};

/* Whether the mechanism has given a cell another value by the time that it looks the table up. */
static bool is_set_later(const struct early_table *t, int cell)
{
    const struct mod_variable *variable = t->run->owners[cell];
    const struct cell *now = &t->calls->before[cell];
    return variable->storage != LOCAL && !now->table &&
           now->value != (variable->ion ? ZERO : t->run->starts[cell]);
}

static bool is_unready_cell(const struct early_table *t, int cell)
{
    return t->calls->is_read[cell] && is_set_later(t, cell) &&
           !t->run->tree->nodes[t->calls->before[cell].value].varies;
}

static bool starts_a_state(const struct early_table *t, int cell)
{
    struct run *run = t->run;
    expr looked_up = dexpeak_expr_substitute(run->tree, t->calls->after[cell].value, &run->symbol,
                                             &t->calls->argument, 1);
    for (int k = 0; k < run->mechanism->cell_count; k++)
        if (run->owners[k]->storage == STATE && run->initial[k].by &&
            dexpeak_expr_uses(run->tree, run->initial[k].value, OP_COUNT, looked_up))
            return true;
    return false;
}

static bool find_difference(dexpeak_finding *finding, const struct early_table *t, int cell)
{
    double v[PLACES];
    dexpeak_mod_places(v, t->in);
    for (int k = 0; k < PLACES && !t->run->tree->nodes[t->calls->first[cell].value].opaque; k++) {
        finding->v = v[k];
        finding->found = dexpeak_mod_looked_up(t->run, t->calls, t->calls->first[cell].value, v[k]);
        finding->expected =
            dexpeak_mod_looked_up(t->run, t->calls, t->calls->after[cell].value, v[k]);
        if (isfinite(finding->expected) &&
            !(fabs(finding->found - finding->expected) <= 1e-4 * fabs(finding->expected)))
            return true;
    }
    return false;
}

static bool check_cell(const struct early_table *t, int cell)
{
    struct auditor *auditor = &t->in->auditor;
    dexpeak_finding finding = {.kind = DEXPEAK_EARLY_TABLE};
    bool is_used_early = starts_a_state(t, cell);
    if ((t->is_rebuilt && !is_used_early) || !find_difference(&finding, t, cell))
        return false;

    char name[MAX_MOD_NAME + 16];
    struct text message = {0};
    dexpeak_mod_cell_name(name, sizeof name, t->run, cell);
    dexpeak_text_add(&message, "the table is built before INITIAL, without %s, so %s is %.5g",
                     t->unready.bytes, name, finding.found);
    dexpeak_audit_say_place(&message, auditor, finding.v);
    dexpeak_text_add(&message, "%s, where it should be %.5g",
                     t->is_rebuilt ? " in the first INITIAL" : "", finding.expected);

    struct subject subject = {.name = name, .location = location_at(t->in, t->routine->table->at)};
    struct finding *added = dexpeak_audit_add(auditor, &subject, finding, &message);
    double miss = fabs(finding.found - finding.expected) / fabs(finding.expected);
    if (added && (isnan(miss) || (!t->is_rebuilt && miss > auditor->audit->tolerance)))
        added->shown.severity = DEXPEAK_SEVERITY_ERROR;
    if (added)
        added->is_left = is_used_early || !t->can_depend;
    return true;
}

static bool check_variable(const struct early_table *t, const struct mod_variable *variable)
{
    bool is_faulty = false;
    for (int k = 0; k < cell_count(variable) && audit_spend(&t->in->auditor, 100); k++)
        is_faulty |= check_cell(t, variable->cell + k);
    return is_faulty;
}

void dexpeak_mod_find_early(bool *is_unready, struct inspector *in, struct run *run,
                            const struct routine *routine)
{
    struct early_table t = {in, run, routine, &run->calls[routine->index],
                            .can_depend = routine->table->at.file == 0};
    int count = run->mechanism->cell_count;
    if (!t.calls->first || !t.calls->after)
        return;

    for (const struct mod_expression *name = routine->table->depend; name; name = name->next)
        t.is_rebuilt |= is_set_later(&t, name->variable->cell);
    for (int cell = 0; cell < count; cell++)
        if (is_unready_cell(&t, cell)) {
            char name[MAX_MOD_NAME + 16];
            dexpeak_mod_cell_name(name, sizeof name, run, cell);
            dexpeak_text_add(&t.unready, "%s%s", t.unready.size ? ", " : "", name);
            t.can_depend &= !run->owners[cell]->length;
        }
    if (t.calls->unbuilt) {
        dexpeak_text_add(&t.unready, "%sthe table of %s, which comes later in the file",
                         t.unready.size ? ", " : "", t.calls->unbuilt->name);
        t.can_depend = false;
    }

    bool is_faulty = t.unready.bytes && routine->result && check_variable(&t, routine->result);
    for (const struct mod_expression *name = routine->table->names; name && t.unready.bytes;
         name = name->next)
        is_faulty |= check_variable(&t, name->variable);
    for (int cell = 0; cell < count && is_faulty && !t.is_rebuilt; cell++)
        is_unready[cell] = is_unready_cell(&t, cell);

    in->auditor.audit->lacks_memory |= t.unready.failed;
    free(t.unready.bytes);
}
