/* A microgrid that runs alone through an outage.
 *
 * Time advances from one change to the next: the hour turns, a resource fails or is repaired, or a store empties or
 * fills. In each stretch the loads are served in their order for as far as the power reaches. Wind speed and cloud are
 * transforms of two normal variables, each a first-order autoregression from hour to hour. docs/feeder.md has the
 * rules.
 *
 * The caller owns every array. Nothing is allocated here.
 */
#ifndef RC_ISLAND_H
#define RC_ISLAND_H

#include "random/stream.h"

enum { RC_WIND, RC_PV, RC_DIESEL, RC_BATTERY };

/* A profile is `length` hourly values from `first` on, which repeat. A length of 0 means none. */
typedef struct {
    int32_t type, first, length;
    double rated, energy, efficiency, initial;
    double unavailable, up_hours, down_hours; /* the chance of being out, a failed start included */
    double wind_scale, wind_power;            /* the speed is wind_scale times an exponential to the power wind_power */
    double cut_in, rated_speed, cut_out;
    double cloud_power; /* the clear share of the sky is a uniform to this power */
} rc_resource;

typedef struct {
    int32_t zone, first, length;
    double kw;
} rc_island_load;

/* Its loads are in the order in which they are served. */
typedef struct {
    int32_t zone, first_resource, last_resource, first_load, last_load;
    double success;
} rc_microgrid;

typedef struct {
    const rc_resource *resources;
    const rc_island_load *loads;
    const double *profiles;
} rc_islands;

/* A row of a trace: a stretch in which nothing changes. */
enum {
    RC_AT,
    RC_DEMAND,
    RC_SERVED,
    RC_RENEWABLE,
    RC_DIESEL_KW,
    RC_BATTERY_KW,
    RC_CHARGE,
    RC_DIESEL_READY,
    RC_BATTERY_READY,
    RC_CHARGE_READY,
    RC_TRACE_COLUMNS
};

typedef struct {
    double changes_at; /* the time of its next failure or repair */
    double stored;     /* in kWh */
    double kw;         /* what it can give, and after the dispatch the rate at which its store empties */
    double weight;     /* in the sharing among stores */
    int up, is_sharing;
} rc_resource_state;

typedef struct {
    const rc_islands *model;
    rc_stream *stream;
    rc_batch uniforms, normals, exponentials;
    rc_resource_state *states; /* room for one for each resource */
    double *counts, *hours;    /* the result, for each of the microgrid's loads: its interruptions, and their time */
    double *trace;             /* may be NULL */
    size_t traced, trace_room;
} rc_islanding;

/* From the hour `start` of the year. */
void rc_run_island(rc_islanding *run, const rc_microgrid *microgrid, double start, double hours);

#endif
