/* Compiles a waveform into a recipe, and runs its program in doubles. */
#include "waveform/recipe.h"

#include "base/error.h"
#include "expr/constant.h"
#include "numeric/elementary.h"

struct roots ARRAY_OF(expr);

static void add_roots(struct roots *roots, const expr *x, int count)
{
    for (int k = 0; k < count; k++)
        if (x[k] > ONE)
            ARRAY_PUSH(*roots, x[k]);
}

/* ZERO and ONE are always among them. */
static struct roots roots_of(const dexpeak_waveform *waveform, bool with_traits)
{
    struct roots roots = {0};
    int n = waveform->state_count;
    ARRAY_PUSH(roots, ZERO);
    ARRAY_PUSH(roots, ONE);
    add_roots(&roots, waveform->traits, with_traits ? TRAIT_COUNT : 0);
    for (int s = 0; s < waveform->stretch_count; s++) {
        const struct linear_stretch *stretch = &waveform->stretches[s];
        add_roots(&roots, (expr[]){stretch->end, stretch->d}, 2);
        for (int k = 0; k < n; k++) {
            add_roots(&roots, (expr[]){stretch->jump[k], stretch->b[k], stretch->c[k]}, 3);
            add_roots(&roots, stretch->carry[k], n);
            add_roots(&roots, stretch->a[k], n);
        }
    }
    return roots;
}

bool dexpeak_waveform_listing(struct listing *out, const dexpeak_waveform *waveform,
                              bool with_traits)
{
    struct roots roots = roots_of(waveform, with_traits);
    *out = (struct listing){0};
    bool listed = !roots.failed &&
                  dexpeak_listing_init(out, &waveform->tree, roots.items, roots.count, false);
    free(roots.items);
    return listed;
}

static void add_entry(struct sparse *matrix, const struct recipe *recipe, int row, int column,
                      expr x)
{
    if (x != ZERO)
        matrix->entries[matrix->count++] =
            (struct sparse_entry){row, column, dexpeak_listing_place(&recipe->all, x)};
}

/* needs[i][j]: whether state i depends on state j within the stretch, however indirectly. */
static void find_needs(bool needs[MAX_STATES][MAX_STATES], const struct linear_stretch *s, int n)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            needs[i][j] = i == j || s->a[i][j] != ZERO;
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                needs[i][j] |= needs[i][k] && needs[k][j];
}

/* Sets states[k] to the waveform's state at each place of y, and returns how many there are. */
static int choose_states(struct stretch_recipe *out, int *states, const struct linear_stretch *s,
                         int n)
{
    bool needs[MAX_STATES][MAX_STATES], has_constant = s->d != ZERO;
    find_needs(needs, s, n);
    int count = 0;
    for (int j = 0; j < n; j++) {
        bool is_kept = s->end != NO_EXPR;
        for (int i = 0; i < n; i++)
            is_kept |= s->c[i] != ZERO && needs[i][j];
        if (!is_kept)
            continue;

        int first = 0;
        states[count] = j;
        while (first < count && !(needs[states[first]][j] && needs[j][states[first]]))
            first++;
        out->has_cycle |= first < count;
        out->block[count++] = first;
        has_constant |= s->b[j] != ZERO;
    }

    out->size = count + has_constant;
    out->constant = has_constant ? count : -1;
    return count;
}

/* An earlier stretch is never the last, so its y starts with all the states. */
static void plan_stretch(struct stretch_recipe *out, const struct recipe *recipe,
                         const struct linear_stretch *s, int n)
{
    int states[MAX_STATES], count = choose_states(out, states, s, n);
    out->end = s->end == NO_EXPR ? -1 : dexpeak_listing_place(&recipe->all, s->end);
    for (int i = 0; i < count; i++) {
        out->diagonal[i] = dexpeak_listing_place(&recipe->all, s->a[states[i]][states[i]]);
        out->c[i] = dexpeak_listing_place(&recipe->all, s->c[states[i]]);
        add_entry(&out->entry, recipe, i, -1, s->jump[states[i]]);
        for (int j = 0; j < n; j++)
            add_entry(&out->entry, recipe, i, j, s->carry[states[i]][j]);
        for (int j = 0; j < count; j++)
            add_entry(&out->couplings, recipe, i, j, i == j ? ZERO : s->a[states[i]][states[j]]);
        add_entry(&out->couplings, recipe, i, count, s->b[states[i]]);
    }

    if (out->constant >= 0) {
        out->block[count] = count;
        out->diagonal[count] = dexpeak_listing_place(&recipe->all, ZERO);
        out->c[count] = dexpeak_listing_place(&recipe->all, s->d);
        add_entry(&out->entry, recipe, count, -1, ONE);
    }
}

static bool plan_program(struct recipe *recipe, const dexpeak_waveform *waveform, struct series *s)
{
    const struct tree *tree = &waveform->tree;
    recipe->constants = calloc((size_t)s->all.count, sizeof *recipe->constants);
    recipe->steps = calloc((size_t)s->all.count, sizeof *recipe->steps);
    if (!recipe->constants || !recipe->steps)
        return false;

    dexpeak_round_constants(recipe->constants, s);
    for (int place = 0; place < s->all.count; place++) {
        const struct node *node = &NODE(s->all.nodes[place]);
        const int *from = s->arg[place];
        if (node->varies && node->op != OP_SYMBOL)
            recipe->steps[recipe->step_count++] =
                (struct recipe_step){node->op, place, {from[0], from[1], from[2]}};
    }
    for (int k = 0; k < waveform->parameter_count; k++)
        recipe->parameter_places[k] = dexpeak_listing_place(&s->all, waveform->symbols[k]);
    return true;
}

struct recipe *dexpeak_recipe_new(const dexpeak_waveform *waveform)
{
    struct recipe *recipe = calloc(1, sizeof *recipe);
    struct series s = {0};
    bool ready =
        recipe && dexpeak_waveform_listing(&recipe->all, waveform, false) &&
        dexpeak_series_init(&s, &waveform->tree, recipe->all.nodes, (size_t)recipe->all.count, 1) &&
        plan_program(recipe, waveform, &s);
    dexpeak_series_clear(&s);
    if (!ready) {
        dexpeak_recipe_free(recipe);
        return NULL;
    }

    for (int k = 0; k < waveform->stretch_count; k++)
        plan_stretch(&recipe->stretches[k], recipe, &waveform->stretches[k], waveform->state_count);
    return recipe;
}

void dexpeak_recipe_free(struct recipe *recipe)
{
    if (!recipe)
        return;
    dexpeak_listing_clear(&recipe->all);
    free(recipe->constants);
    free(recipe->steps);
    free(recipe);
}

/* NaN for anything that is left to Arb. */
static double other_step(enum op op, double a, double b, double c)
{
    if (dexpeak_operations[op].scalar)
        return dexpeak_operations[op].scalar(a);
    if (op == OP_CHOOSE && !isnan(a))
        return a != 0 ? b : c;
    if (isnan(a) || isnan(b))
        return NAN;

    switch (op) {
    case OP_POW:
        return b == 2 ? a * a : dexpeak_pow(a, b);
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    case OP_MIN:
        return fmin(a, b);
    case OP_MAX:
        return fmax(a, b);
    default:
        return NAN;
    }
}

void dexpeak_recipe_run(double *registers, const dexpeak_waveform *waveform, const double *values)
{
    const struct recipe *recipe = waveform->recipe;
    memcpy(registers, recipe->constants, (size_t)recipe->all.count * sizeof *registers);
    for (int k = 0; k < waveform->parameter_count; k++)
        if (recipe->parameter_places[k] >= 0)
            registers[recipe->parameter_places[k]] = values[k];

    for (const struct recipe_step *s = recipe->steps; s < recipe->steps + recipe->step_count; s++) {
        double a = registers[s->from[0]], b = registers[s->from[1]];
        if (s->op == OP_DIV)
            registers[s->to] = a / b;
        else if (s->op == OP_NEG)
            registers[s->to] = -a;
        else if (s->op == OP_MUL)
            registers[s->to] = a * b;
        else if (s->op == OP_ADD || s->op == OP_SUB)
            registers[s->to] = s->op == OP_ADD ? a + b : a - b;
        else
            registers[s->to] = other_step(s->op, a, b, registers[s->from[2]]);
    }
}

/* Names a parameter whose default would restore what was assumed, if one does. */
static dexpeak_status refuse_assumption(const dexpeak_waveform *waveform, double *values,
                                        dexpeak_error *error)
{
    for (int k = 0; k < waveform->parameter_count; k++) {
        const dexpeak_waveform_parameter *p = &waveform->parameters[k];
        double given = values[k];
        values[k] = p->value;
        if (dexpeak_waveform_trait(waveform, TRAIT_ASSUMED, values) == 1)
            return FAIL(error, DEXPEAK_INVALID,
                        "at %s = %g the file takes another course than at its own %g, for which it "
                        "was followed; change the value in a copy of the file",
                        p->name, given, p->value);
        values[k] = given;
    }
    return FAIL(error, DEXPEAK_INVALID,
                "at these values the file takes another course than at its own, for which it was "
                "followed; change them in a copy of the file");
}

dexpeak_status dexpeak_waveform_values(double out[MAX_WAVEFORM_PARAMETERS],
                                       const dexpeak_waveform *waveform, const double *values,
                                       dexpeak_error *error)
{
    for (int k = 0; k < waveform->parameter_count; k++) {
        const char *name = waveform->parameters[k].name;
        out[k] = values ? values[k] : waveform->parameters[k].value;
        if (isfinite(out[k]))
            continue;
        if (waveform->recipe->parameter_places[k] >= 0)
            return isnan(out[k]) ? FAIL(error, DEXPEAK_INVALID, "%s has no value", name)
                                 : FAIL(error, DEXPEAK_INVALID, "%s must be finite", name);
        out[k] = 0;
    }

    expr assumed = waveform->traits[TRAIT_ASSUMED];
    if (assumed != NO_EXPR && dexpeak_waveform_trait(waveform, TRAIT_ASSUMED, out) == 0)
        return refuse_assumption(waveform, out, error);
    return DEXPEAK_OK;
}
