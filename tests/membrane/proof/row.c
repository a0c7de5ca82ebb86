/* The proof of a potential's whole row, and of each pulse's: that it holds, and can fail. */
#include "membrane/proof/row.h"
#include "membrane/cells.h"

enum { MOST = 12 };

static const dexpeak_interval always = {-INFINITY, INFINITY};
static const dexpeak_pair typical = {{1, 0.5, 5, 0}, {2, 1, 10, 2}};

static struct psp_row row_of(dexpeak_cell cell, dexpeak_interval window)
{
    const dexpeak_train *train = cell.train;
    dexpeak_net net;
    dexpeak_certificate proof;
    cr_assert(!dexpeak_train_solve(&net, train, &window, NULL));
    cr_assert(!dexpeak_train_certify(&proof, train, &window, &net, 0, NULL));

    struct psp_row row = {psp_of(cell, &window), {0}, net.peak, proof.peak, proof.t_peak};
    dexpeak_psp_compare(
        (double *const[]){row.compared, row.compared + 1, row.compared + 2},
        &(dexpeak_psp_columns){
            .t_peak = &row.psp.t_peak, .peak = &row.psp.peak, .peak_e = &row.psp.peak_e},
        &(dexpeak_net_columns){.t_peak = &net.peak.t, .peak = &net.peak.value},
        &(dexpeak_train_columns){.pair.g_e = &train->pair.e.g, .pulses = &train->pulses}, 1);
    return row;
}

static bool overlap(dexpeak_interval a, dexpeak_interval b)
{
    return (a.lo <= b.hi && b.lo <= a.hi) || (isnan(a.lo) && isnan(b.lo));
}

Test(psp_row, excitation_alone_is_the_cell_without_inhibition)
{
    struct random random = {.seed = 1};
    for (int draw = 0; draw < 2 * EXTREME_UNITS; draw++) {
        const double pulses[] = {1, 1, 3, INFINITY};
        dexpeak_train train =
            draw_train(&random, draw % 4 < 2 ? draw % EXTREME_UNITS : BOX, pulses[draw % 4]);
        dexpeak_cell cell = {&train, NULL, draw_membrane(&random)};
        dexpeak_interval window = random_window(&random, &train.pair);
        struct psp_row row = row_of(cell, window);
        struct psp_row_certificate proof =
            dexpeak_certify_psp_row(&cell, USUAL_INCREMENTS, window, &row, 0);
        cr_expect_eq(proof.extrema.verdict, DEXPEAK_PROVED, "draw %d", draw);

        dexpeak_psp_certificate alone;
        train.pair.i.g = 0;
        dexpeak_cell_certify(&alone, &cell, &window, NULL, 0, NULL);
        cr_expect(overlap(proof.peak_e, alone.peak) && overlap(proof.t_peak_e, alone.t_peak),
                  "draw %d", draw);
    }
}

Test(psp_row, each_column_can_fail)
{
    dexpeak_train train = single(typical);
    dexpeak_cell cell = {&train, NULL, usual};
    for (int k = 0; k < 10; k++) {
        struct psp_row row = row_of(cell, always);
        double *const columns[] = {&row.psp.t_peak_e, &row.psp.peak_e, row.compared,
                                   row.compared + 1, row.compared + 2};
        *columns[k / 2] += k % 2 ? (k == 1 ? 1e-4 : 1e-8) : NAN;
        if (k / 2 == 1) {
            row.compared[PSP_PREDICTED] = row.psp.peak_e * row.net_peak.value;
            row.compared[PSP_ERROR] = row.compared[PSP_PREDICTED] - row.psp.peak;
        }
        cr_expect_eq(
            dexpeak_certify_psp_row(&cell, USUAL_INCREMENTS, always, &row, 0).extrema.verdict,
            k / 2 == 0 || k / 2 == 2 ? DEXPEAK_WRONG_TIME : DEXPEAK_WRONG_VALUE, "%d", k);
    }
}

struct followed {
    dexpeak_pulse pulses[MOST];
    dexpeak_psp_pulse claims[MOST];
    struct psp_row_certificate proofs[MOST];
    size_t count;
};

static void follow(struct followed *f, dexpeak_cell cell, dexpeak_interval window)
{
    dexpeak_pulses *source;
    dexpeak_cell_pulses *follower;
    cr_assert(!(cell.train ? dexpeak_pulses_of_train(&source, cell.train, &window, NULL)
                           : dexpeak_pulses_of_events(&source, cell.events, &window, NULL)));
    cr_assert(!dexpeak_pulses_read(&f->count, f->pulses, source, MOST, NULL));
    cr_assert(!dexpeak_cell_pulses_new(&follower, &cell, &window, NULL));
    cr_assert(!dexpeak_cell_pulses_follow(f->claims, follower, f->pulses, f->count, NULL));
    dexpeak_cell_pulses_free(follower);
    dexpeak_pulses_free(source);
}

static void prove(struct followed *f, dexpeak_cell cell, dexpeak_interval window)
{
    cr_assert(!dexpeak_certify_psp_pulses(f->proofs, &cell, USUAL_INCREMENTS, window, f->pulses,
                                          f->claims, f->count, 0, NULL));
}

Test(psp_row, the_pulses_are_proved_and_the_highest_is_the_peak_of_the_whole)
{
    struct random random = {.seed = 2};
    for (int draw = 0; draw < 24; draw++) {
        dexpeak_event list[8];
        draw_events(list, 8, &random, 0);
        dexpeak_events *events = draw % 3 == 2 ? events_of(list, 8) : NULL;
        dexpeak_train train =
            draw_train(&random, draw % 2 ? BOX : ROUND_NUMBERS, draw % 3 ? INFINITY : 4);
        dexpeak_cell cell = {events ? NULL : &train, events, draw_membrane(&random)};
        dexpeak_interval window = draw % 4 ? always : (dexpeak_interval){15, 70};

        struct followed f;
        follow(&f, cell, window);
        prove(&f, cell, window);
        dexpeak_interval highest = {0, 0};
        for (size_t k = 0; k < f.count; k++) {
            const dexpeak_psp_certificate *own = &f.proofs[k].extrema;
            cr_expect_eq(own->verdict, DEXPEAK_PROVED, "draw %d, pulse %zu: %s", draw, k,
                         dexpeak_verdict_reason(own->verdict));
            highest =
                (dexpeak_interval){fmax(highest.lo, own->peak.lo), fmax(highest.hi, own->peak.hi)};
        }

        dexpeak_psp_certificate whole;
        dexpeak_cell_certify(&whole, &cell, &window, NULL, 0, NULL);
        cr_expect(overlap(highest, whole.peak), "draw %d", draw);
        dexpeak_events_free(events);
    }
}

Test(psp_row, each_column_of_a_pulse_can_fail)
{
    dexpeak_train train = {typical, 3, 40, {0.5, 100, 0}, {1, 0, 0}};
    dexpeak_cell cell = {&train, NULL, {100, 6.25, -65, 0, -75}};
    for (int k = 0; k < 16; k++) {
        struct followed f;
        follow(&f, cell, always);
        dexpeak_psp_pulse *x = &f.claims[1];
        double *const columns[] = {&x->psp.t_peak, &x->psp.t_trough, &x->psp.t_peak_e, &x->psp.peak,
                                   &x->psp.trough, &x->psp.peak_e,   &x->start,        &x->ratio};
        cr_assert(!isnan(*columns[k / 2]));
        *columns[k / 2] += k % 2 ? (k < 6 ? 1e-4 : 1e-8) : NAN;
        prove(&f, cell, always);
        cr_expect(!f.proofs[0].extrema.verdict && f.proofs[1].extrema.verdict &&
                      !f.proofs[2].extrema.verdict,
                  "%d", k);
    }
}
