#include "structural/margins.h"

#include <float.h>
#include <stdlib.h>

enum { FIRST, SECOND, THIRD, FOURTH, POWERS };

RC_INLINE int is_finite(double x) { return fabs(x) <= DBL_MAX; }

/* The sum of the RC_LANES values, in a fixed order. It overwrites them. */
RC_INLINE double sum_of_lanes(double *p) {
    for (int i = 0; i < 8; i++) p[i] = (p[i] + p[i + 8]) + (p[i + 16] + p[i + 24]);
    return ((p[0] + p[4]) + (p[1] + p[5])) + ((p[2] + p[6]) + (p[3] + p[7]));
}

/* The power sums of a whole block. They are kept per lane, so that they add up in the same order on every
 * instruction set. */
RC_INLINE void power_sums(int fused, const double *restrict margin, double centre, double scale,
                          double *restrict sums) {
    RC_ALIGNED double by_lane[POWERS][RC_LANES];
    RC_EACH_LANE {
        double first = 0.0, second = 0.0, third = 0.0, fourth = 0.0;
        for (int i = 0; i < RC_BLOCK / RC_LANES; i++) {
            double scaled = (margin[i * RC_LANES + lane] - centre) * scale;
            double square = scaled * scaled;
            first += scaled;
            second += square;
            third = rc_madd(fused, square, scaled, third);
            fourth = rc_madd(fused, square, square, fourth);
        }
        by_lane[FIRST][lane] = first;
        by_lane[SECOND][lane] = second;
        by_lane[THIRD][lane] = third;
        by_lane[FOURTH][lane] = fourth;
    }
    for (int power = 0; power < POWERS; power++) sums[power] = sum_of_lanes(by_lane[power]);
}

/* Nearly every block is full and finite, so it is summed as it stands. If the sum shows otherwise, it is summed again
 * with the centre, which adds nothing, in place of each value that is missing or not finite. */
RC_INLINE void rc_sum_margins_body(int fused, const double *restrict margin, size_t n, double centre, double scale,
                                   rc_margin_sums *restrict sums) {
    double powers[POWERS] = {NAN};
    int64_t safe = 0, undefined = 0, finite = (int64_t)n;
    for (size_t i = 0; i < n; i++) safe += margin[i] > 0.0 ? 1 : 0;
    if (n == RC_BLOCK) power_sums(fused, margin, centre, scale, powers);
    if (!is_finite(powers[FIRST])) {
        RC_ALIGNED double kept[RC_BLOCK];
        for (size_t i = 0; i < RC_BLOCK; i++) kept[i] = i < n && is_finite(margin[i]) ? margin[i] : centre;
        for (size_t i = 0; i < n; i++) {
            undefined += margin[i] != margin[i];
            finite -= !is_finite(margin[i]);
        }
        power_sums(fused, kept, centre, scale, powers);
    }
    sums->failures += (double)((int64_t)n - safe);
    sums->undefined += (double)undefined;
    sums->finite += (double)finite;
    sums->first_powers += powers[FIRST];
    sums->second_powers += powers[SECOND];
    sums->third_powers += powers[THIRD];
    sums->fourth_powers += powers[FOURTH];
}
RC_DISPATCH(rc_sum_margins, (const double *margin, size_t n, double centre, double scale, rc_margin_sums *sums),
            (margin, n, centre, scale, sums))

/* The bins are found in one loop, which vectorises, and counted in another. An undefined margin lands in the first. */
RC_INLINE void rc_bin_margins_body(int fused, const double *restrict margin, size_t n,
                                   const rc_margin_histogram *histogram) {
    RC_ALIGNED int32_t bin[RC_BLOCK];
    const double bins_per_unit = histogram->bins_per_unit, zero_bin = histogram->zero_bin;
    const double last = histogram->bins - 1;
    int64_t *restrict counts = histogram->counts;
    for (size_t i = 0; i < n; i++) {
        double place = rc_madd(fused, margin[i], bins_per_unit, zero_bin);
        place = place > 0.0 ? place : 0.0;
        bin[i] = (int32_t)(place < last ? place : last);
    }
    for (size_t i = 0; i < n; i++) counts[bin[i]]++;
}
RC_DISPATCH(rc_bin_margins, (const double *margin, size_t n, const rc_margin_histogram *histogram),
            (margin, n, histogram))

int rc_tally_margins(const rc_program *program, rc_stream *stream, const double *inputs, size_t n,
                     const rc_margin_scaling *scaling, rc_margin_sums *sums, const rc_margin_histogram *histogram) {
    void *memory;
    double *registers = rc_registers(program->register_count, &memory);
    if (!registers) return -1;
    for (size_t done = 0; done < n; done += RC_BLOCK) {
        size_t count = n - done < RC_BLOCK ? n - done : RC_BLOCK;
        rc_run_block(stream->isa, program, stream, inputs ? inputs + done : NULL, n, registers, count);
        for (size_t k = 0; k < program->output_count; k++) {
            const double *margin = registers + (size_t)program->outputs[k] * RC_BLOCK;
            int is_last = k + 1 == program->output_count;
            rc_sum_margins(stream->isa, margin, count, scaling[k].centre, scaling[k].scale, sums + k);
            if (is_last && histogram->bins) rc_bin_margins(stream->isa, margin, count, histogram);
        }
    }
    free(memory);
    return 0;
}
