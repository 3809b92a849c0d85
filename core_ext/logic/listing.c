#include "logic/listing.h"

#include <stdlib.h>

#define EMPTY (-1) /* a list with no cells */
#define FIRST_ROOM 1024

/* Lists share their tails, so a branch left for later costs one cell. */
typedef struct {
    int32_t value, next;
} cell;

typedef struct {
    double bound; /* the weight of the best set down this branch */
    rc_ref node;
    int32_t pending; /* a list of the inner families that must each still give a set */
    int32_t members; /* a list of the variables taken so far */
} branch;

typedef struct {
    const rc_node *nodes;
    const double *weights;
    double *best; /* per node: the weight of the best set under it */
    cell *cells;
    branch *heap; /* the highest bound first */
    size_t cell_count, heap_count, room;
} search;

static int32_t prepend(search *s, int32_t value, int32_t list) {
    s->cells[s->cell_count] = (cell){value, list};
    return (int32_t)s->cell_count++;
}

static void push(search *s, branch b) {
    size_t at = s->heap_count++;
    while (at > 0) {
        size_t parent = (at - 1) / 2;
        if (s->heap[parent].bound >= b.bound) break;
        s->heap[at] = s->heap[parent];
        at = parent;
    }
    s->heap[at] = b;
}

static branch pop(search *s) {
    const branch top = s->heap[0];
    const branch last = s->heap[--s->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < s->heap_count; child = 2 * at + 1) {
        if (child + 1 < s->heap_count && s->heap[child + 1].bound > s->heap[child].bound) child++;
        if (s->heap[child].bound <= last.bound) break;
        s->heap[at] = s->heap[child];
        at = child;
    }
    s->heap[at] = last;
    return top;
}

/* Make room for one more cell and one more branch. Returns 0, or -1 without memory. */
static int make_room(search *s) {
    if (s->cell_count < s->room && s->heap_count < s->room) return 0;
    s->room = 2 * s->room + FIRST_ROOM;
    if (s->room >= INT32_MAX) return -1;
    cell *cells = realloc(s->cells, s->room * sizeof *cells);
    if (!cells) return -1;
    s->cells = cells;
    branch *heap = realloc(s->heap, s->room * sizeof *heap);
    if (!heap) return -1;
    s->heap = heap;
    return 0;
}

/* The weight of the best set under a node that holds the node's own variable. */
static double best_with_variable(const search *s, const rc_node *n) {
    double own = n->variable < 0 ? s->best[-n->variable] : s->weights[n->variable];
    return s->best[n->high] + own;
}

static void find_best_weights(search *s, size_t count) {
    s->best[RC_FALSE] = -INFINITY;
    s->best[RC_TRUE] = 0.0;
    for (size_t k = RC_FIRST_INNER; k < count; k++)
        s->best[k] = fmax(s->best[s->nodes[k].low], best_with_variable(s, s->nodes + k));
}

/* Take the better side of the branch's node, and leave the other in the heap. */
static void take_better_side(search *s, branch *b) {
    const rc_node *n = s->nodes + b->node;
    const double best_with = best_with_variable(s, n);
    const double best_without = s->best[n->low];

    branch without = *b;
    without.node = n->low;
    without.bound += best_without - s->best[b->node];

    branch with = *b;
    with.node = n->high;
    with.bound += best_with - s->best[b->node];
    if (n->variable < 0) with.pending = prepend(s, -n->variable, b->pending);
    else with.members = prepend(s, n->variable, b->members);

    const branch other = best_with >= best_without ? without : with;
    if (other.bound > -INFINITY) push(s, other);
    *b = best_with >= best_without ? with : without;
}

/* Follow a branch to its best set. Returns 0, or -1 without memory. */
static int follow(search *s, branch *b) {
    while (b->node != RC_TRUE || b->pending != EMPTY) {
        if (b->node == RC_TRUE) {
            b->node = s->cells[b->pending].value;
            b->pending = s->cells[b->pending].next;
        } else {
            if (make_room(s)) return -1;
            take_better_side(s, b);
        }
    }
    return 0;
}

static int64_t list_sets(search *s, rc_ref root, size_t most, int32_t *out, size_t room) {
    if (s->best[root] > -INFINITY) push(s, (branch){s->best[root], root, EMPTY, EMPTY});
    size_t filled = 0;
    for (size_t listed = 0; listed < most && s->heap_count; listed++) {
        branch b = pop(s);
        if (follow(s, &b)) return -1;
        size_t end = filled;
        for (int32_t at = b.members; at != EMPTY && end < room; at = s->cells[at].next) out[end++] = s->cells[at].value;
        if (end >= room) break;
        out[end] = RC_END_OF_SET;
        filled = end + 1;
    }
    return (int64_t)filled;
}

int64_t rc_heaviest_sets(const rc_node *nodes, size_t count, const double *weights, size_t most, int32_t *out,
                         size_t room) {
    search s = {.nodes = nodes, .weights = weights, .best = malloc(count * sizeof *s.best)};
    int64_t filled = -1;
    if (s.best && !make_room(&s)) {
        find_best_weights(&s, count);
        filled = list_sets(&s, (rc_ref)count - 1, most, out, room);
    }
    free(s.best);
    free(s.cells);
    free(s.heap);
    return filled;
}
