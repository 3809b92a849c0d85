/* Probabilities and counts from an extracted decision diagram.
 *
 * Each node is weighed by Shannon's expansion, P(f) = P(x false) P(f | x false) + P(x true) P(f | x true), in one sweep
 * from the terminals up. These are only sums of products, so that 1e-24 keeps its digits. The conditional
 * probabilities of all variables take one more sweep, from the root down (Dutuit and Rauzy).
 *
 * `weights` has a pair for each variable: for its being false, and for its being true. The caller owns all the arrays.
 */
#ifndef RC_WEIGHING_H
#define RC_WEIGHING_H

#include "logic/diagram.h"

/* Weigh every node; the caller sets the values of the two terminals. Probabilities as weights give a BDD's
 * probability, and ones count a ZDD's sets. */
void rc_weigh(const rc_node *nodes, size_t count, const double *weights, double *value);

/* For each of several cases of weights: the probabilities that a BDD whose root is last is false, and true.
 * Returns 0, or -1 without memory. */
int rc_outcomes(const rc_node *nodes, size_t count, const double *weights, size_t variables, size_t cases,
                double *out);

typedef struct {
    double given[2];   /* the probability of the function, given that the variable is false, and that it is true */
    double difference; /* the second less the first, found without cancellation */
} rc_conditional;

/* These for each variable of a BDD whose root is last. `out` starts at zero. Returns 0, or -1 without memory. */
int rc_conditionals(const rc_node *nodes, size_t count, const double *weights, size_t variables, rc_conditional *out);

#endif
