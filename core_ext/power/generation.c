#include "power/generation.h"

#include <stdlib.h>

#define DAY 24.0
#define SAMPLES_AT_ONCE 1024

typedef struct {
    const rc_generation *system;
    rc_history history;
    const double *reserves, *least; /* of the year's forecast class; the least of each day */
    const int32_t *peaks;
    double slope, total[RC_GENERATION_TOTALS];
    double *charges;
    int short_now, short_today, all_charged;
} run;

RC_INLINE double outage_mw(const rc_generation *g, const rc_outage *o) {
    return g->outage_mw[g->units[o->element].first_mw + o->level];
}

static int in_maintenance(const rc_generation *g, int32_t element, double hour) {
    for (int32_t w = g->units[element].first_window; w < g->units[element].last_window; w++)
        if (g->windows[2 * w] <= hour && hour < g->windows[2 * w + 1]) return 1;
    return 0;
}

static size_t draw_class(const rc_generation *g, rc_history *h) {
    size_t class = 0;
    double u = g->classes > 1 ? rc_take(&h->uniforms, h->stream, rc_open_uniform) : 0.0;
    while (class + 1 < g->classes && u > g->class_odds[class]) class++;
    return class;
}

int rc_sample_generation(const rc_generation *g, const rc_elements *elements, rc_stream *stream, int64_t samples,
                         double *sums) {
    rc_history h = {.model = elements, .stream = stream};
    double moment[2][SAMPLES_AT_ONCE], out[2][SAMPLES_AT_ONCE]; /* at any hour, and on any day */
    int status = 0;
    for (; samples > 0; samples -= SAMPLES_AT_ONCE) {
        size_t n = samples < SAMPLES_AT_ONCE ? (size_t)samples : SAMPLES_AT_ONCE;
        if ((status = rc_draw_states(&h, n))) break;
        memset(out, 0, sizeof out);
        rc_open_uniform(stream->isa, stream, moment[0], n), rc_open_uniform(stream->isa, stream, moment[1], n);
        const double span[2] = {elements->hours, DAY * (double)g->days};
        for (size_t k = 0; k < h.outage_count; k++) {
            const rc_outage *o = h.outages + k;
            size_t i = (size_t)(int64_t)o->start;
            for (int side = 0; side < 2; side++)
                if (!g->maintained || !in_maintenance(g, o->element, moment[side][i] * span[side]))
                    out[side][i] += outage_mw(g, o);
        }
        for (size_t i = 0; i < n; i++) {
            size_t class = draw_class(g, &h);
            const double *reserves = g->reserves + class * g->steps, rise = g->slopes[class] * g->step_hours;
            double at = moment[0][i] * (double)g->steps, day = moment[1][i] * (double)g->days;
            double shortfall = out[0][i] - reserves[(int64_t)at] - rise * (at - (double)(int64_t)at);
            if (shortfall > g->tolerance) sums[0] += 1.0, sums[1] += shortfall, sums[2] += shortfall * shortfall;
            double at_peak = reserves[g->peaks[class * g->days + (size_t)(int64_t)day]];
            sums[3] += out[1][i] - at_peak - rise * (day - (double)(int64_t)day) > g->tolerance;
        }
    }
    rc_close_history(&h);
    return status;
}

static void book(run *r, double hours, double shortfall, int at_peak) {
    int is_short = shortfall > r->system->tolerance;
    if (!(hours > 0.0)) return;
    if (is_short) {
        r->total[RC_LOST_HOURS] += hours, r->total[RC_LOST_ENERGY] += hours * shortfall;
        r->total[RC_LOSSES] += !r->short_now;
        r->total[RC_LOST_PEAKS] += at_peak * hours / r->system->step_hours;
        r->short_today = 1;
    }
    r->short_now = is_short;
}

/* The stores, in their order, cover a shortfall or take up a surplus. Moves them on by `hours`, or until one is
 * empty or full, and returns the shortfall that is left. */
static double use_stores(run *r, double shortfall, double *hours) {
    const rc_generation *g = r->system;
    double *charges = r->charges, *rates = charges + g->store_count, left = fabs(shortfall);
    for (size_t k = 0; k < g->store_count; k++) {
        const rc_storage *s = g->stores + k;
        double room = shortfall > 0.0 ? charges[k] : s->energy - charges[k];
        double mw = room > 1e-12 * s->energy ? fmin(s->power, left) : 0.0;
        rates[k] = shortfall > 0.0 ? -mw : mw * s->efficiency;
        left -= mw;
        if (rates[k] != 0.0) *hours = fmin(*hours, room / fabs(rates[k]));
    }
    r->all_charged = 1;
    for (size_t k = 0; k < g->store_count; k++) {
        charges[k] += rates[k] * *hours;
        r->all_charged &= g->stores[k].energy - charges[k] <= 1e-12 * g->stores[k].energy;
    }
    return shortfall > 0.0 ? left : 0.0;
}

/* A stretch in which no unit changes and the load does not step. */
static void pass(run *r, double hours, double shortfall, int at_peak) {
    if (r->slope > 0.0) {
        double lasting = fmin(fmax(shortfall / r->slope, 0.0), hours);
        book(r, lasting, shortfall - r->slope * lasting / 2, at_peak);
        book(r, hours - lasting, 0.0, at_peak);
    } else if (!r->system->store_count || (r->all_charged && shortfall <= 0.0)) {
        book(r, hours, shortfall, at_peak);
    } else {
        for (double part = hours; hours > 0.0; part = hours -= part) {
            double left = use_stores(r, shortfall, &part);
            book(r, part, left, at_peak);
        }
    }
}

static void follow_load(run *r, double now, double until, double out, int32_t peak) {
    const double step_hours = r->system->step_hours;
    for (int64_t step = (int64_t)(now / step_hours); now < until; step++) {
        double start = (double)step * step_hours, to = start + step_hours < until ? start + step_hours : until;
        pass(r, to - now, out - r->reserves[step] - r->slope * (now - start), step == peak);
        now = to;
    }
}

/* Follow the days first .. last - 1 event by event. */
static void follow(run *r, size_t first, size_t last) {
    const rc_generation *g = r->system;
    rc_history *h = &r->history;
    size_t next = 0;
    double out = 0.0;
    for (size_t day = first; day < last; day++) {
        size_t end = (day + 1) * g->steps_a_day < g->steps ? (day + 1) * g->steps_a_day : g->steps;
        r->short_today = 0;
        for (double now = (double)day * DAY, midnight = (double)end * g->step_hours, until; now < midnight;
             now = until) {
            for (; next < h->event_count && h->events[next].at <= now; next++)
                out += (h->events[next].starts ? 1 : -1) * outage_mw(g, h->outages + h->events[next].outage);
            until = next < h->event_count && h->events[next].at < midnight ? h->events[next].at : midnight;
            if (out <= r->least[day] && r->all_charged) r->short_now = 0;
            else follow_load(r, now, until, out, r->peaks[day]);
        }
        r->total[RC_LOST_DAYS] += r->short_today;
    }
}

/* A unit in maintenance is already counted in the reserve, so its forced outages are cut out of those hours. */
static int cut_out_maintenance(const rc_generation *g, rc_history *h) {
    for (size_t k = 0; k < h->outage_count; k++) {
        const rc_unit *unit = g->units + h->outages[k].element;
        for (int32_t w = unit->first_window; w < unit->last_window; w++) {
            rc_outage o = h->outages[k];
            if (o.end <= g->windows[2 * w] || o.start >= g->windows[2 * w + 1] || o.end <= o.start) continue;
            h->outages[k].end = fmax(o.start, g->windows[2 * w]);
            if (o.end <= (o.start = g->windows[2 * w + 1])) continue;
            if (rc_reserve_outage(h)) return -1;
            h->outages[h->outage_count++] = o;
        }
    }
    return 0;
}

/* Whether load was being lost just before the year began, at the last step of the one before. */
static int short_before(const run *r) {
    const rc_generation *g = r->system;
    const rc_history *h = &r->history;
    double shortfall = -r->reserves[r->slope > 0.0 ? 0 : g->steps - 1];
    for (size_t k = 0; k < h->outage_count; k++)
        if (h->outages[k].start == 0.0 && !in_maintenance(g, h->outages[k].element, h->model->hours - g->step_hours))
            shortfall += outage_mw(g, h->outages + k);
    for (size_t k = 0; k < g->store_count; k++) shortfall -= g->stores[k].initial > 0.0 ? g->stores[k].power : 0.0;
    return shortfall > g->tolerance;
}

/* `touched` sums, for each day, every outage that reaches into it. Where that fits the day's least reserve, no load
 * can be lost, and that is nearly every day. `risky` counts the other days before each. */
static void screen_days(run *r, double *touched, int32_t *risky) {
    const rc_generation *g = r->system;
    rc_history *h = &r->history;
    const double last_day = (double)(g->days - 1);
    memset(touched, 0, (g->days + 1) * sizeof *touched);
    for (const rc_outage *o = h->outages, *end = o + h->outage_count; o < end; o++) {
        double mw = outage_mw(g, o), last = o->end * (1 / DAY);
        touched[(int64_t)(o->start * (1 / DAY) - 1e-9)] += mw;
        touched[(int64_t)(last < last_day ? last : last_day) + 1] -= mw;
    }
    double out = 0.0;
    for (size_t day = 0, count = risky[0] = 0; day < g->days; day++)
        risky[day + 1] = (int32_t)(count += (out += touched[day]) > r->least[day]);
    if (g->store_count) return; /* they go on charging through safe days */
    size_t kept = 0;
    for (size_t k = 0, count = risky[g->days] ? h->outage_count : 0; k < count; k++) {
        const rc_outage *o = h->outages + k;
        double last = o->end * (1 / DAY);
        if (risky[(int64_t)(o->start * (1 / DAY) - 1e-9)] != risky[(int64_t)(last < last_day ? last : last_day) + 1])
            h->outages[kept++] = *o;
    }
    h->outage_count = kept;
}

static int simulate_year(run *r, double *touched, int32_t *risky) {
    const rc_generation *g = r->system;
    rc_history *h = &r->history;
    if (rc_draw_year(h)) return -1;
    r->short_now = g->maintained ? short_before(r) : -1;
    if (g->maintained && cut_out_maintenance(g, h)) return -1;
    screen_days(r, touched, risky);
    r->all_charged = 1;
    for (size_t k = 0; k < g->store_count; k++) {
        r->charges[k] = g->stores[k].initial * g->stores[k].energy;
        r->all_charged &= g->stores[k].initial == 1.0;
    }
    for (size_t first = 0, followed = 0; first < g->days; first = followed) {
        if (r->all_charged) {
            if (risky[first] == risky[g->days]) break;
            while (first + 16 < g->days && risky[first] == risky[first + 16]) first += 16;
            while (risky[first] == risky[first + 1]) first++;
        }
        if (first > followed) r->short_now = 0;
        else if (r->short_now < 0) r->short_now = short_before(r);
        for (followed = first + 1; followed < g->days && risky[followed] != risky[followed + 1];) followed++;
        if (rc_order_events(h, (double)first * DAY, (double)followed * DAY)) return -1;
        follow(r, first, followed);
    }
    return 0;
}

int rc_simulate_generation(const rc_generation *g, const rc_elements *elements, rc_stream *stream, int64_t years,
                           const rc_yearly *yearly) {
    run r = {.system = g, .history = {.model = elements, .stream = stream}};
    double *touched = malloc(((g->classes + 1) * g->days + 1 + 2 * g->store_count) * sizeof *touched);
    int32_t *risky = malloc((g->days + 1) * sizeof *risky);
    if (!touched || !risky) return free(touched), free(risky), -1;
    double *least = touched + g->days + 1;
    r.charges = least + g->classes * g->days;
    for (size_t k = 0; k < g->classes * g->days; k++)
        least[k] = g->reserves[k / g->days * g->steps + (size_t)g->peaks[k]];
    int status = 0;
    for (; years > 0 && !status; years--) {
        size_t class = draw_class(g, &r.history);
        r.reserves = g->reserves + class * g->steps, r.peaks = g->peaks + class * g->days, r.slope = g->slopes[class];
        r.least = least + class * g->days;
        status = simulate_year(&r, touched, risky);
        rc_close_year(yearly, RC_GENERATION_TOTALS, r.total);
    }
    rc_close_history(&r.history), free(touched), free(risky);
    return status;
}
