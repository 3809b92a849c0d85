#include "logic/frontier.h"

#include <stdlib.h>

#include "dispatch.h"

/* A state is masks of slots: those that the source reaches, those that reach the target, those that have failed, and
 * for each of the other slots, which of them it reaches. */
enum { FED, FEEDS, DEAD, ROWS = 4 };

#define USUAL_WIDTH 12 /* up to this, the loops have a fixed length and vectorise */
#define FOUR_BITS(k) 1u << k, 2u << k, 4u << k, 8u << k
static const uint32_t BIT[RC_MAX_WIDTH] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),  FOUR_BITS(12),
                                           FOUR_BITS(16), FOUR_BITS(20), FOUR_BITS(24), FOUR_BITS(28)};

/* Outcomes of a step. States of the next level are numbered from OPEN. */
enum { CONNECTED = RC_FALSE, CUT = RC_TRUE, OPEN };

typedef struct {
    uint32_t *states;
    int32_t *slots;
    size_t count, mask, words;
} level;

RC_INLINE void clear_slots(uint32_t *state, int width, uint32_t slots) {
    for (int k = 0; k < width; k++) state[ROWS + k] &= slots & BIT[k] ? 0 : ~slots;
}

/* Returns 1 if the new arc completes a path from source to target. */
RC_INLINE int add_arc(uint32_t *state, int width, int tail, int head) {
    uint32_t *rows = state + ROWS, from = 1u << tail, to = 1u << head;
    if (state[DEAD] & (from | to) || state[FED] & to || state[FEEDS] & from) return 0;
    if (state[FED] & from && state[FEEDS] & to) return 1;
    uint32_t after = to | rows[head];
    if (state[FED] & from) {
        state[FED] |= after;
        clear_slots(state, width, after);
    } else if (state[FEEDS] & to) {
        uint32_t before = from;
        for (int k = 0; k < width; k++) before |= rows[k] & from ? BIT[k] : 0;
        state[FEEDS] |= before;
        clear_slots(state, width, before);
    } else {
        for (int k = 0; k < width; k++) rows[k] |= (rows[k] | BIT[k]) & from ? after & ~BIT[k] : 0;
    }
    return 0;
}

RC_INLINE int take_step(uint32_t *state, int width, const rc_step *step, int failed) {
    uint32_t gone = step->retire;
    if (step->kind == RC_NODE) {
        if (failed) state[DEAD] |= 1u << step->tail, gone |= 1u << step->tail;
    } else if (!failed) {
        if (add_arc(state, width, step->tail, step->head)) return CONNECTED;
        if (step->kind == RC_BOTH_WAYS && add_arc(state, width, step->head, step->tail)) return CONNECTED;
    }
    state[FED] &= ~gone, state[FEEDS] &= ~gone, state[DEAD] &= ~step->retire;
    if (gone) clear_slots(state, width, gone);
    return state[FED] && state[FEEDS] ? OPEN : CUT;
}

RC_INLINE size_t scattered(uint64_t h) { return (size_t)((h ^ h >> 32) * 0xc2b2ae3d27d4eb4fULL >> 32); }

RC_INLINE size_t hash_of(const uint32_t *state, size_t words) {
    uint64_t h = 0, factor = 0x9e3779b97f4a7c15ULL;
    for (size_t k = 0; k < words; k += 2, factor *= 0xd1342543de82ef95ULL)
        h += (state[k] | (uint64_t)state[k + 1] << 32) * factor;
    return scattered(h);
}

/* The number of a state in the level, which it joins if it is new. */
RC_INLINE int32_t intern(level *l, const uint32_t *state, size_t words, size_t at) {
    for (; l->slots[at]; at = (at + 1) & l->mask) {
        const uint32_t *other = l->states + (size_t)(l->slots[at] - OPEN) * words;
        uint32_t differ = 0;
        for (size_t k = 0; k < words; k++) differ |= state[k] ^ other[k];
        if (!differ) return l->slots[at];
    }
    memcpy(l->states + l->count * words, state, words * sizeof *state);
    return l->slots[at] = OPEN + (int32_t)l->count++;
}

/* In batches, so that the memory that a look-up needs is on its way while the other states are worked out. */
RC_INLINE void fill(level *next, const level *now, int width, const rc_step *step, int32_t *outcomes) {
    enum { BATCH = 32 };
    const size_t words = ROWS + (size_t)width;
    uint32_t states[BATCH][ROWS + RC_MAX_WIDTH];
    size_t at[BATCH];
    for (size_t first = 0; first < 2 * now->count; first += BATCH, outcomes += BATCH) {
        size_t n = 2 * now->count - first < BATCH ? 2 * now->count - first : BATCH;
        for (size_t k = 0; k < n; k++) {
            memcpy(states[k], now->states + (first + k) / 2 * words, words * sizeof **states);
            outcomes[k] = take_step(states[k], width, step, (int)(k & 1));
        }
        for (size_t k = 0; k < n; k++) RC_PREFETCH(next->slots + (at[k] = hash_of(states[k], words) & next->mask));
        for (size_t k = 0; k < n; k++)
            if (next->slots[at[k]]) RC_PREFETCH(next->states + (size_t)(next->slots[at[k]] - OPEN) * words);
        for (size_t k = 0; k < n; k++)
            if (outcomes[k] == OPEN) outcomes[k] = intern(next, states[k], words, at[k]);
    }
}

static size_t mask_for(size_t entries) {
    size_t mask = 7;
    while (mask < 4 * entries) mask = 2 * mask + 1;
    return mask;
}

/* Replace the level by the next one. Returns both outcomes of each old state, or NULL without memory. */
static int32_t *advance(level *now, int width, const rc_step *step) {
    level next = {.words = now->words, .mask = mask_for(now->count)};
    next.states = malloc((2 * now->count + 1) * now->words * sizeof *next.states);
    next.slots = calloc(next.mask + 1, sizeof *next.slots);
    int32_t *outcomes = next.states && next.slots ? malloc((2 * now->count + 1) * sizeof *outcomes) : NULL;
    if (outcomes && width == USUAL_WIDTH) fill(&next, now, USUAL_WIDTH, step, outcomes);
    else if (outcomes) fill(&next, now, width, step, outcomes);
    free(now->states), free(next.slots);
    *now = (level){.states = next.states, .count = next.count, .words = next.words};
    return outcomes;
}

/* Whether each step has a variable of its own, in their order, and the store holds nothing but the variables. */
static int one_variable_each(const rc_store *store, const rc_step *steps, size_t count) {
    int32_t last = -1;
    for (size_t k = 2; k < store->count; k++)
        if (store->nodes[k].low != RC_FALSE || store->nodes[k].high != RC_TRUE) return 0;
    for (size_t i = 0; i < count; i++) {
        if (steps[i].failed <= RC_TRUE) continue;
        if (store->nodes[steps[i].failed].variable <= last) return 0;
        last = store->nodes[steps[i].failed].variable;
    }
    return 1;
}

/* Then a node can equal only another of its level, and a small table of those stays in the cache. */
static rc_ref level_node(rc_store *store, rc_ref *made, size_t mask, rc_ref variable, rc_ref low, rc_ref high) {
    if (low == high) return low;
    if (low == RC_FALSE && high == RC_TRUE) return variable;
    size_t at = scattered(((uint64_t)low << 32 | (uint64_t)high) * 0x9e3779b97f4a7c15ULL) & mask;
    for (; made[at]; at = (at + 1) & mask)
        if (store->nodes[made[at]].low == low && store->nodes[made[at]].high == high) return made[at];
    return made[at] = rc_new_node(store, (rc_node){store->nodes[variable].variable, low, high});
}

/* Turn the levels into diagram nodes, from the last up. Every slot retires in the end, so the last leaves no state. */
static rc_ref reduce(rc_store *store, const rc_step *steps, size_t count, int32_t **outcomes, const size_t *sizes) {
    const int apart = one_variable_each(store, steps, count);
    rc_ref node = RC_FALSE;
    for (size_t i = count; node >= 0 && i-- > 0;) {
        const size_t mask = mask_for(sizes[i]);
        const int own_table = apart && steps[i].failed > RC_TRUE;
        rc_ref *made = own_table ? calloc(mask + 1, sizeof *made) : NULL;
        if (own_table && !made) return RC_OVER_BUDGET;
        for (size_t k = 0; node >= 0 && k < sizes[i]; k++) {
            rc_ref branch[2];
            for (int failed = 0; failed < 2; failed++) {
                int32_t outcome = outcomes[i][2 * k + failed];
                branch[failed] = outcome < OPEN ? outcome : i + 1 < count ? outcomes[i + 1][outcome - OPEN] : CUT;
            }
            node = outcomes[i][k] = made ? level_node(store, made, mask, steps[i].failed, branch[0], branch[1])
                                         : rc_ite(store, steps[i].failed, branch[1], branch[0]);
        }
        free(made);
    }
    return node;
}

rc_ref rc_disconnected(rc_store *store, const rc_step *steps, size_t count, int width) {
    if (!count) return RC_TRUE;
    width = width <= USUAL_WIDTH ? USUAL_WIDTH : width + width % 2;
    level now = {.states = calloc(ROWS + (size_t)width, sizeof(uint32_t)), .count = 1, .words = ROWS + (size_t)width};
    int32_t **outcomes = calloc(count, sizeof *outcomes);
    size_t *sizes = calloc(count, sizeof *sizes), done = 0, total = 0;
    if (now.states && outcomes && sizes) {
        now.states[FED] = 1, now.states[FEEDS] = 2;
        for (; done < count; done++) {
            total += sizes[done] = now.count;
            /* A state takes several times the memory of a node, so one level may not have the whole budget. */
            if (total > store->node_budget || now.count * now.words > store->node_budget) break;
            if (!(outcomes[done] = advance(&now, width, steps + done))) break;
        }
    }
    free(now.states);
    rc_ref root = done == count ? reduce(store, steps, count, outcomes, sizes) : RC_OVER_BUDGET;
    for (size_t i = 0; i < done; i++) free(outcomes[i]);
    free(outcomes), free(sizes);
    return root;
}
