/* Builds a waveform from a draft: keeps the states that matter, and puts them in order. */
#include "base/error.h"
#include "waveform/recipe.h"
#include "waveform/system.h"

void dexpeak_draft_init(struct waveform_draft *draft, struct tree *tree, const char *id)
{
    *draft = (struct waveform_draft){.tree = tree, .id = id, .time = NO_EXPR, .stretch_count = 1};
    for (struct draft_stretch *s = draft->stretches; s < draft->stretches + MAX_STRETCHES; s++) {
        s->end = s->g = NO_EXPR;
        for (int k = 0; k < MAX_DRAFT_STATES; k++)
            s->entry[k] = s->slope[k] = NO_EXPR;
    }
    for (int k = 0; k < TRAIT_COUNT; k++)
        draft->traits[k] = NO_EXPR;
}

dexpeak_status dexpeak_refuse_order(dexpeak_error *error)
{
    return FAIL(
        error, DEXPEAK_TOO_LARGE,
        "the order of this waveform passes the limit of %d states, or terms t^k exp(-t/tau)",
        MAX_STATES);
}

static bool is_fed(const struct linear_row *row, const bool *is_moved, int count)
{
    for (int j = 0; j < count; j++)
        if (is_moved[j] && row->of[j] != ZERO)
            return true;
    return row->constant != ZERO;
}

/* Which states ever leave 0. */
static void find_moved(bool *is_moved, const struct linear_system *system)
{
    for (int pass = 0; pass < system->count; pass++)
        for (int k = 0; k < system->count; k++)
            for (int s = 0; s < system->draft->stretch_count && !is_moved[k]; s++)
                is_moved[k] = is_fed(&system->stretches[s].entry[k], is_moved, system->count) ||
                              is_fed(&system->stretches[s].slope[k], is_moved, system->count);
}

static bool waits_for_another(const struct linear_system *system, const bool *is_left, int k)
{
    for (int s = 0; s < system->draft->stretch_count; s++)
        for (int j = 0; j < system->count; j++)
            if (j != k && is_left[j] && system->stretches[s].slope[k].of[j] != ZERO)
                return true;
    return false;
}

/* Lists the states that are left, each after those that drive it if that can be. */
static int put_in_order(int *order, bool *is_left, const struct linear_system *system)
{
    system->waveform->is_triangular = true;
    for (int count = 0;; count++) {
        int first = -1, ready = -1;
        for (int k = system->count - 1; k >= 0; k--) {
            first = is_left[k] ? k : first;
            ready = is_left[k] && !waits_for_another(system, is_left, k) ? k : ready;
        }
        if (first < 0)
            return count;
        system->waveform->is_triangular &= ready >= 0;
        order[count] = ready >= 0 ? ready : first;
        is_left[order[count]] = false;
    }
}

static bool has_symbol(const struct tree *tree, const char *name)
{
    for (expr x = 0; x < tree->count; x++)
        if (NODE(x).op == OP_SYMBOL && strcmp(NODE(x).name, name) == 0)
            return true;
    return false;
}

static const char *name_of_state(const struct linear_system *system, int k)
{
    dexpeak_waveform *waveform = system->waveform;
    if (k < system->draft->state_count)
        return waveform->tree.nodes[system->symbols[k]].name;

    char name[32];
    int number = k - system->draft->state_count + 1;
    snprintf(name, sizeof name, "x%d", number);
    for (int other = 1; has_symbol(&waveform->tree, name); other++)
        snprintf(name, sizeof name, "x%d_%d", number, other);
    return dexpeak_waveform_keep(waveform, name);
}

static void keep_stretch(struct linear_stretch *out, const struct system_stretch *from,
                         const int *order, int count)
{
    out->d = from->g.constant;
    for (int i = 0; i < count; i++) {
        out->jump[i] = from->entry[order[i]].constant;
        out->b[i] = from->slope[order[i]].constant;
        out->c[i] = from->g.of[order[i]];
        for (int j = 0; j < count; j++) {
            out->carry[i][j] = from->entry[order[i]].of[order[j]];
            out->a[i][j] = from->slope[order[i]].of[order[j]];
        }
    }
}

static dexpeak_status keep_states(const struct linear_system *system, dexpeak_error *error)
{
    dexpeak_waveform *waveform = system->waveform;
    const struct waveform_draft *draft = system->draft;
    bool is_moved[MAX_SYSTEM_STATES] = {0}, responds = false;
    find_moved(is_moved, system);
    for (int s = 0; s < draft->stretch_count; s++)
        responds |= is_fed(&system->stretches[s].g, is_moved, system->count);
    if (!responds)
        return FAIL(error, DEXPEAK_INVALID, "%s is 0 at all times after an event", draft->id);

    int order[MAX_SYSTEM_STATES];
    int count = put_in_order(order, is_moved, system);
    if (count > MAX_STATES)
        return dexpeak_refuse_order(error);

    waveform->state_count = count;
    waveform->stretch_count = draft->stretch_count;
    for (int k = 0; k < count; k++)
        waveform->states[k] = name_of_state(system, order[k]);
    for (int s = 0; s < draft->stretch_count; s++) {
        expr end = s + 1 < draft->stretch_count ? draft->stretches[s].end : NO_EXPR;
        waveform->stretches[s].end = dexpeak_waveform_adopt(waveform, draft->tree, end);
        keep_stretch(&waveform->stretches[s], &system->stretches[s], order, count);
    }
    return DEXPEAK_OK;
}

static void keep_description(const struct linear_system *system)
{
    dexpeak_waveform *waveform = system->waveform;
    const struct waveform_draft *draft = system->draft;
    waveform->id = dexpeak_waveform_keep(waveform, draft->id);
    for (int k = 0; k < TRAIT_COUNT; k++)
        waveform->traits[k] = dexpeak_waveform_adopt(waveform, draft->tree, draft->traits[k]);
    waveform->has_mixed_drive = draft->has_mixed_drive;
    if (draft->unequal_pulses)
        waveform->unequal_pulses = dexpeak_waveform_keep(waveform, draft->unequal_pulses);

    waveform->closed_form = NO_EXPR;
    if (draft->state_count == 0 && draft->stretch_count == 1) {
        expr t = dexpeak_expr_symbol(&waveform->tree, "t");
        expr g = dexpeak_waveform_adopt(waveform, draft->tree, draft->stretches->g);
        waveform->closed_form = dexpeak_expr_substitute(&waveform->tree, g, &system->time, &t, 1);
    }
}

static dexpeak_status build(struct linear_system *system, dexpeak_error *error)
{
    dexpeak_status status = dexpeak_tree_check(system->draft->tree, error);
    if (!status)
        status = dexpeak_system_expand(system, error);
    if (!status)
        status = keep_states(system, error);
    if (status)
        return status;

    keep_description(system);
    status = dexpeak_system_parameters(system, error);
    if (!status)
        status = dexpeak_tree_check(&system->waveform->tree, error);
    if (status)
        return status;
    system->waveform->recipe = dexpeak_recipe_new(system->waveform);
    return system->waveform->recipe ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}

dexpeak_status dexpeak_waveform_build(dexpeak_waveform **out, const struct waveform_draft *draft,
                                      dexpeak_error *error)
{
    struct linear_system *system = calloc(1, sizeof *system);
    *out = system ? calloc(1, sizeof **out) : NULL;
    if (!*out) {
        free(system);
        return FAIL_NO_MEMORY(error);
    }

    dexpeak_tree_init(&(*out)->tree);
    (*out)->tree.tidy = true;
    system->waveform = *out;
    system->draft = draft;
    dexpeak_status status = build(system, error);
    free(system);
    if (status) {
        dexpeak_waveform_free(*out);
        *out = NULL;
    }
    return status;
}
