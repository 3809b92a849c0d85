/* Outages on a radial feeder, in time order. */
#ifndef RC_FEEDER_H
#define RC_FEEDER_H

#include "power/island.h"
#include "random/program.h"
#include "yearly.h"

/* The first RC_SPREAD of them go to the yearly histograms. */
enum { RC_SAIFI, RC_SAIDI, RC_ENS, RC_ASIFI, RC_MAIFI, RC_ECOST, RC_FEEDER_INDICES, RC_SPREAD = 3 };

/* The part of a feeder between devices. Zones are numbered depth first, so zone z feeds z + 1 .. end - 1. */
typedef struct {
    int32_t end;
    int32_t backup;  /* the next zone towards the source whose device can clear a fault */
    int32_t quicker; /* the next whose device is switched sooner than its own, or -1 */
    int32_t blinks;  /* the zone whose recloser acts when its device is called on, or -1 */
    int32_t first_group, last_group, first_microgrid, last_microgrid;
    double opens, switching; /* the chance that its device clears a fault, and the time to switch it */
    double share, kw;        /* its own share of the customers, and its load */
    double share_beyond, kw_beyond;
} rc_zone;

/* What the ties do for a faulted zone comes in independent groups, each a run of outcomes whose `odds` rise to 1. An
 * outcome is a run of pickups, each of which brings back all that a zone feeds. */
typedef struct {
    int32_t first, last;
    double odds;
} rc_outcome;

typedef struct {
    int32_t zone, within; /* how many pickups back the one around it is, or 0 */
    double hours;
} rc_pickup;

enum { RC_PERMANENT, RC_TEMPORARY, RC_PLANNED, RC_EQUIPMENT };

/* `keep` and `alias` are Walker's table for choosing the next one. */
typedef struct {
    int32_t zone, kind, repair_shape, alias;
    double keep, repair_hours;
} rc_cause;

/* A damage function is the sum over its hinges of slope * (hours - from)+; a hinge from -1 is a fixed cost. */
typedef struct {
    int32_t sector;
    double from, slope;
} rc_hinge;

/* The microgrids' own causes come last and have a clock of their own, and all chance besides the faults has a stream
 * of its own. So one seed gives the same faults whatever is added to the feeder. */
typedef struct {
    const rc_zone *zones;
    const rc_cause *causes;
    const int32_t *groups; /* the first outcome of each */
    const rc_outcome *outcomes;
    const rc_pickup *pickups;
    const rc_microgrid *microgrids; /* by zone */
    const rc_hinge *hinges;
    const double *sector_kw; /* per zone and sector: its own, then with all that it feeds */
    const rc_program *repair_shapes; /* each draws a time with mean 1 */
    rc_islands islands;
    size_t zone_count, shape_count, hinge_count, sector_count, most_marks, resource_count;
    size_t cause_count[2];
    double per_year[2], limits[2], warm_up_years, momentary_hours;
    int merge_overlaps;
    int plain; /* only permanent faults, and no microgrid, recloser's blink, cost or merging */
} rc_feeder;

#define RC_ZONE_SUMS 6
#define RC_CAUSE_SUMS 4

typedef struct {
    /* Per zone: the sums of n, h, n^2, h^2 and n h for interruptions n and hours h. With merged overlaps they run
     * over years. Otherwise they run over outages, and a row holds the difference from its parent's. */
    double *zones;
    double *causes; /* per cause: the sums of the first RC_SPREAD indices, then of their squares */
    double *others; /* the sums over years of the other indices, then of their squares */
    double *counts; /* outages that interrupted a customer; years over the limit of SAIFI, and of SAIDI */
    rc_yearly yearly;
} rc_feeder_tally;

/* Returns 0, or -1 without memory. */
int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally);

#endif
