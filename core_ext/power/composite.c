#include "power/composite.h"

#include <stdlib.h>

#define SAMPLES_AT_ONCE 1024

typedef struct {
    const double *isolated, *knots;
    size_t count, width;
} profile;

static profile profile_at(const rc_contingencies *c, int64_t at) {
    size_t loads = c->system->grid.load_count;
    return (profile){c->profiles + at + 1, c->profiles + at + 1 + loads, (size_t)c->profiles[at], loads + 2};
}

/* Fills `shed` with the total and each load's; returns whether there is any. */
static int shed_at(const profile *p, double level, double *shed) {
    const double *high = p->knots + (p->count - 1) * p->width, *low = high;
    while (low > p->knots && low[0] > level) high = low, low -= p->width;
    double share = low == high ? 0.0 : (level - low[0]) / (high[0] - low[0]);
    if (low[1] + share * (high[1] - low[1]) <= RC_SHED_MW) return 0;
    for (size_t k = 1; k < p->width; k++) shed[k - 1] = low[k] + share * (high[k] - low[k]);
    return 1;
}

static void add_with_squares(double *sums, const double *values, int count) {
    for (int k = 0; k < count; k++) sums[k] += values[k], sums[count + k] += values[k] * values[k];
}

static void book_sample(const profile *p, const double *shed, double departure, double *sums) {
    double isolated = 0.0;
    for (size_t k = p->width - 1; k--;) {
        if (shed[k] <= RC_SHED_MW) continue;
        double cut_off = k ? p->isolated[k - 1] * shed[k] : isolated;
        double values[RC_STATE_MEASURES] = {1.0, shed[k], departure, departure * shed[k], cut_off};
        add_with_squares(sums + k * 2 * RC_STATE_MEASURES, values, RC_STATE_MEASURES);
        isolated += cut_off;
    }
}

int rc_sample_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                        int64_t samples, double *sums) {
    const rc_item *items = c->system->items;
    rc_history h = {.model = elements, .stream = stream};
    double *shed = malloc((c->system->grid.load_count + 1) * sizeof *shed), moment[SAMPLES_AT_ONCE];
    uint64_t keys[SAMPLES_AT_ONCE];
    int32_t latest[SAMPLES_AT_ONCE]; /* each sample's outages are chained through their `level` */
    int status = shed ? 0 : -1;
    for (; samples > 0 && !status &&
           !(status = rc_draw_states(&h, samples < SAMPLES_AT_ONCE ? (size_t)samples : SAMPLES_AT_ONCE));
         samples -= SAMPLES_AT_ONCE) {
        size_t n = samples < SAMPLES_AT_ONCE ? (size_t)samples : SAMPLES_AT_ONCE;
        rc_open_uniform(stream->isa, stream, moment, n);
        memset(keys, 0, sizeof keys), memset(latest, 0xff, sizeof latest);
        for (int32_t k = 0; (size_t)k < h.outage_count; k++) {
            rc_outage *o = h.outages + k;
            int64_t i = (int64_t)o->start;
            keys[i] += items[o->element = scene->item_of[o->element]].key;
            o->level = latest[i], latest[i] = k;
        }
        for (size_t i = 0; i < n && !status; i++) {
            int64_t at = rc_look_up(c, keys[i])->at;
            if (!at) {
                for (int32_t k = latest[i]; k >= 0; k = h.outages[k].level) c->out[h.outages[k].element]++;
                status = -((at = rc_remember(c, keys[i])) == -2);
                for (int32_t k = latest[i]; k >= 0; k = h.outages[k].level) c->out[h.outages[k].element] = 0;
            }
            if (at < 0) continue;
            double when = moment[i] * (double)scene->steps, departure = scene->departure;
            double level = scene->levels[(int64_t)when] - scene->fall * scene->step_hours * (when - floor(when));
            profile p = profile_at(c, at);
            if (!shed_at(&p, level, shed)) continue;
            for (int32_t k = latest[i]; k >= 0; k = h.outages[k].level)
                departure += items[h.outages[k].element].departure;
            book_sample(&p, shed, departure, sums);
        }
    }
    rc_close_history(&h), free(shed);
    return status;
}

typedef struct {
    const rc_scene *scene;
    size_t rows;
    double *shed, *totals, *was_short;
    int any_short, eventful;
} year;

/* A stretch at one level, or over which the shed is linear. One of no length only notes who is short. */
static void book_stretch(year *y, const profile *p, double level, double hours) {
    if (!p || !shed_at(p, level, y->shed)) {
        if (y->any_short) memset(y->was_short, 0, y->rows * sizeof *y->was_short);
        y->any_short = 0;
        return;
    }
    y->any_short = y->eventful = 1;
    for (size_t k = 0; k < y->rows; k++) {
        double *total = y->totals + k * RC_YEAR_MEASURES, is_short = y->shed[k] > RC_SHED_MW;
        if (is_short && hours > 0.0) {
            double cut_off = k ? p->isolated[k - 1] * y->shed[k] * hours : 0.0;
            total[RC_SHORT_HOURS] += hours, total[RC_SHED_ENERGY] += y->shed[k] * hours;
            total[RC_CURTAILMENTS] += 1.0 - y->was_short[k];
            total[RC_ISOLATED_ENERGY] += cut_off, y->totals[RC_ISOLATED_ENERGY] += cut_off;
        }
        y->was_short[k] = is_short;
    }
}

static void book_stay(year *y, const profile *p, double now, double until) {
    const rc_scene *s = y->scene;
    if (!p) {
        book_stretch(y, p, 0.0, 0.0);
    } else if (s->fall > 0.0) { /* the one step is the whole year */
        for (size_t k = p->count - 1; k--;) {
            double to = k ? fmin(until, (s->levels[0] - p->knots[k * p->width]) / s->fall) : until;
            if (to > now) book_stretch(y, p, s->levels[0] - s->fall * (now + to) / 2, to - now), now = to;
        }
    } else {
        for (size_t step = (size_t)(now / s->step_hours); now < until && step < s->steps; step++) {
            double to = fmin(until, (double)(step + 1) * s->step_hours);
            if (to > now) book_stretch(y, p, s->levels[step], to - now), now = to;
        }
    }
}

static int simulate_year(rc_contingencies *c, rc_history *h, year *y) {
    const rc_scene *s = y->scene;
    if (rc_draw_year(h) || rc_order_events(h, 0.0, h->model->hours)) return -1;
    memset(c->out, 0, c->system->item_count * sizeof *c->out);
    uint64_t key = 0;
    size_t next = 0;
    for (double now = 0.0, until; now < h->model->hours; now = until) {
        for (; next < h->event_count && h->events[next].at <= now; next++) {
            int32_t item = s->item_of[h->outages[h->events[next].outage].element],
                    change = h->events[next].starts ? 1 : -1;
            c->out[item] += change, key += (uint64_t)change * c->system->items[item].key;
        }
        until = next < h->event_count ? h->events[next].at : h->model->hours;
        int64_t at = rc_look_up(c, key)->at;
        if (!at && (at = rc_remember(c, key)) == -2) return -1;
        profile p = at > 0 ? profile_at(c, at) : (profile){0};
        if (now == 0.0) book_stretch(y, at > 0 ? &p : NULL, s->levels[s->steps - 1], 0.0); /* as last year ended */
        book_stay(y, at > 0 ? &p : NULL, now, until);
    }
    return 0;
}

int rc_simulate_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                          int64_t years, const rc_yearly *yearly, double *sums) {
    rc_history h = {.model = elements, .stream = stream};
    year y = {.scene = scene, .rows = c->system->grid.load_count + 1};
    if (!(y.shed = calloc((2 + RC_YEAR_MEASURES) * y.rows, sizeof *y.shed))) return -1;
    y.was_short = y.shed + y.rows, y.totals = y.was_short + y.rows;
    int status = 0;
    for (; years > 0 && !(status = simulate_year(c, &h, &y)); years--) {
        if (!y.eventful) continue;
        for (size_t k = 0; k < y.rows; k++)
            add_with_squares(sums + k * 2 * RC_YEAR_MEASURES, y.totals + k * RC_YEAR_MEASURES, RC_YEAR_MEASURES);
        rc_close_year(yearly, RC_ISOLATED_ENERGY, y.totals);
        memset(y.totals, 0, RC_YEAR_MEASURES * y.rows * sizeof *y.totals);
        y.eventful = 0;
    }
    rc_close_history(&h), free(y.shed);
    return status;
}
