#include "states.h"

#include <stdlib.h>

#define LANE RC_EACH_LANE

static size_t signal_count(const rc_circuit *circuit) { return 1 + circuit->element_count + circuit->gate_count; }

rc_tile *rc_signals(const rc_circuit *circuit) {
    size_t votes = 0; /* room to count them, after the signals */
    for (size_t g = 0; g < circuit->gate_count; g++)
        if ((size_t)circuit->gates[g].needs > votes) votes = (size_t)circuit->gates[g].needs;
    rc_tile *signals = calloc(signal_count(circuit) + votes + 1, sizeof *signals);
    if (signals) memset(signals, 0xff, sizeof *signals);
    return signals;
}

RC_INLINE rc_tile gate_value(const rc_gate *gate, const int32_t *inputs, const rc_tile *signals, rc_tile *at_least) {
    rc_tile value = signals[0];
    const int32_t *pair = inputs + 2 * gate->first, *end = inputs + 2 * gate->last;
    if (gate->needs == 1) {
        LANE value.word[lane] = 0;
        for (; pair < end; pair += 2)
            LANE value.word[lane] |= signals[pair[0]].word[lane] & signals[pair[1]].word[lane];
    } else if (gate->needs == gate->last - gate->first) {
        for (; pair < end; pair += 2)
            LANE value.word[lane] &= signals[pair[0]].word[lane] & signals[pair[1]].word[lane];
    } else {
        at_least[0] = value;
        memset(at_least + 1, 0, (size_t)gate->needs * sizeof *at_least);
        for (; pair < end; pair += 2) {
            LANE value.word[lane] = signals[pair[0]].word[lane] & signals[pair[1]].word[lane];
            for (int32_t k = gate->needs; k > 0; k--)
                LANE at_least[k].word[lane] |= at_least[k - 1].word[lane] & value.word[lane];
        }
        value = at_least[gate->needs];
    }
    uint64_t flip = gate->negate ? ~0ULL : 0;
    LANE value.word[lane] ^= flip;
    return value;
}

/* Passes alternate in direction, so that a supply that has to double back needs few of them. */
RC_INLINE void rc_settle_body(int fused, const rc_circuit *circuit, rc_tile *signals) {
    (void)fused;
    size_t count = circuit->gate_count;
    rc_tile *gates = signals + 1 + circuit->element_count;
    if (circuit->loops) memset(gates, 0, count * sizeof *gates);
    for (int backwards = 0;; backwards = !backwards) {
        rc_tile changed = {{0}};
        for (size_t k = 0; k < count; k++) {
            size_t g = backwards ? count - 1 - k : k;
            rc_tile value = gate_value(circuit->gates + g, circuit->inputs, signals, gates + count);
            LANE changed.word[lane] |= value.word[lane] ^ gates[g].word[lane];
            gates[g] = value;
        }
        uint64_t any = 0;
        LANE any |= changed.word[lane];
        if (!circuit->loops || !any) return;
    }
}
RC_DISPATCH(rc_settle, (const rc_circuit *circuit, rc_tile *signals), (circuit, signals))

/* The rarer outcome of an element, as a 64-bit fraction. */
typedef struct {
    uint64_t threshold, flip;
} rare_outcome;

/* Compare a tile of uniforms with a threshold one binary digit at a time. Each digit decides half of those left, so a
 * dozen random words do the work of 64 draws. */
RC_INLINE void rc_draw_sliced_body(int fused, rc_stream *restrict stream, const rare_outcome *outcomes,
                                   size_t count, rc_tile *restrict elements) {
    (void)fused;
    rc_sfc64 *g = &stream->sfc64;
    for (size_t e = 0; e < count; e++) {
        RC_ALIGNED uint64_t below[RC_LANES], open[RC_LANES];
        uint64_t digits = outcomes[e].threshold, any = 1;
        LANE below[lane] = 0, open[lane] = ~0ULL;
        for (int steps = 12; digits && any; steps = 2) {
            for (int step = 0; step < steps; step++, digits <<= 1) {
                uint64_t one = 0 - (digits >> 63), counter = g->counter++;
                LANE {
                    uint64_t random = rc_sfc64_next(g, lane, counter);
                    below[lane] |= open[lane] & ~random & one;
                    open[lane] &= ~(random ^ one);
                }
            }
            any = 0;
            LANE any |= open[lane];
        }
        LANE elements[e].word[lane] = below[lane] ^ outcomes[e].flip;
    }
}
RC_DISPATCH(rc_draw_sliced, (rc_stream *stream, const rare_outcome *outcomes, size_t count, rc_tile *elements),
            (stream, outcomes, count, elements))

static void draw_plainly(rc_stream *stream, const double *chances, size_t count, size_t samples, rc_tile *elements) {
    double u[RC_BLOCK];
    size_t total = samples * count, sample = 0, e = 0;
    memset(elements, 0, count * sizeof *elements);
    for (size_t done = 0; done < total; done += RC_BLOCK) {
        size_t n = total - done < RC_BLOCK ? total - done : RC_BLOCK;
        rc_uniform(stream->isa, stream, u, n);
        for (size_t i = 0; i < n; i++) {
            uint64_t works = u[i] <= chances[2 * e] && chances[2 * e] > 0.0;
            elements[e].word[sample / 64] |= works << sample % 64;
            if (++e == count) e = 0, sample++;
        }
    }
}

RC_INLINE void rc_count_zeros_body(int fused, const rc_tile *tile, int64_t samples, int64_t *zeros) {
    (void)fused;
    int64_t ones = samples % 64 ? rc_popcount(tile->word[samples / 64] << (64 - samples % 64)) : 0;
    for (int64_t lane = 0; lane < samples / 64; lane++) ones += rc_popcount(tile->word[lane]);
    *zeros += samples - ones;
}
RC_DISPATCH(rc_count_zeros, (const rc_tile *tile, int64_t samples, int64_t *zeros), (tile, samples, zeros))

int64_t rc_count_failures(const rc_circuit *circuit, const double *chances, rc_stream *stream, int64_t n) {
    size_t count = circuit->element_count;
    rc_tile *signals = rc_signals(circuit);
    rare_outcome *outcomes = calloc(count + 1, sizeof *outcomes);
    int64_t failures = signals && outcomes ? 0 : -1;
    for (size_t e = 0; failures == 0 && e < count; e++) {
        int fails_rarely = chances[2 * e + 1] < chances[2 * e];
        outcomes[e] = (rare_outcome){(uint64_t)ldexp(chances[2 * e + fails_rarely], 64), fails_rarely ? ~0ULL : 0};
    }
    for (int64_t done = 0; failures >= 0 && done < n; done += RC_TILE) {
        int64_t samples = n - done < RC_TILE ? n - done : RC_TILE;
        if (stream->is_lcg) draw_plainly(stream, chances, count, (size_t)samples, signals + 1);
        else rc_draw_sliced(stream->isa, stream, outcomes, count, signals + 1);
        rc_settle(stream->isa, circuit, signals);
        rc_count_zeros(stream->isa, signals + circuit->output, samples, &failures);
    }
    free(signals), free(outcomes);
    return failures;
}

int rc_judge_states(int isa, const rc_circuit *circuit, const unsigned char *states, size_t n, unsigned char *works) {
    size_t count = circuit->element_count;
    rc_tile *signals = rc_signals(circuit);
    if (!signals) return -1;
    for (size_t done = 0; done < n; done += RC_TILE) {
        size_t samples = n - done < RC_TILE ? n - done : RC_TILE;
        memset(signals + 1, 0, count * sizeof *signals);
        for (size_t i = 0; i < samples; i++)
            for (size_t e = 0; e < count; e++)
                signals[1 + e].word[i / 64] |= (uint64_t)(states[(done + i) * count + e] != 0) << i % 64;
        rc_settle(isa, circuit, signals);
        for (size_t i = 0; i < samples; i++) works[done + i] = signals[circuit->output].word[i / 64] >> i % 64 & 1;
    }
    free(signals);
    return 0;
}
