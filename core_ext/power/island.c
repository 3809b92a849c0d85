#include "power/island.h"

#define PERSISTENCE 0.85 /* the correlation of the weather from one hour to the next */
#define ROUNDING 1e-12
#define SQRT_HALF 0.7071067811865476

enum { WEATHERS = 2 }; /* one for RC_WIND and one for RC_PV */

static double normal(rc_islanding *run) { return rc_take(&run->normals, run->stream, rc_normal); }
static double upper_tail(double z) { return erfc(z * SQRT_HALF) / 2; }

/* How long a resource stays in the state that it is now in. */
static double draw_stay(rc_islanding *run, const rc_resource *plant, int up) {
    return (up ? plant->up_hours : plant->down_hours) * rc_take(&run->exponentials, run->stream, rc_exponential);
}

static double profile_at(const rc_islands *model, int32_t first, int32_t length, double hour) {
    return length ? model->profiles[first + (int64_t)fmod(hour, length)] : 1.0;
}

/* The share of its rated power that a turbine gives. It rises as the cube of the speed from cut-in to rated. */
static double wind_share(const rc_resource *turbine, double weather) {
    const double speed = turbine->wind_scale * pow(-log(upper_tail(weather)), turbine->wind_power);
    if (speed > turbine->cut_out) return 0.0;
    const double at_cut_in = pow(turbine->cut_in, 3);
    const double share = (pow(speed, 3) - at_cut_in) / (pow(turbine->rated_speed, 3) - at_cut_in);
    return fmin(fmax(share, 0.0), 1.0);
}

/* What a resource could give now. A PV plant's profile is its own, or else the clear sky. */
static double available_kw(const rc_islands *model, const rc_resource *plant, const rc_resource_state *state,
                           double hour, const double *weather) {
    if (!state->up || (plant->type >= RC_DIESEL && state->stored <= ROUNDING * plant->rated)) return 0.0;
    if (plant->type == RC_WIND && !plant->length) return plant->rated * wind_share(plant, weather[RC_WIND]);
    double share = profile_at(model, plant->first, plant->length, hour);
    if (plant->type == RC_PV && plant->cloud_power > 0.0) share *= pow(upper_tail(weather[RC_PV]), plant->cloud_power);
    return plant->rated * share;
}

/* Share `wanted` kW among the resources of one type, in proportion to their weights and within their limits. Each `kw`
 * holds the limit on entry and the share on return. Returns the total. */
static double share_out(const rc_resource *plants, rc_resource_state *states, int32_t count, int type, double wanted) {
    double at_limits = 0.0;
    double weights = 0.0;
    for (int32_t k = 0; k < count; k++) states[k].is_sharing = plants[k].type == type && states[k].kw > 0.0;
    for (int settled = 0; !settled;) {
        weights = 0.0;
        for (int32_t k = 0; k < count; k++)
            if (states[k].is_sharing) weights += states[k].weight;
        const double left = wanted - at_limits;
        settled = 1;
        for (int32_t k = 0; k < count; k++) {
            if (!states[k].is_sharing || states[k].weight / weights * left < states[k].kw) continue;
            states[k].is_sharing = settled = 0;
            at_limits += states[k].kw;
        }
    }
    if (weights == 0.0) return at_limits;
    for (int32_t k = 0; k < count; k++)
        if (states[k].is_sharing) states[k].kw = states[k].weight / weights * fmax(wanted - at_limits, 0.0);
    return wanted;
}

/* Renewables come first, then diesels with unlimited fuel, then the other diesels, then batteries, which a surplus of
 * the renewables charges. Stores share by the energy that they hold, or have room for, so that they run out together.
 * Sets each store's `kw` to the rate at which it empties, and returns how long that can last. */
static double dispatch(const rc_resource *plants, rc_resource_state *states, int32_t count, double *row) {
    const double deficit = row[RC_SERVED] - row[RC_RENEWABLE];
    double unlimited = 0.0;
    double lasts = INFINITY;
    for (int32_t k = 0; k < count; k++) {
        rc_resource_state *state = states + k;
        if (plants[k].type < RC_DIESEL) continue;
        if (deficit <= 0.0) {
            state->weight = plants[k].type == RC_BATTERY ? plants[k].energy - state->stored : 0.0;
            state->kw = state->up && state->weight > ROUNDING * plants[k].rated ? plants[k].rated : 0.0;
        } else if (isinf(state->stored)) {
            unlimited += state->kw;
            state->kw = 0.0;
        } else {
            state->weight = state->stored;
        }
    }
    if (deficit > 0.0) {
        unlimited = fmin(unlimited, deficit);
        const double limited = share_out(plants, states, count, RC_DIESEL, deficit - unlimited);
        row[RC_DIESEL_KW] = unlimited + limited;
        row[RC_BATTERY_KW] = share_out(plants, states, count, RC_BATTERY, fmax(deficit - unlimited - limited, 0.0));
    } else {
        row[RC_BATTERY_KW] -= share_out(plants, states, count, RC_BATTERY, -deficit);
    }
    for (int32_t k = 0; k < count; k++) {
        if (plants[k].type < RC_DIESEL || states[k].kw == 0.0) continue;
        if (deficit <= 0.0) states[k].kw *= -plants[k].efficiency;
        lasts = fmin(lasts, states[k].weight / fabs(states[k].kw));
    }
    return lasts;
}

/* Let the resources whose time has come fail or be repaired. Returns whether one was repaired. */
static int change_states(rc_islanding *run, const rc_resource *plants, int32_t count, double now) {
    int repaired = 0;
    for (int32_t k = 0; k < count; k++) {
        rc_resource_state *state = run->states + k;
        if (state->changes_at > now) continue;
        state->up = !state->up;
        state->changes_at = now + draw_stay(run, plants + k, state->up);
        repaired |= state->up;
    }
    return repaired;
}

/* Add up in `row` what the resources could give now. Returns the time at which the next of them changes. */
static double add_up_supply(rc_islanding *run, const rc_resource *plants, int32_t count, double hour,
                            const double *weather, double *row) {
    double next_change = INFINITY;
    for (int32_t k = 0; k < count; k++) {
        rc_resource_state *state = run->states + k;
        next_change = fmin(next_change, state->changes_at);
        state->kw = available_kw(run->model, plants + k, state, hour, weather);
        if (plants[k].type < RC_DIESEL) {
            row[RC_RENEWABLE] += state->kw;
        } else if (plants[k].type == RC_DIESEL) {
            row[RC_DIESEL_READY] += state->kw;
        } else {
            row[RC_BATTERY_READY] += state->kw;
            row[RC_CHARGE] += state->stored;
            row[RC_CHARGE_READY] += state->up * state->stored;
        }
    }
    return next_change;
}

/* The number of loads that are served, in their order. One that was shed comes back only when `may_return`, and only
 * if there is enough for an hour. */
static int32_t serve_loads(const rc_islands *model, const rc_island_load *loads, int32_t count, int32_t were_served,
                           int may_return, double hour, double *row) {
    const double supply = (row[RC_RENEWABLE] + row[RC_DIESEL_READY] + row[RC_BATTERY_READY]) * (1 + ROUNDING);
    const double supply_for_an_hour = supply - row[RC_BATTERY_READY] + row[RC_CHARGE_READY];
    int32_t served = 0;
    for (int32_t k = 0; k < count; k++) {
        row[RC_DEMAND] += loads[k].kw * profile_at(model, loads[k].first, loads[k].length, hour);
        const int can_return = may_return && row[RC_DEMAND] <= supply_for_an_hour;
        if (row[RC_DEMAND] <= supply && (k < were_served || can_return)) {
            served = k + 1;
            row[RC_SERVED] = row[RC_DEMAND];
        }
    }
    return served;
}

void rc_run_island(rc_islanding *run, const rc_microgrid *microgrid, double start, double hours) {
    const rc_resource *plants = run->model->resources + microgrid->first_resource;
    const rc_island_load *loads = run->model->loads + microgrid->first_load;
    const int32_t plant_count = microgrid->last_resource - microgrid->first_resource;
    const int32_t load_count = microgrid->last_load - microgrid->first_load;
    rc_resource_state *states = run->states;
    for (int32_t k = 0; k < plant_count; k++) {
        states[k].up = rc_take(&run->uniforms, run->stream, rc_open_uniform) >= plants[k].unavailable;
        states[k].changes_at = draw_stay(run, plants + k, states[k].up);
        states[k].stored = plants[k].energy * plants[k].initial;
    }
    for (int32_t k = 0; k < load_count; k++) run->counts[k] = run->hours[k] = 0.0;
    double weather[WEATHERS];
    for (int k = 0; k < WEATHERS; k++) weather[k] = normal(run);

    double hour = floor(start); /* of the year, while `now` counts from the start of the outage */
    int32_t were_served = load_count;
    for (double now = 0.0; now < hours;) {
        const double next_hour = hour + 1.0 - start;
        const int is_on_the_hour = now == hour - start;
        const int repaired = change_states(run, plants, plant_count, now);
        double row[RC_TRACE_COLUMNS] = {[RC_AT] = now};
        const double next_change = add_up_supply(run, plants, plant_count, hour, weather, row);
        const int32_t served =
            serve_loads(run->model, loads, load_count, were_served, is_on_the_hour || repaired, hour, row);
        const double stores_last = dispatch(plants, states, plant_count, row);
        const double until = fmin(fmin(hours, next_hour), next_change);
        const double span = fmin(until - now, stores_last);

        for (int32_t k = 0; k < plant_count; k++)
            if (plants[k].type >= RC_DIESEL) states[k].stored -= states[k].kw * span;
        for (int32_t k = served; k < load_count; k++) {
            run->counts[k] += k < were_served;
            run->hours[k] += span;
        }
        if (run->trace && run->traced < run->trace_room)
            memcpy(run->trace + RC_TRACE_COLUMNS * run->traced++, row, sizeof row);

        were_served = served;
        now = stores_last < until - now ? now + stores_last : until;
        if (now >= next_hour) {
            hour += 1.0;
            now = hour - start;
            for (int k = 0; k < WEATHERS; k++)
                weather[k] = PERSISTENCE * weather[k] + sqrt(1 - PERSISTENCE * PERSISTENCE) * normal(run);
        }
    }
}
