/* Faults on a radial feeder, in time order. */
#ifndef RC_FEEDER_H
#define RC_FEEDER_H

#include "program.h"
#include "yearly.h"

enum { RC_SAIFI, RC_SAIDI, RC_ENS, RC_FEEDER_INDICES };

/* The part of a feeder between devices. Zones are numbered depth first, so zone z feeds z + 1 .. end - 1. */
typedef struct {
    int32_t parent, end;
    int32_t backup;                        /* the next zone towards the source whose device can clear a fault */
    int32_t first_stranded, last_stranded; /* in `stranded`: the zones next beyond it that a tie may reach */
    int32_t first_link, last_link;         /* in `links`: the ties among those */
    double opens;                          /* chance that its device clears a fault */
    double transfer;                       /* chance of a supply by tie when its parent is faulted */
    double share, kw;                      /* its own share of the customers, and its load */
    double share_beyond, kw_beyond;        /* the same with every zone that it feeds */
} rc_zone;

typedef struct {
    int32_t a, b;
    double transfer;
} rc_tie_link;

/* `keep` and `alias` are Walker's table for choosing the section that fails. */
typedef struct {
    int32_t zone, repair_shape, alias, switched;
    double keep, repair_hours;
} rc_section;

typedef struct {
    const rc_zone *zones;
    const rc_section *sections;
    const int32_t *stranded;
    const rc_tie_link *links;
    const rc_program *repair_shapes; /* each draws a time with mean 1 */
    size_t zone_count, section_count, shape_count;
    double faults_per_year, switching_hours, warm_up_years;
    double floor[RC_FEEDER_INDICES]; /* where each yearly histogram starts */
    int merge_overlaps;
} rc_feeder;

#define RC_ZONE_SUMS 5

typedef struct {
    /* Per zone: the sums of n, h, n^2, h^2 and n h for interruptions n and hours h. With merged overlaps they run
     * over years. Otherwise they run over faults, and a row holds the difference from its parent's. */
    double *zones;
    double *sections; /* per section: the sums over its faults of each index, then of their squares */
    double *system;   /* the sums over years of each index, of their squares, and of SAIFI * SAIDI */
    double *yearly;   /* per index and logarithmic bin: the count, sum and sum of squares of years above zero */
    double *events;   /* faults that interrupted a customer */
} rc_feeder_tally;

/* Returns 0, or -1 without memory. */
int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally);

#endif
