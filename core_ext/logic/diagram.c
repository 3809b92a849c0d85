#include "logic/diagram.h"

#include <stdlib.h>

/* Deep enough for thousands of variables, and within the 512 KB stack that a thread has on some systems. */
#define MAX_DEPTH 4000
#define MAX_MEMOS ((size_t)1 << 22)

/* Operations other than if-then-else are told apart in the memo table by a negative h. */
enum { DIFFERENCE = -1, REST = -2, CLOSURE = -3, PIVOTAL = -4, WITHOUT = -5 };

static size_t hash(int32_t a, int32_t b, int32_t c) {
    uint64_t h = (uint32_t)a * 0x9e3779b97f4a7c15ULL + (uint32_t)b * 0xc2b2ae3d27d4eb4fULL +
                 (uint32_t)c * 0x165667b19e3779f9ULL;
    return (size_t)(h >> 32 ^ h >> 11);
}

static rc_ref *unique_slot(const rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    size_t mask = 2 * s->capacity - 1, at = hash(variable, low, high) & mask;
    for (; s->unique[at]; at = (at + 1) & mask) {
        const rc_node *n = s->nodes + s->unique[at];
        if (n->low == low && n->high == high && n->variable == variable) break;
    }
    return s->unique + at;
}

static rc_memo *memo_slot(const rc_store *s, rc_ref f, rc_ref g, rc_ref h) {
    return s->memos + (hash(f, g, h) & (s->memo_count - 1));
}

/* Index every node, with room for one more. */
static int catch_up(rc_store *s) {
    size_t capacity = s->capacity ? s->capacity : 256;
    while (capacity <= s->count) capacity *= 2;
    if (capacity > s->capacity) {
        rc_ref *unique = calloc(2 * capacity, sizeof *unique);
        if (!unique) return -1;
        free(s->unique);
        s->unique = unique, s->capacity = capacity, s->indexed = 2;
    }
    for (size_t mask = 2 * capacity - 1; s->indexed < s->count; s->indexed++) {
        const rc_node *n = s->nodes + s->indexed;
        size_t at = hash(n->variable, n->low, n->high) & mask;
        while (s->unique[at]) at = (at + 1) & mask;
        s->unique[at] = (rc_ref)s->indexed;
    }

    size_t old_count = s->memo_count;
    if ((capacity = capacity < MAX_MEMOS ? capacity : MAX_MEMOS) == old_count) return 0;
    rc_memo *old = s->memos, *memos = calloc(capacity, sizeof *memos);
    if (!memos) return -1;
    s->memos = memos, s->memo_count = capacity;
    for (size_t k = 0; k < old_count; k++)
        if (old[k].f) *memo_slot(s, old[k].f, old[k].g, old[k].h) = old[k];
    free(old);
    return 0;
}

rc_ref rc_new_node(rc_store *s, rc_node node) {
    if (s->count >= s->node_budget) return RC_OVER_BUDGET;
    if (s->count == s->room) {
        rc_node *nodes = realloc(s->nodes, (2 * s->room + 256) * sizeof *nodes);
        if (!nodes) return RC_OVER_BUDGET;
        s->nodes = nodes, s->room = 2 * s->room + 256;
    }
    s->nodes[s->count] = node;
    return (rc_ref)s->count++;
}

int rc_store_open(rc_store *s, size_t node_budget) {
    *s = (rc_store){.node_budget = node_budget, .steps_left = INT64_MAX};
    for (rc_ref terminal = RC_FALSE; terminal <= RC_TRUE; terminal++)
        if (rc_new_node(s, (rc_node){RC_TERMINAL, terminal, terminal}) < 0) return -1;
    return catch_up(s);
}

void rc_store_close(rc_store *s) {
    free(s->nodes), free(s->unique), free(s->memos);
    *s = (rc_store){0};
}

static rc_ref node(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    if (low < 0 || high < 0) return RC_OVER_BUDGET;
    if ((s->indexed < s->count || s->count == s->capacity) && catch_up(s)) return RC_OVER_BUDGET;
    rc_ref *slot = unique_slot(s, variable, low, high);
    if (*slot) return *slot;
    rc_ref made = rc_new_node(s, (rc_node){variable, low, high});
    if (made >= 0) *slot = made, s->indexed++;
    return made;
}

rc_ref rc_bdd_node(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    return low == high ? low : node(s, variable, low, high);
}

static rc_ref zdd_node(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    return high == RC_FALSE ? low : node(s, variable, low, high);
}

/* Every recursive operation opens with `recall`, which returns 1 if *result is settled, and closes with `remember`.
 * A terminal f is never looked up, so an empty memo matches nothing. */
static int recall(rc_store *s, rc_ref f, rc_ref g, rc_ref h, rc_ref *result) {
    const rc_memo *memo = memo_slot(s, f, g, h);
    int known = memo->f == f && memo->g == g && memo->h == h;
    *result = known ? memo->result : RC_OVER_BUDGET;
    if (known || s->depth >= MAX_DEPTH || s->steps_left <= 0) return 1;
    s->steps_left--, s->depth++;
    return 0;
}

static rc_ref remember(rc_store *s, rc_ref f, rc_ref g, rc_ref h, rc_ref result) {
    s->depth--;
    if (result >= 0) *memo_slot(s, f, g, h) = (rc_memo){f, g, h, result};
    return result;
}

static rc_node split(const rc_store *s, rc_ref f, int32_t variable) {
    return s->nodes[f].variable == variable ? s->nodes[f] : (rc_node){variable, f, f};
}

rc_ref rc_ite(rc_store *s, rc_ref f, rc_ref g, rc_ref h) {
    if (f < 0 || g < 0 || h < 0) return RC_OVER_BUDGET;
    if (f <= RC_TRUE) return f ? g : h;
    if (g == f) g = RC_TRUE;
    if (h == f) h = RC_FALSE;
    if (g == h) return g;
    if (g == RC_TRUE && h == RC_FALSE) return f;
    rc_ref result = f;
    if (g == RC_TRUE && h < f) f = h, h = result; /* or and and commute: one memo serves both orders */
    else if (h == RC_FALSE && g < f) f = g, g = result;
    if (f == RC_TRUE) return g;
    if (f == RC_FALSE) return h;

    int32_t own = s->nodes[f].variable, top = s->nodes[g].variable;
    if (s->nodes[h].variable < top) top = s->nodes[h].variable;
    if (own < top && s->nodes[f].low == RC_FALSE && s->nodes[f].high == RC_TRUE) return node(s, own, h, g);
    if (own < top) top = own;
    if (recall(s, f, g, h, &result)) return result;
    rc_node a = split(s, f, top), b = split(s, g, top), c = split(s, h, top);
    rc_ref low = rc_ite(s, a.low, b.low, c.low);
    return remember(s, f, g, h, low < 0 ? low : rc_bdd_node(s, top, low, rc_ite(s, a.high, b.high, c.high)));
}

/* The sets of f that are not in g. */
static rc_ref difference(rc_store *s, rc_ref f, rc_ref g) {
    if (f < 0 || g < 0) return RC_OVER_BUDGET;
    if (f == RC_FALSE) return f;
    rc_node a = s->nodes[f];
    for (; s->nodes[g].variable < a.variable; s->steps_left--) g = s->nodes[g].low;
    if (f == g) return RC_FALSE;
    if (g == RC_FALSE) return f;
    rc_ref result;
    if (recall(s, f, g, DIFFERENCE, &result)) return result;
    rc_node b = s->nodes[g].variable == a.variable ? s->nodes[g] : (rc_node){a.variable, g, RC_FALSE};
    rc_ref low = difference(s, a.low, b.low);
    result = low < 0 ? low : zdd_node(s, a.variable, low, difference(s, a.high, b.high));
    return remember(s, f, g, DIFFERENCE, result);
}

/* The sets of f that hold no set of g, where no set of g holds another. */
static rc_ref without_supersets(rc_store *s, rc_ref f, rc_ref g) {
    if (f < 0 || g < 0) return RC_OVER_BUDGET;
    if (f == RC_FALSE || g == RC_TRUE) return RC_FALSE;
    if (f == RC_TRUE) return f;
    rc_node a = s->nodes[f];
    for (; s->nodes[g].variable < a.variable; s->steps_left--) g = s->nodes[g].low;
    if (f == g) return RC_FALSE;
    if (g == RC_FALSE) return f;
    rc_ref result;
    if (recall(s, f, g, WITHOUT, &result)) return result;
    rc_node b = s->nodes[g].variable == a.variable ? s->nodes[g] : (rc_node){a.variable, g, RC_FALSE};
    rc_ref low = without_supersets(s, a.low, b.low);
    rc_ref high = low < 0 ? low : without_supersets(s, without_supersets(s, a.high, b.high), b.low);
    return remember(s, f, g, WITHOUT, high < 0 ? high : zdd_node(s, a.variable, low, high));
}

/* For a monotone function, a minimal set holds the top variable only if it is not a minimal set without it.
 * One sweep from the terminals up, so that a long series of components needs no deep recursion. */
rc_ref rc_minimal_sets(rc_store *s, rc_ref f, int monotone, int dual) {
    if (f < 0) return f;
    if (f <= RC_TRUE) return dual ? !f : f;
    rc_node *nodes;
    int64_t count = rc_extract(s, f, &nodes);
    if (count < 0) return RC_OVER_BUDGET;
    rc_ref *sets = malloc((size_t)count * sizeof *sets), result = sets ? RC_FALSE : RC_OVER_BUDGET;
    if (sets) sets[RC_FALSE] = dual ? RC_TRUE : RC_FALSE, sets[RC_TRUE] = dual ? RC_FALSE : RC_TRUE;
    for (int64_t k = 2; k < count && result >= 0; k++) {
        rc_ref without = sets[dual ? nodes[k].high : nodes[k].low], with = sets[dual ? nodes[k].low : nodes[k].high];
        with = monotone ? difference(s, with, without) : without_supersets(s, with, without);
        result = sets[k] = zdd_node(s, nodes[k].variable, without, with);
    }
    free(nodes), free(sets);
    return result;
}

/* The BDD of "every variable of some set is true", among the sets that hold `held` (left out), or all if negative. */
rc_ref rc_rest_of_some_set(rc_store *s, rc_ref family, int32_t held) {
    if (family < 0) return family;
    rc_node n = s->nodes[family];
    if (held >= 0 && n.variable > held) return RC_FALSE;
    if (family <= RC_TRUE) return family;
    if (n.variable == held) return rc_rest_of_some_set(s, n.high, -1);
    rc_ref result;
    if (recall(s, family, held, REST, &result)) return result;
    rc_ref low = rc_rest_of_some_set(s, n.low, held);
    rc_ref high = low < 0 ? low : rc_ite(s, low, RC_TRUE, rc_rest_of_some_set(s, n.high, held));
    result = high < 0 ? high : rc_bdd_node(s, n.variable, low, high);
    return remember(s, family, held, REST, result);
}

rc_ref rc_closure(rc_store *s, rc_ref f) {
    if (f <= RC_TRUE) return f;
    rc_ref result;
    if (recall(s, f, 0, CLOSURE, &result)) return result;
    rc_node n = s->nodes[f];
    rc_ref low = rc_closure(s, n.low);
    result = low < 0 ? low : rc_bdd_node(s, n.variable, low, rc_ite(s, low, RC_TRUE, rc_closure(s, n.high)));
    return remember(s, f, 0, CLOSURE, result);
}

rc_ref rc_pivotal(rc_store *s, rc_ref f, int32_t variable) {
    rc_node n = s->nodes[f];
    if (n.variable > variable) return RC_FALSE;
    if (n.variable == variable) return rc_ite(s, n.low, rc_ite(s, n.high, RC_FALSE, RC_TRUE), n.high);
    rc_ref result;
    if (recall(s, f, variable, PIVOTAL, &result)) return result;
    rc_ref low = rc_pivotal(s, n.low, variable);
    result = low < 0 ? low : rc_bdd_node(s, n.variable, low, rc_pivotal(s, n.high, variable));
    return remember(s, f, variable, PIVOTAL, result);
}

int64_t rc_extract(const rc_store *s, rc_ref root, rc_node **out) {
    rc_ref *number = calloc((size_t)root + 2, sizeof *number), count = 2;
    if (!number) return -1;
    number[root] = 1;
    for (rc_ref k = root; k > RC_TRUE; k--)
        if (number[k]) number[s->nodes[k].low] = number[s->nodes[k].high] = 1, count++;
    rc_node *nodes = *out = malloc((size_t)count * sizeof *nodes);
    if (nodes) {
        nodes[RC_FALSE] = s->nodes[RC_FALSE], nodes[RC_TRUE] = s->nodes[RC_TRUE];
        number[RC_FALSE] = RC_FALSE, number[RC_TRUE] = RC_TRUE;
        for (rc_ref k = 2, next = 2; k <= root; k++) {
            if (!number[k]) continue;
            nodes[next] = (rc_node){s->nodes[k].variable, number[s->nodes[k].low], number[s->nodes[k].high]};
            number[k] = next++;
        }
    }
    free(number);
    return nodes ? count : -1;
}
