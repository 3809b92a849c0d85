/* Double-precision log, exp, sine and cosine without branches or tables, so that loops over them vectorise.
 * Each polynomial is a Chebyshev fit over its reduced range; log and exp are within 2 ulp of libm.
 *
 * Each is a long chain of steps that wait for one another, which leaves a processor idle half the time. So each takes
 * a pack of values and does every step for all of them before the next. Vectorised, a pack is as many vectors.
 *
 * The functions work in place on packs that the caller owns. */
#ifndef RC_VECTOR_MATH_H
#define RC_VECTOR_MATH_H

#include <float.h>

#include "dispatch.h"

#ifndef RC_WAYS
#define RC_WAYS 4
#endif
#define RC_STRIP 8 /* the values of a pack lie this far apart: the width of the widest vector */
#define RC_EACH_WAY RC_UNROLLED for (size_t w = 0; w < RC_WAYS; w++)

/* Visits n values, and on to the next multiple of RC_WAYS * RC_STRIP. Value w of the pack is at RC_WAY. */
#define RC_EACH_PACK(n)                                               \
    for (size_t start = 0; start < (n); start += RC_WAYS * RC_STRIP) \
        RC_VECTORISED for (size_t offset = 0; offset < RC_STRIP; offset++)
#define RC_WAY (start + offset + w * RC_STRIP)

typedef double rc_pack[RC_WAYS];

/* The bits of a double: a sign, 11 of exponent with a bias of 1023, and 52 of fraction. */
#define RC_FRACTION_BITS 52
#define RC_FRACTION_MASK 0x000fffffffffffffULL
#define RC_EXPONENT_BIAS 1023
#define RC_BITS_OF_ONE 0x3ff0000000000000ULL
#define RC_BITS_OF_SQRT_HALF 0x3fe6a09e667f3bcdULL
#define RC_BITS_OF_TWO_TO_52 0x4330000000000000ULL
#define RC_TWO_TO_52 4503599627370496.0
#define RC_TWO_TO_54 18014398509481984.0 /* it lifts the smallest subnormal number into the normal range */

#define RC_LOG2_E 1.4426950408889634
#define RC_LN2 0.6931471805599453
#define RC_LN2_HIGH 0.6931471803691238 /* 32 bits, so its product with an exponent is exact */
#define RC_LN2_LOW 1.9082149292705877e-10
#define RC_ROUNDER 6755399441055744.0 /* 1.5 * 2^52: adding it leaves the nearest integer in the low bits */

/* p becomes p z + c. */
RC_INLINE void rc_horner_step(int fused, rc_pack p, const rc_pack z, double c) {
    RC_EACH_WAY p[w] = rc_madd(fused, p[w], z[w], c);
}

/* p becomes c0 + c1 z + ... + c6 z^6. */
RC_INLINE void rc_degree6(int fused, rc_pack p, const rc_pack z, double c0, double c1, double c2, double c3, double c4,
                          double c5, double c6) {
    RC_EACH_WAY p[w] = rc_madd(fused, c6, z[w], c5);
    rc_horner_step(fused, p, z, c4);
    rc_horner_step(fused, p, z, c3);
    rc_horner_step(fused, p, z, c2);
    rc_horner_step(fused, p, z, c1);
    rc_horner_step(fused, p, z, c0);
}

/* For a positive, finite, normal x. With x = 2^k (1 + f) and s = f / (2 + f),
 * log(1 + f) = 2 atanh(s) = f - s (f - s^2 P(s^2)). */
RC_INLINE void rc_log_normal(int fused, rc_pack x) {
    rc_pack f, s, z, p;
    /* This shift makes the exponent k such that 1 + f lies between sqrt(1/2) and sqrt(2). */
    RC_EACH_WAY x[w] = rc_double(rc_bits(x[w]) + (RC_BITS_OF_ONE - RC_BITS_OF_SQRT_HALF));
    RC_EACH_WAY f[w] = rc_double((rc_bits(x[w]) & RC_FRACTION_MASK) + RC_BITS_OF_SQRT_HALF) - 1.0;
    RC_EACH_WAY s[w] = f[w] / (2.0 + f[w]);
    /* x becomes k: its exponent is placed in the low bits of 2^52, which converts it to a double. */
    RC_EACH_WAY x[w] = rc_double(rc_bits(x[w]) >> RC_FRACTION_BITS | RC_BITS_OF_TWO_TO_52);
    RC_EACH_WAY x[w] -= RC_TWO_TO_52 + RC_EXPONENT_BIAS;
    RC_EACH_WAY z[w] = s[w] * s[w];
    rc_degree6(fused, p, z, 0.666666666666667, 0.39999999999899505, 0.28571428625975487, 0.2222221113479508,
               0.18182889125261723, 0.15331721600556042, 0.14616449685043406);
    RC_EACH_WAY p[w] = rc_madd(fused, z[w], p[w], -f[w]);
    RC_EACH_WAY p[w] = rc_madd(fused, s[w], p[w], f[w]);
    RC_EACH_WAY x[w] = rc_madd(fused, x[w], RC_LN2, p[w]);
}

/* Undefined (NaN) at zero too: a formula must not pass for safe on log(0). */
RC_INLINE void rc_log(int fused, rc_pack x) {
    rc_pack y;
    RC_EACH_WAY y[w] = x[w] * (x[w] < DBL_MIN ? RC_TWO_TO_54 : 1.0);
    rc_log_normal(fused, y);
    RC_EACH_WAY y[w] -= x[w] < DBL_MIN ? 54 * RC_LN2 : 0.0;
    RC_EACH_WAY y[w] = x[w] > DBL_MAX ? x[w] : y[w];
    RC_EACH_WAY x[w] = x[w] > 0.0 ? y[w] : NAN;
}

/* exp(x) / 2^k, with k left in the low bits of `rounded`. */
RC_INLINE void rc_exp_reduced(int fused, rc_pack x, rc_pack rounded) {
    rc_pack p;
    RC_EACH_WAY rounded[w] = rc_madd(fused, x[w], RC_LOG2_E, RC_ROUNDER);
    RC_EACH_WAY x[w] = rc_madd(fused, rounded[w] - RC_ROUNDER, -RC_LN2_HIGH, x[w]);
    RC_EACH_WAY x[w] = rc_madd(fused, rounded[w] - RC_ROUNDER, -RC_LN2_LOW, x[w]);
    rc_degree6(fused, p, x, 0.008333333333330065, 0.0013888888917196719, 0.00019841269863040545,
               2.4801521322368692e-05, 2.7557268480310024e-06, 2.7620075879983367e-07, 2.5100375832561234e-08);
    rc_horner_step(fused, p, x, 0.041666666666624164);
    rc_horner_step(fused, p, x, 0.16666666666666669);
    rc_horner_step(fused, p, x, 0.5000000000000001);
    rc_horner_step(fused, p, x, 1.0);
    RC_EACH_WAY x[w] = rc_madd(fused, p[w], x[w], 1.0);
}

/* For |x| < 700. */
RC_INLINE void rc_exp_moderate(int fused, rc_pack x) {
    rc_pack rounded;
    rc_exp_reduced(fused, x, rounded);
    RC_EACH_WAY x[w] = rc_double(rc_bits(x[w]) + (rc_bits(rounded[w]) << RC_FRACTION_BITS));
}

/* For any x. */
RC_INLINE void rc_exp(int fused, rc_pack x) {
    const double gives_zero = -746.0, gives_infinity = 710.0;
    rc_pack rounded;
    RC_EACH_WAY x[w] = x[w] < gives_zero ? gives_zero : x[w];
    RC_EACH_WAY x[w] = x[w] > gives_infinity ? gives_infinity : x[w];
    rc_exp_reduced(fused, x, rounded);
    RC_EACH_WAY { /* 2^k in two halves, so that overflow and gradual underflow come out of the last product */
        uint64_t biased = rc_bits(rounded[w]) + 2 * RC_EXPONENT_BIAS;
        uint64_t half = biased >> 1;
        x[w] = x[w] * rc_double(half << RC_FRACTION_BITS) * rc_double((biased - half) << RC_FRACTION_BITS);
    }
}

/* For a positive, finite, normal x. The divider is the bottleneck of Box-Muller, so with fused multiply-adds this goes
 * round it: a first guess of 1 / sqrt(x) from the bits, good to 3.5%, and two steps of the series of (1 - e)^-1/2. */
RC_INLINE void rc_sqrt_normal(int fused, rc_pack x) {
    if (!fused) {
        RC_EACH_WAY x[w] = sqrt(x[w]);
        return;
    }
    const uint64_t first_guess = 0x5fe6eb50c7b537a9ULL;
    rc_pack y, e, p; /* y tends to 1 / sqrt(x), e is its error 1 - x y^2, and p sums the series */
    RC_EACH_WAY y[w] = rc_double(first_guess - (rc_bits(x[w]) >> 1));
    RC_EACH_WAY e[w] = fma(-(x[w] * y[w]), y[w], 1.0);
    RC_EACH_WAY p[w] = fma(0.2734375, e[w], 0.3125);
    rc_horner_step(fused, p, e, 0.375);
    rc_horner_step(fused, p, e, 0.5);
    RC_EACH_WAY y[w] = fma(y[w] * e[w], p[w], y[w]);
    RC_EACH_WAY x[w] *= y[w];
    RC_EACH_WAY e[w] = fma(-x[w], y[w], 1.0);
    RC_EACH_WAY x[w] = fma(x[w] * e[w], fma(0.375, e[w], 0.5), x[w]);
}

/* Sine and cosine of 2 pi `turns`, for turns from 0 to 1, to within 2e-15. The polynomials give those of a quarter of
 * the angle less pi, and two doublings take the place of sorting out the quadrants. */
RC_INLINE void rc_sincos_turns(int fused, const rc_pack turns, rc_pack sine, rc_pack cosine) {
    rc_pack z, s, c;
    RC_EACH_WAY z[w] = (turns[w] - 0.5) * (turns[w] - 0.5);
    rc_degree6(fused, s, z, 1.5707963267948966, -0.6459640975062443, 0.07969262624604301, -0.004681754132340976,
               0.0001604411507421909, -3.59864335298231e-06, 5.633933781537854e-08);
    RC_EACH_WAY s[w] *= turns[w] - 0.5;
    rc_degree6(fused, c, z, -1.2337005501361697, 0.2536695079010478, -0.020863480763340773, 0.0009192602745468447,
               -2.5202039028029178e-05, 4.710678405505227e-07, -6.329396344967424e-09);
    RC_EACH_WAY c[w] = rc_madd(fused, c[w] * z[w], s[w], s[w]);
    RC_EACH_WAY sine[w] = 8.0 * c[w] * rc_madd(fused, s[w], s[w], -0.5);
    RC_EACH_WAY cosine[w] = rc_madd(fused, 8.0 * c[w], c[w], -1.0);
}

/* Applies a function above to n values, `given` in terms of RC_WAY, and stores `finish`, in terms of the result y. */
#define RC_APPLY(function, n, given, to, finish) \
    RC_EACH_PACK(n) {                            \
        rc_pack y;                               \
        RC_EACH_WAY y[w] = (given);              \
        function(fused, y);                      \
        RC_EACH_WAY to[RC_WAY] = (finish);       \
    }

#endif
