/* Faults of one curve whose place and size are known in closed form, and curves that have none. */
#include "base/ball.h"
#include "base/length.h"
#include "support/rates.h"

#include <dexpeak/audit.h>

TestSuite(curves, .fini = flint_cleanup);

/* Of a gate's minf and mtau, which the body may set again. */
static dexpeak_audit *audit_of(const char *body, const char *range)
{
    char text[1000];
    snprintf(text, sizeof text,
             "NEURON { SUFFIX x NONSPECIFIC_CURRENT i } STATE { m } ASSIGNED { v i minf mtau }\n"
             "BREAKPOINT { SOLVE s METHOD cnexp  i = m }\n"
             "DERIVATIVE s { rates(v)  m' = (minf - m)/mtau }\n"
             "PROCEDURE rates(v) { LOCAL x  minf = 1/(1 + exp(-v/10))  mtau = 1\n%s\n}\n",
             body);
    dexpeak_source *source;
    dexpeak_audit *audit;
    cr_assert_not(
        dexpeak_source_from_memory(&source, text, strlen(text), "a.mod", NULL, NULL, NULL));
    cr_assert_not(dexpeak_audit_new(&audit, source, &range, range != NULL, 0.01, NULL), "%s", body);
    dexpeak_source_free(source);
    return audit;
}

static bool agrees(double x, double expected)
{
    if (isnan(expected))
        return isnan(x);
    return x == expected || fabs(x - expected) <= 1e-7 * fabs(expected) + 1e-9;
}

static const struct fault {
    const char *body;
    dexpeak_fault kind;
    double v, found, expected;
    const char *phrase;
} faults[] = {
    {"minf = exp((v + 20)/0.1)/(1 + exp((v + 20)/0.1))", DEXPEAK_OVERFLOW, 100, NAN, 1,
     "above v = 50.97827 mV"},
    {"x = exp(-v*6)  minf = x*(1/(1 + x))", DEXPEAK_OVERFLOW, -150, NAN, 1,
     "below v = -118.2971 mV"},
    {"x = exp(-v*v/20)  minf = x/(x + 3*x)", DEXPEAK_OVERFLOW, -150, NAN, 0.25, "below v = -122.0"},
    {"x = exp(800 - (v + 25)^2)  minf = x/(1 + x)", DEXPEAK_OVERFLOW, -25, NAN, 1,
     "for v = -34.49828..-15.50172 mV"},
    {"minf = sinh(v*5)/cosh(v*5)/2 + 0.5", DEXPEAK_OVERFLOW, -150, NAN, 0, "below v = -142.09"},
    {"mtau = log(1 + exp(v*8))/8 + 1", DEXPEAK_OVERFLOW, 100, INFINITY, 101, "above v = 88.72284"},
    {"mtau = 1 + exp(v*4)/sqrt(1 + exp(v*8))", DEXPEAK_OVERFLOW, 100, 1, 2,
     "above v = 88.72284 mV"},
    {"x = 10^(v*4)  minf = x/(1 + x)", DEXPEAK_OVERFLOW, 100, NAN, 1, "above v = 77.06368"},

    {"x = (v + 40)/100  if (fabs(x) < 1e-10) { mtau = 0.5 } else { mtau = (exp(x) - 1 - x)/(x*x) }"
     " if (v > 0) { mtau = mtau + 5 }",
     DEXPEAK_JUMP, 0, 0.57390436025794, 5.57390436025794, ""},
    {"minf = 1/(1 + exp(1/(-40 - v)))", DEXPEAK_JUMP, -40, 0, 1, ""},
    {"mtau = 2 + atan(1/(v - 0.1))", DEXPEAK_JUMP, 0.1, 0.4292036732051, 3.5707963267949, ""},
    {"if (v >= 100) { mtau = 3 }", DEXPEAK_JUMP, 100, 1, 3, ""},
    {"mtau = 2 + tanh(1/v)", DEXPEAK_JUMP, 0, 1, 3, ""},

    {"mtau = 1/sqrt(v + 150)", DEXPEAK_POLE, -150, INFINITY, NAN, ""},
    {"mtau = 9 - log(100 - v)", DEXPEAK_POLE, 100, INFINITY, NAN, ""},
    {"if (v == 3) { mtau = 1 } else { mtau = 1 + 1e-200/(v - 3)^2 }", DEXPEAK_POLE, 3, INFINITY,
     NAN, ""},
    {"if (v == 0) { mtau = 1 } else { mtau = 1 + 1e-30*fabs(v)^(-0.001) }", DEXPEAK_POLE, 0,
     INFINITY, NAN, ""},

    {"if (v == 100) { mtau = 1 } else { mtau = (v - 100)/(exp((v - 100)/7) - 1) }",
     DEXPEAK_WRONG_LIMIT, 100, 1, 7, ""},
    {"if (fabs(v) < 1e-3) { mtau = 1 } else { mtau = (cosh(v/50) - 1)/(v/50)^2 }",
     DEXPEAK_WRONG_LIMIT, 0, 1, 0.5, ""},
    {"x = (v + 1.1)/(exp(v + 1.1) - 1)  if (x > 0) { mtau = 2 } else { mtau = 2.001 }",
     DEXPEAK_SINGULARITY, -1.1, NAN, 2, ""},

    {"mtau = 3.97 + 0.7*(1 - exp(-0.0243*v))", DEXPEAK_OUT_OF_RANGE, -150, -22.127939, 0,
     "negative below v = -78.10017 mV"},
    {"minf = 0.5 + v/400 + 0.3", DEXPEAK_OUT_OF_RANGE, 100, 1.05, 1, "exceeds 1 above v = 80 mV"},
    {"mtau = (v + 25)^2 - 4", DEXPEAK_OUT_OF_RANGE, -25, -4, 0, "for v = -27..-23 mV"},
    {"if (v == 90) { minf = 1.005 }", DEXPEAK_OUT_OF_RANGE, 90, 1.005, 1, ""}};

Test(curves, each_fault_is_found_alone)
{
    for (const struct fault *f = faults; f < faults + LENGTH(faults); f++) {
        dexpeak_audit *audit = audit_of(f->body, NULL);
        const dexpeak_finding *found = dexpeak_audit_finding(audit, 0);
        cr_expect(found, "%s: %s", f->body, dexpeak_audit_summary(audit));
        if (found)
            cr_expect(found->kind == f->kind && agrees(found->v, f->v) &&
                          agrees(found->found, f->found) && agrees(found->expected, f->expected) &&
                          strstr(found->message, f->phrase) && !dexpeak_audit_finding(audit, 1) &&
                          dexpeak_audit_is_decided(audit),
                      "%s: %s; %s", f->body, found->message, dexpeak_audit_summary(audit));
        dexpeak_audit_free(audit);
    }
}

Test(curves, sound_ones_are_proved)
{
    static const char *const bodies[] = {
        "minf = 1/(1 + exp(-(v + 20)/0.1))", "minf = exp(-1/(v + 40)^2)",
        "minf = exp(-1/(v + 150))", "mtau = 1 + sqrt(v + 150)", "mtau = 1 + 1/cosh(v*10)",
        "mtau = 1 + exp((v + 20)/0.2)/(1 + exp((v + 20)/0.1))",
        "if (v == 0) { mtau = 300 } else { mtau = 300 + fabs(v)*log(fabs(v)) }",
        "x = (v + 27.01)/90  if (fabs(x) < 1e-4) { mtau = 0.5 } else { mtau = x*x/(2*sinh(x)^2) }",
        "x = v/90  if (fabs(x) < 1e-3) { mtau = 2 } else { mtau = x*x/(exp(x) - 1 - x) }",
        "if (fabs(v) < 1e-6) { mtau = 1.442695 } else { mtau = v/(2^v - 1) }",

        "mtau = 1/(v*v + 80*v + 1600.1)",

        /* A clamp that holds over only 0.2 mV. */
        "mtau = 1 + (v + 30)^2*100  if (mtau < 2) { mtau = 2 }",

        /* A peak between the samples makes this step less than 1 % of the range. */
        "mtau = 1 + 900*exp(-((v - 12.3456)*100)^2)  if (v > 50) { mtau = mtau + 1 }"};
    for (size_t k = 0; k < LENGTH(bodies); k++) {
        dexpeak_audit *audit = audit_of(bodies[k], NULL);
        const dexpeak_finding *found = dexpeak_audit_finding(audit, 0);
        cr_expect(!found && dexpeak_audit_is_decided(audit), "%s: %s", bodies[k],
                  found ? found->message : dexpeak_audit_summary(audit));
        dexpeak_audit_free(audit);
    }
}

Test(curves, what_cannot_be_enclosed_is_undecided)
{
    static const char *const bodies[] = {
        "if (v == 0) { mtau = 2 } else { mtau = 2 + sin(1/v) }",
        "if (fabs(v) < 1e-9) { mtau = 2 } else { mtau = 2 + 1e-3*sin(1/v) }",
        "mtau = 1 - 3*exp(-((v - 12.3456)*1e14)^2)"};
    for (size_t k = 0; k < LENGTH(bodies); k++) {
        dexpeak_audit *audit = audit_of(bodies[k], "v=-1..20");
        cr_expect_not(dexpeak_audit_is_decided(audit), "%s", bodies[k]);
        dexpeak_audit_free(audit);
    }
}
