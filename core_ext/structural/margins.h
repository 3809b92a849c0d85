/* Crude Monte Carlo on limit states: run a program whose outputs are safety margins, and tally them.
 *
 * Each margin's failures are counted, and its first four powers are summed, which give its mean, its standard
 * deviation and their standard errors. The last margin, which is the system's, also goes into a histogram.
 *
 * The caller owns every array, and sets the sums and the counts to zero. The registers are allocated and freed here. */
#ifndef RC_MARGINS_H
#define RC_MARGINS_H

#include "random/program.h"

/* The powers are of (margin - centre) * scale, which is near 1 and so keeps its digits whatever the margin's unit. */
typedef struct {
    double centre, scale;
} rc_margin_scaling;

typedef struct {
    double failures;  /* samples whose margin is zero, negative or undefined */
    double undefined; /* samples whose margin is NaN */
    double finite;    /* samples whose margin is a finite number; only these are in the sums below */
    double first_powers, second_powers, third_powers, fourth_powers;
} rc_margin_sums;

/* A margin falls in bin floor(margin * bins_per_unit + zero_bin), or in the first or last bin if it lies beyond. */
typedef struct {
    int64_t *counts;
    double bins_per_unit, zero_bin;
    int bins; /* 0 for no histogram */
} rc_margin_histogram;

/* Run n samples. `scaling` and `sums` have an entry for each output of the program. `inputs` has a row of n values for
 * each input, or is NULL. Returns 0, or -1 without memory. */
int rc_tally_margins(const rc_program *program, rc_stream *stream, const double *inputs, size_t n,
                     const rc_margin_scaling *scaling, rc_margin_sums *sums, const rc_margin_histogram *histogram);

#endif
