/* What one outage does to a feeder, written down as marks. This is the inner part of feeder.c, which alone includes it.
 *
 * The steps are those of docs/feeder.md: a device clears the fault, switching isolates the faulted zone, ties pick up
 * what it strands, and microgrids island. Each function takes `plain` as a constant, so that the compiler makes a copy
 * without all that a plain feeder does not need. The caller owns the room for the marks.
 */
#ifndef RC_MARKS_H
#define RC_MARKS_H

#include "power/feeder.h"

#define INSTANT 1e-9 /* hours; a microgrid is followed for so long through a recloser's operation */

/* What an outage does to all that a zone feeds, but for what later marks say of parts of it. */
typedef struct {
    int32_t zone, within; /* the mark around it; mark 0 is the rest of the feeder, which notices nothing */
    double count, hours;  /* of sustained interruptions */
    double momentary, momentary_hours;
} mark;

typedef struct {
    rc_stream *stream;
    rc_batch gaps, uniforms, *repairs;
} random_source;

typedef struct {
    const rc_feeder *feeder;
    random_source *chance; /* decides whether devices, ties and microgrids succeed */
    rc_islanding islanding;
    mark *marks;
} marker;

RC_INLINE double uniform(random_source *source) { return rc_take(&source->uniforms, source->stream, rc_open_uniform); }

RC_INLINE int happens(marker *m, double probability) {
    return probability >= 1.0 || (probability > 0.0 && uniform(m->chance) < probability);
}

RC_INLINE int feeds(const rc_feeder *feeder, int32_t zone, int32_t other) {
    return zone <= other && other < feeder->zones[zone].end;
}

RC_INLINE mark unaffected(int32_t zone, int32_t within) { return (mark){.zone = zone, .within = within}; }

RC_INLINE mark sustained(int32_t zone, int32_t within, double count, double hours) {
    return (mark){.zone = zone, .within = within, .count = count, .hours = hours};
}

RC_INLINE mark momentary(int32_t zone, int32_t within, double hours) {
    return (mark){.zone = zone, .within = within, .momentary = 1.0, .momentary_hours = hours};
}

/* Back by switching or reclosing after so many hours. */
RC_INLINE mark switched(const rc_feeder *feeder, const int plain, int32_t zone, int32_t within, double hours) {
    if (!plain && hours <= feeder->momentary_hours) return momentary(zone, within, hours);
    return sustained(zone, within, 1.0, hours);
}

/* The same, unless the repair is on average quicker and the switching is not momentary. */
RC_INLINE mark switched_or_repaired(const rc_feeder *feeder, const int plain, int32_t zone, int32_t within,
                                    double hours, const rc_cause *cause, double repair) {
    if (cause->repair_hours < hours && (plain || hours > feeder->momentary_hours))
        return sustained(zone, within, 1.0, repair);
    return switched(feeder, plain, zone, within, hours);
}

/* Marks the zones from the opened one down to the faulted one, which comes last. Each quicker device on the way up
 * brings back sooner what lies above it. Like the functions below, it returns the new number of marks. */
RC_INLINE int32_t mark_isolation(marker *m, const int plain, const rc_cause *cause, double repair, int32_t opened,
                                 int32_t count) {
    const rc_zone *zones = m->feeder->zones;
    for (int32_t zone = cause->zone; zone > opened; zone = zones[zone].quicker) count++;
    const int32_t faulted = count;
    m->marks[faulted] = sustained(cause->zone, faulted - 1, 1.0, repair);
    for (int32_t zone = cause->zone, at = faulted - 1; zone > opened; at--) {
        const double hours = zones[zone].switching;
        zone = zones[zone].quicker;
        m->marks[at] =
            switched_or_repaired(m->feeder, plain, zone > opened ? zone : opened, at - 1, hours, cause, repair);
    }
    return faulted + 1;
}

/* Draws an outcome from each group of ties, and marks its pickups. Before planned work they are without a break. */
RC_INLINE int32_t mark_ties(marker *m, const int plain, const rc_cause *cause, double repair, int32_t count) {
    const rc_feeder *feeder = m->feeder;
    const rc_zone *zone = feeder->zones + cause->zone;
    const int32_t faulted = count - 1;
    for (int32_t group = zone->first_group; group < zone->last_group; group++) {
        const rc_outcome *outcome = feeder->outcomes + feeder->groups[group];
        if (outcome->odds < 1.0) {
            const double drawn = uniform(m->chance);
            while (drawn > outcome->odds) outcome++;
        }
        for (int32_t k = outcome->first; k < outcome->last; k++, count++) {
            const rc_pickup *pickup = feeder->pickups + k;
            const int32_t within = pickup->within ? count - pickup->within : faulted;
            if (!plain && cause->kind == RC_PLANNED) m->marks[count] = unaffected(pickup->zone, within);
            else
                m->marks[count] =
                    switched_or_repaired(feeder, plain, pickup->zone, within, pickup->hours, cause, repair);
        }
    }
    return count;
}

/* Marks an outage whose repair takes so many hours, but not yet its microgrids. Mark 0 counts too. */
RC_INLINE int32_t mark_outage(marker *m, const int plain, const rc_cause *cause, double repair) {
    const rc_feeder *feeder = m->feeder;
    const int kind = plain ? RC_PERMANENT : cause->kind;
    int32_t count = 1;
    int32_t opened = cause->zone;
    if (kind == RC_PERMANENT || kind == RC_TEMPORARY) {
        while (!happens(m, feeder->zones[opened].opens)) opened = feeder->zones[opened].backup;
        const int32_t recloser = plain ? -1 : feeder->zones[opened].recloser;
        if (kind == RC_TEMPORARY) {
            if (recloser >= 0) m->marks[count] = switched(feeder, plain, recloser, 0, 0.0);
            else m->marks[count] = switched(feeder, plain, opened, 0, feeder->zones[opened].switching);
            return count + 1;
        }
        const int tries_to_save_fuse = recloser >= 0 && recloser != opened;
        if (tries_to_save_fuse) m->marks[count++] = switched(feeder, plain, recloser, 0, 0.0);
    }
    count = mark_isolation(m, plain, cause, repair, opened, count);
    return kind == RC_EQUIPMENT ? count : mark_ties(m, plain, cause, repair, count);
}

/* Follows the microgrid of the last mark through the outage around it, and marks each load that it sheds. */
static int32_t mark_shed_loads(marker *m, const rc_microgrid *microgrid, double hour, int32_t count) {
    const int32_t island = count - 1;
    const mark outside = m->marks[m->marks[island].within];
    const double outage_hours = outside.hours + outside.momentary_hours;
    rc_run_island(&m->islanding, microgrid, hour, outage_hours > 0.0 ? outage_hours : INSTANT);
    for (int32_t load = 0; load < microgrid->last_load - microgrid->first_load; load++) {
        const double interruptions = m->islanding.counts[load];
        if (interruptions == 0.0) continue;
        const int32_t zone = m->feeder->islands.loads[microgrid->first_load + load].zone;
        const double hours = outage_hours > 0.0 ? m->islanding.hours[load] : 0.0;
        m->marks[count++] =
            outside.count > 0.0 ? sustained(zone, island, interruptions, hours) : momentary(zone, island, hours);
    }
    return count;
}

/* Marks the microgrids that an outage at this hour of the year reaches from outside, the outer ones first. */
static int32_t mark_islands(marker *m, const rc_cause *cause, double hour, int32_t count) {
    const rc_feeder *feeder = m->feeder;
    const rc_zone *outermost = feeder->zones + m->marks[1].zone;
    for (int32_t k = outermost->first_microgrid; k < outermost->last_microgrid; k++) {
        const rc_microgrid *microgrid = feeder->microgrids + k;
        if (feeds(feeder, microgrid->zone, cause->zone)) continue;
        int32_t around = count - 1;
        while (!feeds(feeder, m->marks[around].zone, microgrid->zone)) around--;
        const int is_reached = m->marks[around].count + m->marks[around].momentary > 0.0;
        if (!is_reached || !happens(m, microgrid->success)) continue;
        m->marks[count++] = unaffected(microgrid->zone, around);
        if (microgrid->first_resource < microgrid->last_resource) count = mark_shed_loads(m, microgrid, hour, count);
    }
    return count;
}

#endif
