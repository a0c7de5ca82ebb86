/* Compiles synaptic equations into states, their slopes and their values at rest. */
#include "expr/print.h"
#include "read/waveform/equations.h"
#include "waveform/expand.h"

static bool refuse_as_compiled(const struct compiler *c, struct refusal *why)
{
    why->error = c->error;
    why->status = c->status ? c->status : DEXPEAK_INVALID;
    return false;
}

static bool add_state(struct synaptic_model *model, struct entry *entry, struct refusal *why)
{
    struct compiler *c = &model->compiler;
    struct waveform_draft *draft = &model->draft;
    const struct statement *s = entry->statement;
    if (draft->state_count == MAX_DRAFT_STATES)
        return REFUSE_LIMIT(why, (size_t)s->at->line,
                            "there are more differential equations than the limit of %d",
                            MAX_DRAFT_STATES);

    char what[MAX_TOKEN + 8];
    snprintf(what, sizeof what, "d%s/dt", s->name);
    struct value wanted = {.dimension = entry->value.dimension, .type = FLOAT};
    wanted.dimension.power[TIME] -= 1;
    c->scope = entry;
    expr slope = dexpeak_expect(c, s->at, what, dexpeak_parse_body(c), wanted).x;

    int k = draft->state_count++;
    model->entries[k] = entry;
    draft->states[k] = entry->value.x;
    draft->lines[k] = s->at->line;
    draft->stretches->slope[k] = slope;
    return !c->status || refuse_as_compiled(c, why);
}

void dexpeak_mark_drivers(bool *is_marked, const struct synaptic_model *model, expr x)
{
    const struct waveform_draft *draft = &model->draft;
    for (int k = 0; k < draft->state_count; k++)
        if (!is_marked[k] && dexpeak_expr_uses(&model->tree, x, OP_COUNT, draft->states[k])) {
            is_marked[k] = true;
            dexpeak_mark_drivers(is_marked, model, draft->stretches->slope[k]);
        }
}

/* Whether the state would move with all of them at 0. An input that holds t starts at the event. */
static bool has_steady_input(struct synaptic_model *model, int k)
{
    const struct waveform_draft *draft = &model->draft;
    const expr zeros[MAX_DRAFT_STATES] = {ZERO};
    expr input = dexpeak_expr_substitute(&model->tree, draft->stretches->slope[k], draft->states,
                                         zeros, draft->state_count);
    return input != ZERO && !dexpeak_expr_uses(&model->tree, input, OP_COUNT, draft->time);
}

/* 0 if nothing that drives it has an input; where its slope is 0, if it stands alone. */
static expr rest_of(struct synaptic_model *model, const bool *has_input, int k)
{
    struct tree *tree = &model->tree;
    const struct waveform_draft *draft = &model->draft;
    bool drives[MAX_DRAFT_STATES] = {0}, is_alone = true, is_driven = false;
    dexpeak_mark_drivers(drives, model, draft->states[k]);
    for (int j = 0; j < draft->state_count; j++) {
        is_alone &= j == k || !drives[j];
        is_driven |= drives[j] && has_input[j];
    }
    if (!is_driven)
        return ZERO;

    expr line[2];
    expr slope = draft->stretches->slope[k];
    if (!is_alone || dexpeak_expand_in_states(line, tree, slope, &draft->states[k], 1) != NO_EXPR ||
        line[0] == ZERO)
        return NO_EXPR;
    return NEG(DIV(line[1], line[0]));
}

bool dexpeak_synaptic_model_init(struct synaptic_model *model, const dexpeak_equations *equations,
                                 const struct event_code *code, const char *wanted,
                                 struct refusal *why)
{
    struct compiler *c = &model->compiler;
    model->code = code;
    dexpeak_tree_init(&model->tree);
    dexpeak_draft_init(&model->draft, &model->tree, "");
    model->draft.time = dexpeak_expr_symbol(&model->tree, "t");
    *c = (struct compiler){
        .tree = &model->tree, .equations = equations, .variable_name = "", .keeps_constants = true};
    dexpeak_status status = dexpeak_compile(c);
    if (status) {
        c->status = status;
        return refuse_as_compiled(c, why);
    }

    for (struct entry *entry = c->entries; entry < c->entries + equations->count; entry++) {
        const char *name = entry->statement->name;
        bool is_held = dexpeak_is_voltage_name(name) && !(wanted && strcmp(wanted, name) == 0);
        if (entry->statement->kind == DIFFERENTIAL && !is_held && !add_state(model, entry, why))
            return false;
    }

    model->tree.tidy = true;
    bool has_input[MAX_DRAFT_STATES] = {0};
    for (int k = 0; k < model->draft.state_count; k++)
        has_input[k] = has_steady_input(model, k);
    for (int k = 0; k < model->draft.state_count; k++)
        model->rest[k] = rest_of(model, has_input, k);
    return true;
}

void dexpeak_synaptic_model_clear(struct synaptic_model *model)
{
    dexpeak_compiler_clear(&model->compiler);
    dexpeak_tree_clear(&model->tree);
}
