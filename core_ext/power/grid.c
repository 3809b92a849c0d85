#include "power/grid.h"

#include <stdlib.h>

int rc_open_judge(rc_judge *j, const rc_grid *g) {
    size_t n = g->bus_count, columns = 2 * n + RC_MOST_ROWS;
    *j = (rc_judge){.grid = g};
    double *next = calloc(9 * n + g->line_count + (size_t)g->first[n] + (RC_MOST_ROWS + 4) * columns, sizeof *next);
    j->capacity = next;
    j->island = calloc(3 * n + columns, sizeof *j->island);
    j->in_service = calloc(g->line_count + 1, 1);
    if (!next || !j->island || !j->in_service) return -1;
    double **arrays[] = {&j->shed,     &j->preferred, &j->dispatch, &j->room, &j->spare,
                         &j->headroom, &j->angles,    &j->pivots,   &j->flows};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) *arrays[k] = next += n;
    j->factor = j->flows + g->line_count, j->tableau = j->factor + g->first[n], j->work = j->island + n;
    return 0;
}

void rc_close_judge(rc_judge *j) { free(j->capacity), free(j->island), free(j->in_service); }

static int32_t highest(int32_t *island, int32_t bus) {
    for (; island[bus] != bus; bus = island[bus]) island[bus] = island[island[bus]];
    return bus;
}

/* The susceptance matrix as L D L', with each island's highest bus as its reference. Eliminating a bus is the
 * star-mesh transform, and its pivot is the sum of its branches. */
static int factorise(rc_judge *j) {
    const rc_grid *g = j->grid;
    const int32_t *update = g->updates;
    memset(j->factor, 0, (size_t)g->first[g->bus_count] * sizeof *j->factor);
    for (size_t l = 0; l < g->line_count; l++)
        if (j->in_service[l]) j->factor[g->lines[l].entry] += g->lines[l].susceptance;
    for (int32_t k = 0; (size_t)k < g->bus_count; k++) {
        double pivot = 0.0, size = 0.0;
        for (int32_t a = g->first[k]; a < g->first[k + 1]; a++) pivot += j->factor[a], size += fabs(j->factor[a]);
        if (j->island[k] != k && !(fabs(pivot) > 1e-6 * size)) return 0; /* negative reactances have cancelled */
        j->pivots[k] = j->island[k] == k ? 0.0 : 1.0 / pivot;
        for (int32_t a = g->first[k]; a < g->first[k + 1]; a++) {
            j->factor[a] *= j->pivots[k];
            for (int32_t b = a + 1; b < g->first[k + 1]; b++) j->factor[*update++] += j->factor[a] * j->factor[b];
        }
    }
    return 1;
}

void rc_connect(rc_judge *j) {
    const rc_grid *g = j->grid;
    for (int32_t k = 0; (size_t)k < g->bus_count; k++) j->island[k] = k;
    for (size_t l = 0; l < g->line_count; l++) {
        if (!j->in_service[l]) continue;
        int32_t a = highest(j->island, g->lines[l].from), b = highest(j->island, g->lines[l].to);
        j->island[a < b ? a : b] = a < b ? b : a;
    }
    for (size_t k = g->bus_count; k--;) j->island[k] = j->island[j->island[k]];
    j->factored = g->criterion == RC_DC_FLOW && factorise(j);
}

void rc_solve_angles(const rc_judge *j, double *x) {
    const rc_grid *g = j->grid;
    for (size_t k = 0; k < g->bus_count; k++)
        for (int32_t a = g->first[k]; a < g->first[k + 1]; a++) x[g->below[a]] += j->factor[a] * x[k];
    for (size_t k = g->bus_count; k--;) {
        double angle = x[k] * j->pivots[k];
        for (int32_t a = g->first[k]; a < g->first[k + 1]; a++) angle += j->factor[a] * x[g->below[a]];
        x[k] = angle;
    }
}

/* Works out the flows. Returns the line furthest over its rating, in one island or with -1 in any; -1 if none is. */
int32_t rc_worst_overload(rc_judge *j, double level, int32_t island) {
    const rc_grid *g = j->grid;
    for (size_t k = 0; k < g->bus_count; k++)
        j->angles[k] = j->dispatch[k] + j->shed[k] - (g->load[k] > 0.0 ? level * g->load[k] : 0.0);
    rc_solve_angles(j, j->angles);
    int32_t worst = -1;
    double most = 10 * g->tolerance;
    for (int32_t l = 0; (size_t)l < g->line_count; l++) {
        const rc_line *line = g->lines + l;
        j->flows[l] = j->in_service[l] * line->susceptance * (j->angles[line->from] - j->angles[line->to]);
        if (fabs(j->flows[l]) - line->rating > most && (island < 0 || j->island[line->from] == island))
            most = fabs(j->flows[l]) - line->rating, worst = l;
    }
    return worst;
}

/* Each island sheds what it lacks. One with enough starts from the preferred dispatch, and shares out the rest. */
static void balance(rc_judge *j, double level) {
    const rc_grid *g = j->grid;
    size_t n = g->bus_count;
    double *spare = memset(j->spare, 0, n * sizeof *spare), *headroom = memset(j->headroom, 0, n * sizeof *spare);
    double *demand = memset(j->angles, 0, n * sizeof *demand);
    for (size_t k = 0; k < n; k++) {
        double load = level * g->load[k], wanted = level * j->preferred[k];
        j->room[k] = j->capacity[k] - (load < 0.0 ? load : 0.0);
        j->dispatch[k] = wanted < j->room[k] ? wanted : j->room[k];
        j->shed[k] = 0.0;
        spare[j->island[k]] += j->capacity[k] - load;
        headroom[j->island[k]] += j->room[k] - j->dispatch[k];
        demand[j->island[k]] += load > 0.0 ? load : 0.0;
    }
    for (size_t k = 0; k < n; k++) {
        double extra = spare[j->island[k]], free = headroom[j->island[k]], needed = demand[j->island[k]];
        if (extra <= 0.0) j->dispatch[k] = j->room[k];
        else if (extra <= free) j->dispatch[k] = j->room[k] - (j->room[k] - j->dispatch[k]) * (extra / free);
        else j->dispatch[k] *= needed / (needed + extra - free);
    }
    for (const int32_t *bus = g->shed_order; bus < g->shed_order + g->load_count; bus++) {
        double *lack = spare + j->island[*bus], load = level * g->load[*bus];
        if (g->criterion == RC_CONNECTIVITY)
            j->shed[*bus] = *lack + demand[j->island[*bus]] > g->tolerance ? 0.0 : load;
        else if (*lack < 0.0) *lack += j->shed[*bus] = -*lack < load ? -*lack : load;
    }
}

/* Feed `sink` along one shortest path from spare generation. Returns 0 if there is none. */
static int augment(rc_judge *j, int32_t sink) {
    const rc_grid *g = j->grid;
    int32_t *queue = j->work, *via = j->work + g->bus_count, count = 1, source = -1;
    memset(via, 0xff, g->bus_count * sizeof *via);
    queue[0] = sink, j->angles[sink] = j->shed[sink]; /* the most that the path to each bus can carry */
    for (int32_t head = 0; head < count && source < 0; head++) {
        int32_t bus = queue[head];
        if (j->room[bus] > g->tolerance) source = bus;
        for (int32_t k = g->line_first[bus]; source < 0 && k < g->line_first[bus + 1]; k++) {
            const int32_t l = g->line_at[k], other = g->lines[l].from + g->lines[l].to - bus;
            double left = g->lines[l].rating - (g->lines[l].to == bus ? j->flows[l] : -j->flows[l]);
            if (j->in_service[l] && other != sink && via[other] < 0 && left > g->tolerance)
                via[other] = l, j->angles[other] = fmin(j->angles[bus], left), queue[count++] = other;
        }
    }
    if (source < 0) return 0;
    double mw = fmin(j->angles[source], j->room[source]);
    j->room[source] -= mw, j->shed[sink] -= mw;
    for (int32_t bus = source; bus != sink; bus = g->lines[via[bus]].from + g->lines[via[bus]].to - bus)
        j->flows[via[bus]] += g->lines[via[bus]].from == bus ? mw : -mw;
    return 1;
}

/* A maximum flow. Serving the buses in the order of their priority gives both the least total and the right shares. */
static void transport(rc_judge *j, double level) {
    const rc_grid *g = j->grid;
    memset(j->flows, 0, g->line_count * sizeof *j->flows);
    for (size_t k = g->load_count; k--;) {
        int32_t bus = g->shed_order[k];
        for (j->shed[bus] = level * g->load[bus]; j->shed[bus] > g->tolerance && augment(j, bus);) {}
    }
}

int rc_curtail(rc_judge *j, double level) {
    const rc_grid *g = j->grid;
    int settled = g->screened;
    balance(j, level);
    if (settled && g->criterion == RC_TRANSPORT) transport(j, level);
    if (settled && g->criterion == RC_DC_FLOW && (settled = j->factored))
        for (int32_t line, last = -1; settled && (line = rc_worst_overload(j, level, -1)) >= 0; last = line)
            settled = line != last && rc_redispatch(j, level, line);
    if (settled || g->criterion == RC_CONNECTIVITY) return 0;
    j->programmes++;
    return g->programme(g->context, j->capacity, j->in_service, level, j->shed);
}
