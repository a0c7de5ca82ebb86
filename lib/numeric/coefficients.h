/* Written by tests/numeric/coefficients.py. */
#ifndef NUMERIC_COEFFICIENTS_H
#define NUMERIC_COEFFICIENTS_H

#define LN2_HI 0x1.62e42fefa39efp-1
#define LN2_LO 0x1.abc9e3b39803fp-56
#define INV_LN2 0x1.71547652b82fep+0

/* (e^r - 1 - r)/r^2 for |r| <= ln(2)/2. */
static const double exp_coefficients[11] = {
    0x1.0000000000000p-1,  /* degree 0 */
    0x1.5555555555557p-3,  /* degree 1 */
    0x1.5555555555556p-5,  /* degree 2 */
    0x1.1111111110051p-7,  /* degree 3 */
    0x1.6c16c16c15ff9p-10, /* degree 4 */
    0x1.a01a01ac1de83p-13, /* degree 5 */
    0x1.a01a01a81960bp-16, /* degree 6 */
    0x1.71de01acf6b7cp-19, /* degree 7 */
    0x1.27e4d815531e2p-22, /* degree 8 */
    0x1.af4ecabadbcf7p-26, /* degree 9 */
    0x1.1f78e7406617dp-29, /* degree 10 */
};

/* (2 atanh(z) - 2 z)/z^3 as a polynomial in z^2, for |z| <= 3 - 2 sqrt(2). */
static const double log_coefficients[7] = {
    0x1.5555555555558p-1, /* degree 0 */
    0x1.9999999995309p-2, /* degree 1 */
    0x1.2492492df1e4cp-2, /* degree 2 */
    0x1.c71c62e2955b6p-3, /* degree 3 */
    0x1.7462b5c03394ap-3, /* degree 4 */
    0x1.39fe38cdc7a13p-3, /* degree 5 */
    0x1.2b5a45a9ee9abp-3, /* degree 6 */
};

#endif
