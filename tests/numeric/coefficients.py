"""Prints lib/numeric/coefficients.h. Needs mpmath.

Each polynomial interpolates at Chebyshev nodes. Its coefficients are rounded one at a time, lowest
first, and the rest refitted, so that the higher terms absorb the rounding of the lower ones.
"""
import mpmath as mp

mp.mp.dps = 60


def fit(function, lo, hi, terms):
    rounded = []
    while len(rounded) < terms:
        done = len(rounded)
        nodes = [(lo + hi) / 2 + (hi - lo) / 2 * mp.cospi((k + mp.mpf(0.5)) / 64)
                 for k in range(64)]
        basis = mp.matrix([[x**k for k in range(done, terms)] for x in nodes])
        rest = mp.matrix([function(x) - mp.polyval(rounded[::-1], x) for x in nodes])
        rounded.append(float(mp.lu_solve(basis, rest)[0]))
    return rounded


def table(comment, name, values):
    rows = "".join(f"    {value.hex()}, /* degree {k} */\n" for k, value in enumerate(values))
    return f"/* {comment} */\nstatic const double {name}[{len(values)}] = {{\n{rows}}};\n"


def main():
    half = mp.mpf("0.3466")
    print("/* Written by tests/numeric/coefficients.py. */")
    print("#ifndef NUMERIC_COEFFICIENTS_H\n#define NUMERIC_COEFFICIENTS_H\n")
    print(f"#define LN2_HI {float(mp.ln2).hex()}")
    print(f"#define LN2_LO {float(mp.ln2 - float(mp.ln2)).hex()}")
    print(f"#define INV_LN2 {float(1 / mp.ln2).hex()}\n")
    print(table("(e^r - 1 - r)/r^2 for |r| <= ln(2)/2.", "exp_coefficients",
                fit(lambda r: (mp.expm1(r) - r) / r**2, -half, half, 11)))
    print(table("(2 atanh(z) - 2 z)/z^3 as a polynomial in z^2, for |z| <= 3 - 2 sqrt(2).",
                "log_coefficients",
                fit(lambda w: 2 * (mp.atanh(mp.sqrt(w)) / mp.sqrt(w) - 1) / w,
                    mp.mpf(0), mp.mpf("0.02944"), 7)))
    print("#endif")


if __name__ == "__main__":
    main()
