/* Stores the nodes of a tree, each only once, in a hash table. */
#include "expr/tree.h"

#include "base/builder.h"
#include "base/error.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE_CAP = 1 << 20 };

static size_t hash_of(const struct node *node)
{
    uint64_t hash = (uint64_t)node->op * 31 + (uint64_t)node->tag;
    for (int k = 0; k < MAX_ARGUMENTS; k++)
        hash = hash * 1000003 + (uint64_t)node->arg[k];
    if (node->op == OP_NUMBER)
        hash += fmpz_fdiv_ui(&node->value.num, 2147483647) * 65599 +
                fmpz_fdiv_ui(&node->value.den, 2147483629);
    for (const char *letter = node->name; letter && *letter; letter++)
        hash = hash * 131 + (unsigned char)*letter;
    return (size_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

static bool same(const struct node *a, const struct node *b)
{
    return a->op == b->op && a->tag == b->tag && memcmp(a->arg, b->arg, sizeof a->arg) == 0 &&
           (a->op != OP_NUMBER || fmpq_equal(&a->value, &b->value)) &&
           (!a->name || !b->name || strcmp(a->name, b->name) == 0);
}

static expr *bucket_for(const struct tree *tree, const struct node *node)
{
    size_t mask = 2 * (size_t)tree->capacity - 1, slot = hash_of(node) & mask;
    while (tree->buckets[slot] != NO_EXPR && !same(&tree->nodes[tree->buckets[slot]], node))
        slot = (slot + 1) & mask;
    return &tree->buckets[slot];
}

static bool grow(struct tree *tree)
{
    size_t capacity = tree->capacity ? 2 * (size_t)tree->capacity : 256;
    struct node *nodes = realloc(tree->nodes, capacity * sizeof *nodes);
    tree->nodes = nodes ? nodes : tree->nodes;
    expr *buckets = nodes ? malloc(2 * capacity * sizeof *buckets) : NULL;
    if (!buckets)
        return false;
    free(tree->buckets);
    tree->buckets = memset(buckets, 0xff, 2 * capacity * sizeof *buckets);
    tree->capacity = (int)capacity;
    for (expr x = 0; x < tree->count; x++)
        *bucket_for(tree, &nodes[x]) = x;
    return true;
}

static expr intern(struct tree *tree, struct node node)
{
    if (!tree->status && tree->count == MAX_NODES)
        tree->status = DEXPEAK_TOO_LARGE;
    if (!tree->status && tree->count == tree->capacity && !grow(tree))
        tree->status = DEXPEAK_NO_MEMORY;
    if (tree->status)
        return ZERO;

    expr *bucket = bucket_for(tree, &node);
    if (*bucket != NO_EXPR)
        return *bucket;

    node.size = 1;
    node.opaque = node.op >= OP_RAND && node.op <= OP_CALL;
    node.varies = node.opaque || node.op == OP_SYMBOL;
    node.has_exp = node.op == OP_EXP || node.op == OP_EXPM1 ||
                   (node.op == OP_POW && tree->nodes[node.arg[1]].varies);

    for (int k = 0; k < MAX_ARGUMENTS && node.arg[k] != NO_EXPR; k++) {
        const struct node *arg = &tree->nodes[node.arg[k]];
        node.size = node.size + arg->size < SIZE_CAP ? node.size + arg->size : SIZE_CAP;
        node.varies |= arg->varies;
        node.opaque |= arg->opaque;
        node.has_exp |= arg->has_exp;
    }

    struct node *added = &tree->nodes[tree->count];
    *added = node;
    fmpq_init(&added->value);
    if (node.op == OP_NUMBER)
        fmpq_set(&added->value, &node.value);
    return *bucket = tree->count++;
}

void dexpeak_tree_init(struct tree *tree)
{
    dexpeak_ball_enter();
    *tree = (struct tree){0};
    dexpeak_expr_integer(tree, 0);
    dexpeak_expr_integer(tree, 1);
}

void dexpeak_tree_clear(struct tree *tree)
{
    dexpeak_ball_enter();
    for (expr x = 0; x < tree->count; x++)
        fmpq_clear(&NODE(x).value);
    free(tree->nodes);
    free(tree->buckets);
}

bool dexpeak_tree_spend(struct tree *tree, long work)
{
    if (!tree->status && (tree->work += work) > MAX_WORK)
        tree->status = DEXPEAK_TOO_LARGE;
    return !tree->status;
}

dexpeak_status dexpeak_tree_check(const struct tree *tree, dexpeak_error *error)
{
    if (tree->status == DEXPEAK_TOO_LARGE)
        return FAIL(
            error, tree->status,
            "the expressions pass the limit of %d operations, or of the work of expanding them",
            MAX_NODES);
    return tree->status ? FAIL(error, tree->status, "%s", dexpeak_status_text(tree->status))
                        : DEXPEAK_OK;
}

#define NO_ARGUMENTS .arg = {NO_EXPR, NO_EXPR, NO_EXPR}

expr dexpeak_expr_rational(struct tree *tree, const fmpq_t value)
{
    return intern(tree, (struct node){.op = OP_NUMBER, NO_ARGUMENTS, .value = *value});
}

expr dexpeak_expr_integer(struct tree *tree, long value)
{
    fmpq_t exact;
    fmpq_init(exact);
    fmpq_set_si(exact, value, 1);
    expr x = dexpeak_expr_rational(tree, exact);
    fmpq_clear(exact);
    return x;
}

expr dexpeak_expr_decimal(struct tree *tree, double value)
{
    char digits[DEXPEAK_NUMBER_SIZE];
    dexpeak_number_write(digits, value);
    fmpq_t exact;
    fmpq_init(exact);
    dexpeak_rational_read(exact, digits);
    expr x = dexpeak_expr_rational(tree, exact);
    fmpq_clear(exact);
    return x;
}

expr dexpeak_expr_symbol(struct tree *tree, const char *name)
{
    return intern(tree, (struct node){.op = OP_SYMBOL, NO_ARGUMENTS, .name = name});
}

expr dexpeak_expr_intern(struct tree *tree, enum op op, const expr arg[MAX_ARGUMENTS], int tag)
{
    return intern(tree, (struct node){.op = op, .arg = {arg[0], arg[1], arg[2]}, .tag = tag});
}

bool dexpeak_expr_is_small_integer(long *value, const struct tree *tree, expr x, long limit)
{
    const fmpq *number = &NODE(x).value;
    if (!IS_NUMBER(x) || !fmpz_is_one(&number->den) || fmpz_bits(&number->num) > 30)
        return false;
    *value = fmpz_get_si(&number->num);
    return labs(*value) <= limit;
}

int dexpeak_decimal_length(const fmpq_t x)
{
    fmpz_t digits, ten;
    fmpz_init_set_ui(ten, 10);
    fmpz_init(digits);
    fmpz_pow_ui(digits, ten, fmpz_bits(fmpq_denref(x)));
    fmpz_mul(digits, digits, fmpq_numref(x));
    int length = fmpq_is_zero(x) ? 1 : INT_MAX;
    if (!fmpq_is_zero(x) && fmpz_divisible(digits, fmpq_denref(x))) {
        fmpz_divexact(digits, digits, fmpq_denref(x));
        fmpz_abs(digits, digits);
        fmpz_remove(digits, digits, ten);
        length = fmpz_bits(digits) < 133 ? (int)fmpz_flog_ui(digits, 10) + 1 : INT_MAX;
    }

    fmpz_clear(digits);
    fmpz_clear(ten);
    return length;
}
