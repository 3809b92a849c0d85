#include "power/outage_table.h"

RC_INLINE void rc_add_state_body(int fused, const double *restrict from, double *restrict to, size_t stride,
                                 size_t count, const double *restrict state) {
    (void)fused;
    const double p = state[0];
    for (size_t i = 0; i < count; i++) to[i] += p * from[i];
    for (size_t row = 1; row < 3; row++)
        for (size_t i = 0; i < count; i++) to[row * stride + i] += p * from[row * stride + i] + state[row] * from[i];
}
RC_DISPATCH(rc_add_state, (const double *from, double *to, size_t stride, size_t count, const double *state),
            (from, to, stride, count, state))
