/* Sums of exponentials, one to a lane, and their zeros by Rolle's cascade. */
#ifndef SHAPED_VECTOR_TERMS_H
#define SHAPED_VECTOR_TERMS_H

#include "numeric/vector_log.h"
#include "shaped/batch.h"

enum { MOST_TERMS = 2 * PLAIN_TERMS, MOST_ITERATIONS = 40 };

/* So many vectors are solved side by side. */
enum { WAYS = 4 };

/* A term this far down is negligible, and no product with it is subnormal. */
#define DEEPEST 500.0

/* The zeros of the inner levels are rough, so a sign at one counts only if it is this clear. */
#define CLEAR_SIGN 1e-4

/* The rates fall, and the last is the slowest. */
struct terms {
    int count;
    vector rate[MOST_TERMS], amplitude[MOST_TERMS];
    vector brief; /* 1 over the fastest rate */
};

INLINE vector decay(vector exponent)
{
    return exponential(greater(exponent, splat(-DEEPEST))).exp;
}

/* The positive and the negative terms from `first` on, each summed in size, with the slowest decay
 * divided out; and how fast each sum falls. */
struct balance {
    vector plus, minus, plus_fall, minus_fall;
};

INLINE struct balance balance_at(const struct terms *f, const vector *amplitude, int first,
                                 vector u)
{
    const vector zero = splat(0), slowest = f->rate[f->count - 1], last = amplitude[f->count - 1];
    struct balance b = {greater(last, zero), greater(-last, zero), zero, zero};
    bool has_moved = any(positive(u));
    for (int k = first; k < f->count - 1; k++) {
        vector excess = f->rate[k] - slowest;
        vector term = has_moved ? amplitude[k] * decay(-excess * u) : amplitude[k];
        vector plus = greater(term, zero), minus = greater(-term, zero);
        b.plus += plus;
        b.minus += minus;
        b.plus_fall = fused(excess, plus, b.plus_fall);
        b.minus_fall = fused(excess, minus, b.minus_fall);
    }
    return b;
}

/* A search for the zero of a level between lo and hi, in the lanes that are open. */
struct bracket {
    vector lo, hi, u;
    struct balance at; /* u, which starts at lo */
    vector flatness;   /* 1 over the slope of log(plus/minus) at u */
    mask is_open, rises;
    const struct terms *f;
    const vector *amplitude;
    mask *hard;
    vector *out;
};

/* Newton's method on log(plus/minus), which is nearly straight, kept within the bracket. */
INLINE void iterate(struct bracket *b, int level)
{
    const vector u = b->u, brief = b->f->brief;
    struct balance at = b->at;
    mask is_above = below(at.minus, at.plus), is_past = ~(is_above ^ b->rises);
    b->lo = choose(is_past, b->lo, u);
    b->hi = choose(is_past, u, b->hi);

    vector high = greater(at.plus, at.minus), low = lesser(at.plus, at.minus);
    vector size = rough_log1p(lesser((high - low) / low, splat(1e300)));
    vector run = high * low / (at.minus_fall * at.plus - at.plus_fall * at.minus);
    vector step = choose(is_above, -size, size) * run, next = u + step;

    mask is_done = at_most(absolute(step), (u + brief) * (level == 0 ? 0x1p-27 : 0x1p-12));
    mask is_inside = is_done | (below(b->lo, next) & below(next, b->hi));
    if (any(b->is_open & ~is_inside))
        next = choose(is_inside, next, square_root((b->lo + brief) * (b->hi + brief)) - brief);
    b->u = choose(b->is_open, lesser(greater(next, b->lo), b->hi), u);
    b->flatness = choose(b->is_open, absolute(run), b->flatness);
    b->is_open &= ~is_done;
}

/* A step is one long chain of dependent operations, so the brackets take turns. A zero of level 0
 * is a result, and its lane is hard if it is ill-conditioned. */
static void solve_brackets(struct bracket *brackets, int count, int level)
{
    struct bracket *open[WAYS * MOST_TERMS];
    int left = 0;
    for (struct bracket *b = brackets; b < brackets + count; b++) {
        b->u = b->lo;
        b->flatness = splat(0);
        open[left] = b;
        left += any(b->is_open);
    }
    for (int iteration = 0; iteration < MOST_ITERATIONS && left > 0; iteration++) {
        int before = left;
        left = 0;
        for (int k = 0; k < before && iteration > 0; k++)
            open[k]->at = balance_at(open[k]->f, open[k]->amplitude, level, open[k]->u);
        for (int k = 0; k < before; k++)
            iterate(open[k], level);
        for (int k = 0; k < before; k++) {
            open[left] = open[k];
            left += any(open[k]->is_open);
        }
    }

    for (const struct bracket *b = brackets; b < brackets + count; b++) {
        *b->out = b->u;
        *b->hard |= b->is_open;
        if (level == 0)
            *b->hard |= below(splat(1e3), b->flatness * b->f->rate[b->f->count - 1]);
    }
}

/* A lane's zeros come first and in order, and its other places hold the end of the search. */
struct zeros {
    int count;
    vector at[MOST_TERMS];
    mask exists[MOST_TERMS];
};

/* The search for the zeros of f' between lo and hi. Level j + 1 is (D + rate[j]) of level j. */
struct cascade {
    struct terms f;
    vector lo, hi;
    mask *hard;
    struct zeros zeros;

    int deepest;
    vector levels[MOST_TERMS][MOST_TERMS];
    mask wanted[MOST_TERMS + 1];
};

/* Only its sign is used, which as a rule is that of the slowest term. */
INLINE struct balance balance_at_end(const struct cascade *c, int level)
{
    int last = c->f.count - 1;
    const vector *amplitude = c->levels[level];
    bool is_alone =
        last > 0 && !any(below((c->f.rate[last - 1] - c->f.rate[last]) * c->hi, splat(DEEPEST)));
    for (int k = level; k < last && is_alone; k++)
        is_alone = !any(at_most(absolute(amplitude[last]), 1e-200 * absolute(amplitude[k])));
    return balance_at(&c->f, amplitude, is_alone ? last : level, c->hi);
}

/* Brackets the zeros of this level by those of the next. Returns how many brackets that takes. */
static int lift(struct bracket *brackets, struct cascade *c, int level)
{
    struct zeros *zeros = &c->zeros;
    const vector *amplitude = c->levels[level];
    vector lo = c->lo;
    struct balance at = balance_at(&c->f, amplitude, level, lo);
    mask was_above = below(at.minus, at.plus);
    int count = 0;
    for (int k = 0; k <= zeros->count; k++) {
        vector to = k < zeros->count ? zeros->at[k] : c->hi;
        struct balance before = at;
        at = k < zeros->count ? balance_at(&c->f, amplitude, level, to) : balance_at_end(c, level);
        if (k < zeros->count)
            *c->hard |= zeros->exists[k] &
                        below(absolute(at.plus - at.minus), CLEAR_SIGN * (at.plus + at.minus));

        mask is_above = below(at.minus, at.plus);
        mask unplaced = (is_above ^ was_above) & c->wanted[level];
        for (struct bracket *b = brackets; any(unplaced); b++) {
            if (b == brackets + count) {
                b->lo = b->hi = c->hi;
                b->at = before;
                b->is_open = b->rises = NO_LANES;
                count++;
            }
            mask here = unplaced & ~b->is_open;
            b->lo = choose(here, lo, b->lo);
            b->hi = choose(here, to, b->hi);
            b->at = (struct balance){choose(here, before.plus, b->at.plus),
                                     choose(here, before.minus, b->at.minus),
                                     choose(here, before.plus_fall, b->at.plus_fall),
                                     choose(here, before.minus_fall, b->at.minus_fall)};
            b->is_open |= here;
            b->rises |= here & is_above;
            unplaced &= ~here;
        }
        lo = to;
        was_above = is_above;
    }

    zeros->count = count;
    for (int j = 0; j < count; j++) {
        zeros->exists[j] = brackets[j].is_open;
        brackets[j].f = &c->f;
        brackets[j].amplitude = amplitude;
        brackets[j].hard = c->hard;
        brackets[j].out = &zeros->at[j];
    }
    return count;
}

/* By Descartes' rule, a sum whose amplitudes change sign only once has at most one zero. */
INLINE mask changes_sign_twice(const vector *amplitude, int first, int count)
{
    mask plus = NO_LANES, minus = NO_LANES, fell = NO_LANES, rose = NO_LANES, twice = NO_LANES;
    for (int k = first; k < count; k++) {
        mask up = positive(amplitude[k]), down = negative(amplitude[k]);
        twice |= (fell & up) | (rose & down);
        fell |= plus & down;
        rose |= minus & up;
        plus |= up;
        minus |= down;
    }
    return twice;
}

static void descend(struct cascade *c)
{
    struct terms *f = &c->f;
    int level = 0;
    f->brief = 1 / f->rate[0];
    c->wanted[0] = ~*c->hard;
    for (int k = 0; k < f->count; k++)
        c->levels[0][k] = -f->rate[k] * f->amplitude[k];
    for (;; level++) {
        c->wanted[level + 1] =
            c->wanted[level] & changes_sign_twice(c->levels[level], level, f->count);
        if (!any(c->wanted[level + 1]))
            break;
        vector inverse = 1 / f->rate[level];
        for (int k = level + 1; k < f->count; k++)
            c->levels[level + 1][k] = (f->rate[level] - f->rate[k]) * inverse * c->levels[level][k];
    }
    c->deepest = level;
    c->zeros.count = 0;
}

/* Two terms turn where exp((rate[0] - rate[1]) u) is the ratio of their slopes, if at all. */
static void turn_of_two(struct cascade *c)
{
    const vector *rate = c->f.rate, *amplitude = c->f.amplitude;
    vector slope = rate[1] * amplitude[1], excess = -fused(rate[0], amplitude[0], slope) / slope;
    mask exists = positive(excess) & below(excess, splat(1e100));
    vector u = vector_log1p(choose(exists, excess, splat(0))) / (rate[0] - rate[1]);
    *c->hard |= ~below(excess, splat(1e100));
    c->zeros.exists[0] = exists & below(c->lo, u) & below(u, c->hi);
    c->zeros.at[0] = choose(c->zeros.exists[0], u, c->hi);
    c->zeros.count = 1;
}

static void find_turns(struct cascade *cascades, int ways)
{
    if (ways > 0 && cascades->f.count == 2) {
        for (int w = 0; w < ways; w++) {
            cascades[w].f.brief = 1 / cascades[w].f.rate[0];
            turn_of_two(&cascades[w]);
        }
        return;
    }

    int deepest = 0;
    for (struct cascade *c = cascades; c < cascades + ways; c++) {
        descend(c);
        deepest = c->deepest > deepest ? c->deepest : deepest;
    }
    for (int level = deepest; level >= 0; level--) {
        struct bracket brackets[WAYS * MOST_TERMS];
        int count = 0;
        for (struct cascade *c = cascades; c < cascades + ways; c++)
            count += level <= c->deepest ? lift(brackets + count, c, level) : 0;
        solve_brackets(brackets, count, level);
    }
}

#endif
