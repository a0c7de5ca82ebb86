/* The boundaries of a train of waveforms, and the pieces between them. */
#include "shaped/course.h"

#include "numeric/elementary.h"
#include "train/train.h"

static const struct twofold never = {INFINITY, 0};

static struct twofold time_of(const dexpeak_train *train, double delta, double start, double pulse)
{
    struct twofold first = twofold_sum(delta, start);
    if (pulse >= train->pulses)
        return never;
    return pulse == 0 ? first : twofold_add(first, twofold_product(pulse, train->interval));
}

struct twofold dexpeak_shaped_pulse_start(const dexpeak_train *train, double pulse)
{
    return time_of(train, fmin(train->pair.e.delta, train->pair.i.delta), 0, pulse);
}

static struct twofold entry_time(const struct shaped_train *shaped, int side, int stretch,
                                 double pulse)
{
    return time_of(&shaped->train, synapse_of(&shaped->train, side)->delta,
                   shaped->sides[side].form.pieces[stretch].start, pulse);
}

static void accumulate(struct form_piece *total, const struct form_piece *piece, double factor)
{
    for (int k = 0; k < piece->count; k++)
        total->coefficient[k] += factor * piece->coefficient[k];
}

static struct form_piece emptied(struct form_piece piece)
{
    memset(piece.coefficient, 0, sizeof piece.coefficient);
    return piece;
}

static void enter(struct shaped_course *course, int side, int stretch)
{
    const dexpeak_train *train = &course->shaped->train;
    const struct form *form = &course->shaped->sides[side].form;
    struct entry *entry = &course->sides[side].entries[stretch];
    double g = synapse_of(train, side)->g * dexpeak_release_next(&entry->release);

    const struct form_piece *piece = &form->pieces[stretch];
    if (stretch == form->count - 1)
        accumulate(&course->sides[side].tail, piece, g);
    if (g != 0) {
        course->starts |= stretch == 0;
        course->turns |= stretch > 0;
        course->may_jump |= stretch > 0 || (piece->count > 0 && piece->coefficient[0] != 0);
        course->started[side] += stretch == 0;
    }

    int leader = train->pair.i.delta < train->pair.e.delta;
    course->pulse |= side == leader && stretch == 0 && entry->pulse > 0;
    entry->t = entry_time(course->shaped, side, stretch, ++entry->pulse);
}

static void arrive(struct shaped_course *course, struct twofold now)
{
    course->now = now;
    course->next = never;
    course->starts = course->turns = course->may_jump = course->pulse = false;
    for (int side = 0; side < 2; side++)
        for (int stretch = 0; stretch < course->shaped->sides[side].form.count; stretch++) {
            const struct entry *entry = &course->sides[side].entries[stretch];
            if (!is_earlier(now, entry->t))
                enter(course, side, stretch);
            if (is_earlier(entry->t, course->next))
                course->next = entry->t;
        }
    course->gap = time_between(now, course->next);
}

/* The first pulse of a steady state that enters the stretch at or after `from`. */
static double first_from(const struct shaped_train *shaped, int side, int stretch,
                         struct twofold from)
{
    struct twofold first = entry_time(shaped, side, stretch, 0);
    double pulse = floor(time_between(first, from) / shaped->train.interval) - 2;
    for (int tries = 0; tries < 8 && is_earlier(entry_time(shaped, side, stretch, pulse), from);
         tries++)
        pulse++;
    return pulse;
}

/* Just after a pulse enters, the tail x obeys x = M x + g c, where M is the shift by one interval.
 * That is triangular, with e^(-rate interval) on its diagonal. */
static void take_history(struct shaped_course *course, int side, struct twofold from)
{
    const struct shaped_train *shaped = course->shaped;
    int last = shaped->sides[side].form.count - 1;
    const struct form_piece *piece = &shaped->sides[side].form.pieces[last];
    struct entry *entry = &course->sides[side].entries[last];
    struct form_piece *tail = &course->sides[side].tail;
    double g = synapse_of(&shaped->train, side)->g * dexpeak_release_next(&entry->release);

    struct shift period;
    dexpeak_shift_make(&period, piece, shaped->train.interval);
    for (int j = piece->count; j-- > 0;) {
        double inflow = g * piece->coefficient[j];
        for (int k = j + 1; k < piece->count; k++)
            inflow += period.entry[j][k] * tail->coefficient[k];
        tail->coefficient[j] = inflow / -dexpeak_expm1(-piece->rate[j] * period.h);
    }
    dexpeak_piece_move(tail, time_between(entry_time(shaped, side, last, entry->pulse - 1), from));
    course->started[side] = g != 0 ? INFINITY : 0;
}

void dexpeak_shaped_course_start(struct shaped_course *course, const struct shaped_train *shaped,
                                 double from)
{
    const dexpeak_train *train = &shaped->train;
    bool steady = isinf(train->pulses);
    struct twofold now = steady ? (struct twofold){from, 0} : dexpeak_shaped_pulse_start(train, 0);
    course->shaped = shaped;

    for (int side = 0; side < 2; side++) {
        const struct form *form = &shaped->sides[side].form;
        struct side_course *own = &course->sides[side];
        struct release release = dexpeak_release_start(train, shaped->f, side);
        for (int stretch = 0; stretch < form->count; stretch++) {
            double pulse = steady ? first_from(shaped, side, stretch, now) : 0;
            own->entries[stretch] =
                (struct entry){pulse, entry_time(shaped, side, stretch, pulse), release};
        }
        own->tail = emptied(form->pieces[form->count - 1]);
        own->shifts[0].h = own->shifts[1].h = NAN;
        own->last_shift = 0;
        course->started[side] = 0;
        if (steady)
            take_history(course, side, now);
    }
    arrive(course, now);
}

void dexpeak_shaped_course_next(struct shaped_course *course)
{
    for (int side = 0; side < 2; side++) {
        struct side_course *own = &course->sides[side];
        if (course->started[side] == 0)
            continue;
        if (own->shifts[own->last_shift].h != course->gap)
            own->last_shift = !own->last_shift;

        struct shift *shift = &own->shifts[own->last_shift];
        if (shift->h != course->gap)
            dexpeak_shift_make(shift, &own->tail, course->gap);
        dexpeak_shift_apply(&own->tail, shift);
    }
    arrive(course, course->next);
}

/* The pulses that have entered this stretch and not yet the next. */
static struct form_piece passing_through(const struct shaped_course *course, int side, int stretch)
{
    const struct shaped_train *shaped = course->shaped;
    const struct form_piece *piece = &shaped->sides[side].form.pieces[stretch];
    const struct entry *entries = &course->sides[side].entries[stretch];
    struct release release = entries[1].release;
    struct form_piece total = emptied(*piece);

    for (int k = 0; k < (int)(entries[0].pulse - entries[1].pulse); k++) {
        struct form_piece own = *piece;
        struct twofold entered = entry_time(shaped, side, stretch, entries[1].pulse + k);
        dexpeak_piece_move(&own, time_between(entered, course->now));
        accumulate(&total, &own,
                   synapse_of(&shaped->train, side)->g * dexpeak_release_next(&release));
    }
    return total;
}

void dexpeak_shaped_course_add(struct piece_sum *sum, const struct shaped_course *course, int side,
                               double factor)
{
    for (int stretch = 0; stretch + 1 < course->shaped->sides[side].form.count; stretch++) {
        struct form_piece piece = passing_through(course, side, stretch);
        dexpeak_sum_add(sum, &piece, factor);
    }
    dexpeak_sum_add(sum, &course->sides[side].tail, factor);
}

void dexpeak_shaped_course_net(struct piece_sum *out, const struct shaped_course *course)
{
    out->count = 0;
    dexpeak_shaped_course_add(out, course, 0, 1);
    dexpeak_shaped_course_add(out, course, 1, -1);
}

void dexpeak_shaped_walk_start(struct shaped_walk *walk, const struct shaped_train *shaped,
                               dexpeak_interval window, bool by_pulse)
{
    walk->window = window;
    walk->period = INFINITY;
    walk->by_pulse = by_pulse;
    walk->finished = false;
    if (isinf(shaped->train.pulses)) {
        walk->window.lo = dexpeak_steady_start(&shaped->train, window);
        walk->period = shaped->train.interval;
    }
    dexpeak_shaped_course_start(&walk->course, shaped, walk->window.lo);
}

/* A window that starts on the next boundary does not meet this gap, and one that ends there holds
 * both limits. */
struct passage dexpeak_shaped_walk_passage(struct shaped_walk *walk)
{
    const struct shaped_course *course = &walk->course;
    double lo = time_since(course->now, walk->window.lo);
    double hi = time_since(course->now, walk->window.hi);
    bool reached = isinf(course->gap) || time_since(course->next, walk->window.lo) < 0;
    walk->finished = isinf(course->gap) || time_since(course->next, walk->window.hi) < 0;
    return (struct passage){reached && hi >= 0, fmax(lo, 0),
                            walk->finished ? fmin(hi, course->gap) : course->gap};
}

/* A steady state's second period serves only the crossing. */
bool dexpeak_shaped_walk_on(struct shaped_walk *walk)
{
    if (walk->finished)
        return false;
    dexpeak_shaped_course_next(&walk->course);
    if (isinf(walk->period))
        return !(walk->by_pulse && walk->course.pulse);
    walk->finished = -time_since(walk->course.now, walk->window.lo) > 2 * walk->period;
    return !walk->finished;
}
