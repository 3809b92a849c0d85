/* Decision diagrams: BDDs for Boolean functions and ZDDs for families of sets, in one store of nodes.
 *
 * BDDs (Bryant) are built by if-then-else, with a unique table and a memo table (Brace, Rudell and Bryant). ZDDs are
 * Minato's, and minimal sets are found by Rauzy's algorithm.
 *
 * A node's children always have lower numbers than it has, so a sweep in order needs no recursion. An operation that
 * would pass the store's budget returns RC_OVER_BUDGET, which later ones pass on.
 *
 * The caller owns the store, and closes it to free all its nodes at once.
 */
#ifndef RC_DIAGRAM_H
#define RC_DIAGRAM_H

#include "dispatch.h"

typedef int32_t rc_ref;

enum { RC_OVER_BUDGET = -1, RC_FALSE = 0, RC_TRUE = 1 }; /* as ZDDs: no set, and only the empty set */
enum { RC_FIRST_INNER = 2 };                             /* the first node after those two terminals */

#define RC_TERMINAL INT32_MAX /* the variable of both terminals */

typedef struct {
    int32_t variable;
    rc_ref low, high;
} rc_node;

/* Whether the node's function is just its variable. */
RC_INLINE int rc_is_variable(rc_node node) { return node.low == RC_FALSE && node.high == RC_TRUE; }

/* The remembered result of an operation on f, g and h. */
typedef struct {
    rc_ref f, g, h, result;
} rc_memo;

typedef struct {
    rc_node *nodes;
    size_t count, room;       /* the nodes made, and allocated */
    rc_ref *unique;           /* a hash table of the nodes */
    size_t indexed, capacity; /* the nodes that it holds, and can hold */
    rc_memo *memos;
    size_t memo_count;
    size_t node_budget;
    int64_t steps_left; /* a step is one call of a recursive operation whose result is not remembered */
    int depth;          /* of that recursion */
} rc_store;

/* Returns 0, or -1 without memory. */
int rc_store_open(rc_store *store, size_t node_budget);
void rc_store_close(rc_store *store);

/* The BDD that is `low` if the variable is false and `high` if it is true. Their own variables must come later. */
rc_ref rc_bdd_node(rc_store *store, int32_t variable, rc_ref low, rc_ref high);

/* For a builder that knows the node to be new. It is indexed only if a later operation needs that. */
rc_ref rc_new_node(rc_store *store, rc_node node);

/* If-then-else, of which AND, OR and NOT are special cases. */
rc_ref rc_ite(rc_store *store, rc_ref condition, rc_ref then, rc_ref otherwise);

/* The ZDD of the minimal sets of true variables that make f true, or with `dual`, of the minimal sets of
 * false variables that make it false. */
rc_ref rc_minimal_sets(rc_store *store, rc_ref f, int monotone, int dual);

/* The BDD that is true when all the other variables are true in some set of the family that holds `variable`. */
rc_ref rc_rest_of_some_set(rc_store *store, rc_ref family, int32_t variable);

/* The least monotone function that is true wherever f is. */
rc_ref rc_closure(rc_store *store, rc_ref f);

/* The BDD that is true where changing `variable` changes f. */
rc_ref rc_pivotal(rc_store *store, rc_ref f, int32_t variable);

/* Copy the nodes under `root`, renumbered in order with the root last, after the two terminals. Returns their count
 * with the terminals, or -1 without memory. Free `*out` afterwards. */
int64_t rc_extract(const rc_store *store, rc_ref root, rc_node **out);

#endif
