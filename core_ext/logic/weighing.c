#include "logic/weighing.h"

#include <stdlib.h>

void rc_weigh(const rc_node *nodes, size_t count, const double *weights, double *value) {
    for (size_t k = 2; k < count; k++) {
        const double *w = weights + 2 * (size_t)nodes[k].variable;
        value[k] = w[0] * value[nodes[k].low] + w[1] * value[nodes[k].high];
    }
}

int rc_outcomes(const rc_node *nodes, size_t count, const double *weights, size_t variables, size_t cases,
                double *out) {
    double(*value)[2] = malloc(count * sizeof *value);
    if (!value) return -1;
    value[RC_FALSE][0] = value[RC_TRUE][1] = 1.0, value[RC_FALSE][1] = value[RC_TRUE][0] = 0.0;
    for (; cases; cases--, weights += 2 * variables, out += 2) {
        for (size_t k = 2; k < count; k++) {
            const double *w = weights + 2 * (size_t)nodes[k].variable;
            for (int side = 0; side < 2; side++)
                value[k][side] = w[0] * value[nodes[k].low][side] + w[1] * value[nodes[k].high][side];
        }
        out[0] = value[count - 1][0], out[1] = value[count - 1][1];
    }
    free(value);
    return 0;
}

/* Add to the variables first .. last - 1 through a segment tree; running differences would cancel. */
static void add_to_range(double *tree, size_t size, size_t first, size_t last, double amount) {
    for (first += size, last += size; first < last; first /= 2, last /= 2) {
        if (first & 1) tree[first++] += amount;
        if (last & 1) tree[--last] += amount;
    }
}

int rc_conditionals(const rc_node *nodes, size_t count, const double *weights, size_t variables, double *out) {
    double *holds = calloc(3 * count + 2 * variables, sizeof *holds);
    if (!holds) return -1;
    double *fails = holds + count, *reach = fails + count, *skipping = reach + count;
    holds[RC_TRUE] = fails[RC_FALSE] = reach[count - 1] = 1.0;
    rc_weigh(nodes, count, weights, holds);
    rc_weigh(nodes, count, weights, fails);
    add_to_range(skipping, variables, 0, (size_t)nodes[count - 1].variable, holds[count - 1]);
    for (size_t k = count - 1; k >= 2; k--) {
        size_t v = (size_t)nodes[k].variable;
        const rc_ref child[2] = {nodes[k].low, nodes[k].high};
        for (int side = 0; side < 2; side++) {
            double flow = reach[k] * weights[2 * v + side];
            size_t next = child[side] <= RC_TRUE ? variables : (size_t)nodes[child[side]].variable;
            reach[child[side]] += flow;
            out[3 * v + side] += reach[k] * holds[child[side]];
            if (child[side] != RC_FALSE) add_to_range(skipping, variables, v + 1, next, flow * holds[child[side]]);
        }
        /* Subtract whichever pair is the smaller. */
        out[3 * v + 2] += reach[k] * (holds[child[0]] < 0.5 ? holds[child[1]] - holds[child[0]]
                                                            : fails[child[0]] - fails[child[1]]);
    }
    for (size_t v = 0; v < variables; v++)
        for (size_t at = v + variables; at; at /= 2) out[3 * v] += skipping[at], out[3 * v + 1] += skipping[at];
    free(holds);
    return 0;
}
