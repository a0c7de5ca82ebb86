/* Proves the extrema of a cell's potential, and checks a claim against them. doc/proofs.md has the
 * argument. */
#include "membrane/proof/prove.h"

#include "membrane/proof/extrema.h"
#include "membrane/trajectory.h"
#include "synapse/conductance.h"
#include "train/train.h"

#include <float.h>

enum { FIRST_BITS = 128, MOST_BITS = 512, LEAST_BITS = 16 };

/* The budget at each precision: for the whole proof, and more for each segment. */
enum { STEPS = 50000, STEPS_PER_SEGMENT = 200, BOXES_PER_STEP = 100 };

/* The widths that settle a proof: of a value against itself, and of a time against the scale. */
#define NARROW 1e-12

/* What a claim may be off by: a value against the larger extremum, or against the size that V would
 * have if no currents were opposed; a time against the longest time constant. */
#define CLAIM_OF_LARGER 1e-10
#define CLAIM_OF_SIZE 1e-11
#define CLAIM_TIME 1e-6

struct proof {
    const struct psp_request *request;
    arf_t period_end; /* infinite unless in a steady state */
    struct circuit circuit;
    struct step step;
    struct psp_extrema extrema;
    arb_t u;
    double wanted; /* the next step's length */
    long steps_left;
};

static void consider_present(struct proof *proof)
{
    arb_t now;
    arb_init(now);
    arb_set_arf(now, proof->circuit.now);
    dexpeak_psp_extrema_consider(&proof->extrema, proof->u, now);
    arb_clear(now);
}

/* Crosses to the time end, before which nothing begins. False if it stopped short, because the
 * search was over or the steps ran out. */
static bool cross(struct proof *proof, const arf_t end, enum purpose purpose)
{
    struct psp_extrema *extrema = &proof->extrema;
    bool arrived = false;
    arb_t t, left;
    arb_init(t);
    arb_init(left);
    arb_set_arf(t, proof->circuit.now);
    proof->steps_left += STEPS_PER_SEGMENT;

    while (!arrived) {
        if (purpose == FINISHING &&
            dexpeak_psp_extrema_are_final(extrema, proof->u, &proof->circuit))
            break;
        proof->steps_left--;
        if (proof->steps_left < 0)
            break;

        /* t stays exact: only a segment's last step is not a double. */
        arb_set_arf(left, end);
        if (arf_is_finite(end))
            arb_sub(left, left, t, proof->step.bits);
        else
            arb_set_d(left, DBL_MAX);

        double least_size = fmax(1e-12 * extrema->size, DBL_MIN);
        arrived = dexpeak_step_take(&proof->step, proof->u, &proof->circuit, proof->wanted, left,
                                    least_size) &&
                  arf_is_finite(end);
        extrema->boxes_left += BOXES_PER_STEP;
        if (purpose != PASSING)
            dexpeak_psp_extrema_search(extrema, &proof->step, t, proof->u);

        double length = dexpeak_ball_middle(proof->step.h);
        proof->wanted = fmin(fmax(2 * length, arrived ? proof->wanted : 0), 1e300);
        arb_add(t, t, proof->step.h, ARF_PREC_EXACT);
    }

    dexpeak_circuit_arrive(&proof->circuit, end);
    arb_clear(t);
    arb_clear(left);
    return arrived;
}

/* Goes on to the time until. With FINISHING, the candidates are the start, each onset, each zero of
 * u', and the end unless it only repeats the start. */
static void advance(struct proof *proof, const arf_t until, enum purpose purpose, bool repeats)
{
    arf_t end;
    arf_init(end);
    if (purpose != PASSING && arf_cmp(proof->circuit.now, until) <= 0)
        consider_present(proof);

    while (arf_cmp(proof->circuit.now, until) < 0) {
        arf_min(end, proof->circuit.onsets.next, until);
        bool last = arf_equal(end, until);
        if (!cross(proof, end, purpose == FINISHING && !last ? WATCHING : purpose))
            break;
        if (purpose != PASSING && !(last && repeats))
            consider_present(proof);
    }
    arf_clear(end);
}

/* A period takes u to u e^-damping + b, where b is where it takes 0. So the steady u is
 * b/(1 - e^-damping). */
static void settle(struct proof *proof, double from, const arf_t period_end)
{
    const dexpeak_cell *cell = proof->circuit.cell;
    slong bits = proof->step.bits;
    advance(proof, period_end, PASSING, false);
    dexpeak_circuit_clear(&proof->circuit);
    dexpeak_circuit_init(&proof->circuit, cell, proof->request->f, proof->request->inhibited, from,
                         bits);

    arb_t x;
    arb_init(x);
    dexpeak_circuit_damping(x, &proof->circuit);
    arb_neg(x, x);
    arb_expm1(x, x, bits);
    arb_neg(x, x);
    arb_div(proof->u, proof->u, x, bits);
    arb_clear(x);
}

/* From rest, u can take a sign only if some conductance moves it that way. */
static bool can_take_sign(const struct psp_request *request, int side)
{
    const dexpeak_cell *cell = request->cell;
    struct kinetics kinetics[DEXPEAK_MAX_KINETICS];
    int count = dexpeak_kinetics_of(kinetics, cell->train, cell->events, &cell->membrane);
    double rest = cell->membrane.e_leak;

    for (int k = 0; k < count; k++) {
        bool absent = cell->train && (k ? cell->train->pair.i.g : cell->train->pair.e.g) == 0;
        absent |= !request->inhibited && dexpeak_is_inhibitory(cell, k);
        if (!absent && (side ? kinetics[k].e_rev < rest : kinetics[k].e_rev > rest))
            return true;
    }
    return false;
}

static double longest_tau(const dexpeak_cell *cell)
{
    struct kinetics kinetics[DEXPEAK_MAX_KINETICS];
    int count = dexpeak_kinetics_of(kinetics, cell->train, cell->events, &cell->membrane);
    double longest = 0;
    for (int k = 0; k < count; k++)
        longest = fmax(longest, kinetics[k].tau_decay);
    return longest;
}

static struct psp_extrema extrema_for(const struct psp_request *request, const dexpeak_psp *claim,
                                      slong bits)
{
    struct psp_extrema extrema = {.noise = ldexp(1, (int)(-3 * bits / 8))};
    for (int k = 0; k < 2; k++) {
        double t = NAN;
        if (claim)
            t = k ? claim->t_trough : claim->t_peak;
        double slack = CLAIM_TIME * longest_tau(request->cell) + 4 * DBL_EPSILON * fabs(t);
        extrema.side[k] = (struct psp_extremum){.possible = can_take_sign(request, k),
                                                .claimed = {t - slack, t + slack}};
    }
    return extrema;
}

/* One side's extremum, as a magnitude. */
struct enclosure {
    dexpeak_interval value, t;
    bool settled;
};

/* All that was dropped is below the last level. If u reaches the floor, the extremum is therefore
 * among the candidates; if not, it has no time, and the floor may be its bound. */
static struct enclosure enclosure_of(const struct psp_extrema *extrema, int k, double tau,
                                     bool last)
{
    const struct psp_extremum *side = &extrema->side[k];
    double floor = dexpeak_psp_extrema_floor(extrema, k);
    if (!side->possible || (extrema->size == 0 && side->highest == 0 && side->reached == 0))
        return (struct enclosure){{0, side->possible ? DBL_MIN : 0}, {NAN, NAN}, true};

    struct enclosure x = {{side->reached, fmax(side->highest, floor)}, {NAN, NAN}, false};
    double too_small = fmax(NEGLIGIBLE * extrema->side[!k].reached, 1e-25 * extrema->size);
    if (x.value.hi <= fmax(too_small, DBL_MIN) || side->reached < floor) {
        x.settled = x.value.hi <= fmax(too_small, DBL_MIN);
        return x;
    }

    x.t = side->t;
    bool sharp = side->widest <= NARROW * tau + 8 * DBL_EPSILON * fmax(-x.t.lo, x.t.hi);
    x.settled = x.value.hi - x.value.lo <= NARROW * x.value.lo && (sharp || last);
    return x;
}

static double allowed_error(const struct psp_extrema *extrema)
{
    double larger = fmax(extrema->side[0].reached, extrema->side[1].reached);
    return CLAIM_OF_LARGER * larger + CLAIM_OF_SIZE * extrema->size + 1e5 * FAINT;
}

/* A claim may name a hump that ties with the highest. The time is then widened to cover it. */
static dexpeak_verdict check_claim(struct enclosure *x, const struct psp_extrema *extrema, int k,
                                   const dexpeak_psp *claim)
{
    const struct psp_extremum *side = &extrema->side[k];
    double larger = fmax(extrema->side[0].reached, extrema->side[1].reached);
    double allowed = allowed_error(extrema);
    double value = k ? -claim->trough : claim->peak;

    if (value == 0)
        return x->value.hi <= NEGLIGIBLE * larger + allowed ? DEXPEAK_PROVED : DEXPEAK_WRONG_VALUE;
    if (!(value >= x->value.hi - allowed && value <= x->value.lo + allowed))
        return DEXPEAK_WRONG_VALUE;
    if (isnan(x->t.lo))
        return DEXPEAK_PROVED;
    if (side->at_claim < (1 - TIE) * side->reached)
        return DEXPEAK_WRONG_TIME;

    x->t =
        (dexpeak_interval){fmin(x->t.lo, side->t_at_claim.lo), fmax(x->t.hi, side->t_at_claim.hi)};
    return DEXPEAK_PROVED;
}

static dexpeak_psp_certificate certificate_of(struct enclosure x[2],
                                              const struct psp_extrema *extrema,
                                              const dexpeak_psp *claim, int sides)
{
    dexpeak_verdict verdict = DEXPEAK_PROVED;
    for (int k = 0; k < sides && claim && !verdict; k++)
        verdict = check_claim(&x[k], extrema, k, claim);
    return (dexpeak_psp_certificate){
        x[0].value, x[0].t, {0 - x[1].value.hi, 0 - x[1].value.lo}, x[1].t, verdict};
}

/* When the pulse with this number starts, exactly. */
static void set_train_start(arf_t out, const dexpeak_train *train, double pulse)
{
    arf_t x;
    arf_init(x);
    arf_set_d(out, pulse - 1);
    arf_set_d(x, train->interval);
    arf_mul(out, out, x, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_set_d(x, fmin(train->pair.e.delta, train->pair.i.delta));
    arf_add(out, out, x, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_clear(x);
}

/* The ends of a span, before the window cuts it. The first pulse has all that came before it. */
static void set_span(arf_t start, arf_t end, const struct psp_request *request, size_t index)
{
    const dexpeak_cell *cell = request->cell;
    arf_neg_inf(start);
    arf_pos_inf(end);
    if (!request->pulses || dexpeak_is_steady(cell))
        return;

    const dexpeak_pulse *pulse = &request->pulses[index];
    if (cell->events) {
        arf_set_d(start, pulse->pulse > 1 ? pulse->t_pulse : -INFINITY);
        arf_set_d(end, dexpeak_excitation_after(cell->events, pulse->t_pulse));
        return;
    }
    if (pulse->pulse > 1)
        set_train_start(start, cell->train, pulse->pulse);
    if (pulse->pulse < cell->train->pulses)
        set_train_start(end, cell->train, pulse->pulse + 1);
}

/* Passes to a span, notes u there, and searches it. Only the last search may stop early. */
static dexpeak_interval search_span(struct proof *proof, size_t index)
{
    const struct psp_request *request = proof->request;
    arf_t start, end, edge;
    arf_init(start);
    arf_init(end);
    arf_init(edge);
    set_span(start, end, request, index);

    arf_set_d(edge, request->window.lo);
    arf_max(start, start, edge);
    advance(proof, start, PASSING, false);
    dexpeak_interval before = {dexpeak_ball_lower(proof->u), dexpeak_ball_upper(proof->u)};

    arf_set_d(edge, request->window.hi);
    arf_min(end, end, edge);
    arf_min(end, end, proof->period_end);
    if (proof->steps_left >= 0)
        advance(proof, end, index + 1 == request->count ? FINISHING : WATCHING,
                !request->pulses && arf_equal(end, proof->period_end));

    arf_clear(start);
    arf_clear(end);
    arf_clear(edge);
    return before;
}

static void proof_init(struct proof *proof, const struct psp_request *request, slong bits)
{
    const dexpeak_cell *cell = request->cell;
    double from =
        dexpeak_is_steady(cell) ? dexpeak_steady_start(cell->train, request->window) : NAN;
    *proof = (struct proof){.request = request, .wanted = longest_tau(cell), .steps_left = STEPS};
    dexpeak_circuit_init(&proof->circuit, cell, request->f, request->inhibited, from, bits);
    dexpeak_step_init(&proof->step, bits);
    arb_init(proof->u);
    arf_init(proof->period_end);

    arf_pos_inf(proof->period_end);
    if (dexpeak_is_steady(cell)) {
        arf_set_d(proof->period_end, cell->train->interval);
        arf_add(proof->period_end, proof->period_end, proof->circuit.now, ARF_PREC_EXACT,
                ARF_RND_DOWN);
        settle(proof, from, proof->period_end);
    }
}

static void proof_clear(struct proof *proof)
{
    arf_clear(proof->period_end);
    arb_clear(proof->u);
    dexpeak_step_clear(&proof->step);
    dexpeak_circuit_clear(&proof->circuit);
}

/* Without inhibition, the claim is that of the peak of excitation alone. */
static const dexpeak_psp *claim_for(dexpeak_psp *room, const struct psp_request *request,
                                    size_t index)
{
    if (!request->claims)
        return NULL;
    *room = request->claims[index].psp;
    if (!request->inhibited)
        *room = (dexpeak_psp){.t_peak = room->t_peak_e, .peak = room->peak_e, .t_trough = NAN};
    return room;
}

/* Proves every span at one precision. Returns whether more precision might prove more. */
static bool attempt(struct proved_potential *out, const struct psp_request *request, slong bits,
                    bool last)
{
    struct proof proof;
    proof_init(&proof, request, bits);

    bool unsettled = false;
    for (size_t index = 0; index < request->count; index++) {
        dexpeak_psp room;
        const dexpeak_psp *claim = claim_for(&room, request, index);
        proof.extrema = extrema_for(request, claim, bits);
        dexpeak_interval start = search_span(&proof, index);
        if (proof.steps_left < 0)
            break;

        struct enclosure x[2];
        for (int k = 0; k < 2; k++)
            x[k] = enclosure_of(&proof.extrema, k, longest_tau(request->cell), last);
        if (x[0].settled && x[1].settled)
            out[index] = (struct proved_potential){
                certificate_of(x, &proof.extrema, claim, request->inhibited ? 2 : 1), start,
                allowed_error(&proof.extrema)};
        unsettled |= out[index].extrema.verdict == DEXPEAK_OUT_OF_BITS;
    }
    proof_clear(&proof);
    return unsettled && proof.steps_left >= 0;
}

void dexpeak_prove_potential(struct proved_potential *out, const struct psp_request *request,
                             unsigned max_bits)
{
    const dexpeak_interval unknown = {NAN, NAN};
    for (size_t k = 0; k < request->count; k++)
        out[k] = (struct proved_potential){
            {unknown, unknown, unknown, unknown, DEXPEAK_OUT_OF_BITS}, unknown, NAN};

    dexpeak_ball_enter();
    slong most = max_bits == 0 || max_bits > MOST_BITS ? MOST_BITS : max_bits;
    slong bits = FLINT_MIN(FIRST_BITS, most);
    while (bits >= LEAST_BITS && bits <= most && attempt(out, request, bits, 2 * bits > most))
        bits *= 2;
}
