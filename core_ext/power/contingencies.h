/* What each set of outages does to a grid, at every load level, worked out once and kept. */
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

/* A profile is a run of doubles: its number of knots; a flag for each load that says it is cut off from all plants;
 * and for each knot, in rising order, its level, the total shed and the shed of each load. Between knots these are
 * linear. A state that sheds nothing at the peak sheds nothing at all, and has no profile. */
#define RC_SHED_MW 1e-6 /* less is rounding */

typedef struct {
    uint64_t key;
    int64_t at; /* in `profiles`; 0 for an empty slot, and -1 for a state without one */
} rc_known;

/* Set `out` before a call that has to work a state out. */
typedef struct {
    const rc_composite *system;
    rc_judge judge;
    int32_t *out; /* per item */
    unsigned char *in_service;
    rc_known *known;
    double *profiles, *scratch;
    size_t known_count, profile_count, profile_room;
    int64_t judged;
} rc_contingencies;

int rc_open_contingencies(rc_contingencies *c, const rc_composite *system);
void rc_close_contingencies(rc_contingencies *c);

/* These return a profile's place, -1 for none, or -2 on an error. A place holds until the next rc_remember. */
int64_t rc_work_out(rc_contingencies *c);
int64_t rc_remember(rc_contingencies *c, uint64_t key);

#define RC_KNOWN_SLOTS ((size_t)1 << 17)

RC_INLINE rc_known *rc_look_up(const rc_contingencies *c, uint64_t key) {
    size_t at = (size_t)(key >> 40) % RC_KNOWN_SLOTS;
    while (c->known[at].at && c->known[at].key != key) at = (at + 1) % RC_KNOWN_SLOTS;
    return c->known + at;
}

#endif
