/* State sampling for Boolean systems: each sample draws every element up or down, and judges the system by them.
 *
 * The work is bit-sliced. A tile holds one bit for each of many samples, so one machine instruction takes a gate's
 * input for all of them. Where supply can flow both ways, the gates are passed over until nothing changes.
 *
 * The caller owns all the arrays.
 */
#ifndef RC_STATES_H
#define RC_STATES_H

#include "random/stream.h"

#define RC_TILE (64 * RC_LANES)

typedef struct {
    uint64_t word[RC_LANES];
} rc_tile;

/* The signals: one that is always true, then the elements (true when working), and then the gates. */
enum { RC_ALWAYS, RC_FIRST_ELEMENT };

typedef struct {
    double works, fails;
} rc_chances;

/* A gate is true when at least `needs` inputs are, negated if `negate` is set. Its inputs are
 * inputs[first .. last - 1], each a pair of signals that must both be true. */
typedef struct {
    int32_t first, last, needs, negate;
} rc_gate;

typedef struct {
    const rc_gate *gates;
    const int32_t *inputs;
    size_t gate_count, element_count;
    int32_t output; /* the signal that is true when the system works */
    int loops;      /* gates may read later gates, and then none negates: repeat until nothing changes */
} rc_circuit;

/* A tile for each signal, which the caller frees; NULL without memory. */
rc_tile *rc_signals(const rc_circuit *circuit);

/* Work out the gates' signals from those of the elements. */
void rc_settle(int isa, const rc_circuit *circuit, rc_tile *signals);

/* Count the samples in which the system fails, or return -1 without memory. A congruential generator gives one uniform
 * u to each element in turn, which works when u <= its probability of working. */
int64_t rc_count_failures(const rc_circuit *circuit, const rc_chances *chances, rc_stream *stream, int64_t n);

/* Whether the system works in each of n given states, a row of elements each. Returns 0, or -1 without memory. */
int rc_judge_states(int isa, const rc_circuit *circuit, const unsigned char *states, size_t n, unsigned char *works);

#endif
