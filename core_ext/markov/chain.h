/* Markov chains: simulated paths, and sweeps of the balance equations.
 *
 * A path is a stay in a state, exponential or geometric, and then a jump, over and over. rc_walk is regenerative
 * simulation (Crane and Iglehart): a path leads from an initial state to the anchor of a closed class, and then makes
 * one cycle back to that anchor. rc_follow_paths instead follows each path up to a fixed time.
 *
 * The caller owns all the arrays, and starts the sums and counts at zero.
 */
#ifndef RC_CHAIN_H
#define RC_CHAIN_H

#include "random/stream.h"

typedef struct {
    double stay; /* the mean time in it; in discrete time, -1 / log of the chance of staying */
    int32_t up;
    int32_t group;  /* of its closed class, or -1 if it is transient */
    int32_t anchor; /* true for one state of each closed class */
} rc_state;

/* The jumps from state i are entries first[i] .. first[i + 1] - 1. Row `count` holds those to the initial states. */
typedef struct {
    const rc_state *states;
    const int32_t *first, *target;
    const double *odds; /* the running sums of the probabilities along each row */
    int32_t count, discrete;
} rc_chain;

/* What is measured on each path. */
enum {
    RC_ONE,
    RC_LEAD_UP_TIME, /* until the first failure */
    RC_LEAD_SURVIVED,
    RC_LEAD_TRANSIENT_TIME,
    RC_CYCLE_TIME,
    RC_CYCLE_DOWN_TIME,
    RC_CYCLE_FAILURES,
    RC_CYCLE_UP_TIME, /* until the first failure */
    RC_CYCLE_FAILED,
    RC_PATH_MEASURES
};

/* For one state: sums over the cycles of its time and its visits in each, and the visits in the leads. */
typedef struct {
    double time, time_squared, time_by_cycle_time;
    double visits, visits_squared, visits_by_cycle_time;
    double lead_visits;
} rc_state_sums;

/* Adds the products of each pair of measures to `measure_products`, which has a square of them for each group.
 * Returns the jumps made, which exceed `most_jumps` if it gave up, or -1 without memory. */
int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps, double *measure_products,
                rc_state_sums *state_sums);

/* At each of the rising `times`, counts the paths in each state (a row of `in_state` per time), and those that have
 * never been down. Returns the jumps made, which exceed `most_jumps` if it gave up. */
int64_t rc_follow_paths(const rc_chain *chain, const double *times, size_t time_count, rc_stream *stream,
                        int64_t paths, int64_t most_jumps, double *in_state, double *survivors);

/* Gauss-Seidel, forwards and back: x[i] = (source[i] + the sum over row i of weight * x[column]) / leaving[i]. */
void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
              const double *source, double *x, size_t count);

#endif
