#include "logic/listing.h"

#include <stdlib.h>

/* Lists share their tails, so a branch left for later costs one entry. */
typedef struct {
    int32_t value, next;
} cell;

typedef struct {
    double bound; /* the weight of the best set down this branch */
    int32_t node, pending, members;
} branch;

typedef struct {
    cell *cells;
    branch *heap;
    size_t cell_count, heap_count, room;
} search;

static int32_t prepend(search *s, int32_t value, int32_t next) {
    s->cells[s->cell_count] = (cell){value, next};
    return (int32_t)s->cell_count++;
}

static void push(search *s, branch b) {
    size_t at = s->heap_count++;
    for (; at && s->heap[(at - 1) / 2].bound < b.bound; at = (at - 1) / 2) s->heap[at] = s->heap[(at - 1) / 2];
    s->heap[at] = b;
}

static branch pop(search *s) {
    branch top = s->heap[0], last = s->heap[--s->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < s->heap_count; at = child, child = 2 * child + 1) {
        child += child + 1 < s->heap_count && s->heap[child + 1].bound > s->heap[child].bound;
        if (s->heap[child].bound <= last.bound) break;
        s->heap[at] = s->heap[child];
    }
    s->heap[at] = last;
    return top;
}

static int make_room(search *s) {
    if (s->cell_count < s->room && s->heap_count < s->room) return 0;
    s->room = 2 * s->room + 1024;
    cell *cells = s->room < INT32_MAX ? realloc(s->cells, s->room * sizeof *cells) : NULL;
    if (cells) s->cells = cells;
    branch *heap = cells ? realloc(s->heap, s->room * sizeof *heap) : NULL;
    if (heap) s->heap = heap;
    return heap ? 0 : -1;
}

static double with_variable(const rc_node *n, const double *weights, const double *best) {
    return best[n->high] + (n->variable < 0 ? best[-n->variable] : weights[n->variable]);
}

/* Follow a branch to its best set, and leave each turning not taken in the heap. */
static int follow(search *s, branch *b, const rc_node *nodes, const double *weights, const double *best) {
    while (b->node != RC_TRUE || b->pending >= 0) {
        if (b->node == RC_TRUE) {
            b->node = s->cells[b->pending].value, b->pending = s->cells[b->pending].next;
            continue;
        }
        if (make_room(s)) return -1;
        const rc_node *n = nodes + b->node;
        branch without = *b, with = *b;
        without.node = n->low, without.bound += best[n->low] - best[b->node];
        with.node = n->high, with.bound += with_variable(n, weights, best) - best[b->node];
        if (n->variable < 0) with.pending = prepend(s, -n->variable, b->pending);
        else with.members = prepend(s, n->variable, b->members);
        int taken = with_variable(n, weights, best) >= best[n->low];
        if ((taken ? without : with).bound > -INFINITY) push(s, taken ? without : with);
        *b = taken ? with : without;
    }
    return 0;
}

int64_t rc_heaviest_sets(const rc_node *nodes, size_t count, const double *weights, size_t most, int32_t *out,
                         size_t room) {
    search s = {0};
    double *best = malloc(count * sizeof *best);
    int64_t filled = best && !make_room(&s) ? 0 : -1;
    if (!filled) {
        best[RC_FALSE] = -INFINITY, best[RC_TRUE] = 0.0;
        for (size_t k = 2; k < count; k++) best[k] = fmax(best[nodes[k].low], with_variable(nodes + k, weights, best));
        if (best[count - 1] > -INFINITY) push(&s, (branch){best[count - 1], (int32_t)count - 1, -1, -1});
    }
    for (; filled >= 0 && most && s.heap_count; most--) {
        branch b = pop(&s);
        if (follow(&s, &b, nodes, weights, best)) filled = -1;
        size_t end = (size_t)filled;
        for (int32_t at = b.members; at >= 0 && end < room; at = s.cells[at].next) out[end++] = s.cells[at].value;
        if (end >= room) break;
        out[end] = -1;
        filled = (int64_t)end + 1;
    }
    free(best), free(s.cells), free(s.heap);
    return filled;
}
