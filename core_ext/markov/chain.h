/* Markov chains: paths, and sweeps of the balance equations. Transitions are in compressed rows. */
#ifndef RC_CHAIN_H
#define RC_CHAIN_H

#include "random/stream.h"

/* A path runs from an initial state to the anchor of a closed class, and then once round that class back to it. */
typedef struct {
    double stay; /* the mean time in it; in discrete time, -1 / log of the chance of staying */
    int32_t up;
    int32_t group; /* of its closed class, or -1 if it is transient */
    int32_t anchor;
} rc_state;

typedef struct {
    const rc_state *states;
    const int32_t *first, *target; /* row `count` holds the initial states */
    const double *odds;            /* running sums along each row */
    int32_t count, discrete;
} rc_chain;

/* What a path measures. The lead is the way to the anchor; the others are of the cycle. */
enum {
    RC_ONE, RC_LEAD_UP, RC_LEAD_SAFE, RC_LEAD_TRANSIENT, RC_CYCLE, RC_CYCLE_DOWN, RC_CYCLE_FAILURES, RC_CYCLE_UP,
    RC_CYCLE_FAILED, RC_PATH_MEASURES
};

/* Per state, over cycles: the sums of its time t, t^2, t * the cycle's length, the same for its visits, and the
 * visits before a cycle. */
#define RC_STATE_SUMS 7

/* Adds the products of each pair of measures to the group's square in `products`. Returns the jumps made, which
 * exceed `most_jumps` if it gave up, or -1 without memory. */
int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps, double *products,
                double *state_sums);

/* Gauss-Seidel, forwards and back: x[i] = (source[i] + the sum over row i of weight * x[column]) / leaving[i]. */
void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
              const double *source, double *x, size_t count);

#endif
