/* The residual, the Jacobian and the normal equations at a point. */
#include "fit/problem.h"

#include <string.h>

/* After this many decay time constants a component is below 1e-17 of its peak. */
#define LIFETIME 45

/* The model at a point: for each coordinate from ONSET up to the last, the derivative of a pulse of
 * unit amplitude. */
struct model {
    const struct problem *problem;
    const struct point *point;
    struct shape shape;
    int last;
    struct blend derivative[AMPLITUDE][MAX_COMPONENTS];
    double gap_onset; /* decides which samples come after a pulse's start */
};

/* A stretch of samples, and where its columns go. Either pointer may be NULL. */
struct stretch {
    size_t first, count; /* whole groups */
    double *residual, *jacobian;
    size_t room; /* from one column of the Jacobian to the next */

    size_t live_count;
    size_t live[MAX_PARAMETERS]; /* the columns that were filled; the others stand for zeros */
};

/* A pulse or a neighbour: its two parameters, and what its onset is counted from. */
struct event {
    size_t amplitude, onset;
    double offset;
};

static void prepare(struct model *model, const struct problem *problem, const struct point *point,
                    const struct limits *limits)
{
    model->problem = problem;
    model->point = point;
    model->shape = shape_at_point(point);
    model->gap_onset = limits->in_gap ? (limits->gap.lo + limits->gap.hi) / 2 : point->x[ONSET];
    model->last = point->decays == 2 ? SHARE : DECAY;
    if (limits->held == HOLD_SHAPE)
        model->last = BASELINE;

    for (size_t k = 0; k < model->shape.count; k++) {
        const struct component *component = &model->shape.component[k];
        model->derivative[ONSET][k] =
            (struct blend){.odd = component->weight * component->a, .even = -component->weight};
    }

    for (int coordinate = RISE; coordinate <= model->last; coordinate++) {
        struct tangent along[MAX_COMPONENTS];
        dexpeak_chart_tangents(along, problem, &model->shape, coordinate, limits->held);
        dexpeak_shape_derivative(model->derivative[coordinate], &model->shape, along);
    }
}

static double *column_of(const struct stretch *stretch, size_t parameter)
{
    return stretch->jacobian + parameter * stretch->room;
}

/* The kernel runs past the count, and what it finds there should be numbers. */
static void begin_column(struct stretch *stretch, size_t parameter)
{
    for (size_t k = stretch->live_count; k-- > 0;)
        if (stretch->live[k] == parameter)
            return;
    memset(column_of(stretch, parameter), 0, (stretch->count + STRIDE) * sizeof(double));
    stretch->live[stretch->live_count++] = parameter;
}

static struct blend scaled(struct blend blend, double factor)
{
    return (struct blend){factor * blend.odd, factor * blend.s_odd, factor * blend.bend,
                          factor * blend.even};
}

static void add_component(struct stretch *stretch, const struct model *model, struct event event,
                          size_t which)
{
    const struct component *component = &model->shape.component[which];
    double start = event.offset + model->point->x[event.onset];
    double after = event.onset == ONSET ? event.offset + model->gap_onset : start;
    double from = fmax(floor(after) + 1, (double)stretch->first);
    double to = fmin(ceil(start + LIFETIME * component->decay) + 1,
                     (double)(stretch->first + stretch->count));
    if (from >= to)
        return;

    size_t skipped = (size_t)from - stretch->first, count = 0;
    double amplitude = model->point->x[event.amplitude];
    struct blend unit = {.odd = component->weight};
    struct target targets[AMPLITUDE + 1];
    if (stretch->residual)
        targets[count++] = (struct target){stretch->residual + skipped, scaled(unit, -amplitude)};

    if (stretch->jacobian) {
        begin_column(stretch, event.amplitude);
        targets[count++] = (struct target){column_of(stretch, event.amplitude) + skipped, unit};
        if (event.onset != ONSET)
            begin_column(stretch, event.onset);
        for (int k = ONSET; k <= model->last; k++)
            targets[count++] =
                (struct target){column_of(stretch, k == ONSET ? event.onset : (size_t)k) + skipped,
                                scaled(model->derivative[k][which], amplitude)};
    }
    model->problem->kernels->add_waves(targets, count, component, fmax(from - start, 0),
                                       (size_t)(to - from));
}

static void add_event(struct stretch *stretch, const struct model *model, struct event event)
{
    for (size_t which = 0; which < model->shape.count; which++)
        add_component(stretch, model, event, which);
}

static void add_drift(struct stretch *stretch, const struct model *model)
{
    size_t at = model->problem->trend_at;
    double per_sample = 1 / (double)model->problem->n, change = model->point->x[at];
    for (size_t i = 0; i < stretch->count; i++) {
        double share = (double)(stretch->first + i) * per_sample;
        if (stretch->residual)
            stretch->residual[i] -= change * share;
        if (stretch->jacobian)
            column_of(stretch, at)[i] = share;
    }
}

/* At equal time constants even is e^(-s/tau), and odd/tau is its derivative in log(tau). */
static void add_tail(struct stretch *stretch, const struct model *model)
{
    int slowest = slowest_of(model->point);
    size_t at = model->problem->trend_at, count = 0;
    double tau = model->point->x[slowest], height = model->point->x[at];
    double length = fmin(ceil(LIFETIME * tau) - (double)stretch->first, (double)stretch->count);
    if (length <= 0)
        return;

    struct target targets[3];
    if (stretch->residual)
        targets[count++] = (struct target){stretch->residual, {.even = -height}};
    if (stretch->jacobian)
        targets[count++] = (struct target){column_of(stretch, at), {.even = 1}};
    if (stretch->jacobian && slowest <= model->last)
        targets[count++] =
            (struct target){column_of(stretch, (size_t)slowest), {.odd = height / tau}};

    struct component exponential = {.rise = tau, .decay = tau, .a = 1 / tau};
    model->problem->kernels->add_waves(targets, count, &exponential, (double)stretch->first,
                                       (size_t)length);
}

/* Zeroes the samples that are left out, and those that pad the last group. */
static void leave_out(double *column, const struct stretch *stretch, const struct problem *problem)
{
    size_t skipped = problem->used == problem->n ? stretch->count - GROUP : 0;
    problem->kernels->multiply(column + skipped, problem->weight + stretch->first + skipped,
                               stretch->count - skipped);
}

static void fill(struct stretch *stretch, const struct model *model)
{
    const struct problem *problem = model->problem;
    if (stretch->residual) {
        const double *restrict y = problem->y + stretch->first;
        double *restrict residual = stretch->residual, baseline = model->point->x[BASELINE];
        for (size_t i = 0; i < stretch->count; i += STRIDE)
            for (size_t k = 0; k < STRIDE; k++)
                residual[i + k] = y[i + k] - baseline;
        memset(residual + stretch->count, 0, STRIDE * sizeof *residual);
    }

    stretch->live_count = 0;
    if (stretch->jacobian) {
        memcpy(column_of(stretch, BASELINE), problem->weight + stretch->first,
               stretch->count * sizeof(double));
        stretch->live[stretch->live_count++] = BASELINE;
        for (int k = ONSET; k <= model->last; k++)
            begin_column(stretch, (size_t)k);
    }

    for (size_t pulse = 0; pulse < problem->pulses; pulse++)
        add_event(
            stretch, model,
            (struct event){AMPLITUDE + pulse, onset_of(problem, pulse), problem->offset[pulse]});
    for (size_t k = 0; k < problem->neighbours; k++)
        add_event(stretch, model,
                  (struct event){problem->neighbour_at[k], problem->neighbour_at[k] + 1, 0});
    if (problem->trend_at && stretch->jacobian)
        begin_column(stretch, problem->trend_at);
    if (problem->trend_at)
        (problem->trend == TAIL ? add_tail : add_drift)(stretch, model);

    if (stretch->residual)
        leave_out(stretch->residual, stretch, problem);
    for (size_t k = 1; k < stretch->live_count; k++)
        leave_out(column_of(stretch, stretch->live[k]), stretch, problem);
}

static void add_products(struct normal *out, const struct stretch *stretch,
                         const struct problem *problem)
{
    const struct fit_kernels *kernels = problem->kernels;
    for (size_t j = 0; j < stretch->live_count; j++) {
        size_t row = stretch->live[j];
        const double *column = column_of(stretch, row);
        out->gradient[row] += kernels->dot(column, stretch->residual, stretch->count);
        for (size_t k = 0; k <= j; k++)
            out->matrix[row * problem->parameters + stretch->live[k]] +=
                kernels->dot(column, column_of(stretch, stretch->live[k]), stretch->count);
    }
}

/* The second amplitude follows the first, so its column joins that one's. */
static void tie_amplitudes(struct normal *normal, size_t size, double ratio)
{
    double *matrix = normal->matrix;
    normal->gradient[AMPLITUDE] += ratio * normal->gradient[AMPLITUDE + 1];
    for (size_t k = 0; k < size; k++)
        matrix[AMPLITUDE * size + k] += ratio * matrix[(AMPLITUDE + 1) * size + k];
    for (size_t k = 0; k < size; k++)
        matrix[k * size + AMPLITUDE] += ratio * matrix[k * size + AMPLITUDE + 1];
}

void dexpeak_fit_evaluate(struct normal *out, const struct problem *problem, struct point *point,
                          const struct limits *limits)
{
    struct model model;
    prepare(&model, problem, point, limits);

    size_t size = problem->parameters;
    memset(out->matrix, 0, size * size * sizeof *out->matrix);
    memset(out->gradient, 0, size * sizeof *out->gradient);
    point->sse = 0;

    /* A chunk at a time, so that the columns stay in the cache. */
    struct stretch stretch = {
        .residual = problem->chunk, .jacobian = problem->chunk + CHUNK_ROOM, .room = CHUNK_ROOM};
    for (; stretch.first < problem->padded; stretch.first += CHUNK) {
        size_t left = problem->padded - stretch.first;
        stretch.count = left < CHUNK ? left : CHUNK;
        fill(&stretch, &model);
        add_products(out, &stretch, problem);
        point->sse += problem->kernels->dot(stretch.residual, stretch.residual, stretch.count);
    }

    for (size_t j = 0; j < size; j++)
        for (size_t k = 0; k < j; k++) {
            /* The columns come alive in any order, so a product may be on either side. */
            out->matrix[j * size + k] += out->matrix[k * size + j];
            out->matrix[k * size + j] = out->matrix[j * size + k];
        }
    if (limits->held == HOLD_RATIO)
        tie_amplitudes(out, size, limits->ratio);
}

void dexpeak_fit_residual(double *out, const struct problem *problem, const struct point *point)
{
    struct model model;
    prepare(&model, problem, point, &(struct limits){.held = HOLD_SHAPE});
    fill(&(struct stretch){.count = problem->padded, .residual = out}, &model);
}

void dexpeak_fit_jacobian(double *out, const struct problem *problem, const struct point *point)
{
    struct model model;
    prepare(&model, problem, point, &(struct limits){.held = HOLD_NOTHING});

    size_t room = column_room(problem);
    memset(out, 0, problem->parameters * room * sizeof *out);
    fill(&(struct stretch){.count = problem->padded, .jacobian = out, .room = room}, &model);
}
