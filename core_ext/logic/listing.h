/* The likeliest sets of a family, found without listing the others. */
#ifndef RC_LISTING_H
#define RC_LISTING_H

#include "logic/diagram.h"

/* `nodes` is a ZDD with its root last, in which a negative variable -r stands for any set of the family under node r.
 * Writes the sets with the greatest sums of weights to `out`, each closed by -1, until there are `most` or the next
 * does not fit in `room`. Returns how much of `out` is filled, or -1 without memory. */
int64_t rc_heaviest_sets(const rc_node *nodes, size_t count, const double *weights, size_t most, int32_t *out,
                         size_t room);

#endif
