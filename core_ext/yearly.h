/* Tallies over simulated years: the moments of a few yearly totals, and a fine logarithmic histogram of each.
 *
 * The moments give each index its standard error, and the histograms give its percentiles. All are sums, so the
 * tallies of two chunks merge by addition. The caller owns the arrays, and clears them before the first year.
 */
#ifndef RC_YEARLY_H
#define RC_YEARLY_H

#include "dispatch.h"

#define RC_BINS_PER_OCTAVE 64
#define RC_YEARLY_BINS (32 * RC_BINS_PER_OCTAVE)

typedef struct {
    int count;
    const double *per_floor; /* per total: 1 / the value where its histogram starts */
    double *sums;            /* per total */
    double *products;        /* count by count; the lower triangle is filled */
    double *bins;            /* per total and bin: the count, sum and sum of squares of the years above zero */
} rc_yearly;

/* Book the totals of a year, and clear them for the next. */
RC_INLINE void rc_close_year(const rc_yearly *yearly, int count, double *total) {
    for (int k = count - 1; k >= 0; k--) {
        double value = total[k];
        if (value > 0.0) {
            yearly->sums[k] += value;
            for (int j = 0; j <= k; j++) yearly->products[k * yearly->count + j] += value * total[j];
            /* The exponent and leading bits of a double are its bin on a logarithmic scale. */
            int64_t bin = (int64_t)(rc_bits(value * yearly->per_floor[k]) >> 46) - 1023 * RC_BINS_PER_OCTAVE;
            bin = bin < 0 ? 0 : bin < RC_YEARLY_BINS ? bin : RC_YEARLY_BINS - 1;
            double *cell = yearly->bins + 3 * ((size_t)k * RC_YEARLY_BINS + (size_t)bin);
            cell[0] += 1.0, cell[1] += value, cell[2] += value * value;
        }
        total[k] = 0.0;
    }
}

#endif
