/* The concrete beam as one loop, for this processor alone: the ceiling for a kernel that must take any formula.
 * It shares the core's generator and its double-precision functions, and only counts the failures. */
#include "stream.h"
#include "vector_math.h"

RC_INLINE double uniform(rc_sfc64 *g, size_t lane, uint64_t counter) {
    return rc_double(rc_sfc64_next(g, lane, counter) >> 12 | 0x3ff0000000000000ULL) - (1.0 - DBL_EPSILON / 2);
}

int64_t failures(const uint64_t *words, int64_t samples) {
    const double steel = sqrt(log1p(0.1 * 0.1)), concrete = sqrt(log1p(0.15 * 0.15)), scale = 15 * sqrt(6) / M_PI;
    const double log_fy = log(220) - steel * steel / 2, log_fc = log(20) - concrete * concrete / 2;
    const double mode = 30 - 0.5772156649015329 * scale;
    RC_ALIGNED rc_sfc64 g;
    memcpy(&g, words, sizeof g);
    int64_t failed = 0;
    for (uint64_t step = 1; samples > 0; samples -= RC_LANES, step += 5) {
#pragma omp simd simdlen(LANES_AT_ONCE) reduction(+ : failed)
        RC_EACH_LANE {
            double s1, c1, s2, c2;
            double r1 = rc_sqrt_normal(1, -2.0 * rc_log_normal(1, uniform(&g, lane, step)));
            rc_sincos_turns(1, uniform(&g, lane, step + 1), &s1, &c1);
            double r2 = rc_sqrt_normal(1, -2.0 * rc_log_normal(1, uniform(&g, lane, step + 2)));
            rc_sincos_turns(1, uniform(&g, lane, step + 3), &s2, &c2);
            double moment = mode - scale * rc_log_normal(1, -rc_log_normal(1, uniform(&g, lane, step + 4)));
            double force = (1005 + 50 * r1 * c1) * rc_exp_moderate(1, log_fy + steel * r1 * s1);
            double arm = 450 + 7 * r2 * c2 - 0.59 / 300 * force * rc_exp_moderate(1, -log_fc - concrete * r2 * s2);
            failed += force * arm * 1e-6 <= moment;
        }
    }
    return failed;
}
