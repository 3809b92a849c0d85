/* The concrete beam as one loop, for this processor alone: the ceiling for a kernel that must take any formula.
 * It shares the core's generator and its double-precision functions, and only counts the failures. */
#include "stream.h"
#include "vector_math.h"

RC_INLINE void uniforms(rc_sfc64 *g, size_t lane, uint64_t counter, rc_pack u) {
    RC_EACH_WAY {
        uint64_t word = rc_sfc64_next(g, lane + w * RC_STRIP, counter);
        u[w] = rc_double(word >> 12 | 0x3ff0000000000000ULL) - (1.0 - DBL_EPSILON / 2);
    }
}

RC_INLINE void normals(rc_sfc64 *g, size_t lane, uint64_t counter, rc_pack first, rc_pack second) {
    rc_pack radius, turns;
    uniforms(g, lane, counter, radius), uniforms(g, lane, counter + 1, turns);
    rc_log_normal(1, radius);
    RC_EACH_WAY radius[w] *= -2.0;
    rc_sincos_turns(1, turns, second, first);
    rc_sqrt_normal(1, radius);
    RC_EACH_WAY first[w] *= radius[w], second[w] *= radius[w];
}

int64_t failures(const uint64_t *words, int64_t samples) {
    const double steel = sqrt(log1p(0.1 * 0.1)), concrete = sqrt(log1p(0.15 * 0.15)), scale = 15 * sqrt(6) / M_PI;
    const double log_fy = log(220) - steel * steel / 2, log_fc = log(20) - concrete * concrete / 2;
    const double mode = 30 - 0.5772156649015329 * scale;
    RC_ALIGNED rc_sfc64 g;
    RC_ALIGNED int64_t failed[RC_LANES] = {0};
    memcpy(&g, words, sizeof g);
    for (uint64_t step = 1; samples > 0; samples -= RC_LANES, step += 5) {
        RC_EACH_PACK(RC_LANES) {
            rc_pack area, fy, depth, per_fc, load;
            normals(&g, start + offset, step, area, fy);
            normals(&g, start + offset, step + 2, depth, per_fc);
            uniforms(&g, start + offset, step + 4, load);
            rc_log_normal(1, load);
            RC_EACH_WAY load[w] = -load[w], fy[w] = log_fy + steel * fy[w], per_fc[w] = -log_fc - concrete * per_fc[w];
            rc_log_normal(1, load), rc_exp_moderate(1, fy), rc_exp_moderate(1, per_fc);
            RC_EACH_WAY {
                double force = (1005 + 50 * area[w]) * fy[w], arm = 450 + 7 * depth[w] - 0.59 / 300 * force * per_fc[w];
                failed[RC_WAY] += force * arm * 1e-6 <= mode - scale * load[w];
            }
        }
    }
    int64_t total = 0;
    RC_EACH_LANE total += failed[lane];
    return total;
}
