/* Hard sets of nodes for the divided differences of exp, and their true values. */
#include "certify/check_differences.h"

#include "numeric/elementary.h"
#include "numeric/threefry.h"

enum { APART_BITS = 100 };

/* Nodes meet, or lie ulps apart, or about as far as where the kernel changes its method, or up to
 * 1e6 apart. Half of the sets keep to one of those kinds, and the others mix them. */
static double gap_below(double node, uint64_t kind, double part)
{
    switch (kind % 6) {
    case 0:
        return 0;
    case 1:
        return floor(4 * part) * 0x1p-52 * fabs(node);
    case 2:
        return dexpeak_pow(10, -16 * part);
    case 3:
        return 1.5 + 1.5 * part;
    case 4:
        return 12 * part;
    default:
        return dexpeak_pow(10, 6 * part);
    }
}

size_t dexpeak_check_nodes(double nodes[DEXPEAK_MAX_EXP_NODES], double top, uint64_t k)
{
    struct words2 key = {{2, 0}}, set = threefry2x64((struct words2){{k, 0}}, key);
    size_t count = 1 + set.word[0] / 32 % (set.word[0] % 32 ? 9 : DEXPEAK_MAX_EXP_NODES);
    nodes[0] = top;
    for (size_t j = 1; j < count; j++) {
        struct words2 step = threefry2x64((struct words2){{k, j}}, key);
        uint64_t kind = set.word[1] % 2 ? set.word[1] / 2 : step.word[0];
        double part = (double)(step.word[1] >> 11) * 0x1p-53;
        nodes[j] = nodes[j - 1] - gap_below(nodes[j - 1], kind, part);
    }
    return count;
}

/* Node j is raised by j 2^-100, so that none meet. Raising a node by h multiplies the difference by
 * between 1 and e^h, so that is far below the 80 bits. */
static void recurrence(arb_t out, const double *nodes, slong count, slong bits)
{
    arb_ptr z = _arb_vec_init(2 * count), table = z + count;
    for (slong j = 0; j < count; j++) {
        arb_set_si(out, j);
        arb_mul_2exp_si(out, out, -APART_BITS);
        arb_set_d(z + j, nodes[j]);
        arb_add(z + j, z + j, out, ARF_PREC_EXACT);
        arb_exp(table + j, z + j, bits);
    }
    for (slong width = 1; width < count; width++)
        for (slong j = count - 1; j >= width; j--) {
            arb_sub(out, z + j, z + j - width, bits);
            arb_sub(table + j, table + j, table + j - 1, bits);
            arb_div(table + j, table + j, out, bits);
        }
    arb_set(out, table + count - 1);
    _arb_vec_clear(z, 2 * count);
}

void dexpeak_true_difference(arb_t out, const double *nodes, size_t count)
{
    slong bits = 128;
    do {
        recurrence(out, nodes, (slong)count, bits);
        bits *= 3;
    } while (arb_rel_accuracy_bits(out) < 82 && bits < 100000);
}

double dexpeak_plain_difference(const double *nodes, size_t count)
{
    double table[DEXPEAK_MAX_EXP_NODES] = {0};
    for (size_t j = 0; j < count; j++)
        table[j] = exp(nodes[j]);
    for (size_t width = 1; width < count; width++)
        for (size_t j = count - 1; j >= width; j--)
            table[j] = (table[j] - table[j - 1]) / (nodes[j] - nodes[j - width]);
    return table[count - 1];
}
