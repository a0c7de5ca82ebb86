/* Tries each way of casting an event's hidden states as the resources x and the release u. */
#include "read/synapses/plasticity.h"

#include "expr/constant.h"
#include "expr/print.h"
#include "waveform/expand.h"

#include <math.h>

enum { NONE = -1, TRIALS = 2 };

struct search {
    struct waveform_draft *draft;
    const struct event_effect *effect;
    int increment_count, hidden_count;
    expr increments[MAX_DRAFT_STATES]; /* of the needed states, unless they are 0 */
    int hidden[2];                     /* the states that those depend on */
};

static expr make_generic(struct tree *tree, expr original, expr rebuilt, void *trial)
{
    if (NODE(original).op != OP_SYMBOL)
        return rebuilt;
    long place = original + 7919L * *(int *)trial + 12345;
    return DIV(dexpeak_expr_integer(tree, 100003 + place * place % 799991 * 7907 % 799991),
               dexpeak_expr_integer(tree, 1000003));
}

double dexpeak_generic_value(struct tree *tree, expr x, int trial)
{
    return dexpeak_round_constant(tree, dexpeak_tree_map(tree, x, make_generic, &trial, false));
}

/* False too where they have no value or are 0, which would show nothing. */
static bool agree(struct tree *tree, expr a, expr b)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        double left = dexpeak_generic_value(tree, a, trial);
        if (!(fabs(left - dexpeak_generic_value(tree, b, trial)) < 1e-13 * fabs(left)))
            return false;
    }
    return true;
}

static bool uses(const struct search *s, expr x, expr symbol)
{
    return symbol != NO_EXPR && dexpeak_expr_uses(s->draft->tree, x, OP_COUNT, symbol);
}

static expr at_rest(const struct search *s, expr x, int state)
{
    if (state == NONE)
        return x;
    return dexpeak_expr_substitute(s->draft->tree, x, &s->effect->names[state],
                                   &s->effect->rest[state], 1);
}

/* The coefficient of the state, or NO_EXPR if x is not linear in it. */
static expr coefficient(const struct search *s, expr x, int state)
{
    expr line[2];
    expr fault = dexpeak_expand_in_states(line, s->draft->tree, x, &s->effect->names[state], 1);
    return fault == NO_EXPR ? line[0] : NO_EXPR;
}

/* Lists what changes in x as hidden. False unless each is a state in which x is linear. */
static bool add_hidden(struct search *s, expr x)
{
    const struct event_effect *e = s->effect;
    for (int k = 0; k < e->count; k++) {
        if (!uses(s, x, e->names[k]))
            continue;
        if (k >= s->draft->state_count || e->is_needed[k] || e->rest[k] == NO_EXPR ||
            coefficient(s, x, k) == NO_EXPR)
            return false;
        if (s->hidden[0] == k || s->hidden[1] == k)
            continue;
        if (s->hidden_count == 2)
            return false;
        s->hidden[s->hidden_count++] = k;
    }
    return !uses(s, x, s->draft->time);
}

static bool find_increments(struct search *s)
{
    const struct event_effect *e = s->effect;
    for (int k = 0; k < s->draft->state_count; k++) {
        expr line[2];
        if (!e->is_needed[k])
            continue;
        if (dexpeak_expand_in_states(line, s->draft->tree, e->values[k], &e->names[k], 1) !=
                NO_EXPR ||
            line[0] != ONE || !add_hidden(s, line[1]))
            return false;
        if (line[1] != ZERO)
            s->increments[s->increment_count++] = line[1];
    }
    for (int k = 0; k < s->hidden_count; k++)
        if (!add_hidden(s, e->values[s->hidden[k]]))
            return false;
    return s->hidden_count > 0;
}

/* Of a state that relaxes by itself. 0 for none, and NO_EXPR if it does anything else. */
static expr time_constant(const struct search *s, int state)
{
    if (state == NONE)
        return ZERO;
    struct tree *tree = s->draft->tree;
    expr slope = s->draft->stretches->slope[state];
    for (int k = 0; k < s->effect->count; k++)
        if (k != state && uses(s, slope, s->effect->names[k]))
            return NO_EXPR;

    expr rate = coefficient(s, slope, state);
    bool is_steady =
        !uses(s, slope, s->draft->time) && !uses(s, slope, dexpeak_symbol_for(tree, "v"));
    return rate == NO_EXPR || rate == ZERO || !is_steady ? NO_EXPR : NEG(DIV(ONE, rate));
}

/* u is linear in the state y, so it relaxes as y does. An event must take 1 - u to (1 - f)(1 - u),
 * and then 1 - f is also the coefficient of y in its own next value. */
static expr increment_of(const struct search *s, expr u, int y)
{
    struct tree *tree = s->draft->tree;
    const struct event_effect *e = s->effect;
    expr kept = coefficient(s, e->values[y], y);
    expr next = dexpeak_expr_substitute(tree, u, &e->names[y], &e->values[y], 1);
    bool fits = kept != NO_EXPR && coefficient(s, u, y) != NO_EXPR &&
                agree(tree, SUB(ONE, next), MUL(kept, SUB(ONE, u)));
    return fits ? SUB(ONE, kept) : NO_EXPR;
}

static bool try_cast(const struct search *s, int x, int y, expr u)
{
    struct tree *tree = s->draft->tree;
    const struct event_effect *e = s->effect;
    expr U = at_rest(s, u, y), tau_rec = time_constant(s, x), tau_fac = time_constant(s, y);
    expr f = y == NONE ? U : increment_of(s, u, y);
    if (tau_rec == NO_EXPR || tau_fac == NO_EXPR || f == NO_EXPR)
        return false;
    if (x != NONE && !agree(tree, e->values[x], MUL(e->names[x], SUB(ONE, u))))
        return false;

    expr amplitude = x == NONE ? DIV(u, U) : DIV(MUL(u, e->names[x]), MUL(U, e->rest[x]));
    for (const expr *added = s->increments; added < s->increments + s->increment_count; added++)
        if (!agree(tree, *added, MUL(amplitude, at_rest(s, at_rest(s, *added, x), y))))
            return false;

    expr *traits = s->draft->traits;
    traits[TRAIT_U] = U;
    traits[TRAIT_F] = agree(tree, f, U) ? NO_EXPR : f;
    traits[TRAIT_TAU_REC] = tau_rec;
    traits[TRAIT_TAU_FAC] = tau_fac;
    return true;
}

/* The release is the share of the resources that an event takes. */
static bool try_resources(const struct search *s, int x, int y)
{
    struct tree *tree = s->draft->tree;
    if (x == NONE || s->effect->rest[x] == ZERO)
        return false;
    return try_cast(s, x, y, SUB(ONE, coefficient(s, s->effect->values[x], x)));
}

bool dexpeak_find_plasticity(struct waveform_draft *draft, const struct event_effect *effect)
{
    struct search s = {draft, effect, .hidden = {NONE, NONE}};
    if (!find_increments(&s))
        return false;

    int a = s.hidden[0], b = s.hidden[1];
    if (try_resources(&s, a, b) || try_resources(&s, b, a))
        return true;

    /* Facilitation alone releases its state as it is just before the event, or just after. */
    return b == NONE &&
           (try_cast(&s, NONE, a, effect->names[a]) || try_cast(&s, NONE, a, effect->values[a]));
}
