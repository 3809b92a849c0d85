/* One step of the textbook recursion that builds a capacity outage table, on an even grid of levels.
 *
 * Adding a unit gives p'(x) = sum over its states s of p_s p(x - x_s), and likewise for the frequencies, to which the
 * unit's own changes are added. One call adds the term of one state. The caller owns both tables.
 */
#ifndef RC_OUTAGE_TABLE_H
#define RC_OUTAGE_TABLE_H

#include "dispatch.h"

/* A table has three rows, `stride` apart: each level's probability, and how often it is left for a higher outage and
 * for a lower one. `state` holds the same three for one state of a new unit; `to` points at that state's level. */
void rc_add_state(int isa, const double *from, double *to, size_t stride, size_t count, const double *state);

#endif
