#include "feeder.h"

#include <stdlib.h>

#define HOURS_PER_YEAR 8760.0

/* What a zone has seen so far, kept only where overlapping outages merge. */
typedef struct {
    double back_at, count, hours;
    int64_t year;
} zone_history;

typedef struct {
    const rc_feeder *feeder;
    const rc_feeder_tally *tally;
    rc_stream *stream;
    rc_batch gaps, uniforms, *repairs;
    double *registers;
    zone_history *history;
    unsigned char *transferred;
} run;

/* One fault: zones opened .. its end are interrupted, and those within `zone` .. its end wait unless transferred. */
typedef struct {
    int32_t zone, opened;
    double repair, switching;
} outage;

RC_INLINE int happens(run *r, double probability) {
    return probability >= 1.0 || (probability > 0.0 && rc_take(&r->uniforms, r->stream, rc_open_uniform) < probability);
}

RC_INLINE double repair_time(run *r, const rc_section *section) {
    rc_batch *batch = r->repairs + section->repair_shape;
    if (!batch->left) {
        const rc_program *shape = r->feeder->repair_shapes + section->repair_shape;
        rc_run_block(r->stream->isa, shape, r->stream, NULL, 0, r->registers, RC_BATCH);
        memcpy(batch->values, r->registers + (size_t)shape->outputs[0] * RC_BLOCK, sizeof batch->values);
        batch->left = RC_BATCH;
    }
    return section->repair_hours * batch->values[RC_BATCH - batch->left--];
}

/* Decide which of the zones beyond a faulted one get a supply, directly or through one another. */
static void close_ties(run *r, const rc_zone *faulted, unsigned char *closed) {
    const rc_feeder *f = r->feeder;
    for (int32_t k = faulted->first_stranded; k < faulted->last_stranded; k++)
        r->transferred[f->stranded[k]] = (unsigned char)happens(r, f->zones[f->stranded[k]].transfer);
    const rc_tie_link *links = f->links + faulted->first_link;
    int32_t count = faulted->last_link - faulted->first_link;
    for (int32_t k = 0; k < count; k++) closed[k] = (unsigned char)happens(r, links[k].transfer);
    for (int spread = count > 0; spread;) {
        spread = 0;
        for (int32_t k = 0; k < count; k++)
            if (closed[k] && r->transferred[links[k].a] != r->transferred[links[k].b])
                spread = r->transferred[links[k].a] = r->transferred[links[k].b] = 1;
    }
}

/* All that `zone` feeds is out for `hours` instead of `before`. */
RC_INLINE void revise(const run *r, int32_t zone, double before, double hours, double *effect) {
    double *sums = r->tally->zones + (size_t)zone * RC_ZONE_SUMS, change = hours - before;
    sums[1] += change;
    sums[3] += change * (hours + before);
    effect[RC_SAIDI] += change * r->feeder->zones[zone].share_beyond;
    effect[RC_ENS] += change * r->feeder->zones[zone].kw_beyond;
}

/* Book a fault on the few zones where its effect changes, so its cost does not grow with the feeder. */
RC_INLINE void book_separately(const run *r, const outage *o, double *effect) {
    const rc_feeder *f = r->feeder;
    const rc_zone *faulted = f->zones + o->zone;
    r->tally->zones[(size_t)o->opened * RC_ZONE_SUMS] += 1.0;
    effect[RC_SAIFI] = f->zones[o->opened].share_beyond;
    if (o->opened == o->zone) {
        revise(r, o->zone, 0.0, o->repair, effect);
    } else {
        revise(r, o->opened, 0.0, o->switching, effect);
        revise(r, o->zone, o->switching, o->repair, effect);
    }
    for (int32_t k = faulted->first_stranded; k < faulted->last_stranded; k++)
        if (r->transferred[f->stranded[k]]) revise(r, f->stranded[k], o->repair, o->switching, effect);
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

static void book_merged(const run *r, const outage *o, double now, int64_t year, double *effect) {
    const rc_zone *zones = r->feeder->zones;
    double hours = o->switching;
    for (int32_t z = o->opened; z < zones[o->opened].end; z++) {
        if (z == o->zone) hours = o->repair;
        else if (z == zones[o->zone].end) hours = o->switching;
        else if (zones[z].parent == o->zone) hours = r->transferred[z] ? o->switching : o->repair;
        zone_history *h = r->history + z;
        if (h->year != year) close_zone_year(r, (size_t)z, year);
        double still_out = h->back_at - now, count = still_out <= 0.0;
        double added = still_out <= 0.0 ? hours : fmax(hours - still_out, 0.0);
        h->back_at = fmax(h->back_at, now + hours);
        h->count += count, h->hours += added;
        effect[RC_SAIFI] += count * zones[z].share;
        effect[RC_SAIDI] += added * zones[z].share;
        effect[RC_ENS] += added * zones[z].kw;
    }
}

RC_INLINE void close_year(const run *r, const double *per_floor, double *total) {
    double *system = r->tally->system;
    system[2 * RC_FEEDER_INDICES] += total[RC_SAIFI] * total[RC_SAIDI];
    for (int k = 0; k < RC_FEEDER_INDICES; k++) {
        double value = total[k];
        total[k] = 0.0;
        if (value <= 0.0) continue;
        system[k] += value;
        system[RC_FEEDER_INDICES + k] += value * value;
        /* The exponent and leading bits of a double are its bin on a logarithmic scale. */
        int64_t bin = (int64_t)(rc_bits(value * per_floor[k]) >> 46) - 1023 * RC_BINS_PER_OCTAVE;
        bin = bin < 0 ? 0 : bin < RC_YEARLY_BINS ? bin : RC_YEARLY_BINS - 1;
        double *cell = r->tally->yearly + 3 * ((size_t)k * RC_YEARLY_BINS + (size_t)bin);
        cell[0] += 1.0, cell[1] += value, cell[2] += value * value;
    }
}

static void simulate(run *r, int64_t years, unsigned char *closed) {
    const rc_feeder *f = r->feeder;
    const double mean_gap = 1.0 / f->faults_per_year, choices = (double)f->section_count;
    double total[RC_FEEDER_INDICES] = {0}, per_floor[RC_FEEDER_INDICES], events = 0.0;
    for (int k = 0; k < RC_FEEDER_INDICES; k++) per_floor[k] = 1.0 / f->floor[k];
    int64_t year = -1;
    for (double now = -f->warm_up_years;;) {
        now += mean_gap * rc_take(&r->gaps, r->stream, rc_exponential);
        if (!(now < (double)years)) break;
        if (now >= (double)(year + 1)) {
            close_year(r, per_floor, total);
            year = (int64_t)now;
        }

        double pick = choices * rc_take(&r->uniforms, r->stream, rc_open_uniform);
        int32_t s = (int32_t)pick;
        s += (f->sections[s].alias - s) & -(int32_t)(pick - s >= f->sections[s].keep);
        const rc_section *section = f->sections + s;
        outage o = {section->zone, section->zone, repair_time(r, section), f->switching_hours};
        if (!section->switched) o.switching = o.repair;
        while (!happens(r, f->zones[o.opened].opens)) o.opened = f->zones[o.opened].backup;
        if (f->zones[o.zone].first_stranded < f->zones[o.zone].last_stranded) close_ties(r, f->zones + o.zone, closed);

        double effect[RC_FEEDER_INDICES] = {0};
        if (f->merge_overlaps) book_merged(r, &o, now * HOURS_PER_YEAR, year, effect);
        else book_separately(r, &o, effect);
        if (year < 0) continue;
        double *sums = r->tally->sections + (size_t)s * 2 * RC_FEEDER_INDICES;
        for (int k = 0; k < RC_FEEDER_INDICES; k++) {
            total[k] += effect[k];
            sums[k] += effect[k];
            sums[RC_FEEDER_INDICES + k] += effect[k] * effect[k];
        }
        events += effect[RC_SAIFI] > 0.0;
    }
    close_year(r, per_floor, total);
    *r->tally->events = events;
}

int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally) {
    if (feeder->faults_per_year <= 0.0) return 0;
    size_t registers = 1, links = 1;
    for (size_t k = 0; k < feeder->shape_count; k++)
        if (feeder->repair_shapes[k].register_count > registers) registers = feeder->repair_shapes[k].register_count;
    for (size_t z = 0; z < feeder->zone_count; z++)
        if ((size_t)feeder->zones[z].last_link > links) links = (size_t)feeder->zones[z].last_link;

    void *memory;
    run r = {.feeder = feeder, .tally = tally, .stream = stream};
    r.registers = rc_registers(registers, &memory);
    r.repairs = calloc(feeder->shape_count, sizeof *r.repairs);
    r.history = calloc(feeder->zone_count, sizeof *r.history);
    r.transferred = calloc(feeder->zone_count + links, 1);
    int ready = r.registers && r.repairs && r.history && r.transferred;
    if (ready) {
        for (size_t z = 0; z < feeder->zone_count; z++) r.history[z] = (zone_history){-INFINITY, 0.0, 0.0, -1};
        simulate(&r, years, r.transferred + feeder->zone_count);
        for (size_t z = 0; z < feeder->zone_count; z++) {
            double *sums = tally->zones + z * RC_ZONE_SUMS;
            if (feeder->merge_overlaps) close_zone_year(&r, z, 0);
            else sums[2] = sums[0], sums[4] = sums[1]; /* a fault is one interruption: n^2 = n and n h = h */
        }
    }
    free(memory), free(r.repairs), free(r.history), free(r.transferred);
    return ready ? 0 : -1;
}
