/* The dual simplex method on one island, from the solution that ignores the ratings. A line gets a row only once it
 * is overloaded, so the tableau stays a few rows high. */
#include "power/grid.h"

#define SMALLEST_PIVOT 1e-7

/* Row r says that the sum of row[c] * (the change in variable c) is zero, with 1 at its basic variable. A variable
 * that is not basic sits at a bound, or anywhere while its reduced cost is zero. */
typedef struct {
    double *rows, *value, *low, *high, *cost;
    int32_t *owner; /* the bus of a generation column, or the complement of that of a shedding column */
    int32_t basic[RC_MOST_ROWS];
    size_t height, width, own, stride;
    double tolerance;
} tableau;

static void add_column(tableau *t, int32_t owner, double value, double low, double high, double cost) {
    size_t c = t->width++;
    t->owner[c] = owner, t->value[c] = value, t->low[c] = low, t->high[c] = high, t->cost[c] = cost;
}

static void subtract(double *restrict row, const double *restrict other, double times, size_t width) {
    if (times != 0.0)
        for (size_t c = 0; c < width; c++) row[c] -= times * other[c];
}

static void make_basic(tableau *t, size_t r, size_t column) {
    double *row = t->rows + r * t->stride, scale = 1.0 / row[column];
    for (size_t c = 0; c < t->width; c++) row[c] *= scale;
    row[column] = 1.0;
    for (size_t other = 0; other < t->height; other++)
        if (other != r) subtract(t->rows + other * t->stride, row, t->rows[other * t->stride + column], t->width);
    subtract(t->cost, row, t->cost[column], t->width);
    t->basic[r] = (int32_t)column;
}

/* The line's flow is a new basic variable, tied to the injections by its distribution factors. */
static void add_line(tableau *t, rc_judge *j, int32_t l) {
    const rc_line *line = j->grid->lines + l;
    double *factors = memset(j->angles, 0, j->grid->bus_count * sizeof *factors),
           *row = t->rows + t->height * t->stride;
    factors[line->from] = line->susceptance, factors[line->to] = -line->susceptance;
    rc_solve_angles(j, factors);
    for (size_t c = 0; c < t->width; c++)
        row[c] = c < t->own ? -factors[t->owner[c] < 0 ? ~t->owner[c] : t->owner[c]] : 0.0;
    for (size_t r = 0; r < t->height; r++) {
        subtract(row, t->rows + r * t->stride, row[t->basic[r]], t->width);
        t->rows[r * t->stride + t->width] = 0.0;
    }
    row[t->width] = 1.0;
    t->basic[t->height++] = (int32_t)t->width;
    add_column(t, 0, j->flows[l], -line->rating, line->rating, 0.0);
}

/* Bring the basic variable that is furthest out to its bound. Returns 1, 0 if none is out, or -1 if stuck. */
static int pivot(tableau *t) {
    size_t r = 0, entering = t->width;
    double excess = 0.0, best = INFINITY, largest = 0.0;
    for (size_t k = 0; k < t->height; k++) {
        int32_t c = t->basic[k];
        double over = t->value[c] - t->high[c], under = t->value[c] - t->low[c];
        double out = over > 0.0 ? over : under < 0.0 ? under : 0.0;
        if (fabs(out) > fabs(excess)) excess = out, r = k;
    }
    if (fabs(excess) <= t->tolerance) return 0;
    const double *row = t->rows + r * t->stride;
    for (size_t c = 0; c < t->width; c++) {
        double size = fabs(row[c]);
        if (size < SMALLEST_PIVOT || c == (size_t)t->basic[r]) continue;
        if (row[c] * excess > 0.0 ? t->value[c] >= t->high[c] : t->value[c] <= t->low[c]) continue;
        double ratio = fabs(t->cost[c]) / size;
        if (ratio < best - 1e-13 || (ratio <= best + 1e-13 && size > largest))
            best = ratio, largest = size, entering = c;
    }
    if (entering == t->width) return -1;
    double step = excess / row[entering];
    for (size_t k = 0; k < t->height; k++) t->value[t->basic[k]] -= step * t->rows[k * t->stride + entering];
    t->value[t->basic[r]] = excess > 0.0 ? t->high[t->basic[r]] : t->low[t->basic[r]];
    t->value[entering] += step;
    make_basic(t, r, entering);
    return 1;
}

/* The proof that the end is optimal: no variable could move so as to lower the cost. */
static int is_optimal(const tableau *t) {
    for (size_t c = 0; c < t->width; c++)
        if ((t->cost[c] > 1e-10 && t->value[c] > t->low[c]) || (t->cost[c] < -1e-10 && t->value[c] < t->high[c]))
            return 0;
    return 1;
}

int rc_redispatch(rc_judge *j, double level, int32_t line) {
    const rc_grid *g = j->grid;
    const int32_t island = j->island[g->lines[line].from];
    tableau t = {.stride = 2 * g->bus_count + RC_MOST_ROWS, .owner = j->work, .height = 1, .tolerance = g->tolerance};
    t.value = j->tableau, t.low = t.value + t.stride, t.high = t.low + t.stride, t.cost = t.high + t.stride;
    t.rows = t.cost + t.stride;

    /* The first row is the balance. Its basic variable is the last bus to shed, or else any generator. */
    size_t marginal = 0;
    for (int32_t k = 0; (size_t)k < g->bus_count; k++)
        if (j->island[k] == island && j->room[k] > 0.0) add_column(&t, k, j->dispatch[k], 0.0, j->room[k], 0.0);
    for (const int32_t *bus = g->shed_order; bus < g->shed_order + g->load_count; bus++) {
        if (j->island[*bus] != island) continue;
        if (j->shed[*bus] > 0.0) marginal = t.width;
        add_column(&t, ~*bus, j->shed[*bus], 0.0, level * g->load[*bus], g->cost[*bus]);
    }
    if (!(t.own = t.width)) return 0;
    for (size_t c = 0; c < t.width; c++) t.rows[c] = 1.0;
    make_basic(&t, 0, marginal);

    for (size_t pivots_left = 50 + 4 * t.own; line >= 0; line = rc_worst_overload(j, level, island)) {
        if (t.height == RC_MOST_ROWS) return 0;
        add_line(&t, j, line);
        for (int status; (status = pivot(&t));)
            if (status < 0 || !pivots_left--) return 0;
        for (size_t c = 0; c < t.own; c++)
            *(t.owner[c] < 0 ? j->shed + ~t.owner[c] : j->dispatch + t.owner[c]) = t.value[c];
    }
    return is_optimal(&t);
}
