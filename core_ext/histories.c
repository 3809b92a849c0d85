#include "histories.h"

#include <stdlib.h>

/* `left` is kept in a local variable by the caller, since this is the innermost step of every sequential method. */
RC_INLINE double exponential(rc_history *h, int *left) {
    if (!*left) {
        rc_exponential(h->stream->isa, h->stream, h->exponentials, RC_BLOCK);
        *left = RC_BLOCK;
    }
    return h->exponentials[RC_BLOCK - (*left)--];
}

static double uniform(rc_history *h) { return rc_take(&h->uniforms, h->stream, rc_open_uniform); }

/* Marsaglia and Tsang's method, for a shape of at least 1. The bound is for generators that are far from random. */
static double gamma_variate(rc_history *h, double shape) {
    double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (int tries = 0; tries < 100; tries++) {
        double z = rc_take(&h->normals, h->stream, rc_normal), v = pow(1 + c * z, 3);
        if (v > 0 && log(uniform(h)) < z * z / 2 + d * (1 - v + log(v))) return d * v;
    }
    return shape;
}

static int make_room(rc_history *h) {
    size_t room = 2 * h->outage_room + 256;
    rc_outage *outages = room < INT32_MAX / 4 ? realloc(h->outages, room * sizeof *outages) : NULL;
    if (!outages) return -1;
    h->outages = outages, h->outage_room = room;
    return 0;
}

int rc_reserve_outage(rc_history *h) { return h->outage_count < h->outage_room ? 0 : make_room(h); }

static int32_t pick(const double *sums, size_t stride, int32_t count, double u) {
    int32_t k = 0;
    while (k < count - 1 && u > sums[(size_t)k * stride]) k++;
    return k;
}

int rc_draw_year(rc_history *h) {
    const rc_elements *model = h->model;
    const double hours = model->hours;
    size_t count = 0;
    int left = h->exponentials_left;
    for (int32_t e = 0; (size_t)e < model->count; e++) {
        const rc_element element = model->elements[e];
        if (element.level_count) {
            const rc_level *levels = model->levels + element.first_level;
            int32_t level = pick(&levels->long_run, sizeof *levels / sizeof(double), element.level_count, uniform(h));
            for (double now = 0.0; now < hours;) {
                double end = now + levels[level].hours * exponential(h, &left);
                if (count == h->outage_room && make_room(h)) return -1;
                if (level) h->outages[count++] = (rc_outage){now, end, e, level};
                level = pick(model->odds + levels[level].odds, 1, element.level_count, uniform(h));
                now = end;
            }
            continue;
        }
        /* What an exponential has left after passing a threshold is a fresh one, so one draw does for two. */
        double draw = exponential(h, &left) - element.starts_down, start = 0.0;
        if (draw > 0.0 && element.power == 1.0) start = element.up_hours * draw;
        else if (draw > 0.0) /* a uniform part of a life that was picked in proportion to its length */
            start = element.up_hours * pow(gamma_variate(h, 1 + element.power), element.power) * uniform(h);
        while (start < hours) {
            if (count == h->outage_room && make_room(h)) return -1;
            double end = start + element.down_hours * exponential(h, &left);
            h->outages[count++] = (rc_outage){start, end, e, 1};
            draw = exponential(h, &left);
            start = end + element.up_hours * (element.power == 1.0 ? draw : pow(draw, element.power));
        }
    }
    h->outage_count = count, h->exponentials_left = left;
    return 0;
}

/* The samples between two in which an element is out are geometric, so the cost follows the outages alone. */
int rc_draw_states(rc_history *h, size_t samples) {
    h->outage_count = 0;
    int left = h->exponentials_left;
    for (int32_t e = 0; (size_t)e < h->model->count; e++) {
        const rc_element element = h->model->elements[e];
        const double mean = 1.0 / element.starts_down;
        for (double at = 0.0; (at += mean * exponential(h, &left)) < (double)samples; at += 1.0) {
            int32_t level = 1;
            if (element.level_count) {
                const rc_level *levels = h->model->levels + element.first_level;
                double u = levels->long_run + (1.0 - levels->long_run) * uniform(h);
                level += pick(&levels[1].long_run, sizeof *levels / sizeof(double), element.level_count - 1, u);
            }
            if (rc_reserve_outage(h)) return -1;
            at = (double)(int64_t)at;
            h->outages[h->outage_count++] = (rc_outage){at, at, e, level};
        }
    }
    h->exponentials_left = left;
    return 0;
}

/* The times are about evenly spread, so buckets put them nearly in order and insertion finishes in linear time. */
int rc_order_events(rc_history *h, double from, double to) {
    if (h->event_room < h->outage_room) {
        free(h->events), free(h->buckets);
        h->events = malloc(4 * h->outage_room * sizeof *h->events);
        h->buckets = malloc((2 * h->outage_room + 2) * sizeof *h->buckets);
        h->event_room = h->events && h->buckets ? h->outage_room : 0;
        if (!h->event_room) return -1;
    }
    h->event_count = 0;
    if (!h->outage_count) return 0;
    rc_event *events = h->events, *found = events + 2 * h->event_room;
    size_t count = 0;
    for (int32_t k = 0; (size_t)k < h->outage_count; k++) {
        const rc_outage *o = h->outages + k;
        if (!((o->start < to) & (o->end > from))) continue;
        found[count++] = (rc_event){o->start > from ? o->start : from, k, 1};
        if (o->end < to) found[count++] = (rc_event){o->end, k, 0};
    }
    double per_hour = (double)count / (to - from);
    int32_t *next = memset(h->buckets, 0, (count + 2) * sizeof *next);
    for (size_t k = 0; k < count; k++) next[1 + (size_t)((found[k].at - from) * per_hour)]++;
    for (size_t k = 0; k < count; k++) next[k + 1] += next[k];
    for (size_t k = 0; k < count; k++) events[next[(size_t)((found[k].at - from) * per_hour)]++] = found[k];
    for (size_t k = 1; k < count; k++) {
        rc_event event = events[k];
        size_t at = k;
        for (; at && events[at - 1].at > event.at; at--) events[at] = events[at - 1];
        events[at] = event;
    }
    h->event_count = count;
    return 0;
}

void rc_close_history(rc_history *h) { free(h->outages), free(h->events), free(h->buckets); }
