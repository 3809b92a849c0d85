#include "logic/repairs.h"

#include <stdlib.h>

/* A history is a year or a mission. The states of several histories may share a tile. */
typedef struct {
    const rc_circuit *circuit;
    int isa;
    rc_tile *signals;
    rc_tile *changes; /* per element, a bit at each state where it changes */
    uint64_t *was_up; /* per element, all ones if it was up in the last state of the tile before */

    size_t states; /* in the tile so far */
    double start[RC_TILE], end[RC_TILE];

    const rc_yearly *yearly; /* for years; NULL for missions */
    double total[RC_REPAIR_TOTALS];
    int was_down;

    double *first_failures; /* for missions */
    int64_t missions_begun;
} run;

static int open_run(run *r) {
    size_t count = r->circuit->element_count;
    r->signals = rc_signals(r->circuit);
    r->changes = calloc(count + 1, sizeof *r->changes);
    r->was_up = malloc((count + 1) * sizeof *r->was_up);
    if (!r->signals || !r->changes || !r->was_up) return -1;
    memset(r->was_up, 0xff, count * sizeof *r->was_up);
    return 0;
}

static void close_run(run *r) {
    free(r->signals);
    free(r->changes);
    free(r->was_up);
}

/* An element is up in a state if it has changed an even number of times until then. */
static void set_elements(run *r) {
    for (size_t e = 0; e < r->circuit->element_count; e++) {
        uint64_t up = r->was_up[e];
        RC_EACH_LANE {
            uint64_t word = r->changes[e].word[lane];
            for (int shift = 1; shift < 64; shift *= 2) word ^= word << shift; /* the parity of the changes so far */
            word ^= up;
            r->signals[RC_FIRST_ELEMENT + e].word[lane] = word;
            up = 0 - (word >> 63);
        }
        r->was_up[e] = up;
    }
    memset(r->changes, 0, r->circuit->element_count * sizeof *r->changes);
}

RC_INLINE int is_down(const uint64_t *works, size_t state) { return !(works[state / 64] >> state % 64 & 1); }

static void book_years(run *r, const uint64_t *works) {
    for (size_t k = 0; k < r->states; k++) {
        int down = is_down(works, k);
        int opens_year = r->start[k] == 0.0;
        if (opens_year) rc_close_year(r->yearly, RC_REPAIR_TOTALS, r->total);
        if (down) {
            r->total[RC_DOWN_HOURS] += r->end[k] - r->start[k];
            r->total[RC_SYSTEM_FAILURES] += !r->was_down && !opens_year;
        }
        r->was_down = down;
    }
}

static void book_missions(run *r, const uint64_t *works) {
    for (size_t k = 0; k < r->states; k++) {
        if (r->start[k] == 0.0) r->first_failures[r->missions_begun++] = INFINITY;
        double *first = r->first_failures + r->missions_begun - 1;
        if (is_down(works, k) && r->start[k] < *first) *first = r->start[k];
    }
}

/* Judge the system in each state of the tile, book the outcomes, and empty the tile. */
static void judge(run *r) {
    set_elements(r);
    rc_settle(r->isa, r->circuit, r->signals);
    const uint64_t *works = r->signals[r->circuit->output].word;
    if (r->yearly) book_years(r, works);
    else book_missions(r, works);
    r->states = 0;
}

static void change(run *r, int32_t element) { r->changes[element].word[r->states / 64] ^= 1ULL << r->states % 64; }

static void stay(run *r, double start, double end) {
    r->start[r->states] = start;
    r->end[r->states] = end;
    if (++r->states == RC_TILE) judge(r);
}

/* Add the states of one history to the tile, and leave every element up for the next. */
static int follow(run *r, rc_history *h, double hours) {
    if (rc_order_events(h, 0.0, hours)) return -1;
    double now = 0.0;
    for (size_t k = 0; k < h->event_count; k++) {
        const rc_event *event = h->events + k;
        if (event->at > now) {
            stay(r, now, event->at);
            now = event->at;
        }
        change(r, h->outages[event->outage].element);
    }
    stay(r, now, hours);
    for (size_t k = 0; k < h->outage_count; k++)
        if (h->outages[k].end >= hours) change(r, h->outages[k].element);
    return 0;
}

int rc_simulate_repairs(const rc_circuit *circuit, const rc_elements *elements, rc_stream *stream, int64_t years,
                        const rc_yearly *yearly) {
    run r = {.circuit = circuit, .isa = stream->isa, .yearly = yearly};
    rc_history h = {.model = elements, .stream = stream};
    int failed = open_run(&r);
    for (int64_t year = 0; year < years && !failed; year++)
        failed = rc_draw_year(&h) || follow(&r, &h, elements->hours);
    if (!failed) {
        judge(&r);
        rc_close_year(yearly, RC_REPAIR_TOTALS, r.total);
    }
    rc_close_history(&h);
    close_run(&r);
    return failed ? -1 : 0;
}

/* The length of the life that ends when its cumulative hazard reaches `hazard`. */
static double life_hours(const rc_life *life, double hazard) {
    if (life->share < 1.0) {
        double whole_life_failed = -expm1(-hazard) / life->share;
        if (whole_life_failed >= 1.0) return INFINITY;
        hazard = -log1p(-whole_life_failed);
    }
    if (life->scale_hours == INFINITY) return INFINITY;
    return life->scale_hours * (life->power == 1.0 ? hazard : pow(hazard, life->power));
}

static int draw_mission(rc_history *h, rc_batch *draws, const rc_life *lives, size_t count, double hours) {
    h->outage_count = 0;
    for (int32_t e = 0; (size_t)e < count; e++) {
        const rc_life *life = lives + e;
        /* What an exponential has left after passing a threshold is a fresh one, so one draw does for two. */
        double hazard = rc_take(draws, h->stream, rc_exponential) - life->starts_down;
        double start = hazard > 0.0 ? life_hours(life, hazard) : 0.0;
        while (start < hours) {
            if (rc_reserve_outage(h)) return -1;
            double end = start + life->repair_hours * rc_take(draws, h->stream, rc_exponential);
            h->outages[h->outage_count++] = (rc_outage){start, end, e, 1};
            start = end + life_hours(life, rc_take(draws, h->stream, rc_exponential));
        }
    }
    return 0;
}

int rc_simulate_missions(const rc_circuit *circuit, const rc_life *lives, double hours, rc_stream *stream,
                         int64_t missions, double *first_failures) {
    run r = {.circuit = circuit, .isa = stream->isa, .first_failures = first_failures};
    rc_history h = {.stream = stream};
    rc_batch draws = {.left = 0};
    int failed = open_run(&r);
    for (int64_t mission = 0; mission < missions && !failed; mission++)
        failed = draw_mission(&h, &draws, lives, circuit->element_count, hours) || follow(&r, &h, hours);
    if (!failed) judge(&r);
    rc_close_history(&h);
    close_run(&r);
    return failed ? -1 : 0;
}
