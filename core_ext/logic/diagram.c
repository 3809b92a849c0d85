#include "logic/diagram.h"

#include <stdlib.h>

/* Deep enough for thousands of variables, and within the 512 KB stack that a thread has on some systems. */
#define MAX_DEPTH 4000
#define MAX_MEMOS ((size_t)1 << 22) /* 64 MB; a result that is pushed out is only worked out again */
#define FIRST_ROOM 256

/* Operations other than if-then-else are told apart in the memo table by a negative h. */
enum { DIFFERENCE = -1, REST = -2, CLOSURE = -3, PIVOTAL = -4, WITHOUT = -5 };

enum { ANY_SET = -1 }; /* in place of the variable that a set must hold */

/* The store: its nodes, the unique table that makes equal nodes one, and the memo table. */

static size_t hash(int32_t a, int32_t b, int32_t c) {
    uint64_t h = (uint32_t)a * 0x9e3779b97f4a7c15ULL + (uint32_t)b * 0xc2b2ae3d27d4eb4fULL +
                 (uint32_t)c * 0x165667b19e3779f9ULL;
    return (size_t)(h >> 32 ^ h >> 11);
}

/* The unique table has twice as many slots as it may hold nodes, so that its linear probing stays short. */
static size_t unique_mask(const rc_store *s) { return 2 * s->capacity - 1; }

/* The slot that holds such a node, or else the empty one where it belongs. */
static rc_ref *unique_slot(const rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    const size_t mask = unique_mask(s);
    size_t at = hash(variable, low, high) & mask;
    for (; s->unique[at]; at = (at + 1) & mask) {
        const rc_node *n = s->nodes + s->unique[at];
        if (n->low == low && n->high == high && n->variable == variable) break;
    }
    return s->unique + at;
}

static rc_memo *memo_slot(const rc_store *s, rc_ref f, rc_ref g, rc_ref h) {
    return s->memos + (hash(f, g, h) & (s->memo_count - 1));
}

/* Make the unique table large enough for one more node. A new table starts empty. */
static int grow_unique_table(rc_store *s) {
    size_t capacity = s->capacity ? s->capacity : FIRST_ROOM;
    while (capacity <= s->count) capacity *= 2;
    if (capacity == s->capacity) return 0;
    rc_ref *unique = calloc(2 * capacity, sizeof *unique);
    if (!unique) return -1;
    free(s->unique);
    s->unique = unique;
    s->capacity = capacity;
    s->indexed = RC_FIRST_INNER;
    return 0;
}

/* Let the memo table keep pace with the unique table, and keep what it knows. */
static int grow_memo_table(rc_store *s) {
    const size_t old_count = s->memo_count;
    const size_t count = s->capacity < MAX_MEMOS ? s->capacity : MAX_MEMOS;
    if (count == old_count) return 0;
    rc_memo *old = s->memos;
    rc_memo *memos = calloc(count, sizeof *memos);
    if (!memos) return -1;
    s->memos = memos;
    s->memo_count = count;
    for (size_t k = 0; k < old_count; k++)
        if (old[k].f) *memo_slot(s, old[k].f, old[k].g, old[k].h) = old[k];
    free(old);
    return 0;
}

/* Put every node into the unique table, with room for one more. Returns 0, or -1 without memory. */
static int index_nodes(rc_store *s) {
    if (grow_unique_table(s)) return -1;
    const size_t mask = unique_mask(s);
    for (; s->indexed < s->count; s->indexed++) {
        const rc_node *n = s->nodes + s->indexed;
        size_t at = hash(n->variable, n->low, n->high) & mask;
        while (s->unique[at]) at = (at + 1) & mask;
        s->unique[at] = (rc_ref)s->indexed;
    }
    return grow_memo_table(s);
}

rc_ref rc_new_node(rc_store *s, rc_node node) {
    if (s->count >= s->node_budget) return RC_OVER_BUDGET;
    if (s->count == s->room) {
        const size_t room = 2 * s->room + FIRST_ROOM;
        rc_node *nodes = realloc(s->nodes, room * sizeof *nodes);
        if (!nodes) return RC_OVER_BUDGET;
        s->nodes = nodes;
        s->room = room;
    }
    s->nodes[s->count] = node;
    return (rc_ref)s->count++;
}

int rc_store_open(rc_store *s, size_t node_budget) {
    *s = (rc_store){.node_budget = node_budget, .steps_left = INT64_MAX};
    for (rc_ref terminal = RC_FALSE; terminal <= RC_TRUE; terminal++)
        if (rc_new_node(s, (rc_node){RC_TERMINAL, terminal, terminal}) < 0) return -1;
    return index_nodes(s);
}

void rc_store_close(rc_store *s) {
    free(s->nodes);
    free(s->unique);
    free(s->memos);
    *s = (rc_store){0};
}

static rc_ref find_or_add(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    if (low < 0 || high < 0) return RC_OVER_BUDGET;
    const int table_is_behind = s->indexed < s->count || s->count == s->capacity;
    if (table_is_behind && index_nodes(s)) return RC_OVER_BUDGET;
    rc_ref *slot = unique_slot(s, variable, low, high);
    if (*slot) return *slot;
    rc_ref made = rc_new_node(s, (rc_node){variable, low, high});
    if (made >= 0) {
        *slot = made;
        s->indexed++;
    }
    return made;
}

/* A BDD leaves out a variable that changes nothing. */
rc_ref rc_bdd_node(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    return low == high ? low : find_or_add(s, variable, low, high);
}

/* A ZDD leaves out a variable that is in no set. */
static rc_ref zdd_node(rc_store *s, int32_t variable, rc_ref low, rc_ref high) {
    return high == RC_FALSE ? low : find_or_add(s, variable, low, high);
}

/* Every recursive operation opens with `recall`, which returns 1 if *result is settled, and closes with `remember`.
 * A terminal f is never looked up, so an empty memo matches nothing. */
static int recall(rc_store *s, rc_ref f, rc_ref g, rc_ref h, rc_ref *result) {
    const rc_memo *memo = memo_slot(s, f, g, h);
    const int known = memo->f == f && memo->g == g && memo->h == h;
    *result = known ? memo->result : RC_OVER_BUDGET;
    if (known || s->depth >= MAX_DEPTH || s->steps_left <= 0) return 1;
    s->steps_left--;
    s->depth++;
    return 0;
}

static rc_ref remember(rc_store *s, rc_ref f, rc_ref g, rc_ref h, rc_ref result) {
    s->depth--;
    if (result >= 0) *memo_slot(s, f, g, h) = (rc_memo){f, g, h, result};
    return result;
}

static rc_ref give_up(rc_store *s) {
    s->depth--;
    return RC_OVER_BUDGET;
}

/* Boolean functions. */

/* A function with a variable set false and set true. None of its own variables comes before that one. */
static rc_node cofactors(const rc_store *s, rc_ref f, int32_t variable) {
    return s->nodes[f].variable == variable ? s->nodes[f] : (rc_node){variable, f, f};
}

static int32_t earlier(int32_t variable, int32_t other) { return variable < other ? variable : other; }

static void swap(rc_ref *a, rc_ref *b) {
    const rc_ref held = *a;
    *a = *b;
    *b = held;
}

/* If f then g, else h. */
rc_ref rc_ite(rc_store *s, rc_ref f, rc_ref g, rc_ref h) {
    if (f < 0 || g < 0 || h < 0) return RC_OVER_BUDGET;
    if (f <= RC_TRUE) return f ? g : h;
    if (g == f) g = RC_TRUE;
    if (h == f) h = RC_FALSE;
    if (g == h) return g;
    if (g == RC_TRUE && h == RC_FALSE) return f;

    /* OR and AND commute, so one memo serves both orders. */
    if (g == RC_TRUE && h < f) swap(&f, &h);
    else if (h == RC_FALSE && g < f) swap(&f, &g);
    if (f <= RC_TRUE) return f ? g : h;

    const rc_node condition = s->nodes[f];
    const int32_t first_of_branches = earlier(s->nodes[g].variable, s->nodes[h].variable);
    if (condition.variable < first_of_branches && rc_is_variable(condition))
        return find_or_add(s, condition.variable, h, g);

    rc_ref known;
    if (recall(s, f, g, h, &known)) return known;
    const int32_t top = earlier(condition.variable, first_of_branches);
    const rc_node of_f = cofactors(s, f, top);
    const rc_node of_g = cofactors(s, g, top);
    const rc_node of_h = cofactors(s, h, top);
    const rc_ref low = rc_ite(s, of_f.low, of_g.low, of_h.low);
    if (low < 0) return give_up(s);
    const rc_ref high = rc_ite(s, of_f.high, of_g.high, of_h.high);
    return remember(s, f, g, h, rc_bdd_node(s, top, low, high));
}

static rc_ref either(rc_store *s, rc_ref f, rc_ref g) { return rc_ite(s, f, RC_TRUE, g); }

static rc_ref exactly_one(rc_store *s, rc_ref f, rc_ref g) {
    const rc_ref not_g = rc_ite(s, g, RC_FALSE, RC_TRUE);
    return rc_ite(s, f, not_g, g);
}

rc_ref rc_closure(rc_store *s, rc_ref f) {
    if (f <= RC_TRUE) return f;
    rc_ref known;
    if (recall(s, f, 0, CLOSURE, &known)) return known;
    const rc_node n = s->nodes[f];
    const rc_ref low = rc_closure(s, n.low);
    if (low < 0) return give_up(s);
    const rc_ref high = either(s, low, rc_closure(s, n.high));
    return remember(s, f, 0, CLOSURE, rc_bdd_node(s, n.variable, low, high));
}

rc_ref rc_pivotal(rc_store *s, rc_ref f, int32_t variable) {
    const rc_node n = s->nodes[f];
    if (n.variable > variable) return RC_FALSE;
    if (n.variable == variable) return exactly_one(s, n.low, n.high);
    rc_ref known;
    if (recall(s, f, variable, PIVOTAL, &known)) return known;
    const rc_ref low = rc_pivotal(s, n.low, variable);
    if (low < 0) return give_up(s);
    const rc_ref high = rc_pivotal(s, n.high, variable);
    return remember(s, f, variable, PIVOTAL, rc_bdd_node(s, n.variable, low, high));
}

/* Families of sets. */

/* The sets of a family that hold no variable before this one. */
static rc_ref from_variable_on(rc_store *s, rc_ref family, int32_t variable) {
    while (s->nodes[family].variable < variable) {
        family = s->nodes[family].low;
        s->steps_left--;
    }
    return family;
}

/* A family's sets without a variable and with it. None of its own variables comes before that one. */
static rc_node subfamilies(const rc_store *s, rc_ref family, int32_t variable) {
    return s->nodes[family].variable == variable ? s->nodes[family] : (rc_node){variable, family, RC_FALSE};
}

/* The sets of f that are not in g. */
static rc_ref difference(rc_store *s, rc_ref f, rc_ref g) {
    if (f < 0 || g < 0) return RC_OVER_BUDGET;
    if (f == RC_FALSE) return f;
    const rc_node of_f = s->nodes[f];
    g = from_variable_on(s, g, of_f.variable);
    if (f == g) return RC_FALSE;
    if (g == RC_FALSE) return f;
    rc_ref known;
    if (recall(s, f, g, DIFFERENCE, &known)) return known;
    const rc_node of_g = subfamilies(s, g, of_f.variable);
    const rc_ref low = difference(s, of_f.low, of_g.low);
    if (low < 0) return give_up(s);
    const rc_ref high = difference(s, of_f.high, of_g.high);
    return remember(s, f, g, DIFFERENCE, zdd_node(s, of_f.variable, low, high));
}

/* The sets of f that hold no set of g, where no set of g holds another. */
static rc_ref without_supersets(rc_store *s, rc_ref f, rc_ref g) {
    if (f < 0 || g < 0) return RC_OVER_BUDGET;
    if (f == RC_FALSE || g == RC_TRUE) return RC_FALSE;
    if (f == RC_TRUE) return f;
    const rc_node of_f = s->nodes[f];
    g = from_variable_on(s, g, of_f.variable);
    if (f == g) return RC_FALSE;
    if (g == RC_FALSE) return f;
    rc_ref known;
    if (recall(s, f, g, WITHOUT, &known)) return known;
    const rc_node of_g = subfamilies(s, g, of_f.variable);
    const rc_ref low = without_supersets(s, of_f.low, of_g.low);
    if (low < 0) return give_up(s);
    rc_ref high = without_supersets(s, of_f.high, of_g.high);
    high = without_supersets(s, high, of_g.low);
    return remember(s, f, g, WITHOUT, zdd_node(s, of_f.variable, low, high));
}

/* A minimal set holds a node's variable only if the rest of it holds no minimal set without that variable. For a
 * monotone function, it is enough that the rest is not itself such a set.
 * This is one sweep from the terminals up, so that a long series of components needs no deep recursion. */
static rc_ref sweep_minimal_sets(rc_store *s, const rc_node *nodes, int64_t count, int monotone, int dual,
                                 rc_ref *sets) {
    sets[RC_FALSE] = dual ? RC_TRUE : RC_FALSE;
    sets[RC_TRUE] = dual ? RC_FALSE : RC_TRUE;
    for (int64_t k = RC_FIRST_INNER; k < count; k++) {
        const rc_ref without = sets[dual ? nodes[k].high : nodes[k].low];
        const rc_ref candidates = sets[dual ? nodes[k].low : nodes[k].high];
        const rc_ref with = monotone ? difference(s, candidates, without) : without_supersets(s, candidates, without);
        sets[k] = zdd_node(s, nodes[k].variable, without, with);
        if (sets[k] < 0) return RC_OVER_BUDGET;
    }
    return sets[count - 1];
}

rc_ref rc_minimal_sets(rc_store *s, rc_ref f, int monotone, int dual) {
    if (f < 0) return f;
    if (f <= RC_TRUE) return dual ? !f : f;
    rc_node *nodes;
    const int64_t count = rc_extract(s, f, &nodes);
    if (count < 0) return RC_OVER_BUDGET;
    rc_ref *sets = malloc((size_t)count * sizeof *sets);
    const rc_ref result = sets ? sweep_minimal_sets(s, nodes, count, monotone, dual, sets) : RC_OVER_BUDGET;
    free(nodes);
    free(sets);
    return result;
}

rc_ref rc_rest_of_some_set(rc_store *s, rc_ref family, int32_t held) {
    if (family < 0) return family;
    const rc_node n = s->nodes[family];
    if (held != ANY_SET && n.variable > held) return RC_FALSE;
    if (family <= RC_TRUE) return family;
    if (n.variable == held) return rc_rest_of_some_set(s, n.high, ANY_SET);
    rc_ref known;
    if (recall(s, family, held, REST, &known)) return known;
    const rc_ref low = rc_rest_of_some_set(s, n.low, held);
    if (low < 0) return give_up(s);
    const rc_ref high = either(s, low, rc_rest_of_some_set(s, n.high, held));
    return remember(s, family, held, REST, rc_bdd_node(s, n.variable, low, high));
}

/* Copying a diagram out. */

/* Mark the nodes under the root, and return their count with the terminals. */
static rc_ref mark(const rc_store *s, rc_ref root, rc_ref *marked) {
    rc_ref count = RC_FIRST_INNER;
    marked[root] = 1;
    for (rc_ref k = root; k >= RC_FIRST_INNER; k--) {
        if (!marked[k]) continue;
        marked[s->nodes[k].low] = 1;
        marked[s->nodes[k].high] = 1;
        count++;
    }
    return count;
}

/* Each mark is replaced by the node's new number. */
static void copy_marked(const rc_store *s, rc_ref root, rc_ref *number, rc_node *nodes) {
    for (rc_ref terminal = RC_FALSE; terminal <= RC_TRUE; terminal++) {
        nodes[terminal] = s->nodes[terminal];
        number[terminal] = terminal;
    }
    rc_ref next = RC_FIRST_INNER;
    for (rc_ref k = RC_FIRST_INNER; k <= root; k++) {
        if (!number[k]) continue;
        const rc_node n = s->nodes[k];
        nodes[next] = (rc_node){n.variable, number[n.low], number[n.high]};
        number[k] = next++;
    }
}

int64_t rc_extract(const rc_store *s, rc_ref root, rc_node **out) {
    rc_ref *marked = calloc((size_t)root + RC_FIRST_INNER, sizeof *marked);
    if (!marked) return -1;
    const rc_ref count = mark(s, root, marked);
    *out = malloc((size_t)count * sizeof **out);
    if (*out) copy_marked(s, root, marked, *out);
    free(marked);
    return *out ? count : -1;
}
