#include "power/grid.h"

#include <stdlib.h>

#define SMALLEST_PIVOT 1e-6    /* as a share of its branches; below it, negative reactances have cancelled the others */
#define OVERLOAD_TOLERANCES 10 /* a flow that exceeds its rating by fewer tolerances fits */
#define TABLEAU_VECTORS 4      /* the values, lower bounds, upper bounds and costs that go with the tableau's rows */

int rc_open_judge(rc_judge *judge, const rc_grid *grid) {
    const size_t buses = grid->bus_count;
    const size_t entries = (size_t)grid->first[buses];
    const size_t columns = 2 * buses + RC_MOST_ROWS;
    *judge = (rc_judge){.grid = grid};
    double **by_bus[] = {&judge->capacity, &judge->shed,     &judge->preferred, &judge->dispatch, &judge->room,
                         &judge->spare,    &judge->headroom, &judge->angles,    &judge->pivots};
    const size_t arrays = sizeof by_bus / sizeof *by_bus;
    const size_t doubles = arrays * buses + grid->line_count + entries + (RC_MOST_ROWS + TABLEAU_VECTORS) * columns;

    /* All the doubles are one block, which starts at `capacity`; all the integers are one that starts at `island`. */
    judge->capacity = calloc(doubles, sizeof(double));
    judge->island = calloc(3 * buses + columns, sizeof *judge->island);
    judge->in_service = calloc(grid->line_count + 1, 1);
    if (!judge->capacity || !judge->island || !judge->in_service) return -1;
    for (size_t k = 1; k < arrays; k++) *by_bus[k] = judge->capacity + k * buses;
    judge->flows = judge->capacity + arrays * buses;
    judge->factor = judge->flows + grid->line_count;
    judge->tableau = judge->factor + entries;
    judge->work = judge->island + buses;
    return 0;
}

void rc_close_judge(rc_judge *judge) {
    free(judge->capacity);
    free(judge->island);
    free(judge->in_service);
}

/* The root of a bus in a union-find forest, whose paths are halved on the way. */
static int32_t highest_bus(int32_t *island, int32_t bus) {
    for (; island[bus] != bus; bus = island[bus]) island[bus] = island[island[bus]];
    return bus;
}

/* The susceptance matrix as L D L', with each island's highest bus as its reference. Eliminating a bus is the
 * star-mesh transform, and its pivot is the sum of its branches. Returns 0 if a pivot vanishes. */
static int factorise(rc_judge *judge) {
    const rc_grid *grid = judge->grid;
    const int32_t *update = grid->updates;
    double *factor = memset(judge->factor, 0, (size_t)grid->first[grid->bus_count] * sizeof *factor);
    for (size_t line = 0; line < grid->line_count; line++)
        if (judge->in_service[line]) factor[grid->lines[line].entry] += grid->lines[line].susceptance;
    for (int32_t bus = 0; (size_t)bus < grid->bus_count; bus++) {
        const int32_t first = grid->first[bus];
        const int32_t end = grid->first[bus + 1];
        const int is_reference = judge->island[bus] == bus;
        double pivot = 0.0;
        double size = 0.0;
        for (int32_t a = first; a < end; a++) {
            pivot += factor[a];
            size += fabs(factor[a]);
        }
        if (!is_reference && !(fabs(pivot) > SMALLEST_PIVOT * size)) return 0;
        judge->pivots[bus] = is_reference ? 0.0 : 1.0 / pivot;
        for (int32_t a = first; a < end; a++) {
            factor[a] *= judge->pivots[bus];
            for (int32_t b = a + 1; b < end; b++) factor[*update++] += factor[a] * factor[b];
        }
    }
    return 1;
}

void rc_connect(rc_judge *judge) {
    const rc_grid *grid = judge->grid;
    int32_t *island = judge->island;
    for (int32_t bus = 0; (size_t)bus < grid->bus_count; bus++) island[bus] = bus;
    for (size_t line = 0; line < grid->line_count; line++) {
        if (!judge->in_service[line]) continue;
        const int32_t a = highest_bus(island, grid->lines[line].from);
        const int32_t b = highest_bus(island, grid->lines[line].to);
        island[a < b ? a : b] = a < b ? b : a;
    }
    for (size_t bus = grid->bus_count; bus--;) island[bus] = island[island[bus]];
    judge->factored = grid->criterion == RC_DC_FLOW && factorise(judge);
}

/* Forward substitution, and then back substitution. */
void rc_solve_angles(const rc_judge *judge, double *x) {
    const rc_grid *grid = judge->grid;
    for (size_t bus = 0; bus < grid->bus_count; bus++)
        for (int32_t a = grid->first[bus]; a < grid->first[bus + 1]; a++)
            x[grid->below[a]] += judge->factor[a] * x[bus];
    for (size_t bus = grid->bus_count; bus--;) {
        double angle = x[bus] * judge->pivots[bus];
        for (int32_t a = grid->first[bus]; a < grid->first[bus + 1]; a++) angle += judge->factor[a] * x[grid->below[a]];
        x[bus] = angle;
    }
}

int32_t rc_worst_overload(rc_judge *judge, double level, int32_t island) {
    const rc_grid *grid = judge->grid;
    double *angles = judge->angles;
    for (size_t bus = 0; bus < grid->bus_count; bus++) {
        const double load = grid->load[bus] > 0.0 ? level * grid->load[bus] : 0.0;
        angles[bus] = judge->dispatch[bus] + judge->shed[bus] - load;
    }
    rc_solve_angles(judge, angles);
    int32_t worst = -1;
    double worst_excess = OVERLOAD_TOLERANCES * grid->tolerance;
    for (int32_t k = 0; (size_t)k < grid->line_count; k++) {
        const rc_line *line = grid->lines + k;
        judge->flows[k] = judge->in_service[k] * line->susceptance * (angles[line->from] - angles[line->to]);
        const double excess = fabs(judge->flows[k]) - line->rating;
        if (excess > worst_excess && (island < 0 || judge->island[line->from] == island)) {
            worst_excess = excess;
            worst = k;
        }
    }
    return worst;
}

/* Each island sheds what it lacks. One with enough starts from the preferred dispatch, and shares out the rest. */
static void balance_islands(rc_judge *judge, double level) {
    const rc_grid *grid = judge->grid;
    const size_t buses = grid->bus_count;
    double *dispatch = judge->dispatch;
    double *room = judge->room;
    double *spare = memset(judge->spare, 0, buses * sizeof *spare);
    double *headroom = memset(judge->headroom, 0, buses * sizeof *headroom);
    double *demand = memset(judge->angles, 0, buses * sizeof *demand); /* of each island */

    for (size_t bus = 0; bus < buses; bus++) {
        const int32_t island = judge->island[bus];
        const double load = level * grid->load[bus];
        const double preferred = level * judge->preferred[bus];
        room[bus] = judge->capacity[bus] - (load < 0.0 ? load : 0.0);
        dispatch[bus] = preferred < room[bus] ? preferred : room[bus];
        judge->shed[bus] = 0.0;
        spare[island] += judge->capacity[bus] - load;
        headroom[island] += room[bus] - dispatch[bus];
        demand[island] += load > 0.0 ? load : 0.0;
    }
    for (size_t bus = 0; bus < buses; bus++) {
        const int32_t island = judge->island[bus];
        if (spare[island] <= 0.0) /* everything runs */
            dispatch[bus] = room[bus];
        else if (spare[island] <= headroom[island]) /* each takes up the same share of its headroom */
            dispatch[bus] = room[bus] - (room[bus] - dispatch[bus]) * (spare[island] / headroom[island]);
        else /* each comes down by the same share */
            dispatch[bus] *= demand[island] / (demand[island] + spare[island] - headroom[island]);
    }
    for (size_t k = 0; k < grid->load_count; k++) {
        const int32_t bus = grid->shed_order[k];
        const int32_t island = judge->island[bus];
        const double load = level * grid->load[bus];
        if (grid->criterion == RC_CONNECTIVITY) {
            const int has_supply = spare[island] + demand[island] > grid->tolerance;
            judge->shed[bus] = has_supply ? 0.0 : load;
        } else if (spare[island] < 0.0) {
            judge->shed[bus] = -spare[island] < load ? -spare[island] : load;
            spare[island] += judge->shed[bus];
        }
    }
}

RC_INLINE int32_t other_end(const rc_line *line, int32_t bus) { return line->from + line->to - bus; }

/* Feed `sink` along one shortest path from spare generation, found breadth first. Returns 0 if there is none. */
static int feed_along_a_path(rc_judge *judge, int32_t sink) {
    const rc_grid *grid = judge->grid;
    int32_t *queue = judge->work;
    int32_t *via = memset(judge->work + grid->bus_count, 0xff, grid->bus_count * sizeof *via); /* a line, or -1 */
    double *path_limit = judge->angles; /* the most that the path from each bus can carry */
    int32_t queued = 1;
    int32_t source = -1;
    queue[0] = sink;
    path_limit[sink] = judge->shed[sink];
    for (int32_t head = 0; head < queued; head++) {
        const int32_t bus = queue[head];
        if (judge->room[bus] > grid->tolerance) {
            source = bus;
            break;
        }
        for (int32_t k = grid->line_first[bus]; k < grid->line_first[bus + 1]; k++) {
            const int32_t number = grid->line_at[k];
            const rc_line *line = grid->lines + number;
            const int32_t other = other_end(line, bus);
            const double unused = line->rating - (line->to == bus ? judge->flows[number] : -judge->flows[number]);
            if (!judge->in_service[number] || other == sink || via[other] >= 0 || !(unused > grid->tolerance)) continue;
            via[other] = number;
            path_limit[other] = fmin(path_limit[bus], unused);
            queue[queued++] = other;
        }
    }
    if (source < 0) return 0;
    const double mw = fmin(path_limit[source], judge->room[source]);
    judge->room[source] -= mw;
    judge->shed[sink] -= mw;
    for (int32_t bus = source; bus != sink; bus = other_end(grid->lines + via[bus], bus))
        judge->flows[via[bus]] += grid->lines[via[bus]].from == bus ? mw : -mw;
    return 1;
}

/* A maximum flow. Serving the buses in the order of their priority gives both the least total and the right shares. */
static void transport(rc_judge *judge, double level) {
    const rc_grid *grid = judge->grid;
    memset(judge->flows, 0, grid->line_count * sizeof *judge->flows);
    for (size_t k = grid->load_count; k--;) {
        const int32_t bus = grid->shed_order[k];
        judge->shed[bus] = level * grid->load[bus];
        while (judge->shed[bus] > grid->tolerance && feed_along_a_path(judge, bus)) continue;
    }
}

/* Relieve one island after another. Returns whether every overload is gone. */
static int relieve_overloads(rc_judge *judge, double level) {
    if (!judge->factored) return 0;
    for (int32_t last_line = -1;;) {
        const int32_t line = rc_worst_overload(judge, level, -1);
        if (line < 0) return 1;
        if (line == last_line || !rc_redispatch(judge, level, line)) return 0;
        last_line = line;
    }
}

int rc_curtail(rc_judge *judge, double level) {
    const rc_grid *grid = judge->grid;
    balance_islands(judge, level);
    if (grid->criterion == RC_CONNECTIVITY) return 0;
    if (grid->screened) {
        if (grid->criterion == RC_TRANSPORT) transport(judge, level);
        if (grid->criterion != RC_DC_FLOW || relieve_overloads(judge, level)) return 0;
    }
    judge->linear_programs++;
    return grid->linear_program(grid->context, judge->capacity, judge->in_service, level, judge->shed);
}
