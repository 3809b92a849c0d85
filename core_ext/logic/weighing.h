/* Probabilities and counts from an extracted decision diagram. Only sums of products, so that 1e-24 keeps its digits.
 */
#ifndef RC_WEIGHING_H
#define RC_WEIGHING_H

#include "logic/diagram.h"

/* value[k] = low weight * value[low] + high weight * value[high], with a pair of weights per variable. The caller
 * sets the two terminals. Probabilities as weights give a BDD's probability; ones count a ZDD's sets. */
void rc_weigh(const rc_node *nodes, size_t count, const double *weights, double *value);

/* For each of several cases of weights: the probabilities that a BDD whose root is last is false, and true.
 * Returns 0, or -1 without memory. */
int rc_outcomes(const rc_node *nodes, size_t count, const double *weights, size_t variables, size_t cases,
                double *out);

/* Per variable of a BDD whose root is last: P(f | variable false), P(f | variable true), and the second less the
 * first. `out` starts at zero. Returns 0, or -1 without memory. */
int rc_conditionals(const rc_node *nodes, size_t count, const double *weights, size_t variables, double *out);

#endif
