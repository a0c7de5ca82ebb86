/* The walk of walk.c for the usual kind of train, one to each vector lane. A period is two
 * segments, one from each side's onset, so the lanes keep in step. A lane that needs more than this
 * is marked hard, and the caller gives it to the general walk. */
#include "train/batch.h"
#include "train/vector_train.h"

#include <float.h>

/* As in walk.c, for sums that are not compensated. */
#define NOISE (32 * DBL_EPSILON)
#define CANCELLED 1e-4

/* The envelope stops falling here, so smaller values than TINY may be too large. */
#define DEEPEST_ENVELOPE 500
#define TINY 1e-150

struct node {
    mask which, may_be[2]; /* a maximum, and a minimum */
    vector u, t, kind;
    vector value, size;
    vector drift; /* C less its value a period earlier, scaled */
};

struct best {
    vector t, value, size, kind;
};

struct walk {
    struct vector_train train;
    struct states state, drift; /* at the segment's onset */
    vector onset, guesses[2];
    mask going;

    struct best best[2];
    vector last_u;

    /* The crossing after the peak: its segment, and the nodes around it. */
    mask crossed;
    struct states cross_state;
    vector cross_onset, cross_lo, cross_hi;
};

/* Returns the lanes in which the node is the new best. A tie with the last period goes by the
 * drift, which holds for as long as that period had the same onsets. */
INLINE mask improve(struct walk *walk, int side, int phase, const struct node *node)
{
    struct best *best = &walk->best[side];
    double direction = side ? -1 : 1;
    mask candidate = node->which & node->may_be[side] & positive(direction * node->value);
    vector margin = direction * (node->value - best->value);
    mask tie = candidate & at_most(absolute(margin), NOISE * (node->size + best->size));
    mask better = candidate & ~tie & positive(margin);

    if (any(tie)) {
        vector interval = walk->train.interval;
        better |= tie & positive(direction * node->drift) &
                  at_most(absolute(node->t - best->t - interval), 1e-4 * interval) &
                  at_most(node->u, fused(splat(1e-6), interval, walk->train.length[phase]));
    }

    *best = (struct best){
        choose(better, node->t, best->t), choose(better, node->value, best->value),
        choose(better, node->size, best->size), choose(better, node->kind, best->kind)};
    return better;
}

INLINE void visit(struct walk *walk, int phase, const struct node *node)
{
    mask crosses =
        node->which & negative(node->value) & positive(walk->best[0].value) & ~walk->crossed;
    if (any(crosses)) {
        walk->train.hard |= crosses & below(splat(-TINY), node->value);
        walk->cross_state = choose_states(crosses, &walk->state, &walk->cross_state);
        walk->cross_onset = choose(crosses, walk->onset, walk->cross_onset);
        walk->cross_lo = choose(crosses, walk->last_u, walk->cross_lo);
        walk->cross_hi = choose(crosses, node->u, walk->cross_hi);
    }

    mask higher = improve(walk, 0, phase, node);
    improve(walk, 1, phase, node);
    walk->crossed = (walk->crossed | crosses) & ~higher;
    walk->last_u = choose(node->which, node->u, walk->last_u);
}

INLINE void take_values(struct node *node, const struct states *x, const struct states *drift)
{
    node->value = x->y[0] + x->y[1];
    node->size = absolute(x->y[0]) + absolute(x->y[1]);
    node->drift = drift->y[0] + drift->y[1];
}

INLINE vector envelope_at(const struct vector_mixture *m, vector u)
{
    return exponential(-lesser(u * m->slowest, splat(DEEPEST_ENVELOPE))).exp;
}

/* In the very first segment, side 0 is alone and its peak has a closed form. */
INLINE void visit_turn(struct walk *walk, int phase, bool alone,
                       const struct vector_bracket *bracket, const struct vector_root *root)
{
    const struct vector_mixture *m = &walk->train.mixture;
    struct node node = {bracket->which,
                        {~bracket->negative, bracket->negative},
                        .u = alone ? walk->train.own_peak : root->u + root->step,
                        .kind = splat(alone ? DEXPEAK_UNOPPOSED : DEXPEAK_STATIONARY)};
    node.t = walk->onset + node.u;

    struct states x = states_after(&walk->state, &root->over);
    struct states drift = states_after(&walk->drift, &root->over);
    take_values(&node, &x, &drift);

    /* C' falls to zero over the step, so its mean is half of what it is at u. */
    vector envelope = envelope_at(m, root->u);
    node.value = fused(0.5 * root->step, weighted(&m->weights[1], &x), node.value) * envelope;
    node.value = alone ? walk->train.releases[0].g : node.value;
    node.size *= envelope;
    visit(walk, phase, &node);
}

struct segment {
    mask which;
    vector end;
    struct vector_signs at_start, at_end;
};

/* Moves a bracket on to the next piece, which ends at a cut, or with NULL at the end. Its `which`
 * then has the lanes in which the level changes sign over that piece. */
INLINE void next_piece(struct vector_bracket *bracket, const struct walk *walk,
                       const struct segment *segment, int level, const vector *cut, mask which)
{
    bracket->negative ^= bracket->which;
    bracket->lo = bracket->hi;
    mask negative_after = segment->at_end.negative[level];

    if (cut) {
        const struct vector_mixture *m = &walk->train.mixture;
        which &= below(bracket->lo, *cut);
        bracket->hi = choose(which, *cut, bracket->lo);
        if (any(which)) {
            struct passing over = passing_over(m, bracket->hi, splat(1));
            struct states x = states_after(&walk->state, &over);
            negative_after = negative(weighted(&m->weights[level], &x));
        }
    } else {
        bracket->hi = segment->end;
    }
    bracket->which = which & (bracket->negative ^ negative_after);
}

/* Replaces the cuts by the roots of level 3, and those by the roots of level 2. A root that is not
 * there is 0. */
static void find_cuts(vector cuts[2], struct walk *walk, const struct segment *segment,
                      const mask several[3])
{
    for (int level = 3; level >= 2; level--) {
        mask which = segment->which & several[1] & several[level - 1];
        struct vector_bracket bracket = {.negative = segment->at_start.negative[level]};
        vector above = cuts[0];

        for (int piece = 0; piece <= 3 - level; piece++) {
            next_piece(&bracket, walk, segment, level, piece < 3 - level ? &above : NULL, which);
            cuts[piece] = splat(0);
            if (!any(bracket.which))
                continue;

            struct vector_root root;
            find_roots(&root, &walk->train.mixture, level, &walk->state, &bracket);
            walk->train.hard |= root.failed;
            cuts[piece] = choose(bracket.which, root.u + root.step, splat(0));
        }
    }
}

INLINE void visit_turns(struct walk *walk, int phase, bool alone, const struct segment *segment)
{
    mask several[3];
    vector cuts[2] = {splat(0), splat(0)};
    count_changes(several, &segment->at_start, &segment->at_end);
    bool has_cuts = any(segment->which & several[1]);
    if (has_cuts)
        find_cuts(cuts, walk, segment, several);

    struct vector_bracket bracket = {.negative = segment->at_start.negative[1],
                                     .guess = alone ? walk->train.own_peak : walk->guesses[phase]};
    for (int piece = has_cuts ? 0 : 2; piece < 3; piece++) {
        next_piece(&bracket, walk, segment, 1, piece < 2 ? &cuts[piece] : NULL, segment->which);
        if (!any(bracket.which))
            continue;

        struct vector_root root;
        find_roots(&root, &walk->train.mixture, 1, &walk->state, &bracket);
        walk->train.hard |= root.failed;
        walk->guesses[phase] = choose(bracket.which, root.u + root.step, walk->guesses[phase]);
        visit_turn(walk, phase, alone, &bracket, &root);
    }
}

/* Whether delta + count interval is a double. */
INLINE mask is_exact(vector onset, vector delta, double count, vector interval)
{
    vector product = count * interval;
    return equal(fused(splat(count), interval, -product), splat(0)) &
           equal(onset - delta, product) & equal(onset - product, delta);
}

/* The segment from side `phase`'s onset in this pulse, counted from 0. */
INLINE void visit_segment(struct walk *walk, int phase, double pulse, double window_end)
{
    struct vector_train *train = &walk->train;
    const struct vector_mixture *m = &train->mixture;
    fire(train, phase, &walk->state, &walk->drift);
    walk->onset = fused(splat(pulse), train->interval, train->delta[phase]);
    walk->last_u = splat(0);

    /* Where both sides start together, the first segment is empty. */
    mask together = equal(train->length[0], splat(0));
    mask jumps_next = phase ? train->jumps[0] | (together & train->jumps[1]) : train->jumps[1];
    struct segment segment = {phase ? walk->going : walk->going & ~together,
                              .end = train->length[phase]};

    vector next = fused(splat(pulse + phase), train->interval, train->delta[!phase]);
    mask last = phase ? equal(train->pulses, splat(pulse + 1)) : NO_LANES;
    mask closes = segment.which & (last | at_most(splat(window_end), next));

    struct states after = states_after(&walk->state, &train->across[phase]);
    struct states drift_after = states_after(&walk->drift, &train->across[phase]);
    struct states at_end = after;
    struct node end = {segment.which, .u = segment.end, .t = next, .kind = splat(DEXPEAK_ONSET)};
    take_values(&end, &after, &drift_after);

    if (any(closes)) {
        /* The window ends on the next onset, or before it, or past the horizon. */
        mask on_onset = closes & ~last & equal(next, splat(window_end));
        mask exact = is_exact(next, train->delta[!phase], pulse + phase, train->interval);
        train->hard |= on_onset & (jumps_next | ~exact);

        mask cut = closes & ~on_onset;
        vector horizon = 780 / m->slowest;
        vector room = window_end - walk->onset;
        segment.end = choose(cut, lesser(room, horizon), segment.end);

        struct passing over = passing_over(m, segment.end, splat(1));
        struct states x = states_after(&walk->state, &over);
        vector envelope = envelope_at(m, segment.end);
        at_end = choose_states(cut, &x, &after);
        end.which &= ~cut | below(room, horizon);
        end.u = segment.end;
        end.t = choose(cut, splat(window_end), end.t);
        end.kind = choose(cut, splat(DEXPEAK_EDGE), end.kind);
        end.value = choose(cut, (x.y[0] + x.y[1]) * envelope, end.value);
        end.size = choose(cut, (absolute(x.y[0]) + absolute(x.y[1])) * envelope, end.size);
        end.drift = choose(cut, splat(0), end.drift);
    }

    segment.at_start = signs_of(m, &walk->state);
    segment.at_end = signs_of(m, &at_end);
    mask falling = segment.at_start.negative[1];
    struct node start = {
        segment.which, {falling, ~falling}, splat(0), walk->onset, .kind = splat(DEXPEAK_ONSET)};
    take_values(&start, &walk->state, &walk->drift);
    visit(walk, phase, &start);
    visit_turns(walk, phase, pulse == 0 && phase == 0, &segment);

    end.may_be[0] = (closes | jumps_next) & ~segment.at_end.negative[1];
    end.may_be[1] = (closes | jumps_next) & segment.at_end.negative[1];
    visit(walk, phase, &end);

    walk->state = after;
    walk->drift = drift_after;
    walk->going &= ~closes & ~train->hard;
}

INLINE vector time_of_crossing(struct walk *walk)
{
    struct vector_bracket bracket = {walk->crossed & positive(walk->cross_hi), NO_LANES,
                                     walk->cross_lo, walk->cross_hi, splat(0)};
    vector u = splat(0);
    if (any(bracket.which)) {
        struct vector_root root;
        find_roots(&root, &walk->train.mixture, 0, &walk->cross_state, &bracket);
        walk->train.hard |= root.failed;
        u = choose(bracket.which, root.u + root.step, u);
    }
    return choose(walk->crossed, walk->cross_onset + u, splat(NAN));
}

static unsigned solve_vector(dexpeak_net *out, const dexpeak_train *trains,
                             const struct increments *f, size_t n, dexpeak_interval window)
{
    struct walk walk = {.best = {{.t = splat(NAN)}, {.t = splat(NAN)}}};
    set_up_train(&walk.train, trains, f, n, window);

    walk.going = ~walk.train.hard;
    for (int pulse = 0; any(walk.going); pulse++) {
        visit_segment(&walk, 0, pulse, window.hi);
        visit_segment(&walk, 1, pulse, window.hi);
        rescale_drift(&walk.train, &walk.drift);
    }

    /* Rounding may have carried a time past the window's end. NaN stays NaN. */
    vector t_cross = lesser(splat(window.hi), time_of_crossing(&walk));
    for (int side = 0; side < 2; side++) {
        struct best *best = &walk.best[side];
        vector size = absolute(best->value);
        walk.train.hard |=
            positive(size) & below(size, greater(CANCELLED * best->size, splat(TINY)));
        best->t = lesser(splat(window.hi), best->t);
    }

    const struct best *best = walk.best;
    for (size_t k = 0; k < n; k++)
        out[k] = (dexpeak_net){walk.train.theta_e[k],
                               walk.train.theta_i[k],
                               {best[0].t[k], best[0].value[k], (dexpeak_kind)best[0].kind[k]},
                               {best[1].t[k], best[1].value[k], (dexpeak_kind)best[1].kind[k]},
                               t_cross[k]};
    return lane_bits(walk.train.hard) & ((1U << n) - 1);
}

unsigned VARIANT(dexpeak_train_kernel)(dexpeak_net *out, const dexpeak_train *trains,
                                       const struct increments *f, size_t n,
                                       dexpeak_interval window)
{
    unsigned hard = 0;
    for (size_t first = 0; first < n; first += LANES) {
        size_t count = n - first < LANES ? n - first : LANES;
        hard |= solve_vector(out + first, trains + first, f + first, count, window) << first;
    }
    return hard;
}
