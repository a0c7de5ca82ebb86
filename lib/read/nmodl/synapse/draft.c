/* Turns what was followed of a variable into the draft of a waveform, or says why it is none. */
#include "read/nmodl/synapse/conductance.h"

struct drafter {
    struct conductance *c;
    struct state_tests *tests;
    struct refusal *why;
    int line; /* of what is being drafted */
};

/* A branch that needs what is unknown does no harm while the parameters do not take it. */
static expr avoid_unknown(struct conductance *c, expr choice)
{
    struct synapse *s = c->synapse;
    struct tree *tree = s->run.tree;
    expr test = NODE(choice).arg[0];
    if (!dexpeak_synapse_is_fixed(s, test))
        return choice;

    bool holds = dexpeak_synapse_probe(s, test, 0) != 0;
    expr taken = NODE(choice).arg[holds ? 1 : 2],
         known = holds ? test : BINARY(OP_EQUAL, test, ZERO);
    if (NODE(taken).opaque)
        return choice;
    c->assumed = dexpeak_both(tree, c->assumed, known);
    return taken;
}

static expr decide_test(struct tree *tree, expr original, expr x, void *context)
{
    struct drafter *d = context;
    struct synapse *s = d->c->synapse;
    enum op op = NODE(x).op;
    (void)original;
    if (op == OP_CHOOSE && NODE(x).opaque)
        return avoid_unknown(d->c, x);
    if ((op != OP_LESS && op != OP_AT_MOST) || !dexpeak_synapse_has_state(s, x) || NODE(x).opaque)
        return x;

    bool is_new = true;
    for (size_t k = 0; k < d->tests->count; k++)
        is_new &= d->tests->items[k] != x;
    if (is_new)
        RUN_RECORD(&s->run, *d->tests, x);
    return dexpeak_synapse_probe(s, dexpeak_synapse_at_rest(s, x), 0) != 0 ? ONE : ZERO;
}

static bool refuse_unknown(struct drafter *d, expr x)
{
    struct run *run = &d->c->synapse->run;
    bool *held = calloc((size_t)run->mechanism->cell_count + 1, sizeof *held);
    if (!held)
        return REFUSE_NO_MEMORY(d->why);

    const struct obstacle *obstacle = dexpeak_run_unknowns(held, run, x);
    const bool *first = memchr(held, true, (size_t)run->mechanism->cell_count);
    struct text what = {0};
    if (obstacle)
        dexpeak_text_fill(&what, obstacle->what, obstacle->name);
    else if (first)
        dexpeak_text_add(&what, "%s, which has no value here", run->owners[first - held]->name);

    int line = obstacle ? outer_line(run->mechanism, obstacle->at) : d->line;
    dexpeak_set_refusal(d->why, DEXPEAK_INVALID, (size_t)line, "%.100s needs %.300s",
                        d->c->draft.id, what.bytes ? what.bytes : "more");
    free(what.bytes);
    free(held);
    return false;
}

static bool vouch_for(expr *out, struct drafter *d, expr x)
{
    struct synapse *s = d->c->synapse;
    struct tree *tree = s->run.tree;
    const char *id = d->c->draft.id;
    size_t line = (size_t)d->line;
    *out = x = dexpeak_tree_map(tree, x, decide_test, d, false);
    if (NODE(x).opaque)
        return refuse_unknown(d, x);

    for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++)
        if (s->trigger == BY_POINTER && p->variable->storage == POINTER && HOLDS(x, p->symbol))
            return REFUSE(d->why, line,
                          "%.100s follows the POINTER %.100s, whose course another mechanism sets",
                          id, p->variable->name);
    if (HOLDS(x, s->dt))
        return REFUSE(d->why, line, "%.100s depends on the time step, dt", id);
    if (HOLDS(x, s->long_ago))
        return REFUSE(d->why, line, "%.100s depends on the time since initialisation", id);
    return true;
}

static bool draft_state(struct drafter *d, int k)
{
    struct synapse *s = d->c->synapse;
    struct waveform_draft *draft = &d->c->draft;
    d->line = draft->lines[k];
    for (int j = 0; j < s->stretch_count; j++) {
        struct draft_stretch *out = &d->c->stretches[j];
        if (!vouch_for(&out->slope[k], d, s->stretches[j].slope[k]) ||
            !vouch_for(&out->entry[k], d, s->stretches[j].entry[k]))
            return false;
    }
    return true;
}

static bool is_zero(struct synapse *s, expr x, double scale)
{
    return x == ZERO || fabs(dexpeak_synapse_probe(s, x, 0)) <= 1e-12 * scale ||
           dexpeak_synapse_probe(s, x, 1) == 0;
}

static bool check_rest(struct drafter *d, int k)
{
    struct synapse *s = d->c->synapse;
    struct tree *tree = s->run.tree;
    expr slope = dexpeak_synapse_at_rest(s, s->rest.slope[k]);
    if (!is_zero(s, slope, 1))
        return REFUSE(d->why, (size_t)d->c->draft.lines[k],
                      "%.100s changes with no event, so %.100s has no rest to start from",
                      NODE(s->states[k]).name, d->c->draft.id);

    /* It may be at rest only because some parameter is 0. */
    if (fabs(dexpeak_synapse_probe(s, slope, 1)) > 1e-12 && dexpeak_synapse_is_fixed(s, slope)) {
        expr still = BINARY(OP_LESS, APPLY(OP_ABS, slope), dexpeak_expr_decimal(tree, 1e-12));
        d->c->assumed = dexpeak_both(tree, d->c->assumed, still);
    }
    return true;
}

static bool continues(const struct conductance *c, const struct draft_stretch *a,
                      const struct draft_stretch *b)
{
    const struct synapse *s = c->synapse;
    for (int k = 0; k < s->state_count; k++)
        if (c->is_needed[k] && (b->entry[k] != s->states[k] || b->slope[k] != a->slope[k]))
            return false;
    return a->g == b->g;
}

/* Joins stretches that do not differ. A function of t alone begins where it first is not 0. */
static bool copy_stretches(struct drafter *d)
{
    struct conductance *c = d->c;
    struct synapse *s = c->synapse;
    struct tree *tree = s->run.tree;
    int first = 0;
    while (s->trigger == BY_CLOCK && first + 1 < s->stretch_count && c->stretches[first].g == ZERO)
        first++;

    expr onset = s->stretches[first].start;
    struct draft_stretch *last = NULL;
    c->draft.stretch_count = 0;
    for (int j = first; j < s->stretch_count; j++) {
        if (j == first || !continues(c, &c->stretches[j - 1], &c->stretches[j])) {
            if (c->draft.stretch_count == MAX_STRETCHES)
                return REFUSE_LIMIT(d->why, (size_t)c->draft.line,
                                    "%.100s has more stretches than the limit of %d", c->draft.id,
                                    MAX_STRETCHES);
            last = &c->draft.stretches[c->draft.stretch_count++];
            *last = c->stretches[j];
            last->g = REPLACED(last->g, s->time, ADD(s->time, onset));
        }
        last->end = s->stretches[j].end == NO_EXPR ? NO_EXPR : SUB(s->stretches[j].end, onset);
    }
    return true;
}

bool dexpeak_conductance_draft(struct conductance *c, struct state_tests *tests, const expr *values,
                               struct refusal *why)
{
    struct synapse *s = c->synapse;
    struct waveform_draft *draft = &c->draft;
    struct drafter d = {c, tests, why, draft->line};
    c->assumed = s->assumed;
    draft->time = s->time;
    draft->state_count = s->state_count;
    for (int j = 0; j < s->stretch_count; j++) {
        if (!vouch_for(&c->stretches[j].g, &d, values[j]))
            return false;
        dexpeak_synapse_mark_needed(c->is_needed, s, values[j]);
    }

    for (int k = 0; k < s->state_count; k++) {
        draft->states[k] = s->states[k];
        draft->lines[k] = line_of(s, s->laws[k]);
        if (c->is_needed[k] && !draft_state(&d, k))
            return false;
        if (c->is_needed[k] && s->trigger == BY_CLOCK)
            return REFUSE(why, (size_t)draft->lines[k],
                          "nothing starts a response: there is no NET_RECEIVE, and no POINTER");
    }

    for (int k = 0; k < s->state_count; k++)
        if (c->is_needed[k] && !check_rest(&d, k))
            return false;
    if (s->conserve)
        return REFUSE(why, (size_t)line_of(s, s->conserve),
                      "the states do not keep this sum by themselves, from INITIAL on");
    return copy_stretches(&d);
}
