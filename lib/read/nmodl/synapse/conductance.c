/* Finds a synapse's conductances, by going back from its currents through their assignments. */
#include "read/nmodl/synapse/conductance.h"

enum { MAX_OPERANDS = 32 };

bool dexpeak_synapse_responds(const struct synapse *s, int cell)
{
    const struct tree *tree = s->run.tree;
    expr first = s->stretches->cells[cell].value;
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++) {
        expr x = p->cells[cell].value;
        if (x != first || NODE(x).opaque || dexpeak_synapse_has_state(s, x) ||
            (NODE(x).varies && HOLDS(x, s->time)))
            return true;
    }
    return false;
}

static bool changes_sign(struct synapse *s, expr x)
{
    double low = dexpeak_synapse_probe_at(s, x, 1, s->run.symbol, -300);
    double high = dexpeak_synapse_probe_at(s, x, 1, s->run.symbol, 300);
    return (low < 0 && high > 0) || (low > 0 && high < 0);
}

/* Whether it changes sign with the voltage, as a current does. The states leave rest one at a time,
 * since a sum of blocked and open conductances could change sign at arbitrary values of all. */
static bool has_drive(struct synapse *s, int cell)
{
    struct tree *tree = s->run.tree;
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++) {
        expr x = p->cells[cell].value, values[MAX_DRAFT_STATES];
        if (!dexpeak_synapse_has_state(s, x) && changes_sign(s, x))
            return true;

        for (int k = 0; k < s->state_count; k++) {
            memcpy(values, s->resting, sizeof values);
            values[k] = s->states[k];
            if (HOLDS(x, s->states[k]) &&
                changes_sign(s,
                             dexpeak_expr_substitute(tree, x, s->states, values, s->state_count)))
                return true;
        }
    }
    return false;
}

static bool is_named_conductance(const struct mod_variable *variable)
{
    return *variable->name == 'g' || *variable->name == 'G';
}

static bool is_in_siemens(const struct mod_variable *variable)
{
    return dexpeak_mod_is_among(variable->unit, " pS nS uS S mho umho micromho nmho pmho siemens "
                                                "microsiemens nanosiemens picosiemens ");
}

struct operands {
    int count, cells[MAX_OPERANDS];
};

/* The variables in an expression that respond. One element stands for an array. */
static void list_operands(struct operands *out, const struct synapse *s,
                          const struct mod_expression *x, int depth)
{
    for (; x && depth < MAX_MOD_NESTING; x = x->next) {
        int cell = x->kind == REFERENCE ? x->variable->cell : -1;
        for (int k = 1; cell >= 0 && k < x->variable->length && !dexpeak_synapse_responds(s, cell);
             k++)
            cell++;
        if (x->kind == CALL && x->routine && x->routine->result)
            cell = x->routine->result->cell;

        bool is_new = cell >= 0 && out->count < MAX_OPERANDS && dexpeak_synapse_responds(s, cell);
        for (int k = 0; k < out->count; k++)
            is_new &= out->cells[k] != cell;
        if (is_new)
            out->cells[out->count++] = cell;
        if (cell < 0) {
            list_operands(out, s, x->left, depth + 1);
            list_operands(out, s, x->right, depth + 1);
        }
    }
}

/* Returns whether anything under this current was marked. */
static bool search(bool *is_conductance, bool *is_seen, struct synapse *s, int current, int depth)
{
    const struct mod_statement *by = s->stretches->cells[current].by;
    const struct mod_variable *variable = s->run.owners[current];
    struct operands operands = {0};
    if (is_seen[current] || depth == MAX_MOD_NESTING)
        return true;
    is_seen[current] = true;
    if (by && by->kind == ASSIGN && dexpeak_synapse_state(s, current) < 0)
        list_operands(&operands, s, by->value, 0);

    bool is_driven = has_drive(s, current), is_covered = operands.count > 0;
    for (int k = 0; k < operands.count; k++) {
        int cell = operands.cells[k];
        const struct mod_variable *operand = s->run.owners[cell];
        bool is_hidden =
            operand->storage == LOCAL || operand->length || strcmp(operand->name, "t") == 0;
        if (has_drive(s, cell) || is_current(operand))
            is_covered &= search(is_conductance, is_seen, s, cell, depth + 1);
        else if (is_driven && !is_hidden &&
                 (operands.count == 1 || operand->storage != STATE ||
                  is_named_conductance(operand)))
            is_conductance[cell] = true;
        else
            is_covered = false;
    }

    if (!is_covered && variable->storage != LOCAL)
        is_conductance[current] = true;
    return is_covered || is_conductance[current];
}

void dexpeak_synapse_find_conductances(bool *is_conductance, struct synapse *s)
{
    const struct mechanism *mechanism = s->run.mechanism;
    bool *is_seen = calloc((size_t)mechanism->cell_count, sizeof *is_seen), has_any = false;
    if (!is_seen) {
        s->run.tree->status = DEXPEAK_NO_MEMORY;
        return;
    }

    for (const struct mod_variable *v = mechanism->variables; v; v = v->next) {
        if (v->length || v->storage == LOCAL || !dexpeak_synapse_responds(s, v->cell))
            continue;
        if (is_current(v))
            search(is_conductance, is_seen, s, v->cell, 0);

        /* Such as a sum that is only there to be recorded. */
        bool is_shown = strcmp(v->name, "g") == 0 ||
                        (v->storage != STATE && is_named_conductance(v) && is_in_siemens(v));
        is_conductance[v->cell] |= is_shown && !has_drive(s, v->cell);
    }

    for (int cell = 0; cell < mechanism->cell_count; cell++)
        has_any |= is_conductance[cell];
    for (int k = 0; k < s->state_count && !has_any && !mechanism->has_current; k++)
        is_conductance[s->state_cells[k]] = true;
    free(is_seen);
}
