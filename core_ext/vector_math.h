/* Double-precision log, exp, sine and cosine without branches or tables, so that loops over them vectorise.
 * Each polynomial is a Chebyshev fit over its reduced range; log and exp are within 2 ulp of libm. */
#ifndef RC_VECTOR_MATH_H
#define RC_VECTOR_MATH_H

#include <float.h>

#include "dispatch.h"

#define RC_LN2_HIGH 0.6931471803691238 /* 32 bits, so its product with an exponent is exact */
#define RC_LN2_LOW 1.9082149292705877e-10
#define RC_ROUNDER 6755399441055744.0 /* 1.5 * 2^52: adding it leaves the nearest integer in the low bits */

RC_INLINE double rc_degree6(int fused, double z, double c0, double c1, double c2, double c3, double c4, double c5,
                            double c6) {
    double p = rc_madd(fused, c6, z, c5);
    p = rc_madd(fused, p, z, c4);
    p = rc_madd(fused, p, z, c3);
    p = rc_madd(fused, p, z, c2);
    p = rc_madd(fused, p, z, c1);
    return rc_madd(fused, p, z, c0);
}

/* log(x) + shift * log(2) for a positive, finite, normal x. With x = 2^k (1 + f) and s = f / (2 + f),
 * log(1 + f) = 2 atanh(s) = f - s (f - s^2 P(s^2)). */
RC_INLINE double rc_log_shifted(int fused, double x, double shift) {
    const uint64_t sqrt_half = 0x3fe6a09e667f3bcdULL, one = 0x3ff0000000000000ULL;
    uint64_t moved = rc_bits(x) + (one - sqrt_half);
    double k = rc_double(moved >> 52 | 0x4330000000000000ULL) - (4503599627370496.0 + 1023.0 - shift);
    double f = rc_double((moved & 0x000fffffffffffffULL) + sqrt_half) - 1.0;
    double s = f / (2.0 + f), z = s * s;
    double p = rc_degree6(fused, z, 0.666666666666667, 0.39999999999899505, 0.28571428625975487, 0.2222221113479508,
                          0.18182889125261723, 0.15331721600556042, 0.14616449685043406);
    return rc_madd(fused, k, 0.6931471805599453, rc_madd(fused, s, rc_madd(fused, z, p, -f), f));
}

RC_INLINE double rc_log_normal(int fused, double x) { return rc_log_shifted(fused, x, 0.0); }

/* Undefined (NaN) at zero too: a formula must not pass for safe on log(0). */
RC_INLINE double rc_log(int fused, double x) {
    double scale = x < DBL_MIN ? 18014398509481984.0 : 1.0, shift = x < DBL_MIN ? -54.0 : 0.0;
    double y = rc_log_shifted(fused, x * scale, shift);
    y = x > DBL_MAX ? x : y;
    return x > 0.0 ? y : NAN;
}

/* exp(x) / 2^k, where k is in the low bits of `rounded`. */
RC_INLINE double rc_exp_reduced(int fused, double x, double rounded) {
    double k = rounded - RC_ROUNDER;
    double r = rc_madd(fused, k, -RC_LN2_LOW, rc_madd(fused, k, -RC_LN2_HIGH, x)), z = r * r;
    double even = rc_madd(fused, 2.7620075879983367e-07, z, 2.4801521322368692e-05);
    double odd = rc_madd(fused, 2.5100375832561234e-08, z, 2.7557268480310024e-06);
    even = rc_madd(fused, even, z, 0.0013888888917196719);
    odd = rc_madd(fused, odd, z, 0.00019841269863040545);
    even = rc_madd(fused, even, z, 0.041666666666624164);
    odd = rc_madd(fused, odd, z, 0.008333333333330065);
    even = rc_madd(fused, even, z, 0.5000000000000001);
    odd = rc_madd(fused, odd, z, 0.16666666666666669);
    return 1.0 + rc_madd(fused, z, rc_madd(fused, odd, r, even), r);
}

/* For |x| < 700. */
RC_INLINE double rc_exp_moderate(int fused, double x) {
    double rounded = rc_madd(fused, x, 1.4426950408889634, RC_ROUNDER);
    return rc_double(rc_bits(rc_exp_reduced(fused, x, rounded)) + (rc_bits(rounded) << 52));
}

RC_INLINE double rc_exp(int fused, double x) {
    x = x < -746.0 ? -746.0 : x;
    x = x > 710.0 ? 710.0 : x;
    double rounded = rc_madd(fused, x, 1.4426950408889634, RC_ROUNDER), y = rc_exp_reduced(fused, x, rounded);
    /* 2^k in two halves, so that overflow and gradual underflow come out of the last product. */
    uint64_t biased = rc_bits(rounded) + 2046, half = biased >> 1;
    return y * rc_double(half << 52) * rc_double((biased - half) << 52);
}

/* For a positive, finite, normal x. The divider is the bottleneck of Box-Muller, so with fused multiply-adds this goes
 * round it: a first guess of 1 / sqrt(x) from the bits, good to 3.5%, and two steps of the series of (1 - e)^-1/2. */
RC_INLINE double rc_sqrt_normal(int fused, double x) {
    if (!fused) return sqrt(x);
    double y = rc_double(0x5fe6eb50c7b537a9ULL - (rc_bits(x) >> 1)), e = fma(-x * y, y, 1.0);
    y = fma(y * e, fma(fma(fma(0.2734375, e, 0.3125), e, 0.375), e, 0.5), y);
    double root = x * y;
    e = fma(-root, y, 1.0);
    return fma(root * e, fma(0.375, e, 0.5), root);
}

/* Sine and cosine of 2 pi `turns`, for turns from 0 to 1, to within 2e-15. The polynomials give those of a quarter of
 * the angle less pi, and two doublings take the place of sorting out the quadrants. */
RC_INLINE void rc_sincos_turns(int fused, double turns, double *sine, double *cosine) {
    double r = turns - 0.5, z = r * r;
    double s = r * rc_degree6(fused, z, 1.5707963267948966, -0.6459640975062443, 0.07969262624604301,
                              -0.004681754132340976, 0.0001604411507421909, -3.59864335298231e-06,
                              5.633933781537854e-08);
    double c = rc_degree6(fused, z, -1.2337005501361697, 0.2536695079010478, -0.020863480763340773,
                          0.0009192602745468447, -2.5202039028029178e-05, 4.710678405505227e-07,
                          -6.329396344967424e-09);
    double product = rc_madd(fused, c * z, s, s), eightfold = 8.0 * product;
    *sine = eightfold * rc_madd(fused, s, s, -0.5);
    *cosine = rc_madd(fused, eightfold, product, -1.0);
}

#endif
