#include "markov/chain.h"

#include <stdlib.h>

typedef struct {
    const rc_chain *chain;
    rc_stream *stream;
    rc_batch uniforms, exponentials;
    int64_t jumps, most_jumps;
} walker;

/* What one cycle has spent in each state. Only the visited states are booked and cleared, as a chain may be large. */
typedef struct {
    double time, visits;
} spent;

typedef struct {
    spent *in_state;
    int32_t *visited;
    int32_t visited_count;
} cycle;

RC_INLINE int may_go_on(const walker *w) { return w->jumps <= w->most_jumps; }

RC_INLINE int is_absorbing(const rc_chain *chain, int32_t state) {
    return chain->first[state] == chain->first[state + 1];
}

/* Draw the next state, by bisection on the running sums. A state with one way out takes no random number. */
RC_INLINE int32_t jump(walker *w, int32_t state) {
    int32_t low = w->chain->first[state];
    int32_t high = w->chain->first[state + 1] - 1;
    w->jumps++;
    if (low < high) {
        double u = rc_take(&w->uniforms, w->stream, rc_open_uniform);
        while (low < high) {
            int32_t middle = low + (high - low) / 2;
            if (u > w->chain->odds[middle]) low = middle + 1;
            else high = middle;
        }
    }
    return w->chain->target[low];
}

RC_INLINE int32_t initial_state(walker *w) { return jump(w, w->chain->count); }

/* Draw the length of a stay. An exponential time that is rounded up is a geometric number of steps. */
RC_INLINE double stay(walker *w, int32_t state) {
    double time = w->chain->states[state].stay * rc_take(&w->exponentials, w->stream, rc_exponential);
    return w->chain->discrete ? 1.0 + floor(time) : time;
}

/* Walk from an initial state to an anchor, and return that. */
RC_INLINE int32_t walk_lead(walker *w, double *measures, rc_state_sums *state_sums) {
    const rc_state *states = w->chain->states;
    int32_t at = initial_state(w);
    int32_t survived = states[at].up;
    while (!states[at].anchor && may_go_on(w)) {
        double time = stay(w, at);
        measures[RC_LEAD_UP_TIME] += survived * time;
        measures[RC_LEAD_TRANSIENT_TIME] += (states[at].group < 0) * time;
        state_sums[at].lead_visits += 1.0;
        at = jump(w, at);
        survived &= states[at].up;
    }
    measures[RC_LEAD_SURVIVED] = survived;
    return at;
}

/* Walk from an anchor back to it. An absorbing state counts as a cycle of length 1. */
RC_INLINE void walk_cycle(walker *w, int32_t anchor, double *measures, cycle *c) {
    const rc_state *states = w->chain->states;
    const int absorbing = is_absorbing(w->chain, anchor);
    int32_t at = anchor;
    int32_t survived = states[at].up;
    do {
        double time = absorbing ? 1.0 : stay(w, at);
        int32_t next = absorbing ? at : jump(w, at);
        if (c->in_state[at].visits == 0.0) c->visited[c->visited_count++] = at;
        c->in_state[at].time += time;
        c->in_state[at].visits += 1.0;
        measures[RC_CYCLE_TIME] += time;
        measures[RC_CYCLE_DOWN_TIME] += !states[at].up * time;
        measures[RC_CYCLE_FAILURES] += states[at].up & !states[next].up;
        measures[RC_CYCLE_UP_TIME] += survived * time;
        at = next;
        survived &= states[at].up;
    } while (!states[at].anchor && may_go_on(w));
    measures[RC_CYCLE_FAILED] = !survived;
}

/* Add the cycle to the sums of the states that it visited, and clear it for the next. */
RC_INLINE void book_states(cycle *c, double cycle_time, rc_state_sums *state_sums) {
    while (c->visited_count) {
        int32_t state = c->visited[--c->visited_count];
        const spent own = c->in_state[state];
        rc_state_sums *sums = state_sums + state;
        sums->time += own.time;
        sums->time_squared += own.time * own.time;
        sums->time_by_cycle_time += own.time * cycle_time;
        sums->visits += own.visits;
        sums->visits_squared += own.visits * own.visits;
        sums->visits_by_cycle_time += own.visits * cycle_time;
        c->in_state[state] = (spent){0.0, 0.0};
    }
}

RC_INLINE void book_products(const double *measures, double *products) {
    for (int i = 0; i < RC_PATH_MEASURES; i++) {
        if (measures[i] == 0.0) continue;
        for (int j = 0; j < RC_PATH_MEASURES; j++) products[i * RC_PATH_MEASURES + j] += measures[i] * measures[j];
    }
}

int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps, double *measure_products,
                rc_state_sums *state_sums) {
    walker w = {.chain = chain, .stream = stream, .most_jumps = most_jumps};
    cycle c = {
        .in_state = calloc((size_t)chain->count, sizeof *c.in_state),
        .visited = malloc((size_t)chain->count * sizeof *c.visited),
    };
    const int has_memory = c.in_state && c.visited;
    for (int64_t path = 0; has_memory && path < paths && may_go_on(&w); path++) {
        double measures[RC_PATH_MEASURES] = {[RC_ONE] = 1.0};
        int32_t anchor = walk_lead(&w, measures, state_sums);
        if (!may_go_on(&w)) break;
        walk_cycle(&w, anchor, measures, &c);
        book_states(&c, measures[RC_CYCLE_TIME], state_sums);
        size_t group = (size_t)chain->states[anchor].group;
        book_products(measures, measure_products + group * RC_PATH_MEASURES * RC_PATH_MEASURES);
    }
    free(c.in_state);
    free(c.visited);
    return has_memory ? w.jumps : -1;
}

int64_t rc_follow_paths(const rc_chain *chain, const double *times, size_t time_count, rc_stream *stream,
                        int64_t paths, int64_t most_jumps, double *in_state, double *survivors) {
    walker w = {.chain = chain, .stream = stream, .most_jumps = most_jumps};
    for (int64_t path = 0; path < paths && may_go_on(&w); path++) {
        int32_t at = initial_state(&w);
        int32_t survived = 1;
        double leaves_at = 0.0;
        size_t next_time = 0;
        while (may_go_on(&w)) {
            survived &= chain->states[at].up;
            leaves_at += is_absorbing(chain, at) ? INFINITY : stay(&w, at);
            for (; next_time < time_count && times[next_time] < leaves_at; next_time++) {
                in_state[next_time * (size_t)chain->count + (size_t)at] += 1.0;
                survivors[next_time] += survived;
            }
            if (next_time == time_count) break;
            at = jump(&w, at);
        }
    }
    return w.jumps;
}

void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
              const double *source, double *x, size_t count) {
    for (size_t step = 0; step < 2 * count; step++) {
        size_t i = step < count ? step : 2 * count - 1 - step;
        double inflow = source[i];
        for (int32_t k = first[i]; k < first[i + 1]; k++) inflow += weight[k] * x[column[k]];
        x[i] = inflow / leaving[i];
    }
}
