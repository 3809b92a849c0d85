#include "frontier.h"

#include <stdlib.h>

/* A state is masks of slots: those that the source reaches, those that reach the target, those that have failed, and
 * for each of the other slots, which of them it reaches. */
enum { FED, FEEDS, DEAD, ROWS };

/* Outcomes of a step. States of the next level are numbered from OPEN. */
enum { CONNECTED = RC_FALSE, CUT = RC_TRUE, OPEN };

typedef struct {
    uint32_t *states;
    int32_t *slots;
    size_t count, mask, words;
} level;

static void clear_slots(uint32_t *state, int width, uint32_t slots) {
    for (int k = 0; k < width; k++) state[ROWS + k] &= slots >> k & 1 ? 0 : ~slots;
}

/* Returns 1 if the new arc completes a path from source to target. */
static int add_arc(uint32_t *state, int width, int tail, int head) {
    uint32_t *rows = state + ROWS, from = 1u << tail, to = 1u << head;
    if (state[DEAD] & (from | to) || state[FED] & to || state[FEEDS] & from) return 0;
    if (state[FED] & from && state[FEEDS] & to) return 1;
    uint32_t after = to | rows[head];
    if (state[FED] & from) {
        state[FED] |= after;
        clear_slots(state, width, after);
    } else if (state[FEEDS] & to) {
        uint32_t before = from;
        for (int k = 0; k < width; k++) before |= (rows[k] >> tail & 1) << k;
        state[FEEDS] |= before;
        clear_slots(state, width, before);
    } else {
        for (int k = 0; k < width; k++)
            if (k == tail || rows[k] & from) rows[k] |= after & ~(1u << k);
    }
    return 0;
}

static int take_step(uint32_t *state, int width, const rc_step *step, int failed) {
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

/* The number of the state that was written just past the end of the level; it joins the level if it is new. */
static int32_t intern(level *l) {
    const uint32_t *state = l->states + l->count * l->words;
    uint64_t h = 0;
    for (size_t k = 0; k < l->words; k++) h = (h << 23 | h >> 41) * 5 + state[k] * 0x9e3779b97f4a7c15ULL;
    size_t at = (size_t)((h ^ h >> 32) * 0xc2b2ae3d27d4eb4fULL >> 32) & l->mask;
    for (; l->slots[at]; at = (at + 1) & l->mask)
        if (!memcmp(l->states + (size_t)(l->slots[at] - OPEN) * l->words, state, l->words * sizeof *state))
            return l->slots[at];
    return l->slots[at] = OPEN + (int32_t)l->count++;
}

/* Replace the level by the next one. Returns both outcomes of each old state, or NULL without memory. */
static int32_t *advance(level *now, int width, const rc_step *step) {
    level next = {.words = now->words, .mask = 7};
    while (next.mask < 3 * now->count) next.mask = 2 * next.mask + 1;
    next.states = malloc((2 * now->count + 1) * now->words * sizeof *next.states);
    next.slots = calloc(next.mask + 1, sizeof *next.slots);
    int32_t *outcomes = next.states && next.slots ? malloc((2 * now->count + 1) * sizeof *outcomes) : NULL;
    for (size_t k = 0; outcomes && k < 2 * now->count; k++) {
        uint32_t *state = next.states + next.count * next.words;
        memcpy(state, now->states + k / 2 * now->words, now->words * sizeof *state);
        int outcome = take_step(state, width, step, (int)(k & 1));
        outcomes[k] = outcome == OPEN ? intern(&next) : outcome;
    }
    free(now->states), free(next.slots);
    *now = next;
    return outcomes;
}

/* Turn the levels into diagram nodes, from the last up. Every slot retires in the end, so the last leaves no state. */
static rc_ref reduce(rc_store *store, const rc_step *steps, size_t count, int32_t **outcomes, const size_t *sizes) {
    for (size_t i = count; i-- > 0;)
        for (size_t k = 0; k < sizes[i]; k++) {
            rc_ref branch[2];
            for (int failed = 0; failed < 2; failed++) {
                int32_t outcome = outcomes[i][2 * k + failed];
                branch[failed] = outcome < OPEN ? outcome : i + 1 < count ? outcomes[i + 1][outcome - OPEN] : CUT;
            }
            if ((outcomes[i][k] = rc_ite(store, steps[i].failed, branch[1], branch[0])) < 0) return RC_OVER_BUDGET;
        }
    return outcomes[0][0];
}

rc_ref rc_disconnected(rc_store *store, const rc_step *steps, size_t count, int width) {
    if (!count) return RC_TRUE;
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
