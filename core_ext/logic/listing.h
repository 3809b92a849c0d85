/* The likeliest sets of a family, found without listing the others.
 *
 * This is a best-first search with exact bounds, as in Lawler's method for the k best solutions. One sweep gives the
 * weight of the best set under each node. The best branch is then followed to its set, and each turning that it does
 * not take goes into a heap, whose top is the next best set.
 *
 * The caller owns all the arrays.
 */
#ifndef RC_LISTING_H
#define RC_LISTING_H

#include "logic/diagram.h"

#define RC_END_OF_SET (-1)

/* `nodes` is a ZDD with its root last, in which a negative variable -r stands for any set of the family under node r.
 * Writes the sets with the greatest sums of weights to `out`, each closed by RC_END_OF_SET, until there are `most` or
 * the next does not fit in `room`. Returns how much of `out` is filled, or -1 without memory. */
int64_t rc_heaviest_sets(const rc_node *nodes, size_t count, const double *weights, size_t most, int32_t *out,
                         size_t room);

#endif
