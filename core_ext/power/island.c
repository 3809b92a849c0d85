#include "power/island.h"

#define PERSISTENCE 0.85 /* the correlation of the weather from one hour to the next */

typedef struct {
    double changes_at, stored, kw, weight;
    int up, is_sharing;
} resource_state;

static double normal(rc_islanding *r) { return rc_take(&r->normals, r->stream, rc_normal); }
static double exponential(rc_islanding *r) { return rc_take(&r->exponentials, r->stream, rc_exponential); }
static double upper_tail(double z) { return erfc(z * 0.7071067811865476) / 2; }

static double profile_at(const rc_islands *m, int32_t first, int32_t length, double hour) {
    return length ? m->profiles[first + (int64_t)fmod(hour, length)] : 1.0;
}

/* What it could give now. A PV plant's profile is its own, or else the clear sky. */
static double available(const rc_islands *m, const rc_resource *p, const resource_state *s, double hour,
                        const double *z) {
    if (!s->up || (p->type >= RC_DIESEL && s->stored <= 1e-12 * p->rated)) return 0.0;
    double share = profile_at(m, p->first, p->length, hour);
    if (p->type == RC_PV && p->cloud_power > 0.0) share *= pow(upper_tail(z[RC_PV]), p->cloud_power);
    if (p->type == RC_WIND && !p->length) {
        double speed = p->wind_scale * pow(-log(upper_tail(z[RC_WIND])), p->wind_power), low = pow(p->cut_in, 3);
        share = speed > p->cut_out ? 0.0 : fmin(fmax((pow(speed, 3) - low) / (pow(p->rated_speed, 3) - low), 0.0), 1.0);
    }
    return p->rated * share;
}

/* Share `wanted` kW among the resources of one type, in proportion to their weights and within their limits. Each `kw`
 * holds the limit on entry and the share on return. Returns the total. */
static double share_out(const rc_resource *plants, resource_state *states, int32_t count, int type, double wanted) {
    double at_limits = 0.0, weights;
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
static double dispatch(const rc_resource *plants, resource_state *states, int32_t count, double *row) {
    const double deficit = row[RC_SERVED] - row[RC_RENEWABLE];
    double unlimited = 0.0, lasts = INFINITY;
    for (int32_t k = 0; k < count; k++) {
        resource_state *state = states + k;
        if (plants[k].type < RC_DIESEL) continue;
        if (deficit <= 0.0) {
            state->weight = plants[k].type == RC_BATTERY ? plants[k].energy - state->stored : 0.0;
            state->kw = state->up && state->weight > 1e-12 * plants[k].rated ? plants[k].rated : 0.0;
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

void rc_run_island(rc_islanding *r, const rc_microgrid *microgrid, double start, double hours) {
    const rc_islands *m = r->model;
    const rc_resource *p = m->resources + microgrid->first_resource;
    const rc_island_load *loads = m->loads + microgrid->first_load;
    const int32_t count = microgrid->last_resource - microgrid->first_resource;
    const int32_t load_count = microgrid->last_load - microgrid->first_load;
    resource_state *s = (resource_state *)r->work;
    for (int32_t k = 0; k < count; k++) {
        s[k].up = rc_take(&r->uniforms, r->stream, rc_open_uniform) >= p[k].unavailable;
        s[k].changes_at = (s[k].up ? p[k].up_hours : p[k].down_hours) * exponential(r);
        s[k].stored = p[k].energy * p[k].initial;
    }
    for (int32_t l = 0; l < load_count; l++) r->counts[l] = r->hours[l] = 0.0;
    double z[2], now = 0.0, hour = floor(start);
    for (int k = 0; k < 2; k++) z[k] = normal(r);

    for (int32_t was_served = load_count; now < hours;) {
        double row[RC_TRACE_COLUMNS] = {now}, until = fmin(hours, hour + 1.0 - start);
        int may_return = now == hour - start;
        for (int32_t k = 0; k < count; k++) {
            if (s[k].changes_at <= now) {
                may_return |= s[k].up = !s[k].up;
                s[k].changes_at = now + (s[k].up ? p[k].up_hours : p[k].down_hours) * exponential(r);
            }
            until = fmin(until, s[k].changes_at);
            s[k].kw = available(m, p + k, s + k, hour, z);
            row[p[k].type < RC_DIESEL    ? RC_RENEWABLE
                : p[k].type == RC_DIESEL ? RC_DIESEL_READY
                                         : RC_BATTERY_READY] += s[k].kw;
            if (p[k].type == RC_BATTERY) row[RC_CHARGE] += s[k].stored, row[RC_CHARGE_READY] += s[k].up * s[k].stored;
        }
        double supply = (row[RC_RENEWABLE] + row[RC_DIESEL_READY] + row[RC_BATTERY_READY]) * (1 + 1e-12);
        int32_t served = 0;
        for (int32_t l = 0; l < load_count; l++) {
            row[RC_DEMAND] += loads[l].kw * profile_at(m, loads[l].first, loads[l].length, hour);
            /* A load that was shed comes back on the hour or upon a repair, and only if there is enough for an hour. */
            int can_return = may_return && row[RC_DEMAND] <= supply - row[RC_BATTERY_READY] + row[RC_CHARGE_READY];
            if (row[RC_DEMAND] <= supply && (l < was_served || can_return))
                served = l + 1, row[RC_SERVED] = row[RC_DEMAND];
        }
        double lasts = dispatch(p, s, count, row), span = fmin(until - now, lasts);
        for (int32_t k = 0; k < count; k++)
            if (p[k].type >= RC_DIESEL) s[k].stored -= s[k].kw * span;
        for (int32_t l = served; l < load_count; l++) r->counts[l] += l < was_served, r->hours[l] += span;
        if (r->trace && r->traced < r->trace_room) memcpy(r->trace + RC_TRACE_COLUMNS * r->traced++, row, sizeof row);
        was_served = served;
        now = lasts < until - now ? now + lasts : until;
        if (now >= hour + 1.0 - start) {
            now = ++hour - start;
            for (int k = 0; k < 2; k++) z[k] = PERSISTENCE * z[k] + sqrt(1 - PERSISTENCE * PERSISTENCE) * normal(r);
        }
    }
}
