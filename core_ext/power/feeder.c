#include "power/feeder.h"

#include <stdlib.h>

#define HOURS_PER_YEAR 8760.0

/* What an outage does to all that a zone feeds, but for what later marks say of parts of it. So an outage costs a few
 * marks, however large the feeder. */
typedef struct {
    int32_t zone, within; /* the mark around it; mark 0 is the rest of the feeder, which notices nothing */
    double count, hours, blinks, blink_hours;
} mark;

/* What a zone has seen so far, kept only where overlapping outages merge. */
typedef struct {
    double back_at, count, hours;
    int64_t year;
    int32_t mark;
} zone_history;

/* Where no device or tie is in doubt, a fault's effect is a straight line in its repair time. Then the moments of those
 * times are all that need be kept, and the zones are booked once at the end. */
typedef struct {
    double base[RC_ASIFI + 1], slope[RC_ASIFI + 1], moments[3];
    int known; /* 1 once the line is, and -1 if there is none */
} shortcut;

typedef struct {
    rc_stream *stream;
    rc_batch gaps, uniforms, *repairs;
} source;

typedef struct {
    const rc_feeder *feeder;
    const rc_feeder_tally *tally;
    source sources[2];
    rc_islanding islanding;
    double *registers;
    zone_history *history;
    mark *marks;
    shortcut *shortcuts;
} run;

RC_INLINE double uniform(source *s) { return rc_take(&s->uniforms, s->stream, rc_open_uniform); }

RC_INLINE int happens(run *r, double probability) {
    return probability >= 1.0 || (probability > 0.0 && uniform(r->sources + 1) < probability);
}

RC_INLINE double repair_time(run *r, source *s, const rc_cause *cause) {
    rc_batch *batch = s->repairs + cause->repair_shape;
    if (!batch->left) {
        const rc_program *shape = r->feeder->repair_shapes + cause->repair_shape;
        rc_run_block(s->stream->isa, shape, s->stream, NULL, 0, r->registers, RC_BATCH);
        memcpy(batch->values, r->registers + (size_t)shape->outputs[0] * RC_BLOCK, sizeof batch->values);
        batch->left = RC_BATCH;
    }
    return cause->repair_hours * batch->values[RC_BATCH - batch->left--];
}

/* Back by switching or reclosing after so many hours. */
RC_INLINE mark switched(const rc_feeder *f, const int plain, int32_t zone, int32_t within, double hours) {
    if (!plain && hours <= f->momentary_hours) return (mark){zone, within, 0.0, 0.0, 1.0, hours};
    return (mark){zone, within, 1.0, hours, 0.0, 0.0};
}

/* The same, unless the repair is on average quicker and the switching is not momentary. */
RC_INLINE mark switched_or_repaired(const rc_feeder *f, const int plain, int32_t zone, int32_t within, double hours,
                                    const rc_cause *cause, double repair) {
    if (cause->repair_hours < hours && (plain || hours > f->momentary_hours))
        return (mark){zone, within, 1.0, repair, 0.0, 0.0};
    return switched(f, plain, zone, within, hours);
}

/* The microgrids that the outage reaches from outside, the outer ones first. */
static int32_t mark_islands(run *r, const rc_cause *cause, int32_t count, double hour) {
    const rc_feeder *f = r->feeder;
    const rc_zone *reach = f->zones + r->marks[1].zone;
    for (const rc_microgrid *m = f->microgrids + reach->first_microgrid; m < f->microgrids + reach->last_microgrid;
         m++) {
        if (m->zone <= cause->zone && cause->zone < f->zones[m->zone].end) continue;
        int32_t at = count - 1;
        while (!(r->marks[at].zone <= m->zone && m->zone < f->zones[r->marks[at].zone].end)) at--;
        if (r->marks[at].count + r->marks[at].blinks == 0.0 || !happens(r, m->success)) continue;
        int32_t island = count++;
        r->marks[island] = (mark){m->zone, at, 0.0, 0.0, 0.0, 0.0};
        if (m->first_resource == m->last_resource) continue;
        const double outage = r->marks[at].hours + r->marks[at].blink_hours;
        rc_run_island(&r->islanding, m, hour, outage > 0.0 ? outage : 1e-9);
        for (int32_t l = 0; l < m->last_load - m->first_load; l++) {
            if (r->islanding.counts[l] == 0.0) continue;
            const int32_t zone = f->islands.loads[m->first_load + l].zone;
            const double shed = outage > 0.0 ? r->islanding.hours[l] : 0.0;
            r->marks[count++] = r->marks[at].count > 0.0 ? (mark){zone, island, r->islanding.counts[l], shed, 0.0, 0.0}
                                                         : (mark){zone, island, 0.0, 0.0, 1.0, shed};
        }
    }
    return count;
}

/* Returns the number of marks, mark 0 included. Switching gives way to a repair that is on average quicker. */
RC_INLINE int32_t mark_outage(run *r, const int plain, const rc_cause *cause, double repair) {
    const rc_feeder *f = r->feeder;
    const int kind = plain ? RC_PERMANENT : cause->kind;
    mark *marks = r->marks;
    int32_t count = 1, opened = cause->zone;
    if (kind <= RC_TEMPORARY) {
        while (!happens(r, f->zones[opened].opens)) opened = f->zones[opened].backup;
        const int32_t blinks = plain ? -1 : f->zones[opened].blinks;
        if (kind == RC_TEMPORARY) {
            marks[1] =
                blinks < 0 ? switched(f, 0, opened, 0, f->zones[opened].switching) : switched(f, 0, blinks, 0, 0.0);
            return 2;
        }
        if (blinks >= 0 && blinks != opened) marks[count++] = switched(f, 0, blinks, 0, 0.0);
    }
    /* Each quicker device on the way up brings back sooner what lies above it. */
    for (int32_t zone = cause->zone; zone > opened; zone = f->zones[zone].quicker) count++;
    const int32_t faulted = count++;
    marks[faulted] = (mark){cause->zone, faulted - 1, 1.0, repair, 0.0, 0.0};
    for (int32_t zone = cause->zone, at = faulted - 1; zone > opened; at--) {
        double hours = f->zones[zone].switching;
        zone = f->zones[zone].quicker;
        marks[at] = switched_or_repaired(f, plain, zone > opened ? zone : opened, at - 1, hours, cause, repair);
    }
    if (kind == RC_EQUIPMENT) return count;
    for (int32_t group = f->zones[cause->zone].first_group; group < f->zones[cause->zone].last_group; group++) {
        const rc_outcome *outcome = f->outcomes + f->groups[group];
        if (outcome->odds < 1.0)
            for (double u = uniform(r->sources + 1); u > outcome->odds;) outcome++;
        for (const rc_pickup *p = f->pickups + outcome->first; p < f->pickups + outcome->last; p++, count++) {
            const int32_t within = p->within ? count - p->within : faulted;
            marks[count] = kind == RC_PLANNED ? (mark){p->zone, within, 0.0, 0.0, 0.0, 0.0}
                                              : switched_or_repaired(f, plain, p->zone, within, p->hours, cause, repair);
        }
    }
    return count;
}

static double damage(const rc_feeder *f, const double *kw, const mark *m) {
    const double count = m->count + m->blinks, hours = m->hours + m->blink_hours;
    double cost = 0.0;
    for (const rc_hinge *h = f->hinges; h < f->hinges + f->hinge_count; h++)
        cost += kw[h->sector] * h->slope * (h->from < 0.0 ? count : fmax(hours - count * h->from, 0.0));
    return cost;
}

RC_INLINE void book_separately(const run *r, const int plain, int32_t count, double *effect) {
    const rc_feeder *f = r->feeder;
    for (const mark *m = r->marks + 1; m < r->marks + count; m++) {
        const mark *before = r->marks + m->within;
        const rc_zone *zone = f->zones + m->zone;
        double *sums = r->tally->zones + (size_t)m->zone * RC_ZONE_SUMS;
        double n = m->count - before->count, h = m->hours - before->hours;
        sums[0] += n, sums[1] += h, sums[3] += h * (m->hours + before->hours);
        effect[RC_SAIFI] += n * zone->share_beyond, effect[RC_ASIFI] += n * zone->kw_beyond;
        effect[RC_SAIDI] += h * zone->share_beyond, effect[RC_ENS] += h * zone->kw_beyond;
        if (plain) continue;
        sums[2] += n * (m->count + before->count), sums[4] += m->count * m->hours - before->count * before->hours;
        effect[RC_MAIFI] += (m->blinks - before->blinks) * zone->share_beyond;
        const double *kw = f->sector_kw + (2 * (size_t)m->zone + 1) * f->sector_count;
        effect[RC_ECOST] += damage(f, kw, m) - damage(f, kw, before);
        sums[5] += m->blinks - before->blinks;
    }
    if (!plain && effect[RC_SAIFI] < 1e-14)
        effect[RC_SAIFI] = effect[RC_SAIDI] = 0.0; /* what islands left is rounding */
    if (!plain && effect[RC_MAIFI] < 1e-14) effect[RC_MAIFI] = 0.0;
}

static int is_certain(const rc_feeder *f, int32_t zone) {
    for (int32_t group = f->zones[zone].first_group; group < f->zones[zone].last_group; group++)
        if (f->outcomes[f->groups[group]].odds < 1.0) return 0;
    return f->zones[f->zones[zone].opens > 0.0 ? zone : f->zones[zone].backup].opens >= 1.0;
}

/* Leaves the marks for a repair of no time in the second half of the room, and those for one hour in the first. */
static int32_t mark_line(run *r, const rc_cause *cause) {
    int32_t count = mark_outage(r, 1, cause, 0.0);
    memcpy(r->marks + r->feeder->most_marks, r->marks, (size_t)count * sizeof *r->marks);
    return mark_outage(r, 1, cause, 1.0);
}

static void find_shortcut(run *r, const rc_cause *cause, shortcut *s) {
    if ((s->known = is_certain(r->feeder, cause->zone) ? 1 : -1) < 0) return;
    const mark *at_one = r->marks, *at_zero = r->marks + r->feeder->most_marks;
    for (int32_t k = mark_line(r, cause) - 1; k; k--) {
        const rc_zone *zone = r->feeder->zones + at_one[k].zone;
        const int32_t within = at_one[k].within;
        double n = at_one[k].count - at_one[within].count, base = at_zero[k].hours - at_zero[within].hours;
        double slope = (at_one[k].hours - at_zero[k].hours) - (at_one[within].hours - at_zero[within].hours);
        s->base[RC_SAIFI] += n * zone->share_beyond, s->base[RC_ASIFI] += n * zone->kw_beyond;
        s->base[RC_SAIDI] += base * zone->share_beyond, s->slope[RC_SAIDI] += slope * zone->share_beyond;
        s->base[RC_ENS] += base * zone->kw_beyond, s->slope[RC_ENS] += slope * zone->kw_beyond;
    }
}

/* Add to a sum and to a sum of squares those of base + slope * time. */
static void add_line(const double *moments, double base, double slope, double sign, double *sum, double *squares) {
    *sum += sign * (base * moments[0] + slope * moments[1]);
    *squares += sign * (base * (base * moments[0] + 2 * slope * moments[1]) + slope * slope * moments[2]);
}

static void book_shortcut(run *r, size_t cause) {
    const shortcut *s = r->shortcuts + cause;
    const mark *at_one = r->marks, *at_zero = r->marks + r->feeder->most_marks;
    double *sums = r->tally->causes + cause * 2 * RC_CAUSE_SUMS;
    for (int i = 0; i < RC_SPREAD; i++)
        add_line(s->moments, s->base[i], s->slope[i], 1.0, sums + i, sums + RC_CAUSE_SUMS + i);
    r->tally->counts[0] += s->moments[0] * (s->base[RC_SAIFI] > 0.0);
    for (int32_t k = mark_line(r, r->feeder->causes + cause) - 1; k; k--) {
        sums = r->tally->zones + (size_t)at_one[k].zone * RC_ZONE_SUMS;
        sums[0] += s->moments[0] * (at_one[k].count - at_one[at_one[k].within].count);
        for (int32_t side = 0, at = k; side < 2; side++, at = at_one[k].within)
            add_line(s->moments, at_zero[at].hours, at_one[at].hours - at_zero[at].hours, side ? -1.0 : 1.0, sums + 1,
                     sums + 3);
    }
}

static void close_zone_year(const run *r, size_t zone, int64_t next_year) {
    zone_history *h = r->history + zone;
    double *sums = r->tally->zones + zone * RC_ZONE_SUMS;
    if (h->year >= 0) {
        sums[0] += h->count, sums[1] += h->hours;
        sums[2] += h->count * h->count, sums[3] += h->hours * h->hours, sums[4] += h->count * h->hours;
    }
    h->count = h->hours = 0.0;
    h->year = next_year;
}

static void book_merged(const run *r, int32_t marks, double now, int64_t year, double *effect) {
    const rc_feeder *f = r->feeder;
    for (int32_t k = 1; k < marks; k++)
        for (int32_t z = r->marks[k].zone; z < f->zones[r->marks[k].zone].end; z++) r->history[z].mark = k;
    for (int32_t z = r->marks[1].zone; z < f->zones[r->marks[1].zone].end; z++) {
        zone_history *h = r->history + z;
        const mark *m = r->marks + h->mark;
        if (h->year != year) close_zone_year(r, (size_t)z, year);
        double still_out = fmax(h->back_at - now, 0.0), fresh = still_out == 0.0;
        double count = m->count * fresh, added = fmax(m->hours - still_out, 0.0);
        h->back_at = fmax(h->back_at, now + m->hours);
        h->count += count, h->hours += added;
        effect[RC_SAIFI] += count * f->zones[z].share, effect[RC_ASIFI] += count * f->zones[z].kw;
        effect[RC_SAIDI] += added * f->zones[z].share, effect[RC_ENS] += added * f->zones[z].kw;
        effect[RC_MAIFI] += m->blinks * fresh * f->zones[z].share;
        effect[RC_ECOST] += damage(f, f->sector_kw + 2 * (size_t)z * f->sector_count, m);
        if (year >= 0) r->tally->zones[(size_t)z * RC_ZONE_SUMS + 5] += m->blinks * fresh;
    }
}

RC_INLINE void close_year(const run *r, const int plain, double *total) {
    for (int k = 0; k < 2; k++) r->tally->counts[1 + k] += total[k] > r->feeder->limits[k];
    for (int k = RC_SPREAD; k <= (plain ? RC_ASIFI : RC_ECOST); k++) {
        r->tally->others[k - RC_SPREAD] += total[k];
        r->tally->others[k + RC_FEEDER_INDICES - 2 * RC_SPREAD] += total[k] * total[k];
        total[k] = 0.0;
    }
    rc_close_year(&r->tally->yearly, RC_SPREAD, total);
}

RC_INLINE void simulate(run *r, const int plain, int64_t years) {
    const rc_feeder *f = r->feeder;
    double total[RC_FEEDER_INDICES] = {0}, events = 0.0, mean_gap[2], next[2];
    for (int k = 0; k < 2; k++) {
        mean_gap[k] = 1.0 / f->per_year[k], next[k] = INFINITY;
        if (f->per_year[k] > 0.0)
            next[k] =
                mean_gap[k] * rc_take(&r->sources[k].gaps, r->sources[k].stream, rc_exponential) - f->warm_up_years;
    }
    for (int64_t year = -1;;) {
        const int clock = !plain && next[1] < next[0];
        source *s = r->sources + clock;
        double now = next[clock], pick = (double)(int64_t)f->cause_count[clock] * uniform(s);
        if (!(now < (double)years)) break;
        next[clock] += mean_gap[clock] * rc_take(&s->gaps, s->stream, rc_exponential);
        if (now >= (double)(year + 1)) close_year(r, plain, total), year = (int64_t)now;

        const rc_cause *causes = f->causes + clock * f->cause_count[0];
        int32_t k = (int32_t)pick;
        k += (causes[k].alias - k) & -(int32_t)(pick - k >= causes[k].keep);
        const double repair = repair_time(r, s, causes + k);
        if (plain) {
            shortcut *line = r->shortcuts + k;
            if (!line->known) find_shortcut(r, causes + k, line);
            if (line->known > 0) {
                line->moments[0] += 1.0, line->moments[1] += repair, line->moments[2] += repair * repair;
                for (int i = 0; i <= RC_ASIFI; i++) total[i] += line->base[i] + line->slope[i] * repair;
                continue;
            }
        }
        int32_t count = mark_outage(r, plain, causes + k, repair);
        if (!plain) count = mark_islands(r, causes + k, count, (now - floor(now)) * HOURS_PER_YEAR);

        double effect[RC_FEEDER_INDICES] = {0};
        if (!plain && f->merge_overlaps) book_merged(r, count, now * HOURS_PER_YEAR, year, effect);
        else book_separately(r, plain, count, effect);
        if (year < 0) continue;
        double *sums = r->tally->causes + (size_t)(causes + k - f->causes) * 2 * RC_CAUSE_SUMS;
        for (int i = 0; i < RC_SPREAD; i++) sums[i] += effect[i], sums[RC_CAUSE_SUMS + i] += effect[i] * effect[i];
        if (!plain) sums[3] += effect[RC_MAIFI], sums[RC_CAUSE_SUMS + 3] += effect[RC_MAIFI] * effect[RC_MAIFI];
        for (int i = 0; i <= (plain ? RC_ASIFI : RC_ECOST); i++) total[i] += effect[i];
        events += effect[RC_SAIFI] > 0.0;
    }
    close_year(r, plain, total);
    r->tally->counts[0] = events;
    for (size_t k = 0; plain && k < f->cause_count[0]; k++)
        if (r->shortcuts[k].known > 0) book_shortcut(r, k);
}

int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally) {
    size_t registers = 1;
    for (size_t k = 0; k < feeder->shape_count; k++)
        if (feeder->repair_shapes[k].register_count > registers) registers = feeder->repair_shapes[k].register_count;

    void *memory;
    rc_stream second;
    run r = {.feeder = feeder, .tally = tally, .sources = {{.stream = stream}, {.stream = rc_fork(stream, &second)}}};
    r.registers = rc_registers(registers, &memory);
    r.sources[0].repairs = calloc(2 * feeder->shape_count, sizeof(rc_batch));
    r.history = malloc((feeder->merge_overlaps ? feeder->zone_count : 1) * sizeof *r.history);
    r.marks = malloc(2 * feeder->most_marks * sizeof *r.marks);
    r.shortcuts = calloc(feeder->plain ? feeder->cause_count[0] : 1, sizeof *r.shortcuts);
    double *work = malloc((5 * feeder->resource_count + 2 * feeder->most_marks) * sizeof *work);
    int ready = r.registers && r.sources[0].repairs && r.history && r.marks && r.shortcuts && work;
    if (ready) {
        r.sources[1].repairs = r.sources[0].repairs + feeder->shape_count;
        r.marks[0] = (mark){0};
        r.islanding = (rc_islanding){.model = &feeder->islands, .stream = r.sources[1].stream, .counts = work};
        r.islanding.hours = work + feeder->most_marks, r.islanding.work = work + 2 * feeder->most_marks;
        for (size_t z = 0; feeder->merge_overlaps && z < feeder->zone_count; z++)
            r.history[z] = (zone_history){-INFINITY, 0.0, 0.0, -1, 0};
        if (feeder->plain) simulate(&r, 1, years);
        else simulate(&r, 0, years);
        for (size_t z = 0; z < feeder->zone_count; z++) {
            double *sums = tally->zones + z * RC_ZONE_SUMS;
            if (feeder->merge_overlaps) close_zone_year(&r, z, 0);
            else if (feeder->plain) sums[2] = sums[0], sums[4] = sums[1]; /* n is 0 or 1: n^2 = n and n h = h */
        }
    }
    free(memory), free(r.sources[0].repairs), free(r.history), free(r.marks), free(r.shortcuts), free(work);
    return ready ? 0 : -1;
}
