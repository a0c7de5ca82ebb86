/* Each operation's function on doubles, and its spelling in each language. */
#include "expr/tree.h"
#include "numeric/elementary.h"

#include <dexpeak/numeric.h>
#include <math.h>

static double sign(double x)
{
    if (x > 0)
        return 1;
    return x < 0 ? -1 : x;
}

/* clang-format off */
#define PLAIN(name) \
    {.scalar = (name), \
     .spelling = {#name "($1)", "\\" #name "\\left($1\\right)", NULL, NULL, "np." #name "($1)"}}
#define INVERSE(name) \
    {.scalar = a##name, .spelling = {"a" #name "($1)", NULL, NULL, NULL, "np.arc" #name "($1)"}}
#define TEST(sign, name, latex, sympy) \
    {.spelling = {"($1 " sign " $2)", "$1 " latex " $2", sympy "($1, $2)", "($1 " sign " $2 ? 1.0 : 0.0)", \
                  "(1.0*($1 " sign " $2))"}, \
     .helper = "@" name "($1, $2)"}
/* clang-format on */

/* Arithmetic has no spelling here: the printer places its signs and brackets. */
const struct operation dexpeak_operations[OP_COUNT] = {
    [OP_RAND] = {.spelling = {"rand()"}},
    [OP_RANDN] = {.spelling = {"randn()"}},
    [OP_CALL] = {.spelling = {"callback(...)"}},
    [OP_PI] = {.spelling = {"pi", "\\pi"}},
    [OP_LESS] = TEST("<", "less", "<", "Lt"),
    [OP_AT_MOST] = TEST("<=", "at_most", "\\le", "Le"),
    [OP_EQUAL] = TEST("==", "equal", "=", "Eq"),
    [OP_MIN] = {.spelling = {"min($1, $2)", "\\min\\left($1, $2\\right)", "Min($1, $2)",
                             "fmin($1, $2)", "np.minimum($1, $2)"},
                .helper = "@min($1, $2)"},
    [OP_MAX] = {.spelling = {"max($1, $2)", "\\max\\left($1, $2\\right)", "Max($1, $2)",
                             "fmax($1, $2)", "np.maximum($1, $2)"},
                .helper = "@max($1, $2)"},
    [OP_CHOOSE] = {.spelling = {"($1 ? $2 : $3)",
                                "\\begin{cases} $2 & $1 \\\\ $3 & \\text{otherwise} \\end{cases}",
                                "Piecewise(($2, $1), ($3, True))"},
                   .helper = "@choose($1, $2, $3)"},
    [OP_ABS] = {.scalar = fabs,
                .spelling = {"abs($1)", "|$1|", "Abs($1)", "fabs($1)", "np.abs($1)", "fabs($1)"}},
    [OP_SIGN] = {.scalar = sign,
                 .spelling = {"sign($1)", NULL, NULL, "@sign($1)", "np.sign($1)", "@sign($1)"}},
    [OP_FLOOR] = PLAIN(floor),
    [OP_CEIL] = PLAIN(ceil),
    [OP_TRUNC] = {.scalar = trunc,
                  .spelling = {"int($1)", NULL, NULL, "trunc($1)", "np.trunc($1)", "@trunc($1)"}},
    [OP_SQRT] = {.scalar = sqrt, .spelling = {"sqrt($1)", "\\sqrt{$1}", NULL, NULL, "np.sqrt($1)"}},
    [OP_EXP] = {.scalar = dexpeak_exp,
                .spelling = {"exp($1)", "e^{$1}", NULL, NULL, "np.exp($1)", "@exp($1)"}},
    [OP_EXPM1] = {.scalar = dexpeak_expm1,
                  .spelling = {"expm1($1)", NULL, "(exp($1) - 1)", NULL, "np.expm1($1)",
                               "@expm1($1)"}},
    [OP_EXPREL] = {.scalar = dexpeak_exprel,
                   .spelling = {"exprel($1)", NULL, NULL, "@exprel($1)", "@exprel($1)",
                                "@exprel($1)"}},
    [OP_EXPRELR] = {.scalar = dexpeak_exprelr,
                    .spelling = {"exprelr($1)", NULL, NULL, "(1.0/@exprel($1))",
                                 "(1.0/@exprel($1))", "(1.0/@exprel($1))"}},
    [OP_SATURATE] = {.spelling = {"(($2) == 0.0 ? ($1) : -expm1(-($2)*($1))/($2))"}},
    [OP_LOG] = {.scalar = dexpeak_log,
                .spelling = {"log($1)", "\\ln\\left($1\\right)", NULL, NULL, "np.log($1)"}},
    [OP_LOG1P] = {.scalar = dexpeak_log1p,
                  .spelling = {"log1p($1)", NULL, "log(1 + $1)", NULL, "np.log1p($1)",
                               "@log1p($1)"}},
    [OP_LOG10] = {.scalar = dexpeak_log10,
                  .spelling = {"log10($1)", "\\log_{10}\\left($1\\right)", "log($1, 10)", NULL,
                               "np.log10($1)"}},
    [OP_SIN] = PLAIN(sin),
    [OP_COS] = PLAIN(cos),
    [OP_TAN] = PLAIN(tan),
    [OP_SINH] = PLAIN(sinh),
    [OP_COSH] = PLAIN(cosh),
    [OP_TANH] = PLAIN(tanh),
    [OP_ASIN] = INVERSE(sin),
    [OP_ACOS] = INVERSE(cos),
    [OP_ATAN] = INVERSE(tan),
    [OP_W0] = {.scalar = dexpeak_lambert_w0,
               .spelling = {"W0($1)", "W_{0}\\left($1\\right)", "LambertW($1)",
                            "dexpeak_lambert_w0($1)"}},
    [OP_WM1] = {.scalar = dexpeak_lambert_wm1,
                .spelling = {"W-1($1)", "W_{-1}\\left($1\\right)", "LambertW($1, -1)",
                             "dexpeak_lambert_wm1($1)"}}};
