/* Composite generation and transmission, by state sampling and by sequential simulation.
 *
 * Outages are drawn as histories.h describes. Each state is looked up by its key, and judged only when it is new
 * (contingencies.h); its curtailment at the load of the moment is then an interpolation. docs/composite.md has the
 * indices.
 *
 * The caller owns every array, and clears the sums before the first call. The kernels free what they allocate.
 */
#ifndef RC_COMPOSITE_H
#define RC_COMPOSITE_H

#include "histories.h"
#include "power/contingencies.h"
#include "yearly.h"

/* The load in equal steps, each starting at its level and falling by `fall` an hour. */
typedef struct {
    const int32_t *item_of; /* each element */
    const double *levels;
    size_t steps;
    double step_hours, fall;
    double departure; /* the rate of leaving the state with no outage, per hour */
} rc_scene;

/* What a sampled state with a curtailment adds. */
enum { RC_SHORT, RC_SHED, RC_DEPARTURE, RC_SHED_DEPARTURE, RC_SHED_ISOLATED, RC_STATE_MEASURES };

/* The totals of a year. Those of the system, up to RC_ISOLATED_ENERGY, also go to `yearly`. */
enum { RC_SHORT_HOURS, RC_SHED_ENERGY, RC_CURTAILMENTS, RC_ISOLATED_ENERGY, RC_YEAR_MEASURES };

/* `sums` has a row for the system and then one for each load. A row holds the sum of each measure, and after all of
 * those the sum of the square of each. Both return 0, or -1 on an error. */
int rc_sample_composite(rc_contingencies *states, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                        int64_t samples, double *sums);
int rc_simulate_composite(rc_contingencies *states, const rc_scene *scene, const rc_elements *elements,
                          rc_stream *stream, int64_t years, const rc_yearly *yearly, double *sums);

#endif
