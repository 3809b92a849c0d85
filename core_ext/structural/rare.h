/* Importance sampling and subset simulation, in the space of independent standard normals. */
#ifndef RC_RARE_H
#define RC_RARE_H

#include "random/program.h"

enum { RC_NO_MEMORY = -1, RC_CALL_FAILED = -2, RC_OVERGROWN = -3 };

/* A safety margin. `call` works it out where there is no program, or a point lies past the reach of its curves. It gets
 * a row of RC_BLOCK for each dimension, of which n are filled, and returns 0 or RC_CALL_FAILED. */
typedef struct {
    const rc_program *program;
    int (*call)(void *context, const double *u, size_t n, double *margin);
    void *context;
    size_t dimension;
} rc_margin;

/* Both methods add to these: evaluations, undefined ones, and the scores' first, second and fourth powers. */
enum { RC_EVALUATIONS, RC_UNDEFINED, RC_SCORES, RC_SQUARES, RC_FOURTHS, RC_SCORE_SUMS };

/* Normals with one spread in every direction. The weights are given as multiples of `scale`. */
typedef struct {
    const double *means, *spreads, *shares;
    size_t parts;
    double scale;
    int survival; /* score the safe points instead */
} rc_mixture;

int rc_importance(const rc_margin *margin, const rc_mixture *mixture, rc_stream *stream, size_t n, double *sums);

typedef struct {
    double margin, stride;
    int32_t steps;
} rc_stage;

/* A family's score is the number of its members that fail after the last stage. No stage may hold more than `most`. */
int rc_split(const rc_margin *margin, const rc_stage *stages, size_t stage_count, rc_stream *stream, size_t founders,
             size_t most, double *sums);

#endif
