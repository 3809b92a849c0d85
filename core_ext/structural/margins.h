/* Monte Carlo on limit states: run a program whose outputs are safety margins, and tally them. */
#ifndef RC_MARGINS_H
#define RC_MARGINS_H

#include "random/program.h"

/* A row of `sums` per output: samples that are not safe (undefined ones too), undefined samples, finite
 * samples, and the first four power sums of the finite (margin - centre) * scale. */
#define RC_MARGIN_SUMS 7

/* `scaling` holds a centre and a scale per output. The last output also goes into any `histogram`, at bin
 * floor(margin * per_unit + offset) held within its ends. Returns 0, or -1 without memory. */
int rc_tally_margins(const rc_program *program, rc_stream *stream, const double *inputs, size_t n,
                     const double *scaling, double *sums, double per_unit, double offset, int64_t *histogram,
                     int bins);

#endif
