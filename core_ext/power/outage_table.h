/* The recursion that builds a capacity outage table on an even grid of levels. */
#ifndef RC_OUTAGE_TABLE_H
#define RC_OUTAGE_TABLE_H

#include "dispatch.h"

/* A table has three rows, `stride` apart: each level's probability, and how often it is left for a higher outage and
 * for a lower one. `state` holds the same three for one state of a new unit; `to` points at that state's level. */
void rc_add_state(int isa, const double *from, double *to, size_t stride, size_t count, const double *state);

#endif
