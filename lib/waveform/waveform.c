/* A waveform's lifetime and what it says of itself, and lists of waveforms. */
#include "waveform/waveform.h"

#include "base/error.h"
#include "waveform/recipe.h"

#include <stdarg.h>

struct dexpeak_waveform_list {
    struct ARRAY_OF(void *) waveforms;
};

const char *dexpeak_waveform_keep(dexpeak_waveform *waveform, const char *text)
{
    for (size_t k = 0; k < waveform->strings.count; k++)
        if (strcmp(waveform->strings.items[k], text) == 0)
            return waveform->strings.items[k];

    char *copy = strdup(text);
    if (copy && ARRAY_PUSH(waveform->strings, copy))
        return waveform->strings.items[waveform->strings.count - 1];
    free(copy);
    waveform->tree.status = DEXPEAK_NO_MEMORY;
    return "";
}

void dexpeak_waveform_add_note(dexpeak_waveform *waveform, const char *format, ...)
{
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    const char *note = dexpeak_waveform_keep(waveform, text);
    ARRAY_PUSH(waveform->notes, note);
}

/* With an owner, the symbols get names of their own. */
static expr copy(struct tree *tree, const struct tree *from, expr x, dexpeak_waveform *owner)
{
    struct listing all;
    bool listed = dexpeak_listing_init(&all, from, &x, 1, false);
    expr *image = listed ? calloc((size_t)all.count + 1, sizeof *image) : NULL;
    if (!image)
        tree->status = DEXPEAK_NO_MEMORY;

    dexpeak_tree_spend(tree, all.count);
    for (int place = 0; image && place < all.count && !tree->status; place++) {
        const struct node *node = &from->nodes[all.nodes[place]];
        expr arg[MAX_ARGUMENTS];
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            arg[k] = node->arg[k] == NO_EXPR ? NO_EXPR
                                             : image[dexpeak_listing_place(&all, node->arg[k])];
        if (node->op == OP_NUMBER)
            image[place] = dexpeak_expr_rational(tree, &node->value);
        else if (node->op == OP_SYMBOL)
            image[place] = dexpeak_expr_symbol(
                tree, owner ? dexpeak_waveform_keep(owner, node->name) : node->name);
        else if (node->op <= OP_CALL)
            image[place] = dexpeak_expr_intern(tree, node->op, arg, node->tag);
        else
            image[place] = dexpeak_expr_make(tree, node->op, arg[0], arg[1], arg[2]);
    }

    expr result = image && !tree->status ? image[all.count - 1] : ZERO;
    free(image);
    dexpeak_listing_clear(&all);
    return result;
}

expr dexpeak_expr_copy(struct tree *tree, const struct tree *from, expr x)
{
    return x == NO_EXPR ? x : copy(tree, from, x, NULL);
}

expr dexpeak_waveform_adopt(dexpeak_waveform *waveform, const struct tree *from, expr x)
{
    return x == NO_EXPR ? x : copy(&waveform->tree, from, x, waveform);
}

void dexpeak_waveform_free(dexpeak_waveform *waveform)
{
    if (!waveform)
        return;
    dexpeak_recipe_free(waveform->recipe);
    dexpeak_tree_clear(&waveform->tree);
    for (size_t k = 0; k < waveform->strings.count; k++)
        free(waveform->strings.items[k]);
    free((void *)waveform->strings.items);
    free((void *)waveform->notes.items);
    free(waveform);
}

int dexpeak_waveform_find(const dexpeak_waveform *waveform, const char *name)
{
    for (int k = 0; k < waveform->parameter_count; k++)
        if (strcmp(waveform->parameters[k].name, name) == 0)
            return k;
    return -1;
}

const char *dexpeak_waveform_id(const dexpeak_waveform *waveform)
{
    return waveform->id;
}

const dexpeak_waveform_parameter *dexpeak_waveform_parameter_at(const dexpeak_waveform *waveform,
                                                                size_t index)
{
    return index < (size_t)waveform->parameter_count ? &waveform->parameters[index] : NULL;
}

const char *dexpeak_waveform_state(const dexpeak_waveform *waveform, size_t index)
{
    return index < (size_t)waveform->state_count ? waveform->states[index] : NULL;
}

const char *dexpeak_waveform_note(const dexpeak_waveform *waveform, size_t index)
{
    return index < waveform->notes.count ? waveform->notes.items[index] : NULL;
}

dexpeak_status dexpeak_waveform_list_add(dexpeak_waveform_list **list, dexpeak_waveform *waveform,
                                         dexpeak_error *error)
{
    if (!*list)
        *list = calloc(1, sizeof **list);
    if (*list && ARRAY_PUSH((*list)->waveforms, waveform))
        return DEXPEAK_OK;
    dexpeak_waveform_free(waveform);
    return FAIL_NO_MEMORY(error);
}

const dexpeak_waveform *dexpeak_waveform_list_at(const dexpeak_waveform_list *list, size_t index)
{
    return list && index < list->waveforms.count ? list->waveforms.items[index] : NULL;
}

void dexpeak_waveform_list_free(dexpeak_waveform_list *list)
{
    if (!list)
        return;
    for (size_t k = 0; k < list->waveforms.count; k++)
        dexpeak_waveform_free(list->waveforms.items[k]);
    free((void *)list->waveforms.items);
    free(list);
}
