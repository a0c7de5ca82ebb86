/* Reads a point process as a waveform for each of its conductances. */
#include "read/nmodl/nmodl.h"
#include "read/nmodl/synapse/conductance.h"
#include "waveform/form.h"

/* A limit on the states is out of reach if it is this many times their response. */
#define OUT_OF_REACH 1000.0

struct reading {
    struct synapse *synapse;
    struct ARRAY_OF(dexpeak_waveform_parameter) parameters;
    size_t kept_count;
};

static const char *unit_of(const struct mechanism *mechanism, const struct mod_variable *variable)
{
    const char *unit = dexpeak_mod_unit_of(mechanism, variable);
    if (dexpeak_mod_is_among(unit, " /ms 1/ms /msec ms-1 "))
        return "1/ms";
    if (dexpeak_mod_is_among(unit, " msec millisecond "))
        return "ms";
    if (dexpeak_mod_is_among(unit, " umho micromho microsiemens "))
        return "uS";
    return strcmp(unit, "1") == 0 ? "" : unit;
}

/* NEURON's 0 will not do for a time constant. */
static bool divides(struct synapse *s, expr symbol)
{
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++)
        for (int k = 0; k <= s->state_count; k++) {
            expr x = k < s->state_count ? p->slope[k] : dexpeak_synapse_current(s, p->cells);
            const struct tree *tree = s->run.tree;
            for (expr node = 0; node <= x; node++)
                if (NODE(node).op == OP_DIV && NODE(node).arg[1] == symbol && HOLDS(x, node))
                    return true;
        }
    return false;
}

/* The voltage, the temperature and each PARAMETER may be given, whether or not they matter. */
static bool list_parameters(struct reading *r)
{
    struct synapse *s = r->synapse;
    const struct mechanism *mechanism = s->run.mechanism;
    bool has_room = s->inputs.count <= MAX_WAVEFORM_PARAMETERS;
    for (int is_kept = 1; is_kept >= 0; is_kept--) {
        r->kept_count = r->parameters.count;
        for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++) {
            const struct mod_variable *v = p->variable;
            if (is_kept != (v == mechanism->voltage || v == mechanism->celsius ||
                            (has_room && v->storage == PARAMETER)))
                continue;
            double value = p->is_unset && divides(s, p->symbol) ? NAN : p->value;
            ARRAY_PUSH(r->parameters,
                       (dexpeak_waveform_parameter){v->name, unit_of(mechanism, v), value, false});
        }
    }
    return !r->parameters.failed;
}

static struct conductance *new_conductance(const struct reading *r, int cell)
{
    struct synapse *s = r->synapse;
    struct conductance *c = calloc(1, sizeof *c);
    if (!c)
        return NULL;

    c->synapse = s;
    c->cell = cell;
    dexpeak_mod_cell_name(c->id, sizeof c->id, &s->run, cell);
    dexpeak_draft_init(&c->draft, s->run.tree, c->id);
    c->draft.line = line_of(s, s->stretches->cells[cell].by);
    c->draft.parameters = r->parameters.items;
    c->draft.parameter_count = r->parameters.count;
    c->draft.kept_count = r->kept_count;
    return c;
}

static bool build(dexpeak_waveform **out, const struct conductance *c, struct refusal *why)
{
    *why = (struct refusal){0};
    why->status = dexpeak_waveform_build(out, &c->draft, &why->error);
    if (why->status && !why->error.line)
        why->error.line = (size_t)c->draft.line;
    return !why->status;
}

/* The peak of a quantity at the file's values, and whether it keeps its sign. NaN if unknown. */
static double peak_of(bool *keeps_sign, const struct reading *r, int cell, expr x)
{
    struct conductance *c = new_conductance(r, cell);
    struct state_tests tests = {0};
    struct refusal ignored;
    struct form form;
    dexpeak_waveform *waveform = NULL;
    expr values[MAX_FOLLOWED_STRETCHES];
    for (int j = 0; j < MAX_FOLLOWED_STRETCHES; j++)
        values[j] = x;

    bool done = c && dexpeak_conductance_draft(c, &tests, values, &ignored) &&
                build(&waveform, c, &ignored) &&
                !dexpeak_waveform_form(&form, waveform, NULL, NULL);
    double zeros[MAX_FORM_RATES];
    *keeps_sign = done && form.count == 1 && dexpeak_piece_zeros(zeros, form.pieces) == 0;
    dexpeak_waveform_free(waveform);
    free(tests.items);
    free(c);
    return done ? dexpeak_form_peak(&form).height : NAN;
}

/* A test of the states was decided as at rest. It stays so if its threshold is far beyond the
 * response, or if that is at rest and the response leads away from it, as in "if (g < 0)". */
static bool is_out_of_reach(struct conductance *c, const struct reading *r, expr test)
{
    struct synapse *s = r->synapse;
    struct tree *tree = s->run.tree;
    expr margin = SUB(NODE(test).arg[1], NODE(test).arg[0]);
    expr at_rest = dexpeak_synapse_at_rest(s, margin);
    bool keeps_sign;
    double peak = peak_of(&keeps_sign, r, c->cell, SUB(margin, at_rest));
    if (at_rest == ZERO)
        return keeps_sign && (peak > 0) == (NODE(test).op == OP_AT_MOST);

    double distance = dexpeak_synapse_probe(s, at_rest, 0);
    if (!(fabs(distance) > 2 * OUT_OF_REACH * fabs(peak)))
        return false;
    expr least = dexpeak_expr_decimal(tree, OUT_OF_REACH * fabs(peak));
    c->assumed = dexpeak_both(tree, c->assumed,
                              BINARY(OP_AT_MOST, least, distance > 0 ? at_rest : NEG(at_rest)));
    return true;
}

static bool draft_conductance(struct conductance *c, struct state_tests *tests,
                              const struct reading *r, struct refusal *why)
{
    struct synapse *s = r->synapse;
    expr values[MAX_FOLLOWED_STRETCHES];
    for (int j = 0; j < s->stretch_count; j++)
        values[j] = s->stretches[j].cells[c->cell].value;
    if (!dexpeak_conductance_draft(c, tests, values, why))
        return false;

    for (size_t k = 0; k < tests->count; k++)
        if (!is_out_of_reach(c, r, tests->items[k]))
            return REFUSE(why, (size_t)c->draft.line,
                          "%.100s depends on the test %s, which the response may change, so it is "
                          "not linear",
                          c->id, dexpeak_quote(s->run.tree, tests->items[k]).text);

    dexpeak_conductance_find_drive(c);
    dexpeak_conductance_find_train(c);
    c->draft.traits[TRAIT_ASSUMED] = c->assumed == ONE ? NO_EXPR : c->assumed;
    return true;
}

static bool read_variable(dexpeak_waveform **out, const struct reading *r, int cell,
                          struct refusal *why)
{
    struct conductance *c = new_conductance(r, cell);
    struct state_tests tests = {0};
    *out = NULL;
    bool done =
        c ? draft_conductance(c, &tests, r, why) && build(out, c, why) : REFUSE_NO_MEMORY(why);
    if (done)
        dexpeak_conductance_add_notes(*out, c);
    for (size_t k = 0; done && k < tests.count; k++)
        dexpeak_waveform_add_note(*out, "the test %s is taken to stay as it is at rest",
                                  dexpeak_quote(r->synapse->run.tree, tests.items[k]).text);
    free(tests.items);
    free(c);
    return done;
}

static bool choose_named(bool *is_chosen, const struct synapse *s, const char *id,
                         struct refusal *why)
{
    struct text known = {0};
    bool is_found = false;
    for (int cell = 0; cell < s->run.mechanism->cell_count; cell++) {
        char name[MAX_MOD_NAME + 16];
        dexpeak_mod_cell_name(name, sizeof name, &s->run, cell);
        if (is_chosen[cell])
            dexpeak_offer_name(&known, name);
        is_chosen[cell] = s->run.owners[cell]->storage != LOCAL && strcmp(name, id) == 0;
        is_found |= is_chosen[cell];
    }

    if (!is_found)
        dexpeak_set_refusal(why, DEXPEAK_INVALID, 0, "the mechanism has no variable '%.60s'%s", id,
                            known.bytes ? known.bytes : "");
    free(known.bytes);
    return is_found;
}

/* Those that are refused become notes on the others. If all are, the first is the refusal. */
static bool read_chosen(dexpeak_waveform_list **list, const struct reading *r,
                        const bool *is_chosen, struct refusal *why)
{
    const struct mechanism *mechanism = r->synapse->run.mechanism;
    struct ARRAY_OF(struct refusal) refusals = {0};
    dexpeak_waveform *last = NULL;
    dexpeak_status status = DEXPEAK_OK;
    for (int cell = 0; cell < mechanism->cell_count && !status; cell++) {
        dexpeak_waveform *waveform;
        if (!is_chosen[cell])
            continue;
        if (read_variable(&waveform, r, cell, why))
            status = why->status = dexpeak_waveform_list_add(list, last = waveform, &why->error);
        else if (why->status == DEXPEAK_NO_MEMORY || !ARRAY_PUSH(refusals, *why))
            status = DEXPEAK_NO_MEMORY;
    }

    for (size_t k = 0; !status && last && k < refusals.count; k++)
        dexpeak_waveform_add_note(last, "line %zu: one conductance is left out: %s",
                                  refusals.items[k].error.line, refusals.items[k].error.message);
    if (!status && !last && refusals.count > 0)
        *why = refusals.items[0];
    else if (!status && !last)
        dexpeak_set_refusal(why, DEXPEAK_INVALID, 0,
                            "no conductance or current responds to an event");
    free(refusals.items);
    return !status && last;
}

static bool read_synapse(dexpeak_waveform_list **list, struct synapse *s, const char *id,
                         struct refusal *why)
{
    struct reading r = {.synapse = s};
    bool *is_chosen = calloc((size_t)s->run.mechanism->cell_count, sizeof *is_chosen);
    bool done = (is_chosen && list_parameters(&r)) || REFUSE_NO_MEMORY(why);
    if (done) {
        dexpeak_synapse_find_conductances(is_chosen, s);
        dexpeak_synapse_follow_train(s);
        done = dexpeak_run_is_sound(&s->run) && (!id || choose_named(is_chosen, s, id, why)) &&
               read_chosen(list, &r, is_chosen, why);
    }
    free(r.parameters.items);
    free(is_chosen);
    return done;
}

bool dexpeak_nmodl_waveforms(dexpeak_waveform_list **list, const char *text, const char *path,
                             const char *id, struct refusal *why)
{
    struct mechanism *mechanism;
    if (!dexpeak_mod_parse(&mechanism, text, path, why))
        return false;

    struct tree tree;
    struct synapse *s = NULL;
    dexpeak_tree_init(&tree);
    tree.tidy = true;
    bool done =
        (mechanism->is_point_process ||
         REFUSE(why, 0, "this mechanism is no POINT_PROCESS, so it is no synapse")) &&
        dexpeak_synapse_follow(&s, &tree, mechanism, (struct synapse_request){.weight = 1}, why) &&
        read_synapse(list, s, id, why);

    dexpeak_synapse_free(s);
    dexpeak_tree_clear(&tree);
    dexpeak_mod_free(mechanism);
    return done;
}
