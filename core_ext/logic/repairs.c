#include "logic/repairs.h"

#include <stdlib.h>

typedef struct {
    const rc_circuit *circuit;
    const rc_yearly *yearly;
    int isa, was_down;
    rc_tile *signals;
    rc_tile *changes;   /* per element, a bit at each state where it changes */
    uint64_t *was_up;   /* per element, all ones if it was up in the last state of the tile before */
    size_t states;      /* in the tile so far */
    double hours[RC_TILE], total[RC_REPAIR_TOTALS];
    unsigned char opens_year[RC_TILE];
} run;

static void judge(run *r) {
    for (size_t e = 0; e < r->circuit->element_count; e++) {
        uint64_t up = r->was_up[e];
        RC_EACH_LANE {
            uint64_t word = r->changes[e].word[lane];
            for (int shift = 1; shift < 64; shift *= 2) word ^= word << shift; /* the parity of the changes so far */
            r->signals[1 + e].word[lane] = word ^= up;
            up = 0 - (word >> 63);
        }
        r->was_up[e] = up;
    }
    memset(r->changes, 0, r->circuit->element_count * sizeof *r->changes);
    rc_settle(r->isa, r->circuit, r->signals);
    const uint64_t *works = r->signals[r->circuit->output].word;
    for (size_t k = 0; k < r->states; k++) {
        int down = !(works[k / 64] >> k % 64 & 1);
        if (r->opens_year[k]) rc_close_year(r->yearly, RC_REPAIR_TOTALS, r->total);
        if (down) {
            r->total[RC_DOWN_HOURS] += r->hours[k];
            r->total[RC_SYSTEM_FAILURES] += !r->was_down && !r->opens_year[k];
        }
        r->was_down = down;
    }
    r->states = 0;
}

static void change(run *r, int32_t element) { r->changes[element].word[r->states / 64] ^= 1ULL << r->states % 64; }

static void stay(run *r, double hours, int opens_year) {
    r->hours[r->states] = hours;
    r->opens_year[r->states] = (unsigned char)opens_year;
    if (++r->states == RC_TILE) judge(r);
}

int rc_simulate_repairs(const rc_circuit *circuit, const rc_elements *elements, rc_stream *stream, int64_t years,
                        const rc_yearly *yearly) {
    run r = {.circuit = circuit, .yearly = yearly, .isa = stream->isa, .signals = rc_signals(circuit)};
    r.changes = calloc(circuit->element_count + 1, sizeof *r.changes);
    r.was_up = malloc((circuit->element_count + 1) * sizeof *r.was_up);
    rc_history h = {.model = elements, .stream = stream};
    int status = r.signals && r.changes && r.was_up ? 0 : -1;
    if (!status) memset(r.was_up, 0xff, circuit->element_count * sizeof *r.was_up);
    for (int64_t year = 0; year < years && !status; year++) {
        if ((status = rc_draw_year(&h) || rc_order_events(&h, 0.0, elements->hours) ? -1 : 0)) break;
        double now = 0.0;
        for (const rc_event *event = h.events; h.event_count && event < h.events + h.event_count; event++) {
            if (event->at > now) stay(&r, event->at - now, now == 0.0), now = event->at;
            change(&r, h.outages[event->outage].element);
        }
        stay(&r, elements->hours - now, now == 0.0);
        for (size_t k = 0; k < h.outage_count; k++)
            if (h.outages[k].end >= elements->hours) change(&r, h.outages[k].element);
    }
    if (!status) judge(&r), rc_close_year(yearly, RC_REPAIR_TOTALS, r.total);
    rc_close_history(&h), free(r.signals), free(r.changes), free(r.was_up);
    return status;
}
