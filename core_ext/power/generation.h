/* Generating units against a load: state sampling, and years in time order. */
#ifndef RC_GENERATION_H
#define RC_GENERATION_H

#include "histories.h"
#include "yearly.h"

typedef struct {
    int32_t first_mw;                  /* in `outage_mw`, which has one for each of its levels */
    int32_t first_window, last_window; /* in `windows` */
} rc_unit;

typedef struct {
    double power, energy, efficiency, initial;
} rc_storage;

/* The year is cut into equal steps. Each forecast class has a row of reserves: the capacity that may be on forced
 * outage at the start of each step with the load still served. Within a step the reserve grows by the class's slope. */
typedef struct {
    const rc_unit *units;
    const double *outage_mw;
    const double *windows; /* planned maintenance, as pairs of hours that are whole days */
    const double *reserves, *slopes, *class_odds;
    const int32_t *peaks; /* per class and day, the step with the least reserve */
    const rc_storage *stores;
    size_t steps, steps_a_day, days, classes, store_count;
    double step_hours, tolerance;
    int maintained;
} rc_generation;

/* Over the samples: the count with a loss, the sums of the shortfall and of its square, and the count with a loss
 * at the peak of a random day. Returns 0, or -1 without memory. */
int rc_sample_generation(const rc_generation *system, const rc_elements *elements, rc_stream *stream, int64_t samples,
                         double *sums);

enum { RC_LOST_HOURS, RC_LOST_ENERGY, RC_LOSSES, RC_LOST_PEAKS, RC_LOST_DAYS, RC_GENERATION_TOTALS };

int rc_simulate_generation(const rc_generation *system, const rc_elements *elements, rc_stream *stream, int64_t years,
                           const rc_yearly *yearly);

#endif
