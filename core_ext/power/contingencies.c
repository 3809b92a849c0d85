#include "power/contingencies.h"

#include <stdlib.h>

#define MOST_KEPT ((size_t)1 << 23) /* doubles */
#define DEEPEST 48

static void apply_outages(rc_contingencies *c) {
    const rc_composite *s = c->system;
    rc_judge *j = &c->judge;
    double *units_up = c->scratch;
    memset(c->in_service, 1, s->grid.line_count);
    for (size_t u = 0; u < s->unit_count; u++) units_up[u] = s->items[u].count - c->out[u];
    for (size_t i = s->unit_count; i < s->item_count; i++)
        for (int32_t k = s->items[i].first; c->out[i] && k < s->items[i].last; k++) {
            if (s->takes[k] < 0) c->in_service[~s->takes[k]] = 0;
            else units_up[s->takes[k]] = 0.0;
        }
    memset(j->capacity, 0, s->grid.bus_count * sizeof *j->capacity);
    for (size_t u = 0; u < s->unit_count; u++) j->capacity[s->items[u].bus] += units_up[u] * s->items[u].mw;
    if (!c->judged++ || memcmp(c->in_service, j->in_service, s->grid.line_count)) {
        memcpy(j->in_service, c->in_service, s->grid.line_count);
        rc_connect(j);
    }
}

int rc_open_contingencies(rc_contingencies *c, const rc_composite *s) {
    *c = (rc_contingencies){.system = s, .profile_count = 1};
    c->out = calloc(s->item_count + 1, sizeof *c->out);
    c->in_service = malloc(s->grid.line_count + 1);
    c->known = calloc(RC_KNOWN_SLOTS, sizeof *c->known);
    c->scratch = malloc((s->unit_count + (DEEPEST + 5) * (s->grid.load_count + 2)) * sizeof *c->scratch);
    if (rc_open_judge(&c->judge, &s->grid) || !c->out || !c->in_service || !c->known || !c->scratch) return -1;
    apply_outages(c);
    if (rc_curtail(&c->judge, 1.0)) return -1;
    if (!c->judge.programmes) memcpy(c->judge.preferred, c->judge.dispatch, s->grid.bus_count * sizeof(double));
    return 0;
}

void rc_close_contingencies(rc_contingencies *c) {
    rc_close_judge(&c->judge);
    free(c->out), free(c->in_service), free(c->known), free(c->profiles), free(c->scratch);
}

static int evaluate(rc_contingencies *c, double level, double *knot) {
    const rc_grid *g = &c->system->grid;
    if (rc_curtail(&c->judge, level)) return -1;
    knot[0] = level, knot[1] = 0.0;
    for (size_t k = 0; k < g->load_count; k++) knot[1] += knot[2 + k] = c->judge.shed[g->shed_order[k]];
    return 0;
}

static double *extend(rc_contingencies *c, size_t count) {
    if (c->profile_count + count > c->profile_room) {
        double *grown = realloc(c->profiles, 2 * (c->profile_count + count) * sizeof *grown);
        if (!grown) return NULL;
        c->profiles = grown, c->profile_room = 2 * (c->profile_count + count);
    }
    return c->profiles + (c->profile_count += count) - count;
}

static int append(rc_contingencies *c, const double *knot) {
    size_t width = c->system->grid.load_count + 2;
    double *copy = extend(c, width);
    for (size_t k = 0; copy && k < width; k++) copy[k] = k && knot[k] <= RC_SHED_MW ? 0.0 : knot[k];
    return copy ? 0 : -1;
}

/* Append the knots strictly between two. The cost is convex in the level, so where the tangents at both ends follow
 * the chord, all between is linear; otherwise the next knot is sought where they cross. */
static int refine(rc_contingencies *c, const double *low, const double *high, int depth) {
    const size_t width = c->system->grid.load_count + 2;
    const double span = high[0] - low[0], part = 1e-3;
    double *after = c->scratch + 2 * width, *before = after + width, *middle = before + (size_t)(1 + depth) * width;
    double bend = 0.0, turn = 0.0, share = 0.5;
    if (span < 1e-9 || depth == DEEPEST || high[1] <= RC_SHED_MW) return 0;
    if (evaluate(c, low[0] + part * span, after) || evaluate(c, high[0] - part * span, before)) return -1;
    for (size_t k = 1; k < width; k++) {
        double chord = high[k] - low[k], first = (after[k] - low[k]) / part, last = (high[k] - before[k]) / part;
        bend = fmax(bend, fmax(fabs(first - chord), fabs(last - chord)));
        if (fabs(first - last) > turn) turn = fabs(first - last), share = (chord - last) / (first - last);
    }
    if (bend <= 10 * RC_SHED_MW + 10 * c->system->grid.tolerance / part) return 0;
    if (evaluate(c, low[0] + (share > 1e-6 && share < 1 - 1e-6 ? share : 0.5) * span, middle)) return -1;
    return refine(c, low, middle, depth + 1) || append(c, middle) || refine(c, middle, high, depth + 1) ? -1 : 0;
}

static int flag_isolated(rc_contingencies *c) {
    const rc_composite *s = c->system;
    const int32_t *island = c->judge.island;
    int32_t *has_plant = memset(c->judge.work, 0, s->grid.bus_count * sizeof *has_plant);
    double *flags = extend(c, s->grid.load_count);
    for (size_t u = 0; u < s->unit_count; u++) has_plant[island[s->items[u].bus]] = 1;
    for (size_t k = 0; flags && k < s->grid.load_count; k++) flags[k] = !has_plant[island[s->grid.shed_order[k]]];
    return flags ? 0 : -1;
}

int64_t rc_work_out(rc_contingencies *c) {
    const size_t loads = c->system->grid.load_count, at = c->profile_count;
    double *peak = c->scratch, *lowest = peak + loads + 2;
    apply_outages(c);
    if (evaluate(c, 1.0, peak)) return -2;
    if (peak[1] <= RC_SHED_MW) return -1;
    if (!extend(c, 1) || flag_isolated(c)) return -2;
    if (c->system->lowest < 1.0 &&
        (evaluate(c, c->system->lowest, lowest) || append(c, lowest) || refine(c, lowest, peak, 0)))
        return -2;
    if (append(c, peak)) return -2;
    c->profiles[at] = (double)((c->profile_count - at - 1 - loads) / (loads + 2));
    return (int64_t)at;
}

int64_t rc_remember(rc_contingencies *c, uint64_t key) {
    if (2 * ++c->known_count > RC_KNOWN_SLOTS || c->profile_count > MOST_KEPT) {
        memset(c->known, 0, RC_KNOWN_SLOTS * sizeof *c->known);
        c->known_count = c->profile_count = 1;
    }
    int64_t at = rc_work_out(c);
    if (at != -2) *rc_look_up(c, key) = (rc_known){key, at};
    return at;
}
