/* What each set of outages does to a grid at every load level, calculated once and then kept in a hash table.
 *
 * The least curtailment is the optimum of a linear program whose bounds grow with the load level, so it is piecewise
 * linear and convex in that level. Its breakpoints are found by intersecting the tangents at the two ends of a range,
 * and then each part in turn, as in parametric linear programming.
 *
 * The caller owns the rc_composite and its arrays. An rc_contingencies owns its own, until rc_close_contingencies.
 */
#ifndef RC_CONTINGENCIES_H
#define RC_CONTINGENCIES_H

#include "power/grid.h"

/* An item is what can be out: a row of identical units (these come first), or an event that takes out the unit rows
 * and lines takes[first .. last - 1], where a line is written as its complement. A state's key is the sum of the keys
 * of its outages. */
typedef struct {
    uint64_t key;
    double mw, count;
    double departure; /* what one outage adds to the rate of leaving the state */
    int32_t bus, first, last;
} rc_item;

typedef struct {
    rc_grid grid;
    const rc_item *items;
    const int32_t *takes;
    size_t item_count, unit_count;
    double lowest; /* load level, as a share of the peak */
} rc_composite;

/* A profile is a run of doubles: its number of breakpoints; a flag for each load that says it is cut off from all
 * plants; and the breakpoints in rising order. Each holds its level, the total shed and the shed of each load, and
 * between two of them these are linear. A state that sheds nothing at the peak never does, and has no profile. */
enum { RC_LEVEL, RC_TOTAL_SHED, RC_FIRST_LOAD };
#define RC_SHED_MW 1e-6 /* less is rounding */

/* The place of a profile in `profiles` is above 0. These stand in for one. */
enum { RC_FAILED = -2, RC_NO_PROFILE = -1, RC_UNKNOWN = 0 };

typedef struct {
    uint64_t key;
    int64_t place;
} rc_known;

/* Set `out` before a call that has to judge a state. */
typedef struct {
    const rc_composite *system;
    rc_judge judge;
    int32_t *out; /* how many of each item */
    unsigned char *in_service;
    rc_known *known;
    double *profiles, *scratch;
    size_t known_count, profile_count, profile_room;
    int64_t judged;
} rc_contingencies;

/* Returns 0, or -1 on an error. Close it in either case. */
int rc_open_contingencies(rc_contingencies *states, const rc_composite *system);
void rc_close_contingencies(rc_contingencies *states);

/* Both judge the state in `out` and return the place of its profile, which holds until the next rc_remember. */
int64_t rc_find_profile(rc_contingencies *states);
int64_t rc_remember(rc_contingencies *states, uint64_t key);

#define RC_KNOWN_SLOTS ((size_t)1 << 17)

/* The slot of a state, by linear probing. Its place is RC_UNKNOWN if the state has not been judged. */
RC_INLINE rc_known *rc_look_up(const rc_contingencies *states, uint64_t key) {
    size_t slot = (size_t)(key >> 40) % RC_KNOWN_SLOTS;
    while (states->known[slot].place != RC_UNKNOWN && states->known[slot].key != key)
        slot = (slot + 1) % RC_KNOWN_SLOTS;
    return states->known + slot;
}

#endif
