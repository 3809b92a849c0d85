/* Composite generation and transmission: state sampling, and years in time order. */
#ifndef RC_COMPOSITE_H
#define RC_COMPOSITE_H

#include "power/contingencies.h"
#include "histories.h"
#include "yearly.h"

/* Equal steps, each starting at its level and falling by `fall` an hour. Tallies have a row for the system, then one
 * for each load. */
typedef struct {
    const int32_t *item_of; /* each element */
    const double *levels;
    size_t steps;
    double step_hours, fall;
    double departure; /* from the state with no outage */
} rc_scene;

/* What a sample with a curtailment adds, each with its square after all five. */
enum { RC_SHORT, RC_SHED, RC_DEPARTURE, RC_SHED_DEPARTURE, RC_SHED_ISOLATED, RC_STATE_MEASURES };

/* Both return 0, or -1 on an error. */
int rc_sample_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                        int64_t samples, double *sums);

/* Per year; `sums` holds each with its square after all four. The system's first three also go to `yearly`. */
enum { RC_SHORT_HOURS, RC_SHED_ENERGY, RC_CURTAILMENTS, RC_ISOLATED_ENERGY, RC_YEAR_MEASURES };

int rc_simulate_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                          int64_t years, const rc_yearly *yearly, double *sums);

#endif
