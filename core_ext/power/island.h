/* A microgrid that runs alone through an outage, hour by hour. */
#ifndef RC_ISLAND_H
#define RC_ISLAND_H

#include "random/stream.h"

enum { RC_WIND, RC_PV, RC_DIESEL, RC_BATTERY };

/* A profile is `length` hourly values from `first` on, which repeat. A length of 0 means none. */
typedef struct {
    int32_t type, first, length;
    double rated, energy, efficiency, initial;
    double unavailable, up_hours, down_hours; /* the chance of being out, a failed start included */
    double wind_scale, wind_power, cut_in, rated_speed, cut_out;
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
    RC_AT, RC_DEMAND, RC_SERVED, RC_RENEWABLE, RC_DIESEL_KW, RC_BATTERY_KW, RC_CHARGE, RC_DIESEL_READY,
    RC_BATTERY_READY, RC_CHARGE_READY, RC_TRACE_COLUMNS
};

typedef struct {
    const rc_islands *model;
    rc_stream *stream;
    rc_batch uniforms, normals, exponentials;
    double *work;           /* five for each resource */
    double *counts, *hours; /* the result, for each of the microgrid's loads: its interruptions, and their time */
    double *trace;          /* may be NULL */
    size_t traced, trace_room;
} rc_islanding;

/* From the hour `start` of the year. */
void rc_run_island(rc_islanding *run, const rc_microgrid *microgrid, double start, double hours);

#endif
