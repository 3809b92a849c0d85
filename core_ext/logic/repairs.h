/* Sequential Monte Carlo simulation of a Boolean system.
 *
 * The elements are independent, so each one's outages are drawn by themselves (state duration sampling) and then put
 * in time order. The states that the system passes through are gathered into a tile, and judged a tile at a time.
 *
 * The caller owns all the arrays. Both functions return 0, or -1 without memory.
 */
#ifndef RC_REPAIRS_H
#define RC_REPAIRS_H

#include "histories.h"
#include "logic/states.h"
#include "yearly.h"

enum { RC_DOWN_HOURS, RC_SYSTEM_FAILURES, RC_REPAIR_TOTALS };

/* Simulate years that each start from a long-run state, and add their totals to `yearly`. */
int rc_simulate_repairs(const rc_circuit *circuit, const rc_elements *elements, rc_stream *stream, int64_t years,
                        const rc_yearly *yearly);

/* An element in a mission. With E a standard exponential, each life lasts scale_hours * E^power and each repair
 * repair_hours * E. Either time may be infinite. */
typedef struct {
    double starts_down; /* -log of the probability that it works at time 0 */
    double scale_hours, power, repair_hours;
    double share; /* its probability of having failed is only this share of that of such a life */
} rc_life;

/* Simulate missions of so many hours that start with all new, given a life for each element of the circuit.
 * Writes the time of each mission's first system failure, or infinity if it has none. */
int rc_simulate_missions(const rc_circuit *circuit, const rc_life *lives, double hours, rc_stream *stream,
                         int64_t missions, double *first_failures);

#endif
