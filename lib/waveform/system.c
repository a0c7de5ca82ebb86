/* Turns a draft's expressions into rows of coefficients, from g back through all that it needs. */
#include "waveform/system.h"

#include "base/error.h"
#include "expr/print.h"

/* The state t^power exp(-rate t)/power!, after those of lower powers that drive it. -1 without
 * room.
 */
static int state_for(struct linear_system *system, expr rate, int power)
{
    struct tree *tree = &system->waveform->tree;
    int first = system->draft->state_count;
    for (int k = first; k < system->count; k++)
        if (system->terms[k].rate == rate && system->terms[k].power == power)
            return k;
    if (power >= MAX_STATES)
        return -1;

    int lower = power > 0 ? state_for(system, rate, power - 1) : 0;
    if (lower < 0 || system->count == first + MAX_STATES)
        return -1;

    int k = system->count++;
    system->terms[k] = (struct time_term){ONE, rate, power};
    system->is_needed[k] = true;
    system->stretches[0].entry[k].constant = power == 0 ? ONE : ZERO;
    for (int s = 0; s < system->draft->stretch_count; s++) {
        system->stretches[s].entry[k].of[k] = s > 0 ? ONE : ZERO;
        system->stretches[s].slope[k].of[k] = NEG(rate);
        if (power > 0)
            system->stretches[s].slope[k].of[lower] = ONE;
    }
    return k;
}

/* Moves the terms in time out of the row's constant, and into states. */
static dexpeak_status expand_constant(struct linear_row *row, struct linear_system *system,
                                      dexpeak_error *error)
{
    struct tree *tree = &system->waveform->tree;
    struct time_sum sum;
    dexpeak_status status = dexpeak_expand_in_time(&sum, tree, row->constant, system->time, error);
    if (status)
        return status;

    row->constant = ZERO;
    for (const struct time_term *term = sum.terms; term < sum.terms + sum.count; term++) {
        if (term->rate == ZERO && term->power == 0) {
            row->constant = term->coefficient;
            continue;
        }
        int k = state_for(system, term->rate, term->power);
        if (k < 0)
            return dexpeak_refuse_order(error);
        row->of[k] = term->coefficient;
        for (int factor = 2; factor <= term->power; factor++)
            row->of[k] = MUL(dexpeak_expr_integer(tree, factor), row->of[k]);
    }
    return DEXPEAK_OK;
}

/* Messages call x `before name after`. */
struct row_name {
    const char *before, *name, *after;
    int line;
};

static dexpeak_status expand_row(struct linear_row *row, struct linear_system *system, expr x,
                                 struct row_name called, dexpeak_error *error)
{
    struct tree *tree = &system->waveform->tree;
    int count = system->draft->state_count;
    expr found[MAX_DRAFT_STATES + 1];
    expr fault = dexpeak_expand_in_states(found, tree, x, system->symbols, count);
    const char *why = "is not linear in the states";
    for (int k = 0; k < count && fault == NO_EXPR; k++) {
        row->of[k] = found[k];
        system->is_needed[k] |= found[k] != ZERO;
        if (system->time != NO_EXPR && dexpeak_expr_uses(tree, found[k], OP_COUNT, system->time)) {
            fault = MUL(found[k], system->symbols[k]);
            why = "has a coefficient that changes with time";
        }
    }
    if (fault == NO_EXPR && NODE(x).opaque) {
        fault = x;
        why = "is random, or calls a function that is not known";
    }

    row->constant = found[count];
    dexpeak_status status =
        fault == NO_EXPR
            ? expand_constant(row, system, error)
            : FAIL(error, DEXPEAK_INVALID, "in %s%s%s, %s %s, so this is no waveform",
                   called.before, called.name, called.after, dexpeak_quote(tree, fault).text, why);
    if (status && error)
        error->line = (size_t)called.line;
    return status;
}

static expr adopted(const struct linear_system *system, expr x, expr otherwise)
{
    return x == NO_EXPR ? otherwise
                        : dexpeak_waveform_adopt(system->waveform, system->draft->tree, x);
}

/* At the event, the states are 0 and so is the time. */
static expr at_rest(const struct linear_system *system, expr x)
{
    struct tree *tree = &system->waveform->tree;
    const expr zeros[MAX_DRAFT_STATES] = {ZERO};
    x = dexpeak_expr_substitute(tree, x, system->symbols, zeros, system->draft->state_count);
    return dexpeak_expr_substitute(tree, x, &system->time, zeros, 1);
}

static dexpeak_status expand_state(struct linear_system *system, int k, dexpeak_error *error)
{
    const struct waveform_draft *draft = system->draft;
    const char *name = system->waveform->tree.nodes[system->symbols[k]].name;
    dexpeak_status status = DEXPEAK_OK;
    for (int s = 0; s < draft->stretch_count && !status; s++) {
        expr entry = adopted(system, draft->stretches[s].entry[k], system->symbols[k]);
        status = expand_row(&system->stretches[s].slope[k], system,
                            adopted(system, draft->stretches[s].slope[k], ZERO),
                            (struct row_name){"d", name, "/dt", draft->lines[k]}, error);
        if (!status)
            status = expand_row(
                &system->stretches[s].entry[k], system, s ? entry : at_rest(system, entry),
                (struct row_name){"the jump of ", name, "", draft->lines[k]}, error);
    }
    return status;
}

dexpeak_status dexpeak_system_expand(struct linear_system *system, dexpeak_error *error)
{
    const struct waveform_draft *draft = system->draft;
    system->count = draft->state_count;
    system->time = adopted(system, draft->time, NO_EXPR);
    for (int k = 0; k < draft->state_count; k++)
        system->symbols[k] = adopted(system, draft->states[k], NO_EXPR);

    dexpeak_status status = DEXPEAK_OK;
    for (int s = 0; s < draft->stretch_count && !status; s++)
        status = expand_row(&system->stretches[s].g, system,
                            adopted(system, draft->stretches[s].g, ZERO),
                            (struct row_name){"", draft->id, "", draft->line}, error);

    bool is_done[MAX_DRAFT_STATES] = {0};
    for (int k = 0; k < draft->state_count && !status; k++)
        if (system->is_needed[k] && !is_done[k]) {
            is_done[k] = true;
            status = expand_state(system, k, error);
            k = -1;
        }
    return status ? status : dexpeak_tree_check(&system->waveform->tree, error);
}
