/* Sequential simulation of a Boolean system. The states that it passes through are judged a tile at a time. */
#ifndef RC_REPAIRS_H
#define RC_REPAIRS_H

#include "histories.h"
#include "logic/states.h"
#include "yearly.h"

enum { RC_DOWN_HOURS, RC_SYSTEM_FAILURES, RC_REPAIR_TOTALS };

/* Returns 0, or -1 without memory. */
int rc_simulate_repairs(const rc_circuit *circuit, const rc_elements *elements, rc_stream *stream, int64_t years,
                        const rc_yearly *yearly);

#endif
