#include "histories.h"

#include <stdlib.h>

#define FIRST_ROOM 256
#define MOST_OUTAGES (INT32_MAX / 4) /* so that their events can be counted in 32 bits */
#define MOST_TRIES 100               /* of the gamma method, which only a generator that is far from random uses up */
#define LEVEL_STRIDE (sizeof(rc_level) / sizeof(double))

/* Random numbers. */

/* `left` is kept in a local variable by the caller, since this is the innermost step of every sequential method. */
RC_INLINE double exponential(rc_history *h, int *left) {
    if (!*left) {
        rc_exponential(h->stream->isa, h->stream, h->exponentials, RC_BLOCK);
        *left = RC_BLOCK;
    }
    return h->exponentials[RC_BLOCK - (*left)--];
}

static double uniform(rc_history *h) { return rc_take(&h->uniforms, h->stream, rc_open_uniform); }

/* Marsaglia and Tsang's method, in their letters, for a shape of at least 1. */
static double gamma_variate(rc_history *h, double shape) {
    const double d = shape - 1.0 / 3;
    const double c = 1 / sqrt(9 * d);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        const double z = rc_take(&h->normals, h->stream, rc_normal);
        const double v = pow(1 + c * z, 3);
        if (v > 0 && log(uniform(h)) < z * z / 2 + d * (1 - v + log(v))) return d * v;
    }
    return shape;
}

/* The first of `count` running sums, `stride` apart, that reaches u. */
static int32_t pick(const double *sums, size_t stride, int32_t count, double u) {
    int32_t k = 0;
    while (k < count - 1 && u > sums[(size_t)k * stride]) k++;
    return k;
}

/* Memory. */

static int make_room(rc_history *h) {
    const size_t room = 2 * h->outage_room + FIRST_ROOM;
    rc_outage *outages = room < MOST_OUTAGES ? realloc(h->outages, room * sizeof *outages) : NULL;
    if (!outages) return -1;
    h->outages = outages;
    h->outage_room = room;
    return 0;
}

int rc_reserve_outage(rc_history *h) { return h->outage_count < h->outage_room ? 0 : make_room(h); }

/* An outage has at most two events, and they are held twice: as found, and in order. */
static int reserve_events(rc_history *h) {
    if (h->event_room >= h->outage_room) return 0;
    const size_t most_events = 2 * h->outage_room;
    free(h->events);
    free(h->buckets);
    h->events = malloc(2 * most_events * sizeof *h->events);
    h->buckets = malloc((most_events + 2) * sizeof *h->buckets);
    h->event_room = h->events && h->buckets ? h->outage_room : 0;
    return h->event_room ? 0 : -1;
}

void rc_close_history(rc_history *h) {
    free(h->outages);
    free(h->events);
    free(h->buckets);
}

/* A year. The counts of the outages so far and of the exponentials left stay in the caller's local variables. */

RC_INLINE int draw_levels(rc_history *h, int32_t e, size_t *count, int *left) {
    const rc_elements *model = h->model;
    const int32_t level_count = model->elements[e].level_count;
    const rc_level *levels = model->levels + model->elements[e].first_level;
    int32_t level = pick(&levels->long_run, LEVEL_STRIDE, level_count, uniform(h));
    for (double now = 0.0; now < model->hours;) {
        const double end = now + levels[level].hours * exponential(h, left);
        if (*count == h->outage_room && make_room(h)) return -1;
        if (level) h->outages[(*count)++] = (rc_outage){now, end, e, level};
        level = pick(model->odds + levels[level].odds, 1, level_count, uniform(h));
        now = end;
    }
    return 0;
}

/* When an element's first outage of the year starts, which is at 0 if the year finds it down. */
RC_INLINE double first_outage(rc_history *h, const rc_element *element, int *left) {
    /* What an exponential has left after passing a threshold is a fresh one, so one draw does for two. */
    const double draw = exponential(h, left) - element->starts_down;
    if (!(draw > 0.0)) return 0.0;
    if (element->power == 1.0) return element->up_hours * draw;
    /* The year finds a Weibull life in proportion to its length, and at a uniform point within it. */
    const double life = element->up_hours * pow(gamma_variate(h, 1 + element->power), element->power);
    return life * uniform(h);
}

RC_INLINE int draw_ups_and_downs(rc_history *h, int32_t e, const rc_element *element, double hours, size_t *count,
                                 int *left) {
    double start = first_outage(h, element, left);
    while (start < hours) {
        if (*count == h->outage_room && make_room(h)) return -1;
        const double end = start + element->down_hours * exponential(h, left);
        h->outages[(*count)++] = (rc_outage){start, end, e, 1};
        const double draw = exponential(h, left);
        start = end + element->up_hours * (element->power == 1.0 ? draw : pow(draw, element->power));
    }
    return 0;
}

int rc_draw_year(rc_history *h) {
    const rc_elements *model = h->model;
    const double hours = model->hours;
    size_t count = 0;
    int left = h->exponentials_left;
    for (int32_t e = 0; (size_t)e < model->count; e++) {
        const rc_element element = model->elements[e];
        if (element.level_count) {
            if (draw_levels(h, e, &count, &left)) return -1;
        } else {
            if (draw_ups_and_downs(h, e, &element, hours, &count, &left)) return -1;
        }
    }
    h->outage_count = count;
    h->exponentials_left = left;
    return 0;
}

/* Independent states. */

/* The level of an element with several, given that it is not up. */
static int32_t level_when_out(rc_history *h, const rc_element *element) {
    const rc_level *levels = h->model->levels + element->first_level;
    const double up = levels[0].long_run;
    const double u = up + (1.0 - up) * uniform(h);
    return 1 + pick(&levels[1].long_run, LEVEL_STRIDE, element->level_count - 1, u);
}

/* The samples between two in which an element is out are geometric, so the cost follows the outages alone. */
int rc_draw_states(rc_history *h, size_t samples) {
    h->outage_count = 0;
    int left = h->exponentials_left;
    for (int32_t e = 0; (size_t)e < h->model->count; e++) {
        const rc_element element = h->model->elements[e];
        const double mean_gap = 1.0 / element.starts_down;
        double at = mean_gap * exponential(h, &left);
        while (at < (double)samples) {
            const double sample = (double)(int64_t)at;
            const int32_t level = element.level_count ? level_when_out(h, &element) : 1;
            if (rc_reserve_outage(h)) return -1;
            h->outages[h->outage_count++] = (rc_outage){sample, sample, e, level};
            at = sample + 1.0 + mean_gap * exponential(h, &left);
        }
    }
    h->exponentials_left = left;
    return 0;
}

/* Events in time order. */

RC_INLINE size_t find_events(const rc_history *h, double from, double to, rc_event *found) {
    size_t count = 0;
    for (int32_t k = 0; (size_t)k < h->outage_count; k++) {
        const rc_outage *outage = h->outages + k;
        const int overlaps = (outage->start < to) & (outage->end > from); /* & spares an unpredictable branch */
        if (!overlaps) continue;
        found[count++] = (rc_event){.at = outage->start > from ? outage->start : from, .outage = k, .starts = 1};
        if (outage->end < to) found[count++] = (rc_event){.at = outage->end, .outage = k, .starts = 0};
    }
    return count;
}

/* A counting sort into as many equal spans of time as there are events. `next` becomes each span's next free place. */
RC_INLINE void sort_into_buckets(const rc_event *found, size_t count, double from, double to, int32_t *next,
                                 rc_event *events) {
    const double buckets_per_hour = (double)count / (to - from);
    memset(next, 0, (count + 2) * sizeof *next);
    for (size_t k = 0; k < count; k++) {
        const size_t bucket = (size_t)((found[k].at - from) * buckets_per_hour);
        next[bucket + 1]++;
    }
    for (size_t bucket = 0; bucket < count; bucket++) next[bucket + 1] += next[bucket];
    for (size_t k = 0; k < count; k++) {
        const size_t bucket = (size_t)((found[k].at - from) * buckets_per_hour);
        events[next[bucket]++] = found[k];
    }
}

RC_INLINE void sort_by_insertion(rc_event *events, size_t count) {
    for (size_t k = 1; k < count; k++) {
        const rc_event event = events[k];
        size_t at = k;
        for (; at && events[at - 1].at > event.at; at--) events[at] = events[at - 1];
        events[at] = event;
    }
}

/* The times are about evenly spread, so buckets put them nearly in order and insertion finishes in linear time. */
int rc_order_events(rc_history *h, double from, double to) {
    if (reserve_events(h)) return -1;
    h->event_count = 0;
    if (!h->outage_count) return 0;
    rc_event *found = h->events + 2 * h->event_room;
    const size_t count = find_events(h, from, to, found);
    sort_into_buckets(found, count, from, to, h->buckets, h->events);
    sort_by_insertion(h->events, count);
    h->event_count = count;
    return 0;
}
