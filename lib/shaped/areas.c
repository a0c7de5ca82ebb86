/* The areas of C, in closed form between its zeros. */
#include "shaped/course.h"

static void add_passage(double out[3], const struct piece_sum *c, double lo, double hi)
{
    hi = fmin(hi, dexpeak_sum_horizon(c));
    if (!(lo < hi))
        return;

    struct sign_changes zeros;
    dexpeak_sum_sign_changes(&zeros, c, lo, hi);
    for (int k = 0; k <= zeros.count; k++) {
        double area =
            dexpeak_sum_integral(c, k ? zeros.at[k - 1] : lo, k < zeros.count ? zeros.at[k] : hi);
        out[area > 0 ? 1 : 2] += area;
    }
}

double dexpeak_shaped_charge(const struct shaped_side *side)
{
    double areas[3] = {0};
    for (const struct form_piece *p = side->form.pieces; p < side->form.pieces + side->form.count;
         p++) {
        struct piece_sum g = {0};
        dexpeak_sum_add(&g, p, 1);
        add_passage(areas, &g, 0, p->end - p->start);
    }
    return areas[1] - areas[2];
}

void dexpeak_shaped_walk_areas(double out[3], struct shaped_walk *walk)
{
    out[1] = out[2] = 0;
    do {
        struct passage passage = dexpeak_shaped_walk_passage(walk);
        if (isfinite(walk->period))
            passage.hi =
                fmin(passage.hi, time_since(walk->course.now, walk->window.lo) + walk->period);
        if (passage.is_inside) {
            struct piece_sum c;
            dexpeak_shaped_course_net(&c, &walk->course);
            add_passage(out, &c, passage.lo, passage.hi);
        }
    } while (dexpeak_shaped_walk_on(walk));
    out[0] = out[1] + out[2];
}

void dexpeak_shaped_areas(double out[3], const struct shaped_train *shaped, dexpeak_interval window)
{
    struct shaped_walk walk;
    dexpeak_shaped_walk_start(&walk, shaped, window, false);
    dexpeak_shaped_walk_areas(out, &walk);
}
