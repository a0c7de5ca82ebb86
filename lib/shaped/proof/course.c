/* The boundaries of a train of waveforms and the pieces between them, in balls. */
#include "shaped/proof/course.h"

static void form_of_pair(struct ball_form *form, const dexpeak_synapse *x, slong bits)
{
    struct ball_piece *piece = form->pieces;
    const double taus[] = {fmin(x->tau_rise, x->tau_decay), fmax(x->tau_rise, x->tau_decay)};
    form->count = 1;
    piece->count = 0;
    arb_pos_inf(piece->end);
    for (int k = taus[0] == 0; k < 2; k++) {
        arb_ptr rate = piece->rate + piece->count++;
        arb_set_d(rate, taus[k]);
        arb_inv(rate, rate, bits);
    }
    arb_one(piece->coefficient + piece->count - 1);
}

static bool form_of_waveform(struct ball_form *form, const struct shaped_side *side, slong bits)
{
    slong count = side->waveform->parameter_count;
    fmpq *values = _fmpq_vec_init(count + 1);
    for (slong k = 0; k < count; k++)
        if (isfinite(side->values[k]))
            dexpeak_rational_from_double(values + k, side->values[k]);
    bool is_found = !side->form.vanishes &&
                    !dexpeak_waveform_ball_form(form, side->waveform, values, bits, NULL);
    for (slong k = 0; k < count; k++)
        is_found &= isfinite(side->values[k]);
    _fmpq_vec_clear(values, count + 1);
    return is_found;
}

static struct schedule schedule_of(const struct ball_course *course)
{
    return (struct schedule){course->train, NULL, course->f};
}

void dexpeak_ball_course_init(struct ball_course *course, const struct shaped_train *shaped,
                              slong bits)
{
    *course = (struct ball_course){.train = &shaped->train, .f = shaped->f, .bits = bits};
    arb_init(course->now);
    arb_init(course->next);
    for (int k = 0; k < 2; k++) {
        struct ball_side *side = &course->sides[k];
        dexpeak_ball_form_init(&side->form);
        side->tail = _arb_vec_init(MAX_FORM_RATES);
        for (int stretch = 0; stretch < MAX_STRETCHES; stretch++)
            dexpeak_exact_release_init(&side->releases[stretch], schedule_of(course), k, bits);

        if (shaped->sides[k].waveform)
            course->is_undecided |= !form_of_waveform(&side->form, &shaped->sides[k], bits);
        else
            form_of_pair(&side->form, synapse_of(course->train, k), bits);
    }
}

void dexpeak_ball_course_clear(struct ball_course *course)
{
    arb_clear(course->now);
    arb_clear(course->next);
    for (struct ball_side *side = course->sides; side < course->sides + 2; side++) {
        dexpeak_ball_form_clear(&side->form);
        _arb_vec_clear(side->tail, MAX_FORM_RATES);
        for (int stretch = 0; stretch < MAX_STRETCHES; stretch++)
            dexpeak_exact_release_clear(&side->releases[stretch]);
    }
}

int dexpeak_ball_course_compare(struct ball_course *course, const arb_t a, const arb_t b)
{
    int order = arb_gt(a, b) - arb_lt(a, b);
    course->is_undecided |= order == 0 && !arb_eq(a, b);
    return order;
}

static void entry_time(arb_t out, const struct ball_course *course, const struct ball_side *side,
                       int stretch, double pulse)
{
    arb_t x;
    arb_init(x);
    arb_set_d(x, pulse == 0 ? 0 : course->train->interval);
    arb_set_d(out, pulse);
    arb_mul(out, out, x, TIME_BITS);
    arb_set_d(x, side->delta);
    arb_add(out, out, x, TIME_BITS);
    arb_add(out, out, side->form.pieces[stretch].start, TIME_BITS);
    arb_clear(x);
}

/* phi_k(h + u) is the sum over j of phi_j(u) times the phi of the rates j to k at h. */
static void move(arb_ptr coefficients, const struct ball_piece *piece, const arb_t h, slong bits)
{
    if (_arb_vec_is_zero(coefficients, piece->count))
        return;
    arb_ptr phi = _arb_vec_init(piece->count + 1), total = phi + piece->count;
    for (int j = 0; j < piece->count; j++) {
        dexpeak_ball_basis(phi, piece->rate + j, piece->count - j, h, bits);
        arb_dot(total, NULL, 0, coefficients + j, 1, phi, 1, piece->count - j, bits);
        arb_swap(coefficients + j, total);
    }
    _arb_vec_clear(phi, piece->count + 1);
}

static void add_pulse(arb_ptr total, arb_srcptr coefficients, int count,
                      const struct exact_release *release, slong bits)
{
    arb_t g;
    arb_init(g);
    dexpeak_exact_release_amplitude(g, release, bits);
    _arb_vec_scalar_addmul(total, coefficients, count, g, bits);
    arb_clear(g);
}

static void next_release(struct exact_release *release, const struct ball_course *course)
{
    if (course->train->pulses > 1 && isfinite(course->train->pulses))
        dexpeak_exact_release_next(release, course->bits);
}

static void enter(struct ball_course *course, int k, int stretch)
{
    struct ball_side *side = &course->sides[k];
    const struct ball_piece *piece = &side->form.pieces[stretch];
    if (stretch == side->form.count - 1)
        add_pulse(side->tail, piece->coefficient, piece->count, &side->releases[stretch],
                  course->bits);
    next_release(&side->releases[stretch], course);

    int leader = course->sides[1].delta < course->sides[0].delta;
    course->starts |= side->is_active && stretch == 0;
    course->turns |= side->is_active && stretch > 0;
    course->started[k] |= side->is_active;
    course->pulse |= k == leader && stretch == 0 && side->pulse[0] > 0;
    side->pulse[stretch]++;
}

/* Takes in the entry `known`, whose time is now, and any other that is proved to be. Returns the
 * entry that comes next. An entry is numbered by its side and its stretch. */
static int arrive(struct ball_course *course, int known)
{
    arb_t t;
    arb_init(t);
    int soonest = -1;
    course->starts = course->turns = course->pulse = false;
    for (int entry = 0; entry < 2 * MAX_STRETCHES; entry++) {
        int k = entry / MAX_STRETCHES, stretch = entry % MAX_STRETCHES;
        struct ball_side *side = &course->sides[k];
        if (stretch >= (side->is_active ? side->form.count : 1) ||
            side->pulse[stretch] >= course->train->pulses)
            continue;
        entry_time(t, course, side, stretch, side->pulse[stretch]);
        if (entry == known || dexpeak_ball_course_compare(course, t, course->now) <= 0) {
            enter(course, k, stretch);
            entry_time(t, course, side, stretch, side->pulse[stretch]);
        }
        if (side->pulse[stretch] < course->train->pulses &&
            (soonest < 0 || dexpeak_ball_course_compare(course, t, course->next) < 0)) {
            soonest = entry;
            arb_set(course->next, t);
        }
    }
    arb_clear(t);
    course->is_last = soonest < 0;
    return soonest;
}

/* The first pulse of a steady state that enters the stretch now or later. */
static void find_first(struct ball_course *course, struct ball_side *side, int stretch)
{
    arb_t t;
    arb_init(t);
    entry_time(t, course, side, stretch, 0);
    arb_sub(t, course->now, t, TIME_BITS);
    double *pulse = &side->pulse[stretch];
    *pulse = floor(dexpeak_ball_middle(t) / course->train->interval) - 2;
    course->is_undecided |= !(fabs(*pulse) < 1e15);
    for (; !course->is_undecided; ++*pulse) {
        entry_time(t, course, side, stretch, *pulse);
        if (dexpeak_ball_course_compare(course, t, course->now) >= 0)
            break;
    }
    arb_clear(t);
}

/* Just after a pulse enters, the tail x obeys x = M x + g c, where M is the move by one interval.
 */
static void take_history(struct ball_course *course, struct ball_side *side)
{
    int last = side->form.count - 1;
    const struct ball_piece *piece = &side->form.pieces[last];
    arb_ptr phi = _arb_vec_init(piece->count + 1), h = phi + piece->count;
    arb_set_d(h, course->train->interval);
    add_pulse(side->tail, piece->coefficient, piece->count, &side->releases[last], course->bits);
    for (int j = piece->count; j-- > 0;) {
        course->is_undecided |= !arb_is_positive(piece->rate + j);
        dexpeak_ball_basis(phi, piece->rate + j, piece->count - j, h, course->bits);
        for (int k = j + 1; k < piece->count; k++)
            arb_addmul(side->tail + j, side->tail + k, phi + k - j, course->bits);
        arb_sub_ui(phi, phi, 1, course->bits);
        arb_neg(phi, phi);
        arb_div(side->tail + j, side->tail + j, phi, course->bits);
    }

    entry_time(h, course, side, last, side->pulse[last] - 1);
    arb_sub(h, course->now, h, TIME_BITS);
    move(side->tail, piece, h, course->bits);
    _arb_vec_clear(phi, piece->count + 1);
}

void dexpeak_ball_course_start(struct ball_course *course, const dexpeak_train *train, double from)
{
    bool steady = isinf(train->pulses);
    course->train = train;
    arb_set_d(course->now, steady ? from : fmin(train->pair.e.delta, train->pair.i.delta));
    for (int k = 0; k < 2 && !course->is_undecided; k++) {
        struct ball_side *side = &course->sides[k];
        side->delta = synapse_of(train, k)->delta;
        side->is_active = synapse_of(train, k)->g > 0;
        course->started[k] = steady && side->is_active;
        _arb_vec_zero(side->tail, MAX_FORM_RATES);
        for (int stretch = 0; stretch < side->form.count; stretch++) {
            dexpeak_exact_release_clear(&side->releases[stretch]);
            dexpeak_exact_release_init(&side->releases[stretch], schedule_of(course), k,
                                       course->bits);
            side->pulse[stretch] = 0;
            if (steady)
                find_first(course, side, stretch);
        }
        if (steady && !course->is_undecided)
            take_history(course, side);
    }
    if (!course->is_undecided)
        course->soonest = arrive(course, -1);
}

void dexpeak_ball_course_next(struct ball_course *course)
{
    arb_sub(course->now, course->next, course->now, TIME_BITS);
    for (struct ball_side *side = course->sides; side < course->sides + 2; side++)
        move(side->tail, &side->form.pieces[side->form.count - 1], course->now, course->bits);
    arb_swap(course->now, course->next);
    course->soonest = arrive(course, course->soonest);
}

/* The pulses that have entered this stretch and not yet the next. */
static void passing_through(arb_ptr total, const struct ball_course *course, int k, int stretch)
{
    const struct ball_side *side = &course->sides[k];
    const struct ball_piece *piece = &side->form.pieces[stretch];
    arb_ptr own = _arb_vec_init(piece->count + 1), age = own + piece->count;
    struct exact_release release;
    dexpeak_exact_release_init(&release, schedule_of(course), k, course->bits);
    arb_set(release.u, side->releases[stretch + 1].u);
    arb_set(release.x, side->releases[stretch + 1].x);

    _arb_vec_zero(total, piece->count);
    for (int n = 0; n < (int)(side->pulse[stretch] - side->pulse[stretch + 1]); n++) {
        entry_time(age, course, side, stretch, side->pulse[stretch + 1] + n);
        arb_sub(age, course->now, age, TIME_BITS);
        _arb_vec_set(own, piece->coefficient, piece->count);
        move(own, piece, age, course->bits);
        add_pulse(total, own, piece->count, &release, course->bits);
        next_release(&release, course);
    }
    dexpeak_exact_release_clear(&release);
    _arb_vec_clear(own, piece->count + 1);
}

void dexpeak_ball_course_add(struct ball_sum *sum, const struct ball_course *course, int side,
                             int sign)
{
    const struct ball_form *form = &course->sides[side].form;
    if (!course->sides[side].is_active)
        return;
    arb_ptr total = _arb_vec_init(MAX_FORM_RATES);
    for (int stretch = 0; stretch + 1 < form->count; stretch++) {
        passing_through(total, course, side, stretch);
        dexpeak_ball_sum_add(sum, &form->pieces[stretch], total, sign);
    }
    dexpeak_ball_sum_add(sum, &form->pieces[form->count - 1], course->sides[side].tail, sign);
    _arb_vec_clear(total, MAX_FORM_RATES);
}
