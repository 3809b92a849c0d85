#include "logic/frontier.h"

#include <stdlib.h>

#include "dispatch.h"

/* A state is an array of masks, each with a bit per slot. It starts with the slots that the source reaches (FED), those
 * that reach the target (FEEDS), and those that have failed (DEAD). From ROWS on, each of the other slots has a mask
 * of those that it reaches. One word is left unused, so that a state is hashed two words at a time. */
enum { FED, FEEDS, DEAD, ROWS = 4 };
enum { SOURCE_SLOT, TARGET_SLOT };

#define USUAL_WIDTH 12 /* up to this, the loops have a fixed length and vectorise */
#define BATCH 32       /* states whose look-ups wait for memory at the same time */

/* A table, since the baseline instruction set cannot shift each lane of a vector by its own count. */
#define FOUR_BITS(k) 1u << k, 2u << k, 4u << k, 8u << k
static const uint32_t BIT[RC_MAX_WIDTH] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),  FOUR_BITS(12),
                                           FOUR_BITS(16), FOUR_BITS(20), FOUR_BITS(24), FOUR_BITS(28)};

/* The outcomes of a step. One that is still open is the number of its state in the next level, counted from OPEN. */
enum { CONNECTED = RC_FALSE, CUT = RC_TRUE, OPEN };

/* The distinct states that the steps so far can leave. */
typedef struct {
    uint32_t *states;
    size_t count, words; /* of states, and in each */
    int32_t *table;      /* a hash table of their numbers, while the level is being filled */
    size_t mask;
} level;

/* One state, and what a step does to it. */

/* Take these slots out of the rows: they reach nothing, and nothing reaches them. */
RC_INLINE void clear_slots(uint32_t *state, int width, uint32_t slots) {
    for (int k = 0; k < width; k++) state[ROWS + k] &= slots & BIT[k] ? 0 : ~slots;
}

/* Returns 1 if the new arc completes a path from source to target. */
RC_INLINE int add_arc(uint32_t *state, int width, int tail, int head) {
    uint32_t *rows = state + ROWS;
    const uint32_t from = 1u << tail;
    const uint32_t to = 1u << head;
    const int is_useless = state[DEAD] & (from | to) || state[FED] & to || state[FEEDS] & from;
    if (is_useless) return 0;
    if (state[FED] & from && state[FEEDS] & to) return 1;

    const uint32_t downstream = to | rows[head];
    if (state[FED] & from) {
        state[FED] |= downstream;
        clear_slots(state, width, downstream);
    } else if (state[FEEDS] & to) {
        uint32_t upstream = from;
        for (int k = 0; k < width; k++) upstream |= rows[k] & from ? BIT[k] : 0;
        state[FEEDS] |= upstream;
        clear_slots(state, width, upstream);
    } else { /* whatever is the tail, or reaches it, now reaches all that is downstream */
        for (int k = 0; k < width; k++) rows[k] |= (rows[k] | BIT[k]) & from ? downstream & ~BIT[k] : 0;
    }
    return 0;
}

/* Returns CONNECTED, CUT or OPEN. */
RC_INLINE int take_step(uint32_t *state, int width, const rc_step *step, int failed) {
    uint32_t gone = step->retire;
    if (step->kind == RC_NODE) {
        if (failed) {
            state[DEAD] |= 1u << step->tail;
            gone |= 1u << step->tail;
        }
    } else if (!failed) {
        if (add_arc(state, width, step->tail, step->head)) return CONNECTED;
        if (step->kind == RC_BOTH_WAYS && add_arc(state, width, step->head, step->tail)) return CONNECTED;
    }
    state[FED] &= ~gone;
    state[FEEDS] &= ~gone;
    state[DEAD] &= ~step->retire;
    if (gone) clear_slots(state, width, gone);
    return state[FED] && state[FEEDS] ? OPEN : CUT;
}

/* The pass down: from each level to the next. */

RC_INLINE size_t scattered(uint64_t h) { return (size_t)((h ^ h >> 32) * 0xc2b2ae3d27d4eb4fULL >> 32); }

RC_INLINE size_t hash_of(const uint32_t *state, size_t words) {
    uint64_t h = 0;
    uint64_t factor = 0x9e3779b97f4a7c15ULL;
    for (size_t k = 0; k < words; k += 2) {
        h += (state[k] | (uint64_t)state[k + 1] << 32) * factor;
        factor *= 0xd1342543de82ef95ULL;
    }
    return scattered(h);
}

/* The mask of a hash table that is at most half full with two entries for each of so many states. */
static size_t mask_for(size_t states) {
    size_t mask = 7;
    while (mask < 4 * states) mask = 2 * mask + 1;
    return mask;
}

RC_INLINE const uint32_t *state_numbered(const level *l, int32_t number, size_t words) {
    return l->states + (size_t)(number - OPEN) * words;
}

/* The number of a state in the level, which it joins if it is new. `at` is where its hash points. */
RC_INLINE int32_t find_or_add(level *l, const uint32_t *state, size_t words, size_t at) {
    for (; l->table[at]; at = (at + 1) & l->mask) {
        const uint32_t *other = state_numbered(l, l->table[at], words);
        uint32_t differ = 0;
        for (size_t k = 0; k < words; k++) differ |= state[k] ^ other[k];
        if (!differ) return l->table[at];
    }
    memcpy(l->states + l->count * words, state, words * sizeof *state);
    l->table[at] = OPEN + (int32_t)l->count++;
    return l->table[at];
}

/* Each state has two outcomes: with the step's element working, and then with it failed. They are worked out in
 * batches, so that the memory that one look-up needs is on its way while the others are prepared. */
RC_INLINE void fill(level *next, const level *now, int width, const rc_step *step, int32_t *outcomes) {
    const size_t words = ROWS + (size_t)width;
    const size_t total = 2 * now->count;
    uint32_t states[BATCH][ROWS + RC_MAX_WIDTH];
    size_t at[BATCH];
    for (size_t first = 0; first < total; first += BATCH) {
        const size_t n = total - first < BATCH ? total - first : BATCH;
        int32_t *outcome = outcomes + first;
        for (size_t k = 0; k < n; k++) {
            memcpy(states[k], now->states + (first + k) / 2 * words, words * sizeof **states);
            outcome[k] = take_step(states[k], width, step, (int)(k % 2));
        }
        for (size_t k = 0; k < n; k++) {
            at[k] = hash_of(states[k], words) & next->mask;
            RC_PREFETCH(next->table + at[k]);
        }
        for (size_t k = 0; k < n; k++)
            if (next->table[at[k]]) RC_PREFETCH(state_numbered(next, next->table[at[k]], words));
        for (size_t k = 0; k < n; k++)
            if (outcome[k] == OPEN) outcome[k] = find_or_add(next, states[k], words, at[k]);
    }
}

/* Replace the level by the next one. Returns both outcomes of each old state, or NULL without memory. */
static int32_t *advance(level *now, int width, const rc_step *step) {
    const size_t room = 2 * now->count + 1;
    level next = {.words = now->words, .mask = mask_for(now->count)};
    next.states = malloc(room * next.words * sizeof *next.states);
    next.table = calloc(next.mask + 1, sizeof *next.table);
    int32_t *outcomes = next.states && next.table ? malloc(room * sizeof *outcomes) : NULL;
    if (outcomes) {
        if (width == USUAL_WIDTH) fill(&next, now, USUAL_WIDTH, step, outcomes); /* compiled for that width */
        else fill(&next, now, width, step, outcomes);
    }
    free(now->states);
    free(next.table);
    *now = (level){.states = next.states, .count = next.count, .words = next.words};
    return outcomes;
}

/* Fill in each step's number of states and their outcomes. Returns 0, or -1 past the budget or without memory. */
static int expand(const rc_step *steps, size_t count, int width, size_t budget, int32_t **outcomes, size_t *sizes) {
    level now = {.count = 1, .words = ROWS + (size_t)width};
    now.states = calloc(now.words, sizeof *now.states);
    if (!now.states) return -1;
    now.states[FED] = BIT[SOURCE_SLOT];
    now.states[FEEDS] = BIT[TARGET_SLOT];
    size_t total = 0;
    size_t done = 0;
    for (; done < count; done++) {
        sizes[done] = now.count;
        total += now.count;
        /* A state takes several times the memory of a node, so one level may not have the whole budget. */
        if (total > budget || now.count * now.words > budget) break;
        outcomes[done] = advance(&now, width, steps + done);
        if (!outcomes[done]) break;
    }
    free(now.states);
    return done == count ? 0 : -1;
}

/* The pass up: from the levels to diagram nodes. */

/* Whether each step has a variable of its own, in their order, and the store holds nothing but the variables. */
static int one_variable_each(const rc_store *store, const rc_step *steps, size_t count) {
    for (size_t k = RC_FIRST_INNER; k < store->count; k++)
        if (!rc_is_variable(store->nodes[k])) return 0;
    int32_t last = -1;
    for (size_t i = 0; i < count; i++) {
        if (steps[i].failed <= RC_TRUE) continue;
        const int32_t variable = store->nodes[steps[i].failed].variable;
        if (variable <= last) return 0;
        last = variable;
    }
    return 1;
}

/* Then a node can equal only another of its level, and a small table of those stays in the cache. */
static rc_ref level_node(rc_store *store, rc_ref *table, size_t mask, rc_ref failed, rc_ref low, rc_ref high) {
    if (low == high) return low;
    if (low == RC_FALSE && high == RC_TRUE) return failed;
    size_t at = scattered(((uint64_t)low << 32 | (uint64_t)high) * 0x9e3779b97f4a7c15ULL) & mask;
    for (; table[at]; at = (at + 1) & mask)
        if (store->nodes[table[at]].low == low && store->nodes[table[at]].high == high) return table[at];
    table[at] = rc_new_node(store, (rc_node){store->nodes[failed].variable, low, high});
    return table[at];
}

/* `below` holds the nodes of the next level. Every slot retires in the end, so the last step has none. */
RC_INLINE rc_ref node_of(int32_t outcome, const rc_ref *below) {
    if (outcome < OPEN) return outcome;
    return below ? below[outcome - OPEN] : CUT;
}

/* Overwrite the start of a level's outcomes with the node of each of its states. Returns 0, or -1 past the budget. */
static int reduce_level(rc_store *store, rc_ref failed, int own_table, int32_t *outcomes, size_t size,
                        const rc_ref *below) {
    const size_t mask = mask_for(size);
    rc_ref *table = own_table ? calloc(mask + 1, sizeof *table) : NULL;
    if (own_table && !table) return -1;
    size_t k = 0;
    for (; k < size; k++) {
        const rc_ref low = node_of(outcomes[2 * k], below);
        const rc_ref high = node_of(outcomes[2 * k + 1], below);
        outcomes[k] = table ? level_node(store, table, mask, failed, low, high) : rc_ite(store, failed, high, low);
        if (outcomes[k] < 0) break;
    }
    free(table);
    return k == size ? 0 : -1;
}

static rc_ref reduce(rc_store *store, const rc_step *steps, size_t count, int32_t **outcomes, const size_t *sizes) {
    const int levels_are_apart = one_variable_each(store, steps, count);
    for (size_t i = count; i-- > 0;) {
        const int own_table = levels_are_apart && steps[i].failed > RC_TRUE;
        const rc_ref *below = i + 1 < count ? outcomes[i + 1] : NULL;
        if (reduce_level(store, steps[i].failed, own_table, outcomes[i], sizes[i], below)) return RC_OVER_BUDGET;
    }
    return outcomes[0][0]; /* the node of the one state before any step */
}

rc_ref rc_disconnected(rc_store *store, const rc_step *steps, size_t count, int width) {
    if (!count) return RC_TRUE;
    const int even_width = width <= USUAL_WIDTH ? USUAL_WIDTH : width + width % 2;
    int32_t **outcomes = calloc(count, sizeof *outcomes);
    size_t *sizes = calloc(count, sizeof *sizes);
    rc_ref root = RC_OVER_BUDGET;
    if (outcomes && sizes && !expand(steps, count, even_width, store->node_budget, outcomes, sizes))
        root = reduce(store, steps, count, outcomes, sizes);
    for (size_t i = 0; outcomes && i < count; i++) free(outcomes[i]);
    free(outcomes);
    free(sizes);
    return root;
}
