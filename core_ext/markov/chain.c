#include "markov/chain.h"

#include <stdlib.h>

typedef struct {
    const rc_chain *chain;
    rc_stream *stream;
    rc_batch uniforms, exponentials;
    int64_t jumps;
} walker;

RC_INLINE int32_t jump(walker *w, int32_t state) {
    int32_t low = w->chain->first[state], high = w->chain->first[state + 1] - 1;
    w->jumps++;
    if (low < high) {
        double u = rc_take(&w->uniforms, w->stream, rc_open_uniform);
        while (low < high) {
            int32_t middle = low + (high - low) / 2;
            if (u > w->chain->odds[middle]) low = middle + 1;
            else high = middle;
        }
    }
    return w->chain->target[low];
}

RC_INLINE double stay(walker *w, const rc_state *state) {
    double time = state->stay * rc_take(&w->exponentials, w->stream, rc_exponential);
    return w->chain->discrete ? 1.0 + floor(time) : time;
}

int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps, double *products,
                double *state_sums) {
    const rc_state *states = chain->states;
    double *seen = calloc(2 * (size_t)chain->count, sizeof *seen); /* time and visits in the present cycle */
    int32_t *visited = malloc((size_t)chain->count * sizeof *visited);
    walker w = {.chain = chain, .stream = stream, .jumps = seen && visited ? 0 : -1};
    for (; w.jumps >= 0 && paths && w.jumps <= most_jumps; paths--) {
        double z[RC_PATH_MEASURES] = {1.0};
        int32_t at = jump(&w, chain->count), safe = states[at].up;
        for (; !states[at].anchor && w.jumps <= most_jumps; at = jump(&w, at), safe &= states[at].up) {
            double time = stay(&w, states + at);
            z[RC_LEAD_UP] += safe * time;
            z[RC_LEAD_TRANSIENT] += (states[at].group < 0) * time;
            state_sums[(size_t)at * RC_STATE_SUMS + 6] += 1.0;
        }
        if (w.jumps > most_jumps) break;
        z[RC_LEAD_SAFE] = safe;

        int32_t count = 0, absorbing = chain->first[at] == chain->first[at + 1];
        safe = states[at].up;
        do { /* an absorbing state counts as a cycle of length 1 */
            double time = absorbing ? 1.0 : stay(&w, states + at);
            int32_t next = absorbing ? at : jump(&w, at);
            if (seen[2 * at + 1] == 0.0) visited[count++] = at;
            seen[2 * at] += time, seen[2 * at + 1] += 1.0;
            z[RC_CYCLE] += time;
            z[RC_CYCLE_DOWN] += !states[at].up * time;
            z[RC_CYCLE_FAILURES] += states[at].up & !states[next].up;
            z[RC_CYCLE_UP] += safe * time;
            safe &= states[at = next].up;
        } while (!states[at].anchor && w.jumps <= most_jumps);
        z[RC_CYCLE_FAILED] = !safe;

        while (count--) {
            double *own = seen + 2 * (size_t)visited[count],
                   *sums = state_sums + (size_t)visited[count] * RC_STATE_SUMS;
            for (int k = 0; k < 2; k++, sums += 3) {
                sums[0] += own[k], sums[1] += own[k] * own[k], sums[2] += own[k] * z[RC_CYCLE];
                own[k] = 0.0;
            }
        }
        double *square = products + (size_t)states[at].group * RC_PATH_MEASURES * RC_PATH_MEASURES;
        for (int i = 0; i < RC_PATH_MEASURES; i++)
            if (z[i] != 0.0)
                for (int j = 0; j < RC_PATH_MEASURES; j++) square[i * RC_PATH_MEASURES + j] += z[i] * z[j];
    }
    free(seen), free(visited);
    return w.jumps;
}

void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
              const double *source, double *x, size_t count) {
    for (size_t step = 0; step < 2 * count; step++) {
        size_t i = step < count ? step : 2 * count - 1 - step;
        double sum = source[i];
        for (int32_t k = first[i]; k < first[i + 1]; k++) sum += weight[k] * x[column[k]];
        x[i] = sum / leaving[i];
    }
}
