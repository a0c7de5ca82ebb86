/* The net peak in pieces, one for each place where it can lie. doc/formulas.md lists them.
 *
 * A piece's condition may rely on the failure of those before it. For a range table, a piece is
 * left out if bounds has proved that no set has a peak of its kind. Whether a
 * conductance jumps, or is 0, is known here: limits.c has split those cases off. */
#include "formula/piecewise.h"

struct builder {
    struct derivation *d;
    struct cases *cases;
    const struct conductance *e, *i;
    expr theta, open, close; /* an end of the window is NO_EXPR if it is infinite */
    expr onset;              /* of I; NO_EXPR if there is no I */
    unsigned impossible;     /* a bit for each kind */

    /* Whether the window needs pieces and tests of its own. It does not if it opens before E
     * starts, and either never closes, or closes after both onsets and is never where the peak is.
     */
    bool is_cut;
};

#define COMPARISON(left, relation, right) ((struct comparison){left, relation, right})

static bool may_be(const struct builder *b, unsigned kinds)
{
    return kinds & ~b->impossible;
}

static bool is_sure(struct builder *b, expr left, enum relation relation, expr right)
{
    return dexpeak_decide(b->d, COMPARISON(left, relation, right)) == ALWAYS;
}

/* A test of a time that is not there counts as passed. */
static bool require_all(struct builder *b, struct piece *piece, const struct comparison *tests,
                        int count)
{
    for (int k = 0; k < count; k++)
        if (tests[k].left != NO_EXPR && tests[k].right != NO_EXPR &&
            !dexpeak_require(b->d, piece, tests[k]))
            return false;
    return true;
}

static bool add_piece_if(struct builder *b, struct piece piece, const struct comparison *tests,
                         int count)
{
    if (!require_all(b, &piece, tests, count))
        return false;

    int before = b->cases->count;
    piece.value = dexpeak_variation(b->d, piece.value);
    if (!b->d->stable)
        piece.value = dexpeak_collect(&b->d->tree, piece.value);
    dexpeak_add_piece(b->cases, &piece);
    return b->cases->count > before;
}

/* C or one of its derivatives at that time, with both conductances under way. */
static expr net_at(struct builder *b, const struct conductance both[2], int order, expr time)
{
    struct tree *tree = &b->d->tree;
    expr net = SUB(both[EXCITATION].value, both[INHIBITION].value);
    net = dexpeak_at_time(b->d, net, order, time);
    return b->d->stable ? net : dexpeak_collect(tree, net);
}

static expr excitation_at(struct builder *b, expr time)
{
    return dexpeak_at_time(b->d, b->d->varied[EXCITATION].value, 0, time);
}

/* The end of the window, where a test of it is needed. */
static expr opening(struct builder *b)
{
    return b->is_cut && b->open != NO_EXPR && !is_sure(b, b->open, AT_MOST, b->e->delta) ? b->open
                                                                                         : NO_EXPR;
}

static expr closing(const struct builder *b)
{
    return b->is_cut ? b->close : NO_EXPR;
}

/* C <= E <= g_e at all times, so nothing beats E's own peak. The value just before a jump of I
 * counts too, unless E jumps at the same instant or the window opens there. */
static void add_own_peak(struct builder *b)
{
    bool both_jump = conductance_jumps(b->e) && conductance_jumps(b->i);
    struct comparison tests[] = {{b->theta, both_jump ? BELOW : AT_MOST, b->onset},
                                 {opening(b), AT_MOST, b->theta},
                                 {conductance_jumps(b->e) ? NO_EXPR : opening(b), BELOW, b->onset},
                                 {b->theta, AT_MOST, closing(b)}};

    unsigned kind = conductance_jumps(b->e) ? DEXPEAK_ONSET : DEXPEAK_UNOPPOSED;
    struct piece piece = {.value = b->d->varied[EXCITATION].g, .why = "E peaks unopposed"};
    if (may_be(b, KIND(kind)))
        add_piece_if(b, piece, tests, 4);
}

/* E alone rises until the window closes, or falls from its opening on and so stays below that. */
static void add_edges(struct builder *b)
{
    expr open = opening(b), close = closing(b);
    if (!may_be(b, KIND(DEXPEAK_EDGE)))
        return;

    if (close != NO_EXPR && !conductance_jumps(b->e))
        add_piece_if(
            b, (struct piece){excitation_at(b, close), .why = "the window closes as E rises"},
            (struct comparison[]){
                {b->e->delta, BELOW, close}, {close, BELOW, b->theta}, {close, BELOW, b->onset}},
            3);
    if (open != NO_EXPR)
        add_piece_if(b,
                     (struct piece){excitation_at(b, open), .why = "the window opens as E falls"},
                     (struct comparison[]){{b->theta, BELOW, open}, {open, BELOW, b->onset}}, 2);
}

static struct comparison onset_test(struct builder *b)
{
    struct derivation *d = b->d;
    struct tree *tree = &d->tree;
    expr ratio = dexpeak_onset_ratio(d, d->plain);
    ratio = dexpeak_name_part(d, "P_onset", d->stable ? ratio : dexpeak_collect(tree, ratio));

    if (d->linked & BIT(DEXPEAK_P))
        return COMPARISON(d->input[DEXPEAK_P], AT_LEAST, ratio);
    return COMPARISON(b->i->g, AT_LEAST, MUL(ratio, b->e->g));
}

/* Whether C can go on to a higher value after the second onset. */
static bool may_rise_later(const struct builder *b)
{
    return may_be(b, KIND(DEXPEAK_STATIONARY));
}

/* I starts while E rises, and C falls from there. If no peak comes later, it must. */
static bool add_onset_of_inhibition(struct builder *b)
{
    expr open = opening(b);
    bool opens_late = open != NO_EXPR && is_sure(b, b->e->delta, AT_MOST, open);
    struct comparison tests[] = {{opens_late ? NO_EXPR : b->e->delta, BELOW, b->i->delta},
                                 {b->i->delta, BELOW, b->is_cut ? b->theta : NO_EXPR},
                                 {open, BELOW, b->i->delta},
                                 {b->i->delta, AT_MOST, closing(b)},
                                 {NO_EXPR, BELOW, NO_EXPR}};
    if (!conductance_jumps(b->i) && may_rise_later(b))
        tests[4] = onset_test(b);

    expr value = excitation_at(b, b->d->varied[INHIBITION].delta);
    return add_piece_if(b, (struct piece){value, .why = "at the onset of I"}, tests, 5);
}

/* E jumps with I under way, to a positive C, which then falls. */
static bool add_jump_of_excitation(struct builder *b, bool must_fall)
{
    struct derivation *d = b->d;
    expr onset = b->e->delta;
    struct comparison tests[] = {
        {b->e->g, ABOVE, dexpeak_at_time(d, b->i->value, 0, onset)},
        {b->i->delta, AT_MOST, b->is_cut ? onset : NO_EXPR},
        {opening(b), AT_MOST, onset},
        {onset, AT_MOST, closing(b)},
        {must_fall ? net_at(b, d->plain, 1, onset) : NO_EXPR, AT_MOST, ZERO}};

    expr value = net_at(b, d->varied, 0, d->varied[EXCITATION].delta);
    return add_piece_if(b, (struct piece){value, .why = "E jumps with I under way"}, tests, 5);
}

static bool add_corner(struct builder *b, bool must_fall)
{
    if (!may_be(b, KIND(DEXPEAK_ONSET)))
        return false;
    return conductance_jumps(b->e) ? add_jump_of_excitation(b, must_fall)
                                   : add_onset_of_inhibition(b);
}

/* Shared kinetics give C one extremum, so its slope at a time says on which side that lies. Unlike
 * the extremum's own time, the slope always has a value. */
static struct comparison compare_time(struct builder *b, enum pairing pairing, expr time,
                                      enum relation relation, expr other)
{
    if (pairing != SHARED_KINETICS || other == NO_EXPR)
        return COMPARISON(time, relation, other);
    return COMPARISON(net_at(b, b->d->plain, 1, other), relation, ZERO);
}

/* The one maximum with both under way. Where it comes before the corner in the list, its tests say
 * that it is the higher of the two. */
static void add_closed_form(struct builder *b, enum pairing pairing)
{
    struct derivation *d = b->d;
    struct closed_form form = dexpeak_closed_form(&d->tree, d->plain, d->plain);
    struct piece piece = {.why = form.how};
    if (!require_all(b, &piece, form.tests, form.test_count))
        return;

    expr time = dexpeak_name_part(d, "t_peak", form.time);
    expr height = net_at(b, d->plain, 0, time);
    struct comparison tests[3] = {compare_time(b, pairing, time, AT_MOST, b->close)};
    int count = 1;
    if (conductance_jumps(b->e))
        tests[count++] = COMPARISON(time, ABOVE, b->e->delta);

    /* Against a single exponential, C can dip between the corner and this maximum. */
    if (pairing == EXPONENTIAL_AND_ALPHA)
        tests[count++] = COMPARISON(height, ABOVE, net_at(b, d->plain, 0, b->e->delta));
    if (pairing == ALPHA_AND_EXPONENTIAL) {
        tests[count++] = COMPARISON(height, ABOVE, ZERO);
        tests[count++] = COMPARISON(height, ABOVE, dexpeak_at_time(d, b->e->value, 0, b->i->delta));
    }

    /* Where C' = 0, a change of the time does not change C. So the time carries no step. */
    piece.value = net_at(b, d->varied, 0, time);
    add_piece_if(b, piece, tests, count);
}

/* The part of a cut window in which both are under way. */
struct overlap {
    struct piece piece; /* the tests under which it starts here */
    expr start, first;  /* and the higher one-sided value of C there */
};

static void add_maximum_in(struct builder *b, const struct overlap *overlap, enum pairing pairing)
{
    struct derivation *d = b->d;
    struct closed_form form = dexpeak_closed_form(&d->tree, d->plain, d->plain);
    struct piece piece = overlap->piece;
    if (!require_all(b, &piece, form.tests, form.test_count))
        return;

    /* Only an alpha function against an exponential has a second extremum. */
    expr time = dexpeak_name_part(d, "t_peak", form.time);
    expr height = pairing >= ALPHA_AND_EXPONENTIAL ? net_at(b, d->plain, 0, time) : NO_EXPR;
    struct comparison tests[] = {compare_time(b, pairing, time, ABOVE, overlap->start),
                                 compare_time(b, pairing, time, AT_MOST, b->close),
                                 {height, ABOVE, overlap->first},
                                 {height, ABOVE, ZERO}};
    piece.value = net_at(b, d->varied, 0, time);
    piece.why = form.how;
    add_piece_if(b, piece, tests, 4);
}

/* The peak is the highest of the values at the overlap's start, at its end, and at a maximum
 * between them. So a candidate that never wins can be left out without changing the others. */
static void add_overlap(struct builder *b, struct overlap overlap, enum pairing pairing,
                        unsigned first_kinds)
{
    struct derivation *d = b->d;
    if (may_be(b, KIND(DEXPEAK_STATIONARY)))
        add_maximum_in(b, &overlap, pairing);

    if (b->close != NO_EXPR && may_be(b, KIND(DEXPEAK_EDGE))) {
        struct piece piece = overlap.piece;
        expr last = net_at(b, d->plain, 0, b->close);
        piece.value = net_at(b, d->varied, 0, b->close);
        piece.why = "the window closes as C rises";
        add_piece_if(b, piece,
                     (struct comparison[]){{last, ABOVE, overlap.first}, {last, ABOVE, ZERO}}, 2);
    }

    bool needs_sign = may_be(b, KIND(DEXPEAK_NONE));
    if (may_be(b, first_kinds))
        add_piece_if(b, overlap.piece,
                     &COMPARISON(needs_sign ? overlap.first : NO_EXPR, ABOVE, ZERO), 1);
}

/* The overlap starts at the onset of I, at that of E, or with the window. */
static void add_overlaps(struct builder *b, enum pairing pairing)
{
    struct derivation *d = b->d;
    expr open = opening(b), e = b->e->delta, i = b->onset;

    struct piece piece = {excitation_at(b, d->varied[INHIBITION].delta),
                          .why = "at the onset of I"};
    if (!conductance_jumps(b->e) &&
        require_all(b, &piece,
                    (struct comparison[]){{e, BELOW, i}, {open, BELOW, i}, {i, AT_MOST, b->close}},
                    3))
        add_overlap(b, (struct overlap){piece, i, dexpeak_at_time(d, b->e->value, 0, i)}, pairing,
                    KIND(DEXPEAK_ONSET));

    piece = (struct piece){net_at(b, d->varied, 0, d->varied[EXCITATION].delta),
                           .why = "E jumps with I under way"};
    if (require_all(
            b, &piece,
            (struct comparison[]){{i, AT_MOST, e}, {open, AT_MOST, e}, {e, AT_MOST, b->close}}, 3))
        add_overlap(b, (struct overlap){piece, e, net_at(b, d->plain, 0, e)}, pairing,
                    conductance_jumps(b->e) ? KIND(DEXPEAK_ONSET) : 0);

    if (open == NO_EXPR)
        return;
    piece = (struct piece){net_at(b, d->varied, 0, open), .why = "the window opens as C falls"};
    if (require_all(b, &piece, (struct comparison[]){{e, BELOW, open}, {i, AT_MOST, open}}, 2))
        add_overlap(b, (struct overlap){piece, open, net_at(b, d->plain, 0, open)}, pairing,
                    KIND(DEXPEAK_ONSET) | KIND(DEXPEAK_EDGE));
}

static void add_equation(struct builder *b)
{
    struct derivation *d = b->d;

    /* In C the last piece has no value, so it should not cover this too. */
    if (d->is_c && closing(b) != NO_EXPR && may_be(b, KIND(DEXPEAK_NONE)))
        add_piece_if(b, (struct piece){ZERO, .why = "the window closes before E starts"},
                     &COMPARISON(b->close, BELOW, b->e->delta), 1);

    expr time = dexpeak_expr_symbol(&d->tree, "t_peak");
    struct piece piece = {net_at(b, d->varied, 0, time), .is_implicit = true,
                          .why = "with both under way, where there is no closed form"};
    if (!add_piece_if(b, piece, NULL, 0))
        return;

    dexpeak_name_root(d, "t_peak", net_at(b, d->plain, 1, time));
    d->findings.has_root = true;
    d->findings.root_or_edge |= b->is_cut;
}

/* After the onset of I, E rises above its value there by at most its slope times h(u), where h is
 * the convolution of its two exponentials, and I is its own slope times its own h. h grows with
 * both time constants. So if I starts steeper and is no faster, C never comes back. Where E
 * jumps, an I that is no faster loses at most the same fraction as E does from there on. */
static void look_for_rebound(struct derivation *d)
{
    const expr *x = d->general;
    enum verdict rise =
        dexpeak_decide(d, COMPARISON(x[DEXPEAK_TAU_IR], AT_LEAST, x[DEXPEAK_TAU_ER]));
    enum verdict decay =
        dexpeak_decide(d, COMPARISON(x[DEXPEAK_TAU_ID], AT_LEAST, x[DEXPEAK_TAU_ED]));

    d->findings.has_local_piece = true;
    d->findings.may_rebound = rise != ALWAYS || decay != ALWAYS;
    d->findings.is_never_slower = rise == NEVER || decay == NEVER;
}

static bool is_window_cut(struct builder *b)
{
    if (b->open != NO_EXPR && !is_sure(b, b->open, AT_MOST, b->e->delta))
        return true;
    return b->close != NO_EXPR &&
           (b->onset == NO_EXPR || may_be(b, KIND(DEXPEAK_EDGE)) ||
            !is_sure(b, b->e->delta, BELOW, b->close) || !is_sure(b, b->i->delta, BELOW, b->close));
}

/* A limit alone does not make C code need the library, for its Lambert W. */
static enum pairing usable_pairing(const struct builder *b)
{
    const struct derivation *d = b->d;
    enum pairing pairing = dexpeak_pairing(d->plain);
    bool needs_lambert = pairing >= ALPHA_AND_EXPONENTIAL && decay_of(b->e) != decay_of(b->i);
    return d->is_c && needs_lambert && d->limit_depth ? NO_CLOSED_FORM : pairing;
}

static void add_pieces(struct builder *b)
{
    enum pairing pairing = usable_pairing(b);
    add_own_peak(b);
    add_edges(b);
    if (b->onset == NO_EXPR)
        return;

    if (pairing == NO_CLOSED_FORM && may_rise_later(b)) {
        if (add_corner(b, true))
            look_for_rebound(b->d);
        add_equation(b);
    } else if (b->is_cut) {
        add_overlaps(b, pairing);
    } else if (!may_rise_later(b)) {
        add_corner(b, false);
    } else if (pairing == SHARED_KINETICS) {
        add_corner(b, true);
        add_closed_form(b, pairing);
    } else {
        add_closed_form(b, pairing);
        add_corner(b, false);
    }
}

void dexpeak_peak_cases(struct cases *out, struct derivation *d)
{
    struct tree *tree = &d->tree;
    dexpeak_interval window = d->query->window;
    struct builder b = {.d = d, .cases = out, .e = d->plain, .i = d->plain + INHIBITION};
    b.theta = dexpeak_name_part(d, "theta_e", b.e->theta);
    b.open = isinf(window.lo) ? NO_EXPR : dexpeak_expr_decimal(tree, window.lo);
    b.close = isinf(window.hi) ? NO_EXPR : dexpeak_expr_decimal(tree, window.hi);
    b.onset = d->varied[INHIBITION].g == ZERO ? NO_EXPR : b.i->delta;

    /* The kinds with a conductance at 0 say nothing of the peak as it starts to grow. */
    bool starts_to_grow = false;
    for (int side = EXCITATION; side <= INHIBITION; side++)
        starts_to_grow |= d->plain[side].g == ZERO && d->varied[side].g != ZERO;
    d->findings.uses_proof = d->query->for_table && !starts_to_grow;
    b.impossible = starts_to_grow ? 0 : d->query->impossible;
    b.is_cut = is_window_cut(&b);

    struct piece nothing = {.value = ZERO, .why = "C is never positive"};
    if (d->varied[EXCITATION].g == ZERO || d->query->diff == DEXPEAK_T)
        dexpeak_add_piece(out, &nothing);
    else if (b.onset == NO_EXPR && b.open == NO_EXPR && b.close == NO_EXPR)
        add_piece_if(&b, (struct piece){d->varied[EXCITATION].g, .why = "there is no I"}, NULL, 0);
    else
        add_pieces(&b);

    /* If every set has a peak, the last piece that is left needs no condition. */
    if (may_be(&b, KIND(DEXPEAK_NONE)) || out->count == 0)
        dexpeak_add_piece(out, &nothing);
    out->pieces[out->count - 1].test_count = 0;
}
