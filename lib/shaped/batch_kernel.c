/* The extrema of many single pairs of plain sums. It is compiled once for each instruction set.
 * Wherever rounding might decide the answer, it leaves the row to the scalar walk. */
#include "shaped/vector_terms.h"

/* Beyond so many of its slowest time constant, a sum is below the normal doubles. */
#define HORIZON 1000.0
/* The most that a side's amplitudes may add up to, in size, beside its peak. */
#define MOST_CANCELLED 200.0
/* Values nearer than this, over the size of their terms, are a doubtful tie or a doubtful zero. */
#define DOUBT 1e-9

struct node {
    vector t, value, size, kind;
};

INLINE struct node node_at(mask *hard, mask exists, const struct terms *f, vector u)
{
    struct balance at = balance_at(f, f->amplitude, 0, u);
    vector exponent = -f->rate[f->count - 1] * u, envelope = decay(exponent);
    *hard |= exists & below(exponent, splat(-DEEPEST / 2));
    return (struct node){u, (at.plus - at.minus) * envelope, (at.plus + at.minus) * envelope,
                         splat(DEXPEAK_UNOPPOSED)};
}

/* E or -I alone, scaled to its g. */
struct side {
    struct terms f;
    vector delta, start, t_peak;
    int turn_count;
    mask turns[PLAIN_TERMS];
    struct node nodes[PLAIN_TERMS];
};

static void load_terms(struct cascade *c, const struct plain_side *from, size_t row)
{
    struct terms *f = &c->f;
    f->count = from->count;
    for (int k = 0; k < f->count; k++) {
        f->rate[k] = load(from->rate[k] + row);
        f->amplitude[k] = load(from->amplitude[k] + row);
    }
    c->lo = load(from->quiet + row);
    c->hi = HORIZON / load(from->rate[f->count - 1] + row);
}

/* From a cascade that has found its turns. */
static void scale_side(struct side *side, const struct cascade *c, const struct plain_side *from,
                       size_t row, double sign)
{
    const struct terms *f = &c->f;
    mask *hard = c->hard;
    vector total = splat(0);
    for (int k = 0; k < f->count; k++)
        total += absolute(f->amplitude[k]);

    side->turn_count = c->zeros.count;
    vector start = load(from->start + row), height = start, g = load(from->g + row) * sign;
    side->t_peak = splat(0);
    for (int j = 0; j < side->turn_count; j++) {
        mask exists = side->turns[j] = c->zeros.exists[j];
        struct node node = side->nodes[j] = node_at(hard, exists, f, c->zeros.at[j]);
        vector margin = absolute(node.value) - absolute(height);
        *hard |= exists & below(absolute(margin), DOUBT * node.size);
        height = choose(exists & positive(margin), node.value, height);
        side->t_peak = choose(exists & positive(margin), node.t, side->t_peak);
    }
    *hard |= ~at_most(total, MOST_CANCELLED * absolute(height));

    /* Dividing first makes the peak exactly g. */
    vector factor = g / height;
    side->delta = load(from->delta + row);
    side->start = start / height * g;
    side->f.count = f->count;
    for (int k = 0; k < f->count; k++) {
        side->f.rate[k] = f->rate[k];
        side->f.amplitude[k] = f->amplitude[k] * factor;
    }
    for (int j = 0; j < side->turn_count; j++) {
        side->nodes[j].value = side->nodes[j].value / height * g;
        side->nodes[j].size *= absolute(factor);
    }
}

struct search {
    vector onset; /* the second */
    struct node best[2];
    mask hard;
    mask crosses;        /* C has turned negative since the peak */
    vector last, lo, hi; /* the last node, and those around the crossing, since the second onset */
};

/* u is the time since the second onset. It is NaN before that, and where C is continuous at it. */
INLINE void visit(struct search *s, mask exists, struct node node, vector u)
{
    s->hard |= exists & below(absolute(node.value), DOUBT * node.size);
    mask crosses = exists & negative(node.value) & positive(s->best[0].value) & ~s->crosses;
    s->lo = choose(crosses, s->last, s->lo);
    s->hi = choose(crosses, u, s->hi);
    s->crosses |= crosses;
    s->last = choose(exists & positive(u), u, s->last);

    for (int side = 0; side < 2; side++) {
        struct node *best = &s->best[side];
        vector margin = side ? best->value - node.value : node.value - best->value;
        mask has_sign = exists & (side ? negative(node.value) : positive(node.value));
        mask wins = has_sign & positive(margin);
        s->hard |= has_sign & below(absolute(margin), DOUBT * (node.size + best->size));
        *best =
            (struct node){choose(wins, node.t, best->t), choose(wins, node.value, best->value),
                          choose(wins, node.size, best->size), choose(wins, node.kind, best->kind)};
        if (side == 0)
            s->crosses &= ~wins;
    }
}

/* Visits a side's nodes before the other starts, and moves it on to then. Returns its value. */
static struct node lead(struct search *s, struct side *side, vector onset)
{
    const vector gap = onset - side->delta, never = splat(NAN), kind = splat(DEXPEAK_ONSET);
    struct node end = {onset, side->start, absolute(side->start), kind};
    mask leads = positive(gap);
    if (!any(leads))
        return end;

    visit(s, leads, (struct node){side->delta, side->start, end.size, kind}, never);
    for (int j = 0; j < side->turn_count; j++) {
        struct node node = side->nodes[j];
        mask exists = leads & side->turns[j];
        s->hard |= exists & below(absolute(node.t - gap), DOUBT * gap);
        exists &= below(node.t, gap);
        node.t += side->delta;
        visit(s, exists, node, never);
    }

    struct terms *f = &side->f;
    vector value = splat(0), size = splat(0);
    for (int k = 0; k < f->count; k++) {
        f->amplitude[k] *= decay(-f->rate[k] * gap);
        value += f->amplitude[k];
        size += absolute(f->amplitude[k]);
    }
    s->hard |= below(splat(DEEPEST / 5), f->rate[f->count - 1] * gap);
    return (struct node){onset, choose(leads, value, end.value), choose(leads, size, end.size),
                         kind};
}

/* In order of rate. Of terms with the same rate, the last takes all. */
static void merge(struct terms *c, mask *hard, const struct terms *e, const struct terms *i)
{
    c->count = e->count + i->count;
    for (int k = 0; k < c->count; k++) {
        const struct terms *from = k < e->count ? e : i;
        int place = k < e->count ? k : k - e->count, j = k;
        vector rate = from->rate[place], amplitude = from->amplitude[place];
        vector *r = c->rate, *a = c->amplitude;
        for (r[j] = rate, a[j] = amplitude; j > 0 && k >= e->count; j--) {
            mask swaps = below(r[j - 1], r[j]);
            rate = r[j], amplitude = a[j];
            r[j] = choose(swaps, r[j - 1], rate), a[j] = choose(swaps, a[j - 1], amplitude);
            r[j - 1] = choose(swaps, rate, r[j - 1]), a[j - 1] = choose(swaps, amplitude, a[j - 1]);
        }
    }
    for (int k = 1; k < c->count; k++) {
        vector before = c->amplitude[k - 1], sum = before + c->amplitude[k];
        mask same = equal(c->rate[k - 1], c->rate[k]);
        *hard |= same & below(absolute(sum), 1e-3 * absolute(before));
        c->amplitude[k] = choose(same, sum, c->amplitude[k]);
        c->amplitude[k - 1] = choose(same, splat(0), before);
    }
}

static void visit_onset(struct search *s, struct side sides[2], vector onset)
{
    struct node e = lead(s, &sides[0], onset), i = lead(s, &sides[1], onset);
    mask e_leads = below(sides[0].delta, onset), i_leads = below(sides[1].delta, onset);
    mask jumps = (~e_leads & ~equal(e.value, splat(0))) | (~i_leads & ~equal(i.value, splat(0)));
    if (any(jumps))
        visit(s, jumps & (e_leads | i_leads),
              (struct node){onset, choose(e_leads, e.value, i.value),
                            choose(e_leads, e.size, i.size), e.kind},
              splat(NAN));
    visit(s, ~NO_LANES, (struct node){onset, e.value + i.value, e.size + i.size, e.kind},
          choose(jumps, splat(0), splat(NAN)));
}

/* Returns the bracket of the crossing. */
static struct bracket visit_overlap(struct search *s, const struct cascade *c, double window_end)
{
    const struct zeros *turns = &c->zeros;
    vector horizon = HORIZON / c->f.rate[c->f.count - 1];
    for (int j = 0; j <= turns->count; j++) {
        bool is_end = j == turns->count;
        mask exists = is_end ? below(c->hi, horizon) : turns->exists[j];
        if (!any(exists))
            continue;
        vector u = is_end ? c->hi : turns->at[j];
        struct node node = node_at(&s->hard, exists, &c->f, u);
        node.t = is_end ? splat(window_end) : s->onset + u;
        node.kind = splat(is_end ? DEXPEAK_EDGE : DEXPEAK_STATIONARY);
        visit(s, exists, node, u);
    }

    s->hard |= s->crosses & ~equal(s->hi, s->hi);
    return (struct bracket){.lo = s->lo,
                            .hi = s->hi,
                            .at = balance_at(&c->f, c->f.amplitude, 0, s->lo),
                            .is_open = s->crosses & positive(s->hi) & ~s->hard,
                            .f = &c->f,
                            .amplitude = c->f.amplitude,
                            .hard = &s->hard,
                            .out = &s->lo};
}

static void store_results(struct plain_results *out, size_t row, const struct search *s,
                          const struct side own[2])
{
    store(out->t_cross + row, choose(s->crosses, s->onset + s->lo, splat(NAN)));
    store(out->is_hard + row, choose(s->hard, splat(1), splat(0)));
    for (int side = 0; side < 2; side++) {
        store(out->theta[side] + row, own[side].delta + own[side].t_peak);
        store(out->t[side] + row, s->best[side].t);
        store(out->value[side] + row, s->best[side].value);
        store(out->kind[side] + row, s->best[side].kind);
    }
}

static void solve_vectors(struct plain_results *out, const struct plain_side sides[2], size_t row,
                          int ways, double window_end)
{
    const struct node none = {splat(NAN), splat(0), splat(0), splat(DEXPEAK_NONE)};
    struct search s[WAYS];
    struct side own[WAYS][2];
    struct cascade c[WAYS];
    struct bracket crossings[WAYS];
    for (int w = 0; w < ways; w++) {
        s[w] = (struct search){.best = {none, none}};
        c[w].hard = &s[w].hard;
    }

    for (int side = 0; side < 2; side++) {
        for (int w = 0; w < ways; w++)
            load_terms(&c[w], &sides[side], row + (size_t)w * LANES);
        find_turns(c, ways);
        for (int w = 0; w < ways; w++)
            scale_side(&own[w][side], &c[w], &sides[side], row + (size_t)w * LANES, side ? -1 : 1);
    }

    for (int w = 0; w < ways; w++) {
        s[w].onset = greater(own[w][0].delta, own[w][1].delta);
        visit_onset(&s[w], own[w], s[w].onset);
        merge(&c[w].f, &s[w].hard, &own[w][0].f, &own[w][1].f);
        c[w].lo = splat(0);
        c[w].hi = lesser(window_end - s[w].onset, HORIZON / c[w].f.rate[c[w].f.count - 1]);
    }
    find_turns(c, ways);
    for (int w = 0; w < ways; w++)
        crossings[w] = visit_overlap(&s[w], &c[w], window_end);
    solve_brackets(crossings, ways, 0);
    for (int w = 0; w < ways; w++)
        store_results(out, row + (size_t)w * LANES, &s[w], own[w]);
}

void VARIANT(dexpeak_plain_kernel)(struct plain_results *out, const struct plain_side sides[2],
                                   size_t n, double window_end)
{
    for (size_t row = 0; row < n; row += (size_t)WAYS * LANES) {
        size_t vectors = (n - row + LANES - 1) / LANES;
        solve_vectors(out, sides, row, vectors < WAYS ? (int)vectors : WAYS, window_end);
    }
}
