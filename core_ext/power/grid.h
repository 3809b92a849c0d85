/* The least curtailment in one state of a transmission grid.
 *
 * The screen first ignores the ratings: each island sheds what it lacks, by priority. If the DC flows of that fit, it
 * is the answer. If not, a few dual simplex pivots on just the overloaded lines usually settle it. What is left goes
 * to a full linear programme, which the caller supplies.
 */
#ifndef RC_GRID_H
#define RC_GRID_H

#include "dispatch.h"

enum { RC_DC_FLOW, RC_TRANSPORT, RC_BALANCE, RC_CONNECTIVITY };

typedef struct {
    int32_t from, to, entry; /* the entry of the factor that joins its buses */
    double susceptance, rating;
} rc_line;

/* Buses are numbered in the order of their elimination. Column k of the factor has the entries first[k] ..
 * first[k + 1] - 1, in the rows `below`; `updates` lists, for each pair of them in turn, the entry that joins those. */
typedef struct {
    const rc_line *lines;
    const int32_t *first, *below, *updates;
    const int32_t *line_first, *line_at; /* the lines at each bus */
    const int32_t *shed_order;           /* the buses with load, the first to be shed first */
    const double *load, *cost;           /* per bus at the peak; a negative load is an infeed that may be spilled */
    size_t bus_count, line_count, load_count;
    double tolerance; /* in MW */
    int criterion, screened;
    /* Fills `shed` per bus. Returns 0, or -1 on an error. */
    int (*programme)(void *context, const double *capacity, const unsigned char *in_service, double level,
                     double *shed);
    void *context;
} rc_grid;

/* Set `capacity` and `in_service`, call rc_connect if the latter changed, then rc_curtail. */
typedef struct {
    const rc_grid *grid;
    double *capacity, *shed;
    unsigned char *in_service;
    int32_t *island; /* the highest bus of each bus's island */
    double *preferred; /* the dispatch to start from */
    double *dispatch, *room, *spare, *headroom, *angles, *flows, *pivots, *factor, *tableau;
    int32_t *work;
    int factored;
    int64_t programmes;
} rc_judge;

int rc_open_judge(rc_judge *judge, const rc_grid *grid);
void rc_close_judge(rc_judge *judge);
void rc_connect(rc_judge *judge);

/* With the loads at `level` times their peak. Returns 0, or -1 if the programme failed. */
int rc_curtail(rc_judge *judge, double level);

/* Between grid.c and redispatch.c. */
#define RC_MOST_ROWS 64
void rc_solve_angles(const rc_judge *judge, double *injections);
int32_t rc_worst_overload(rc_judge *judge, double level, int32_t island);
int rc_redispatch(rc_judge *judge, double level, int32_t line);

#endif
