/* Turns a tree into steps over registers, and runs the steps that have no vector form. */
#include "expr/program.h"

#include "expr/constant.h"
#include "numeric/elementary.h"
#include "numeric/threefry.h"

#include <gsl/gsl_cdf.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* Sets the last place that reads each node; a constant inside a larger one has none. */
static void find_last_uses(int *last_use, const struct tree *tree, const struct listing *all,
                           const expr *roots, size_t count)
{
    for (int place = 0; place < all->count; place++) {
        const struct node *node = &NODE(all->nodes[place]);
        for (int k = 0; node->varies && k < MAX_ARGUMENTS && node->arg[k] != NO_EXPR; k++)
            last_use[dexpeak_listing_place(all, node->arg[k])] = place;
    }
    for (size_t k = 0; k < count; k++)
        last_use[dexpeak_listing_place(all, roots[k])] = INT_MAX;
}

/* Keeps the constants that a step or a result reads, at the front of the list of all of them. */
static void place_constants(struct program *program, int *home, const int *last_use,
                            struct series *s)
{
    dexpeak_round_constants(program->constants, s);
    for (int place = 0; place < s->all.count; place++) {
        if (s->tree->nodes[s->all.nodes[place]].varies || last_use[place] == 0)
            continue;
        program->constants[program->constant_count++] = program->constants[place];
        home[place] = program->constant_count;
    }
}

static bool is_exponential(enum op op)
{
    return op == OP_EXP || op == OP_EXPREL || op == OP_EXPRELR;
}

/* Merges the last step with the one before, whose result only it reads. A division then
 * runs beside the exponential's multiplications, and a negation costs nothing. No rounding changes.
 */
static void absorb_previous(struct program *program)
{
    struct step *last = &program->steps[program->step_count - 1];
    struct step *previous = last - 1;
    bool is_numerator = last->op == OP_DIV && last->from[1] != previous->to;
    bool is_denominator = last->op == OP_DIV && last->from[0] != previous->to;

    if (is_numerator && previous->op == OP_NEG) {
        previous->op = OP_DIV;
        previous->from[1] = last->from[1];
        previous->negates = true;
    } else if (is_exponential(last->op) && previous->op == OP_DIV) {
        previous->op = last->op;
        previous->divides = true;
    } else if (is_denominator && is_exponential(previous->op) && !previous->inverts) {
        previous->from[2] = last->from[0];
        previous->inverts = true;
    } else {
        return;
    }

    previous->to = last->to;
    program->step_count--;
}

static void place_steps(struct program *program, int *home, int *last_use, int *spare,
                        const struct series *s)
{
    const struct tree *tree = s->tree;
    int spare_count = 0;
    int previous = -1;
    program->register_count = 1 + program->constant_count;
    for (int place = 0; place < s->all.count; place++) {
        const struct node *node = &NODE(s->all.nodes[place]);
        if (!node->varies || node->op == OP_SYMBOL)
            continue;
        struct step *step = &program->steps[program->step_count++];
        home[place] = spare_count > 0 ? spare[--spare_count] : program->register_count++;
        *step = (struct step){.op = node->op, .to = home[place], .tag = node->tag};

        bool consumes_previous = previous >= 0 && last_use[previous] == place;
        previous = place;
        for (int k = 0; k < MAX_ARGUMENTS && node->arg[k] != NO_EXPR; k++) {
            int arg = s->arg[place][k];
            step->from[k] = home[arg];
            if (last_use[arg] == place && home[arg] > program->constant_count) {
                spare[spare_count++] = home[arg];
                last_use[arg] = 0;
            }
        }

        long power;
        if (node->op == OP_POW && dexpeak_expr_is_small_integer(&power, tree, node->arg[1], 2) &&
            power == 2) {
            step->op = OP_MUL;
            step->from[1] = step->from[0];
        }
        if (consumes_previous)
            absorb_previous(program);
    }
}

bool dexpeak_program_init(struct program *program, const struct tree *tree, const expr *roots,
                          size_t count, const struct callback *callbacks)
{
    struct series s;
    bool ready = dexpeak_series_init(&s, tree, roots, count, 1);
    size_t size = (size_t)s.all.count + 1;
    *program = (struct program){.result_count = (int)count,
                                .steps = calloc(size, sizeof(struct step)),
                                .constants = calloc(size, sizeof(double)),
                                .results = calloc(count + 1, sizeof(int)),
                                .callbacks = callbacks};
    int *home = calloc(3 * size, sizeof *home);
    ready = ready && home && program->steps && program->constants && program->results;
    if (ready) {
        int *last_use = home + size;
        find_last_uses(last_use, tree, &s.all, roots, count);
        place_constants(program, home, last_use, &s);
        place_steps(program, home, last_use, home + 2 * size, &s);
        for (size_t k = 0; k < count; k++)
            program->results[k] = home[dexpeak_listing_place(&s.all, roots[k])];
    }

    free(home);
    dexpeak_series_clear(&s);
    return ready;
}

void dexpeak_program_clear(struct program *program)
{
    free(program->steps);
    free(program->constants);
    free(program->results);
}

static double uniform(uint64_t seed, uint64_t index, int stream)
{
    struct words2 counter = {{index, (uint64_t)stream}};
    struct words2 key = {{seed, 0}};
    struct words2 words = threefry2x64(counter, key);
    return ((double)(words.word[0] >> 12) + 0.5) * 0x1p-52;
}

/* A NaN in the test passes through, and one in the branch that is not taken does not. */
static double chosen(double test, double then, double otherwise)
{
    if (isnan(test))
        return test;
    return test != 0 ? then : otherwise;
}

void dexpeak_program_scalar_step(double (*registers)[PROGRAM_BLOCK], const struct program *program,
                                 const struct step *step, size_t n, uint64_t seed, uint64_t first)
{
    double *out = registers[step->to];
    const double *a = registers[step->from[0]], *b = registers[step->from[1]];
    if (step->op == OP_CALL) {
        const struct callback *callback = &program->callbacks[step->tag];
        callback->function(out, (const double *[]){a, b, registers[step->from[2]]}, n,
                           callback->data);
        return;
    }

    double (*scalar)(double) = dexpeak_operations[step->op].scalar;
    for (size_t k = 0; k < n; k++) {
        if (scalar)
            out[k] = scalar(a[k]);
        else if (step->op == OP_POW)
            out[k] = dexpeak_pow(a[k], b[k]);
        else if (step->op == OP_CHOOSE)
            out[k] = chosen(a[k], b[k], registers[step->from[2]][k]);
        else if (step->op == OP_RAND)
            out[k] = uniform(seed, first + k, step->tag);
        else if (step->op == OP_RANDN)
            out[k] = gsl_cdf_ugaussian_Pinv(uniform(seed, first + k, step->tag));
        else
            out[k] = NAN;
    }
}
