#include "logic/weighing.h"

#include <stdlib.h>

void rc_weigh(const rc_node *nodes, size_t count, const double *weights, double *value) {
    for (size_t k = RC_FIRST_INNER; k < count; k++) {
        const double *weight = weights + 2 * (size_t)nodes[k].variable;
        value[k] = weight[0] * value[nodes[k].low] + weight[1] * value[nodes[k].high];
    }
}

int rc_outcomes(const rc_node *nodes, size_t count, const double *weights, size_t variables, size_t cases,
                double *out) {
    double(*ends_in)[2] = malloc(count * sizeof *ends_in); /* from each node, the chance of each terminal */
    if (!ends_in) return -1;
    for (int terminal = RC_FALSE; terminal <= RC_TRUE; terminal++) {
        ends_in[terminal][terminal] = 1.0;
        ends_in[terminal][!terminal] = 0.0;
    }
    for (size_t c = 0; c < cases; c++) {
        const double *of_case = weights + 2 * variables * c;
        for (size_t k = RC_FIRST_INNER; k < count; k++) {
            const double *weight = of_case + 2 * (size_t)nodes[k].variable;
            const double *low = ends_in[nodes[k].low];
            const double *high = ends_in[nodes[k].high];
            const double if_false = weight[0] * low[RC_FALSE] + weight[1] * high[RC_FALSE];
            const double if_true = weight[0] * low[RC_TRUE] + weight[1] * high[RC_TRUE];
            ends_in[k][RC_FALSE] = if_false;
            ends_in[k][RC_TRUE] = if_true;
        }
        memcpy(out + 2 * c, ends_in[count - 1], sizeof *ends_in);
    }
    free(ends_in);
    return 0;
}

/* Add to the variables first .. last - 1 through a segment tree; running differences would cancel. */
static void add_to_range(double *tree, size_t variables, size_t first, size_t last, double amount) {
    for (first += variables, last += variables; first < last; first /= 2, last /= 2) {
        if (first & 1) tree[first++] += amount;
        if (last & 1) tree[--last] += amount;
    }
}

/* A way from the root to true either passes a node of the variable, and then counts for the branch that it takes, or
 * skips the variable, and then counts for both. */
int rc_conditionals(const rc_node *nodes, size_t count, const double *weights, size_t variables, rc_conditional *out) {
    double *memory = calloc(3 * count + 2 * variables, sizeof *memory);
    if (!memory) return -1;
    double *is_true = memory;           /* per node: the probability of its function, */
    double *is_false = is_true + count; /* that of its negation, */
    double *reach = is_false + count;   /* and that of coming to it from the root */
    double *skipping = reach + count;   /* a segment tree: the probability of the ways to true that skip a variable */

    is_true[RC_TRUE] = 1.0;
    rc_weigh(nodes, count, weights, is_true);
    is_false[RC_FALSE] = 1.0;
    rc_weigh(nodes, count, weights, is_false);

    const size_t root = count - 1;
    reach[root] = 1.0;
    add_to_range(skipping, variables, 0, (size_t)nodes[root].variable, is_true[root]);
    for (size_t k = root; k >= RC_FIRST_INNER; k--) {
        const size_t variable = (size_t)nodes[k].variable;
        const rc_ref low = nodes[k].low, high = nodes[k].high;
        for (int side = 0; side < 2; side++) {
            const rc_ref child = side ? high : low;
            const double flow = reach[k] * weights[2 * variable + side];
            const size_t next_tested = child <= RC_TRUE ? variables : (size_t)nodes[child].variable;
            reach[child] += flow;
            out[variable].given[side] += reach[k] * is_true[child];
            if (child != RC_FALSE) add_to_range(skipping, variables, variable + 1, next_tested, flow * is_true[child]);
        }
        /* Subtract whichever pair is the smaller. */
        const double gain = is_true[low] < 0.5 ? is_true[high] - is_true[low] : is_false[low] - is_false[high];
        out[variable].difference += reach[k] * gain;
    }

    for (size_t variable = 0; variable < variables; variable++) {
        for (size_t at = variable + variables; at; at /= 2) {
            out[variable].given[0] += skipping[at];
            out[variable].given[1] += skipping[at];
        }
    }
    free(memory);
    return 0;
}
