#include "logic/states.h"

#include <stdlib.h>

#define LANE RC_EACH_LANE
#define BOTH(pair) (signals[(pair)[0]].word[lane] & signals[(pair)[1]].word[lane])

static size_t signal_count(const rc_circuit *circuit) { return 1 + circuit->element_count + circuit->gate_count; }

rc_tile *rc_signals(const rc_circuit *circuit) {
    size_t votes = 0; /* room to count them, after the signals */
    for (size_t g = 0; g < circuit->gate_count; g++)
        if ((size_t)circuit->gates[g].needs > votes) votes = (size_t)circuit->gates[g].needs;
    rc_tile *signals = calloc(signal_count(circuit) + votes + 1, sizeof *signals);
    if (signals) memset(signals, 0xff, sizeof *signals);
    return signals;
}

/* Sets `changed` wherever the gate's signal, `own`, does. */
RC_INLINE void update_gate(const rc_gate *gate, const int32_t *inputs, const rc_tile *signals, rc_tile *at_least,
                           rc_tile *own, uint64_t *restrict changed) {
    RC_ALIGNED uint64_t value[RC_LANES];
    const int32_t *pair = inputs + 2 * gate->first, *end = inputs + 2 * gate->last;
    const uint64_t flip = gate->negate ? ~0ULL : 0;
    if (gate->needs == 1 && pair < end) {
        LANE value[lane] = BOTH(pair);
        for (pair += 2; pair < end; pair += 2) LANE value[lane] |= BOTH(pair);
    } else if (gate->needs == gate->last - gate->first && pair < end) {
        LANE value[lane] = BOTH(pair);
        for (pair += 2; pair < end; pair += 2) LANE value[lane] &= BOTH(pair);
    } else {
        at_least[0] = signals[0];
        memset(at_least + 1, 0, (size_t)gate->needs * sizeof *at_least);
        for (; pair < end; pair += 2) {
            LANE value[lane] = BOTH(pair);
            for (int32_t k = gate->needs; k > 0; k--)
                LANE at_least[k].word[lane] |= at_least[k - 1].word[lane] & value[lane];
        }
        LANE value[lane] = at_least[gate->needs].word[lane];
    }
    uint64_t differs = 0;
    LANE {
        differs |= own->word[lane] ^ value[lane] ^ flip;
        own->word[lane] = value[lane] ^ flip;
    }
    *changed |= differs;
}

/* Passes alternate in direction, so that a supply that has to double back needs few of them. Each starts beside the
 * gate at which the last one ended. */
RC_INLINE void rc_settle_body(int fused, const rc_circuit *circuit, rc_tile *signals) {
    (void)fused;
    size_t count = circuit->gate_count;
    rc_tile *gates = signals + 1 + circuit->element_count;
    if (circuit->loops) memset(gates, 0, count * sizeof *gates);
    for (size_t pass = 0;; pass++) {
        uint64_t changed = 0;
        for (size_t k = pass > 0; k < count; k++) {
            size_t g = pass % 2 ? count - 1 - k : k;
            update_gate(circuit->gates + g, circuit->inputs, signals, gates + count, gates + g, &changed);
        }
        if (!circuit->loops || !changed) return;
    }
}
RC_DISPATCH(rc_settle, (const rc_circuit *circuit, rc_tile *signals), (circuit, signals))

/* How an element's rarer outcome is drawn, for a tile at a time. The first binary digits of its chance cost a random
 * word each for 64 samples. What they leave over is rare, and is marked sample by sample at exponential gaps. */
typedef struct {
    uint64_t digits, flip; /* the digits as a whole number, which is odd or 0; all ones if the outcome is failing */
    int digit_count;
    double mean_gap, next; /* in samples; `next` counts from the start of the tile */
} recipe;

#define MARKS_PER_DIGIT 1.5 /* that take as long, in a tile */

static recipe recipe_for(double works, double fails) {
    const double chance = fails < works ? fails : works;
    recipe best = {0};
    double least = INFINITY;
    for (int count = 0; count < least; count++) {
        double digits = floor(ldexp(chance, count)), covered = ldexp(digits, -count);
        double rate = -log1p((covered - chance) / (1.0 - covered)), cost = count + rate * RC_TILE / MARKS_PER_DIGIT;
        if (cost >= least) continue;
        least = cost;
        best = (recipe){(uint64_t)digits, fails < works ? ~0ULL : 0, count, rate > 0.0 ? 1.0 / rate : INFINITY, 0.0};
    }
    return best;
}

/* From the last digit to the first: a random word ANDed in halves the chance, and one ORed in also adds a half.
 * An OR is an AND of the complements, so the bits are held complemented while the digit is 1. */
RC_INLINE void rc_draw_digits_body(int fused, rc_stream *restrict stream, const recipe *recipes, size_t count,
                                   rc_tile *restrict elements) {
    (void)fused;
    rc_sfc64 *g = &stream->sfc64;
    for (size_t e = 0; e < count; e++) {
        RC_ALIGNED uint64_t held[RC_LANES] = {0};
        uint64_t complemented = 0;
        for (int k = 0; k < recipes[e].digit_count; k++) {
            uint64_t one = 0 - (recipes[e].digits >> k & 1), turn = one ^ complemented, counter = g->counter++;
            LANE held[lane] = (held[lane] ^ turn) & rc_sfc64_next(g, lane, counter);
            complemented = one;
        }
        LANE elements[e].word[lane] = held[lane] ^ complemented ^ recipes[e].flip;
    }
}
RC_DISPATCH(rc_draw_digits, (rc_stream *stream, const recipe *recipes, size_t count, rc_tile *elements),
            (stream, recipes, count, elements))

static void mark_the_rest(rc_stream *stream, rc_batch *gaps, recipe *recipes, size_t count, rc_tile *elements) {
    for (size_t e = 0; e < count; e++) {
        const double mean_gap = recipes[e].mean_gap;
        const uint64_t flip = recipes[e].flip;
        double next = recipes[e].next;
        for (; next < RC_TILE; next += mean_gap * rc_take(gaps, stream, rc_exponential)) {
            uint64_t *word = elements[e].word + (int)next / 64, bit = 1ULL << (int)next % 64;
            *word = (*word | bit) ^ (bit & flip);
        }
        recipes[e].next = next - RC_TILE;
    }
}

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
    recipe *recipes = calloc(count + 1, sizeof *recipes);
    rc_batch gaps = {.left = 0};
    int64_t failures = signals && recipes ? 0 : -1;
    for (size_t e = 0; failures == 0 && !stream->is_lcg && e < count; e++) {
        recipes[e] = recipe_for(chances[2 * e], chances[2 * e + 1]);
        recipes[e].next = recipes[e].mean_gap * rc_take(&gaps, stream, rc_exponential);
    }
    for (int64_t done = 0; failures >= 0 && done < n; done += RC_TILE) {
        int64_t samples = n - done < RC_TILE ? n - done : RC_TILE;
        if (stream->is_lcg) {
            draw_plainly(stream, chances, count, (size_t)samples, signals + 1);
        } else {
            rc_draw_digits(stream->isa, stream, recipes, count, signals + 1);
            mark_the_rest(stream, &gaps, recipes, count, signals + 1);
        }
        rc_settle(stream->isa, circuit, signals);
        rc_count_zeros(stream->isa, signals + circuit->output, samples, &failures);
    }
    free(signals), free(recipes);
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
