/* A year in the life of independent elements that fail and are repaired.
 *
 * This is state duration sampling: each element's times up and down are drawn by themselves, and then merged in time
 * order. Each year starts from a state drawn from the long-run distribution, so years are independent and need no
 * warm-up.
 *
 * The caller owns the model and the stream. A history owns its outages and events until rc_close_history.
 */
#ifndef RC_HISTORIES_H
#define RC_HISTORIES_H

#include "random/stream.h"

/* An element with two states stays up for up_hours * E^power and down for down_hours * E, with E a standard
 * exponential; with infinite times it keeps the state that it starts in. One with more states has `level_count`
 * levels, of which the first is up. */
typedef struct {
    double starts_down; /* -log of its availability */
    double up_hours, power, down_hours;
    int32_t first_level, level_count;
} rc_element;

/* `odds` indexes level_count running sums of the chances of the level that follows. */
typedef struct {
    double hours, long_run; /* the mean stay, and the running sum of the long-run probabilities */
    int32_t odds;
} rc_level;

/* A stay in a state other than up. It may end after the year does. */
typedef struct {
    double start, end;
    int32_t element, level; /* level is 1 for an element with two states */
} rc_outage;

/* The start or the end of an outage. */
typedef struct {
    double at;
    int32_t outage; /* its place among the history's outages */
    int32_t starts;
} rc_event;

typedef struct {
    const rc_element *elements;
    const rc_level *levels;
    const double *odds;
    size_t count;
    double hours; /* in a year */
} rc_elements;

/* Start it with its model and its stream, and all else zero. */
typedef struct {
    const rc_elements *model;
    rc_stream *stream;
    rc_outage *outages; /* element by element, each in time order */
    rc_event *events;
    int32_t *buckets;
    size_t outage_count, outage_room, event_count, event_room;
    double exponentials[RC_BLOCK];
    int exponentials_left;
    rc_batch uniforms, normals;
} rc_history;

/* The next four return 0, or -1 without memory. */

/* Replace the outages by those of a new year. */
int rc_draw_year(rc_history *history);

/* Independent long-run states instead: each outage has the number of its sample as its start. */
int rc_draw_states(rc_history *history, size_t samples);

/* Makes room for one more outage. */
int rc_reserve_outage(rc_history *history);

/* Put the starts and ends of the outages that touch from .. to in time order; one under way starts at `from`. */
int rc_order_events(rc_history *history, double from, double to);

void rc_close_history(rc_history *history);

#endif
