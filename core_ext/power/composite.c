#include "power/composite.h"

#include <stdlib.h>

#define SAMPLES_AT_ONCE 1024

typedef struct {
    const double *isolated, *breakpoints;
    size_t count, width;
} profile;

static profile profile_at(const rc_contingencies *states, int64_t place) {
    const size_t loads = states->system->grid.load_count;
    const double *start = states->profiles + place;
    return (profile){.count = (size_t)start[0],
                     .isolated = start + 1,
                     .breakpoints = start + 1 + loads,
                     .width = RC_FIRST_LOAD + loads};
}

/* Interpolates the total curtailment and each load's into `shed`. Returns whether there is any. */
static int shed_at(const profile *state, double level, double *shed) {
    const double *high = state->breakpoints + (state->count - 1) * state->width;
    const double *low = high;
    while (low > state->breakpoints && low[RC_LEVEL] > level) {
        high = low;
        low -= state->width;
    }
    const double share = low == high ? 0.0 : (level - low[RC_LEVEL]) / (high[RC_LEVEL] - low[RC_LEVEL]);
    if (low[RC_TOTAL_SHED] + share * (high[RC_TOTAL_SHED] - low[RC_TOTAL_SHED]) <= RC_SHED_MW) return 0;
    for (size_t k = RC_TOTAL_SHED; k < state->width; k++) shed[k - RC_TOTAL_SHED] = low[k] + share * (high[k] - low[k]);
    return 1;
}

static void add_with_squares(double *sums, const double *values, int count) {
    for (int k = 0; k < count; k++) {
        sums[k] += values[k];
        sums[count + k] += values[k] * values[k];
    }
}

/* ---- State sampling ---- */

/* The loads go first, so that the system's row gets the sum of what they lose to isolation. */
static void book_sample(const profile *state, const double *shed, double departure, double *sums) {
    double all_isolated = 0.0;
    for (size_t row = state->width - RC_TOTAL_SHED; row--;) {
        if (shed[row] <= RC_SHED_MW) continue;
        const double isolated = row ? state->isolated[row - 1] * shed[row] : all_isolated;
        const double values[RC_STATE_MEASURES] = {
            [RC_SHORT] = 1.0,
            [RC_SHED] = shed[row],
            [RC_DEPARTURE] = departure,
            [RC_SHED_DEPARTURE] = departure * shed[row],
            [RC_SHED_ISOLATED] = isolated,
        };
        add_with_squares(sums + row * 2 * RC_STATE_MEASURES, values, RC_STATE_MEASURES);
        all_isolated += isolated;
    }
}

/* The outages of each sample form a chain. It starts at `latest`, and each outage's `level` is the next, or -1. */
typedef struct {
    uint64_t keys[SAMPLES_AT_ONCE];
    int32_t latest[SAMPLES_AT_ONCE];
    double moments[SAMPLES_AT_ONCE]; /* as shares of the whole time */
} sample_batch;

/* Also turns each outage's element into its item. */
static void chain_outages(const rc_contingencies *states, const rc_scene *scene, rc_history *history,
                          sample_batch *batch) {
    memset(batch->keys, 0, sizeof batch->keys);
    memset(batch->latest, 0xff, sizeof batch->latest);
    for (int32_t k = 0; (size_t)k < history->outage_count; k++) {
        rc_outage *outage = history->outages + k;
        const int64_t sample = (int64_t)outage->start;
        outage->element = scene->item_of[outage->element];
        outage->level = batch->latest[sample];
        batch->latest[sample] = k;
        batch->keys[sample] += states->system->items[outage->element].key;
    }
}

static int judge_samples(rc_contingencies *states, const rc_scene *scene, const rc_outage *outages,
                         const sample_batch *batch, size_t count, double *shed, double *sums) {
    for (size_t sample = 0; sample < count; sample++) {
        const int32_t latest = batch->latest[sample];
        int64_t place = rc_look_up(states, batch->keys[sample])->place;
        if (place == RC_UNKNOWN) {
            for (int32_t k = latest; k >= 0; k = outages[k].level) states->out[outages[k].element]++;
            place = rc_remember(states, batch->keys[sample]);
            for (int32_t k = latest; k >= 0; k = outages[k].level) states->out[outages[k].element] = 0;
            if (place == RC_FAILED) return -1;
        }
        if (place == RC_NO_PROFILE) continue;

        const double in_steps = batch->moments[sample] * (double)scene->steps;
        const double fallen = scene->fall * scene->step_hours * (in_steps - floor(in_steps));
        const profile state = profile_at(states, place);
        if (!shed_at(&state, scene->levels[(int64_t)in_steps] - fallen, shed)) continue;
        double departure = scene->departure;
        for (int32_t k = latest; k >= 0; k = outages[k].level)
            departure += states->system->items[outages[k].element].departure;
        book_sample(&state, shed, departure, sums);
    }
    return 0;
}

int rc_sample_composite(rc_contingencies *states, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                        int64_t samples, double *sums) {
    rc_history history = {.model = elements, .stream = stream};
    sample_batch batch;
    double *shed = malloc((states->system->grid.load_count + 1) * sizeof *shed);
    int status = shed ? 0 : -1;
    for (; samples > 0 && !status; samples -= SAMPLES_AT_ONCE) {
        const size_t count = samples < SAMPLES_AT_ONCE ? (size_t)samples : SAMPLES_AT_ONCE;
        status = rc_draw_states(&history, count);
        if (status) break;
        rc_open_uniform(stream->isa, stream, batch.moments, count);
        chain_outages(states, scene, &history, &batch);
        status = judge_samples(states, scene, history.outages, &batch, count, shed, sums);
    }
    rc_close_history(&history);
    free(shed);
    return status;
}

/* ---- Sequential simulation ---- */

typedef struct {
    const rc_scene *scene;
    size_t rows; /* the system and the loads */
    double *shed, *was_short, *totals;
    int any_short, had_curtailment;
} year_run;

/* A stretch at one level, or over which the shed is linear. One of no length only notes who is short. A state without
 * a profile is NULL. */
static void book_stretch(year_run *run, const profile *state, double level, double hours) {
    if (!state || !shed_at(state, level, run->shed)) {
        if (run->any_short) memset(run->was_short, 0, run->rows * sizeof *run->was_short);
        run->any_short = 0;
        return;
    }
    run->any_short = 1;
    run->had_curtailment = 1;
    for (size_t row = 0; row < run->rows; row++) {
        const double is_short = run->shed[row] > RC_SHED_MW;
        if (is_short && hours > 0.0) {
            double *total = run->totals + row * RC_YEAR_MEASURES;
            const double isolated = row ? state->isolated[row - 1] * run->shed[row] * hours : 0.0;
            total[RC_SHORT_HOURS] += hours;
            total[RC_SHED_ENERGY] += run->shed[row] * hours;
            total[RC_CURTAILMENTS] += 1.0 - run->was_short[row];
            total[RC_ISOLATED_ENERGY] += isolated;
            run->totals[RC_ISOLATED_ENERGY] += isolated;
        }
        run->was_short[row] = is_short;
    }
}

/* A duration curve is one step, which falls through the breakpoints from the highest down. */
static void follow_curve(year_run *run, const profile *state, double now, double until) {
    const double peak = run->scene->levels[0];
    const double fall = run->scene->fall;
    for (size_t k = state->count - 1; k--;) {
        const double reached = (peak - state->breakpoints[k * state->width + RC_LEVEL]) / fall;
        const double to = k ? fmin(until, reached) : until;
        if (to <= now) continue;
        book_stretch(run, state, peak - fall * (now + to) / 2, to - now);
        now = to;
    }
}

static void follow_steps(year_run *run, const profile *state, double now, double until) {
    const rc_scene *scene = run->scene;
    for (size_t step = (size_t)(now / scene->step_hours); now < until && step < scene->steps; step++) {
        const double to = fmin(until, (double)(step + 1) * scene->step_hours);
        if (to <= now) continue;
        book_stretch(run, state, scene->levels[step], to - now);
        now = to;
    }
}

static int simulate_year(rc_contingencies *states, rc_history *history, year_run *run) {
    const rc_scene *scene = run->scene;
    const double hours = history->model->hours;
    if (rc_draw_year(history) || rc_order_events(history, 0.0, hours)) return -1;
    memset(states->out, 0, states->system->item_count * sizeof *states->out);
    const rc_event *events = history->events;
    uint64_t key = 0;
    size_t next = 0;
    for (double now = 0.0; now < hours;) {
        for (; next < history->event_count && events[next].at <= now; next++) {
            const int32_t item = scene->item_of[history->outages[events[next].outage].element];
            const int32_t change = events[next].starts ? 1 : -1;
            states->out[item] += change;
            key += (uint64_t)change * states->system->items[item].key;
        }
        const double until = next < history->event_count ? events[next].at : hours;
        int64_t place = rc_look_up(states, key)->place;
        if (place == RC_UNKNOWN) place = rc_remember(states, key);
        if (place == RC_FAILED) return -1;

        if (place == RC_NO_PROFILE) {
            book_stretch(run, NULL, 0.0, 0.0);
        } else {
            const profile state = profile_at(states, place);
            if (now == 0.0) book_stretch(run, &state, scene->levels[scene->steps - 1], 0.0); /* as last year ended */
            if (scene->fall > 0.0) follow_curve(run, &state, now, until);
            else follow_steps(run, &state, now, until);
        }
        now = until;
    }
    return 0;
}

int rc_simulate_composite(rc_contingencies *states, const rc_scene *scene, const rc_elements *elements,
                          rc_stream *stream, int64_t years, const rc_yearly *yearly, double *sums) {
    rc_history history = {.model = elements, .stream = stream};
    year_run run = {.scene = scene, .rows = states->system->grid.load_count + 1};
    run.shed = calloc((2 + RC_YEAR_MEASURES) * run.rows, sizeof *run.shed);
    if (!run.shed) return -1;
    run.was_short = run.shed + run.rows;
    run.totals = run.was_short + run.rows;
    int status = 0;
    for (; years > 0; years--) {
        status = simulate_year(states, &history, &run);
        if (status) break;
        if (!run.had_curtailment) continue;
        for (size_t row = 0; row < run.rows; row++)
            add_with_squares(sums + row * 2 * RC_YEAR_MEASURES, run.totals + row * RC_YEAR_MEASURES, RC_YEAR_MEASURES);
        rc_close_year(yearly, RC_ISOLATED_ENERGY, run.totals);
        memset(run.totals, 0, RC_YEAR_MEASURES * run.rows * sizeof *run.totals);
        run.had_curtailment = 0;
    }
    rc_close_history(&history);
    free(run.shed);
    return status;
}
