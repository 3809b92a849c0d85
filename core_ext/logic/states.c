#include "logic/states.h"

#include <stdlib.h>

#define ALL_ONES (~0ULL)

RC_INLINE uint64_t bit_of(const rc_tile *tile, size_t sample) { return tile->word[sample / 64] >> sample % 64 & 1; }

RC_INLINE void set_bit(rc_tile *tile, size_t sample, uint64_t bit) { tile->word[sample / 64] |= bit << sample % 64; }

/* Judging the system. */

/* After the signals comes room to count the votes of any gate. */
rc_tile *rc_signals(const rc_circuit *circuit) {
    size_t most_votes = 0;
    for (size_t g = 0; g < circuit->gate_count; g++)
        if ((size_t)circuit->gates[g].needs > most_votes) most_votes = (size_t)circuit->gates[g].needs;
    const size_t count = RC_FIRST_ELEMENT + circuit->element_count + circuit->gate_count;
    rc_tile *signals = calloc(count + most_votes + 1, sizeof *signals);
    if (signals) memset(signals + RC_ALWAYS, 0xff, sizeof *signals);
    return signals;
}

/* The value of one input of a gate, which is a pair of signals. */
RC_INLINE uint64_t both(const rc_tile *signals, const int32_t *pair, size_t lane) {
    return signals[pair[0]].word[lane] & signals[pair[1]].word[lane];
}

/* Work out the gate's signal, `own`, and set `changed` if that is new. `at_least[k]` is scratch space, for whether so
 * many of the inputs seen so far are true. */
RC_INLINE void update_gate(const rc_gate *gate, const int32_t *inputs, const rc_tile *signals, rc_tile *at_least,
                           rc_tile *own, uint64_t *restrict changed) {
    RC_ALIGNED uint64_t value[RC_LANES];
    const int32_t *pair = inputs + 2 * gate->first;
    const int32_t *end = inputs + 2 * gate->last;
    if (gate->needs == 1 && pair < end) { /* OR */
        RC_EACH_LANE value[lane] = both(signals, pair, lane);
        for (pair += 2; pair < end; pair += 2) RC_EACH_LANE value[lane] |= both(signals, pair, lane);
    } else if (gate->needs == gate->last - gate->first && pair < end) { /* AND */
        RC_EACH_LANE value[lane] = both(signals, pair, lane);
        for (pair += 2; pair < end; pair += 2) RC_EACH_LANE value[lane] &= both(signals, pair, lane);
    } else { /* a vote */
        at_least[0] = signals[RC_ALWAYS];
        memset(at_least + 1, 0, (size_t)gate->needs * sizeof *at_least);
        for (; pair < end; pair += 2) {
            RC_EACH_LANE value[lane] = both(signals, pair, lane);
            for (int32_t k = gate->needs; k > 0; k--)
                RC_EACH_LANE at_least[k].word[lane] |= at_least[k - 1].word[lane] & value[lane];
        }
        RC_EACH_LANE value[lane] = at_least[gate->needs].word[lane];
    }

    const uint64_t negation = gate->negate ? ALL_ONES : 0;
    uint64_t differs = 0;
    RC_EACH_LANE {
        differs |= own->word[lane] ^ value[lane] ^ negation;
        own->word[lane] = value[lane] ^ negation;
    }
    *changed |= differs;
}

/* Passes alternate in direction, so that a supply that has to double back needs few of them. Each starts beside the
 * gate at which the last one ended. */
RC_INLINE void rc_settle_body(int fused, const rc_circuit *circuit, rc_tile *signals) {
    (void)fused;
    const size_t count = circuit->gate_count;
    rc_tile *gates = signals + RC_FIRST_ELEMENT + circuit->element_count;
    rc_tile *scratch = gates + count;
    if (circuit->loops) memset(gates, 0, count * sizeof *gates);
    for (size_t pass = 0;; pass++) {
        uint64_t changed = 0;
        for (size_t k = pass == 0 ? 0 : 1; k < count; k++) {
            const size_t g = pass % 2 ? count - 1 - k : k;
            update_gate(circuit->gates + g, circuit->inputs, signals, scratch, gates + g, &changed);
        }
        if (!circuit->loops || !changed) return;
    }
}
RC_DISPATCH(rc_settle, (const rc_circuit *circuit, rc_tile *signals), (circuit, signals))

int rc_judge_states(int isa, const rc_circuit *circuit, const unsigned char *states, size_t n, unsigned char *works) {
    const size_t count = circuit->element_count;
    rc_tile *signals = rc_signals(circuit);
    if (!signals) return -1;
    rc_tile *elements = signals + RC_FIRST_ELEMENT;
    for (size_t done = 0; done < n; done += RC_TILE) {
        const size_t samples = n - done < RC_TILE ? n - done : RC_TILE;
        memset(elements, 0, count * sizeof *elements);
        for (size_t i = 0; i < samples; i++)
            for (size_t e = 0; e < count; e++) set_bit(elements + e, i, states[(done + i) * count + e] != 0);
        rc_settle(isa, circuit, signals);
        for (size_t i = 0; i < samples; i++) works[done + i] = (unsigned char)bit_of(signals + circuit->output, i);
    }
    free(signals);
    return 0;
}

/* Drawing the elements' states. */

/* How an element's rarer outcome is drawn, for a tile at a time. The first binary digits of its chance cost a random
 * word each for 64 samples. What they leave over is rare, and is marked sample by sample at exponential gaps. */
typedef struct {
    uint64_t digits;     /* as a whole number, which is odd or 0 */
    uint64_t is_failing; /* all ones if the rarer outcome is failing, and otherwise 0 */
    int digit_count;
    double mean_gap;  /* in samples */
    double next_mark; /* in samples from the start of the tile */
} recipe;

#define MARKS_PER_DIGIT 1.5 /* that take as long, in a tile */

/* Choose the number of digits that costs least. */
static recipe recipe_for(rc_chances chances) {
    const int is_failing = chances.fails < chances.works;
    const double chance = is_failing ? chances.fails : chances.works;
    recipe best = {.is_failing = is_failing ? ALL_ONES : 0};
    double least_cost = INFINITY;
    for (int count = 0; count < least_cost; count++) {
        const double digits = floor(ldexp(chance, count));
        const double covered = ldexp(digits, -count);
        const double marks_per_sample = -log1p((covered - chance) / (1.0 - covered));
        const double cost = count + marks_per_sample * RC_TILE / MARKS_PER_DIGIT;
        if (cost >= least_cost) continue;
        least_cost = cost;
        best.digits = (uint64_t)digits;
        best.digit_count = count;
        best.mean_gap = marks_per_sample > 0.0 ? 1.0 / marks_per_sample : INFINITY;
    }
    return best;
}

/* From the last digit to the first: a random word ANDed in halves the chance, and one ORed in also adds a half.
 * An OR is an AND of the complements, so the bits are held complemented while the digit is 1. */
RC_INLINE void rc_draw_digits_body(int fused, rc_stream *restrict stream, const recipe *recipes, size_t count,
                                   rc_tile *restrict elements) {
    (void)fused;
    rc_sfc64 *generator = &stream->sfc64;
    for (size_t e = 0; e < count; e++) {
        RC_ALIGNED uint64_t held[RC_LANES] = {0};
        uint64_t complemented = 0;
        for (int k = 0; k < recipes[e].digit_count; k++) {
            const uint64_t digit_is_one = 0 - (recipes[e].digits >> k & 1); /* all ones, or 0 */
            const uint64_t turn = digit_is_one ^ complemented;
            const uint64_t counter = generator->counter++;
            RC_EACH_LANE held[lane] = (held[lane] ^ turn) & rc_sfc64_next(generator, lane, counter);
            complemented = digit_is_one;
        }
        RC_EACH_LANE elements[e].word[lane] = held[lane] ^ complemented ^ recipes[e].is_failing;
    }
}
RC_DISPATCH(rc_draw_digits, (rc_stream *stream, const recipe *recipes, size_t count, rc_tile *elements),
            (stream, recipes, count, elements))

/* Give the rarer outcome to the samples that the marks fall on. */
static void mark_the_rest(rc_stream *stream, rc_batch *gaps, recipe *recipes, size_t count, rc_tile *elements) {
    for (size_t e = 0; e < count; e++) {
        const double mean_gap = recipes[e].mean_gap;
        const uint64_t is_failing = recipes[e].is_failing;
        double mark = recipes[e].next_mark;
        while (mark < RC_TILE) {
            uint64_t *word = elements[e].word + (int)mark / 64;
            const uint64_t bit = 1ULL << (int)mark % 64;
            *word = (*word | bit) ^ (bit & is_failing); /* set it, and clear it again for a failure */
            mark += mean_gap * rc_take(gaps, stream, rc_exponential);
        }
        recipes[e].next_mark = mark - RC_TILE;
    }
}

/* The textbook's way, for a congruential generator: one uniform number for each element of each sample. */
static void draw_plainly(rc_stream *stream, const rc_chances *chances, size_t count, size_t samples,
                         rc_tile *elements) {
    double u[RC_BLOCK];
    const size_t total = samples * count;
    size_t sample = 0;
    size_t e = 0;
    memset(elements, 0, count * sizeof *elements);
    for (size_t done = 0; done < total; done += RC_BLOCK) {
        const size_t n = total - done < RC_BLOCK ? total - done : RC_BLOCK;
        rc_uniform(stream->isa, stream, u, n);
        for (size_t i = 0; i < n; i++) {
            set_bit(elements + e, sample, u[i] <= chances[e].works && chances[e].works > 0.0);
            if (++e == count) {
                e = 0;
                sample++;
            }
        }
    }
}

/* Counting the failures. */

RC_INLINE void rc_count_zeros_body(int fused, const rc_tile *tile, int64_t samples, int64_t *zeros) {
    (void)fused;
    const int64_t whole_words = samples / 64;
    const int64_t odd_bits = samples % 64;
    int64_t ones = odd_bits ? rc_popcount(tile->word[whole_words] << (64 - odd_bits)) : 0;
    for (int64_t lane = 0; lane < whole_words; lane++) ones += rc_popcount(tile->word[lane]);
    *zeros += samples - ones;
}
RC_DISPATCH(rc_count_zeros, (const rc_tile *tile, int64_t samples, int64_t *zeros), (tile, samples, zeros))

static int64_t count_failures(const rc_circuit *circuit, const rc_chances *chances, rc_stream *stream, int64_t n,
                              rc_tile *signals, recipe *recipes) {
    const size_t count = circuit->element_count;
    rc_tile *elements = signals + RC_FIRST_ELEMENT;
    rc_batch gaps = {.left = 0};
    for (size_t e = 0; e < count && !stream->is_lcg; e++) {
        recipes[e] = recipe_for(chances[e]);
        recipes[e].next_mark = recipes[e].mean_gap * rc_take(&gaps, stream, rc_exponential);
    }
    int64_t failures = 0;
    for (int64_t done = 0; done < n; done += RC_TILE) {
        const int64_t samples = n - done < RC_TILE ? n - done : RC_TILE;
        if (stream->is_lcg) {
            draw_plainly(stream, chances, count, (size_t)samples, elements);
        } else {
            rc_draw_digits(stream->isa, stream, recipes, count, elements);
            mark_the_rest(stream, &gaps, recipes, count, elements);
        }
        rc_settle(stream->isa, circuit, signals);
        rc_count_zeros(stream->isa, signals + circuit->output, samples, &failures);
    }
    return failures;
}

int64_t rc_count_failures(const rc_circuit *circuit, const rc_chances *chances, rc_stream *stream, int64_t n) {
    rc_tile *signals = rc_signals(circuit);
    recipe *recipes = calloc(circuit->element_count + 1, sizeof *recipes);
    const int64_t failures = signals && recipes ? count_failures(circuit, chances, stream, n, signals, recipes) : -1;
    free(signals);
    free(recipes);
    return failures;
}
