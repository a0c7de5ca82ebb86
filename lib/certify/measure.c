/* Errors in ulps against Arb, for our functions and for what people use instead. */
#include "base/ball.h"
#include "base/error.h"
#include "certify/check_differences.h"
#include "certify/check_points.h"
#include "numeric/differences.h"
#include "numeric/exprel.h"
#include "numeric/lambert.h"

#include <dexpeak/numeric.h>
#include <float.h>
#include <gsl/gsl_sf_exp.h>
#include <gsl/gsl_sf_lambert.h>
#include <math.h>

enum function { EXPREL, EXPRELR, VTRAP, W0, WM1, DIFFERENCE, FUNCTION_COUNT };
enum { CHUNK = 64, SCALAR = VARIANT_COUNT };

/* Each takes the x and y of vtrap; a difference has the number of its set of nodes as y, and the
 * other functions have y = 1. */
#define METHOD(name, expression)           \
    static double name(double x, double y) \
    {                                      \
        return (void)y, (expression);      \
    }

/* GSL aborts from the overflow of exp on. */
METHOD(gsl_exprel, x < 709.782712893384 ? gsl_sf_exprel(x) : INFINITY)
METHOD(our_exprel, dexpeak_exprel(x))
METHOD(naive_exprel, (exp(x) - 1) / x)
METHOD(libm_exprel, expm1(x) / x)
METHOD(our_exprelr, dexpeak_exprelr(x))
METHOD(naive_vtrap, x / (exp(x / y) - 1))
METHOD(guarded_vtrap, fabs(x / y) < 1e-6 ? y * (1 - x / y / 2) : x / (exp(x / y) - 1))
METHOD(our_w0, dexpeak_lambert_w0(x))
METHOD(our_wm1, dexpeak_lambert_wm1(x))

METHOD(gsl_w0, dexpeak_gsl_value(gsl_sf_lambert_W0_e, x))
METHOD(gsl_wm1, dexpeak_gsl_value(gsl_sf_lambert_Wm1_e, x))

static double plain_difference(double top, double set)
{
    double nodes[DEXPEAK_MAX_EXP_NODES];
    return dexpeak_plain_difference(nodes, dexpeak_check_nodes(nodes, top, (uint64_t)set));
}

static double our_difference(enum variant variant, double top, double set)
{
    double nodes[DEXPEAK_MAX_EXP_NODES], value;
    size_t count = dexpeak_check_nodes(nodes, top, (uint64_t)set);
    dexpeak_difference_variant(variant)->array(&value, nodes, count, 1);
    return value;
}

static const struct entry {
    dexpeak_method about;
    enum function function;
    int variant;
    double (*scalar)(double x, double y);
} entries[] = {{{"exprel", "scalar", 1}, EXPREL, SCALAR, our_exprel},
               {{"exprel", "portable", 1}, EXPREL, PORTABLE, NULL},
               {{"exprel", "avx2", 1}, EXPREL, AVX2, NULL},
               {{"exprel", "avx512", 1}, EXPREL, AVX512, NULL},
               {{"exprel", "(exp(x) - 1)/x", NAN}, EXPREL, SCALAR, naive_exprel},
               {{"exprel", "expm1(x)/x", NAN}, EXPREL, SCALAR, libm_exprel},
               {{"exprel", "gsl_sf_exprel", NAN}, EXPREL, SCALAR, gsl_exprel},
               {{"exprelr", "scalar", 2}, EXPRELR, SCALAR, our_exprelr},
               {{"exprelr", "portable", 2}, EXPRELR, PORTABLE, NULL},
               {{"exprelr", "avx2", 2}, EXPRELR, AVX2, NULL},
               {{"exprelr", "avx512", 2}, EXPRELR, AVX512, NULL},
               {{"exprelr", "x/(exp(x) - 1)", NAN}, EXPRELR, SCALAR, naive_vtrap},
               {{"exprelr", "Taylor guard at 1e-6", NAN}, EXPRELR, SCALAR, guarded_vtrap},
               {{"vtrap", "scalar", 2}, VTRAP, SCALAR, dexpeak_vtrap},
               {{"vtrap", "portable", 2}, VTRAP, PORTABLE, NULL},
               {{"vtrap", "avx2", 2}, VTRAP, AVX2, NULL},
               {{"vtrap", "avx512", 2}, VTRAP, AVX512, NULL},
               {{"vtrap", "x/(exp(x/y) - 1)", NAN}, VTRAP, SCALAR, naive_vtrap},
               {{"vtrap", "Taylor guard at 1e-6", NAN}, VTRAP, SCALAR, guarded_vtrap},
               {{"lambert_w0", "scalar", 4}, W0, SCALAR, our_w0},
               {{"lambert_w0", "gsl_sf_lambert_W0", NAN}, W0, SCALAR, gsl_w0},
               {{"lambert_wm1", "scalar", 4}, WM1, SCALAR, our_wm1},
               {{"lambert_wm1", "gsl_sf_lambert_Wm1", NAN}, WM1, SCALAR, gsl_wm1},
               {{"exp_difference", "portable", 128}, DIFFERENCE, PORTABLE, NULL},
               {{"exp_difference", "avx2", 128}, DIFFERENCE, AVX2, NULL},
               {{"exp_difference", "avx512", 128}, DIFFERENCE, AVX512, NULL},
               {{"exp_difference", "the recurrence", NAN}, DIFFERENCE, SCALAR, plain_difference}};

static dexpeak_check check_of(enum function function)
{
    if (function == DIFFERENCE)
        return DEXPEAK_CHECK_DIFFERENCES;
    return function >= W0 ? DEXPEAK_CHECK_LAMBERTW : DEXPEAK_CHECK_EXPREL;
}

static const struct entry *entry_at(dexpeak_check check, size_t index)
{
    for (const struct entry *e = entries; e < entries + sizeof entries / sizeof *entries; e++)
        if (check == check_of(e->function) &&
            (e->variant == SCALAR || e->variant <= (int)dexpeak_variant_best()) && index-- == 0)
            return e;
    return NULL;
}

const dexpeak_method *dexpeak_check_method(dexpeak_check check, size_t index)
{
    const struct entry *entry = entry_at(check, index);
    return entry ? &entry->about : NULL;
}

/* The true value as (hi + lo) 2^exponent, in units of its own ulp. hi is NaN outside the domain. */
struct truth {
    double hi, lo, rounded;
    int exponent;
};

static struct truth truth_of(arb_t x)
{
    if (!arb_is_finite(x))
        return (struct truth){.hi = NAN};
    struct truth truth = {.rounded = dexpeak_ball_middle(x)};
    slong binade = arf_abs_bound_lt_2exp_si(arb_midref(x));
    truth.exponent = (int)FLINT_MAX(-1021, FLINT_MIN(binade, 1100)) - 53;
    arb_mul_2exp_si(x, x, -truth.exponent);
    truth.hi = dexpeak_ball_middle(x);
    arf_t hi;
    arf_init(hi);
    arf_set_d(hi, truth.hi);
    arb_sub_arf(x, x, hi, 64);
    truth.lo = dexpeak_ball_middle(x);
    arf_clear(hi);
    return truth;
}

static double ulps_from(const struct truth *truth, double got)
{
    if (isnan(truth->hi))
        return NAN;
    if (isinf(truth->rounded) && got == truth->rounded)
        return 0;
    return isfinite(got) ? fabs(ldexp(got, -truth->exponent) - truth->hi - truth->lo) : INFINITY;
}

static void evaluate(arb_t out, enum function function, double x, double y, slong bits)
{
    arb_t at;
    arb_init(at);
    /* Further out the results are 0 or inf to any precision, and Arb would only work harder. */
    arb_set_d(at, function >= W0 ? x : fmin(x / y, 1e4));
    if (function >= W0 && x == BRANCH_POINT) {
        arb_set_si(out, -1);
    } else if (function >= W0) {
        arb_lambertw(out, at, function == WM1, bits);
    } else if (arb_is_zero(at)) {
        arb_set_d(out, y);
    } else {
        arb_set_d(out, fmax(fmin(x / y, 1e4), -1e4));
        arb_expm1(out, out, bits);
        arb_div(out, function == EXPREL ? out : at, function == EXPREL ? at : out, bits);
        arb_set_d(at, y);
        arb_mul(out, out, at, bits);
    }
    arb_clear(at);
}

/* The promise is for nodes up to 700, and results above 1e-290. */
static struct truth true_difference(double top, double set)
{
    if (!(fabs(top) <= 700))
        return (struct truth){.hi = NAN};
    double nodes[DEXPEAK_MAX_EXP_NODES];
    arb_t value;
    arb_init(value);
    dexpeak_true_difference(value, nodes, dexpeak_check_nodes(nodes, top, (uint64_t)set));
    struct truth truth = truth_of(value);
    arb_clear(value);
    return truth.rounded > 1e-290 ? truth : (struct truth){.hi = NAN};
}

static struct truth reference(enum function function, double x, double y)
{
    if (function == DIFFERENCE)
        return true_difference(x, y);
    if (!isfinite(x / y) || (function == WM1 && x >= 0))
        return (struct truth){.hi = NAN};
    arb_t value;
    arb_init(value);
    slong bits = 96;
    do {
        evaluate(value, function, x, y, bits);
        bits *= 2;
    } while (arb_rel_accuracy_bits(value) < 72 && bits < 4000);
    struct truth truth = truth_of(value);
    arb_clear(value);
    return truth;
}

static void run_method(double *out, const struct entry *entry, const double *x, const double *y,
                       size_t n)
{
    const struct exprel_kernels *kernels = dexpeak_exprel_variant(entry->variant % VARIANT_COUNT);
    if (entry->scalar)
        for (size_t k = 0; k < n; k++)
            out[k] = entry->scalar(x[k], y[k]);
    else if (entry->function == DIFFERENCE)
        for (size_t k = 0; k < n; k++)
            out[k] = our_difference(entry->variant, x[k], y[k]);
    else if (entry->function == VTRAP)
        kernels->vtrap_array(out, x, y, n);
    else
        (entry->function == EXPREL ? kernels->exprel_array : kernels->exprelr_array)(out, x, n);
}

static void measure_chunk(double *points, double *ulps, size_t stride, dexpeak_check check,
                          dexpeak_interval range, uint64_t first, size_t n)
{
    double scale[CHUNK], x[CHUNK] = {0}, y[CHUNK] = {0}, got[CHUNK] = {0};
    struct truth truth[CHUNK] = {0};
    for (size_t k = 0; k < n; k++)
        points[k] = dexpeak_check_point(&scale[k], check, range, first + k);
    enum function prepared = FUNCTION_COUNT;
    const struct entry *entry;
    for (size_t index = 0; (entry = entry_at(check, index)); index++) {
        for (size_t k = 0; k < n && entry->function != prepared; k++) {
            y[k] = entry->function == VTRAP ? scale[k] : 1;
            x[k] = points[k] * y[k];
            y[k] = entry->function == DIFFERENCE ? (double)(first + k) : y[k];
            truth[k] = reference(entry->function, x[k], y[k]);
        }
        prepared = entry->function;
        run_method(got, entry, x, y, n);
        for (size_t k = 0; k < n; k++)
            ulps[index * stride + k] = ulps_from(&truth[k], got[k]);
    }
}

dexpeak_status dexpeak_check_measure(double *x, double *ulps, dexpeak_check check,
                                     dexpeak_interval range, uint64_t first, size_t n,
                                     dexpeak_error *error)
{
    double least = check == DEXPEAK_CHECK_LAMBERTW ? BRANCH_POINT : -DBL_MAX;
    double most = check == DEXPEAK_CHECK_DIFFERENCES ? 700 : DBL_MAX;
    least = fmax(least, check == DEXPEAK_CHECK_DIFFERENCES ? -650 : least);
    if (!(range.lo <= range.hi && range.hi >= least && range.lo <= most) || !entry_at(check, 0))
        return FAIL(error, DEXPEAK_INVALID,
                    "x = %.15g..%.15g holds no point of the function's domain", range.lo, range.hi);
    range = (dexpeak_interval){fmax(range.lo, least), fmin(range.hi, most)};
    dexpeak_ball_enter();
    for (size_t done = 0; done < n; done += CHUNK)
        measure_chunk(x + done, ulps + done, n, check, range, first + done,
                      n - done < CHUNK ? n - done : CHUNK);
    return DEXPEAK_OK;
}
