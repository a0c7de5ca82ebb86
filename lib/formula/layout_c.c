/* Writes a waveform's formula as C that needs only <math.h>. */
#include "formula/symbolic.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

/* In nodes. A longer formula becomes a function, which can name what it repeats. */
enum { LONGEST_EXPRESSION = 600 };

/* With z = (fastest - rate) t <= 1, term m of the series is under 1/m! of the first. Every sum has
 * only positive terms, and the diagonal is computed afresh, so errors add up and never double. */
static const char convolve[] =
    "\n/* The convolution of exp(-rate[0] t), ..., exp(-rate[n - 1] t), however near the rates "
    "are:\n"
    " * a Taylor series for a short step, which is then doubled. Nothing is subtracted. */\n"
    "static double convolve(double t, int n, const double rate[])\n"
    "{\n"
    "    double e[@][@] = {{0}}, fastest = rate[0], slowest = rate[0];\n"
    "    int doublings = 0;\n"
    "    for (int i = 1; i < n; i++) {\n"
    "        fastest = fmax(fastest, rate[i]);\n"
    "        slowest = fmin(slowest, rate[i]);\n"
    "    }\n"
    "    for (; (fastest - slowest)*t > 1 && doublings < 2100; doublings++)\n"
    "        t /= 2;\n\n"
    "    /* e[i][j] is the convolution of the exponentials from i to j. */\n"
    "    for (int i = 0; i < n; i++) {\n"
    "        double powers[20] = {1}, scale = exp(-fastest*t);\n"
    "        for (int j = i; j < n; j++) {\n"
    "            double sum = 0;\n"
    "            for (int m = 1; m < 20; m++)\n"
    "                powers[m] += (fastest - rate[j])*t*powers[m - 1];\n"
    "            for (int m = 19; m > 0; m--)\n"
    "                sum = (sum + powers[m])/(m + j - i);\n"
    "            e[i][j] = scale*(1 + sum);\n"
    "            scale *= t/(j - i + 1);\n"
    "        }\n"
    "    }\n"
    "    for (; doublings > 0; doublings--) {\n"
    "        t *= 2;\n"
    "        for (int i = 0; i < n; i++) {\n"
    "            for (int j = n - 1; j > i; j--) {\n"
    "                double sum = 0;\n"
    "                for (int k = i; k <= j; k++)\n"
    "                    sum += e[i][k]*e[k][j];\n"
    "                e[i][j] = sum;\n"
    "            }\n"
    "            e[i][i] = exp(-rate[i]*t);\n"
    "        }\n"
    "    }\n"
    "    return e[0][n - 1];\n"
    "}\n";

void dexpeak_write_c_opening(struct text *out, const struct symbolic *s)
{
    int most = 0;
    for (size_t k = 0; k < s->calls.count; k++)
        most = s->calls.items[k].term.count > most ? s->calls.items[k].term.count : most;
    char size[16];
    snprintf(size, sizeof size, "%d", most);
    dexpeak_text_add(out, "/* Times are in ms. These hold wherever time constants meet or nearly "
                          "meet. */\n#include <math.h>\n");
    if (most)
        dexpeak_text_fill(out, convolve, size);
}

static expr as_choices(struct tree *tree, const struct cases *cases)
{
    expr x = ZERO;
    for (int k = cases->count - 1; k >= 0; k--) {
        const struct piece *p = &cases->pieces[k];
        x = p->test_count ? CHOOSE(BINARY(OP_LESS, p->tests->left, p->tests->right), p->value, x)
                          : p->value;
    }
    return x;
}

/* One node that reaches both, so that a function's expressions can be walked together. */
static expr joined(struct tree *tree, expr a, expr b)
{
    return dexpeak_expr_intern(tree, OP_MAX, (expr[]){a, b, NO_EXPR}, 0);
}

/* A call's rates and time hold no other call. */
static expr with_calls(struct symbolic *s, expr root)
{
    expr whole = root;
    for (const struct call *call = s->calls.items; call < ARRAY_END(s->calls); call++)
        if (dexpeak_expr_uses(s->tree, root, OP_COUNT, call->symbol))
            for (int k = 0; k <= call->term.count; k++)
                whole = joined(s->tree, whole, k ? call->term.rates[k - 1] : call->time);
    return whole;
}

static bool is_argument(const struct symbolic *s, const struct answer *answer, expr x)
{
    bool is_local = s->tree->nodes[x].op != OP_SYMBOL;
    for (size_t k = 0; k < s->calls.count; k++)
        is_local |= x == s->calls.items[k].symbol;
    for (int i = 0; i < answer->state_count && answer->kind == EQUATIONS; i++)
        is_local |= x == answer->states[i];
    return !is_local;
}

/* The variable comes first, then the parameters in their order, and then the formula's own. */
static void write_arguments(struct printer *printer, struct symbolic *s,
                            const struct answer *answer, expr root, const char *leading)
{
    struct listing all;
    struct tree *tree = s->tree;
    const char *joint = *leading ? ", " : "";
    printer->out->failed |=
        !dexpeak_listing_init(&all, tree, (expr[]){with_calls(s, root)}, 1, false);
    PUT("(%s", leading);
    for (int k = 0; k < 2 * all.count; k++) {
        expr x = all.nodes[k % all.count];
        if (is_argument(s, answer, x) && (x == answer->variable) == (k < all.count)) {
            PUT("%sdouble %s", joint, NODE(x).name);
            joint = ", ";
        }
    }
    PUT("%s)\n{\n", *joint ? "" : "void");
    dexpeak_listing_clear(&all);
}

static void write_calls(struct printer *printer, struct symbolic *s, expr root)
{
    for (const struct call *call = s->calls.items; call < ARRAY_END(s->calls); call++) {
        if (!dexpeak_expr_uses(s->tree, root, OP_COUNT, call->symbol))
            continue;
        PUT("    const double %s = convolve(", s->tree->nodes[call->symbol].name);
        dexpeak_print(printer, call->time);
        PUT(", %d, (const double[]){", call->term.count);
        for (int k = 0; k < call->term.count; k++) {
            PUT("%s", k ? ", " : "");
            dexpeak_print(printer, call->term.rates[k]);
        }
        PUT("});\n");
    }
}

/* void NAME(double ARRAY[...], ...), which fills the array with the values, row after row. */
static void write_procedure(struct printer *printer, struct symbolic *s,
                            const struct answer *answer, const char *name, const char *array,
                            const expr *values)
{
    int n = answer->state_count, count = answer->kind == MATRIX ? n * n : n;
    bool reads_state = values == answer->slopes;
    expr root = ZERO;
    for (int k = 0; k < count; k++)
        root = joined(s->tree, root, values[k]);

    expr out = dexpeak_fresh_symbol(s, array), in = dexpeak_fresh_symbol(s, "state");
    if (s->tree->status)
        return;
    const char *target = s->tree->nodes[out].name, *source = s->tree->nodes[in].name;
    char leading[160];
    if (answer->kind == MATRIX)
        snprintf(leading, sizeof leading, "double %s[%d][%d]", target, n, n);
    else
        snprintf(leading, sizeof leading,
                 reads_state ? "double %s[%d], const double %s[]" : "double %s[%d]", target, n,
                 source);

    PUT("void %s", name);
    write_arguments(printer, s, answer, root, leading);
    for (int i = 0; i < n && reads_state; i++)
        if (dexpeak_expr_uses(s->tree, root, OP_COUNT, answer->states[i]))
            PUT("    const double %s = %s[%d];\n", s->tree->nodes[answer->states[i]].name, source,
                i);
    write_calls(printer, s, root);
    for (int k = 0; k < count; k++) {
        if (answer->kind == MATRIX)
            PUT("    %s[%d][%d] = ", target, k / n, k % n);
        else
            PUT("    %s[%d] = ", target, k);
        dexpeak_print(printer, values[k]);
        PUT(";\n");
    }
    PUT("}\n");
}

static void write_function(struct printer *printer, struct symbolic *s, const struct answer *answer,
                           const char *name, expr value)
{
    PUT("double %s", name);
    write_arguments(printer, s, answer, value,
                    answer->kind == EQUATIONS ? "const double state[]" : "");
    for (int i = 0; i < answer->state_count; i++)
        if (dexpeak_expr_uses(s->tree, value, OP_COUNT, answer->states[i]))
            PUT("    const double %s = state[%d];\n", s->tree->nodes[answer->states[i]].name, i);
    write_calls(printer, s, value);
    dexpeak_print_body(printer, value);
    PUT("}\n");
}

static void write_system(struct printer *printer, struct symbolic *s, const struct answer *answer)
{
    int n = answer->state_count;
    PUT("\n/* The states are ");
    for (int i = 0; i < n; i++)
        PUT("%s%s", i ? ", " : "", s->tree->nodes[answer->states[i]].name);

    if (answer->kind == MATRIX) {
        expr values[MAX_STATES * MAX_STATES];
        for (int k = 0; k < n * n; k++)
            values[k] = answer->entries[k / n][k % n];
        PUT(". P[i][j] takes state j before the step to state i after it. */\n");
        write_procedure(printer, s, answer, answer->name, "P", values);
        return;
    }
    PUT(". These are their slopes, what an event adds to them, and g. */\n");
    write_procedure(printer, s, answer, "ode", "slope", answer->slopes);
    PUT("\n");
    write_procedure(printer, s, answer, "ode_event", "jump", answer->jumps);
    PUT("\n");
    write_function(printer, s, answer, "ode_output", answer->output);
}

bool dexpeak_write_c_answer(struct printer *printer, struct symbolic *s, struct answer *answer,
                            bool is_alone)
{
    struct tree *tree = s->tree;
    if (answer->kind != SCALAR) {
        write_system(printer, s, answer);
        return false;
    }

    expr value =
        SUB(as_choices(tree, &answer->value.added), as_choices(tree, &answer->value.subtracted));
    bool is_expression =
        is_alone && with_calls(s, value) == value && NODE(value).size <= LONGEST_EXPRESSION;
    if (is_expression)
        dexpeak_print(printer, value);
    PUT("\n");
    if (!is_expression)
        write_function(printer, s, answer, answer->name, value);
    return is_expression;
}
