#include "structural/margins.h"

#include <float.h>
#include <stdlib.h>

/* Over a whole block. The sums are kept per lane, so that they add up in the same order on every instruction set. */
RC_INLINE void power_sums(int fused, const double *restrict margin, double centre, double scale,
                          double *restrict sums) {
    RC_ALIGNED double powers[4][RC_LANES];
    RC_EACH_LANE {
        double first = 0.0, second = 0.0, third = 0.0, fourth = 0.0;
        for (int i = 0; i < RC_BLOCK / RC_LANES; i++) {
            double d = (margin[i * RC_LANES + lane] - centre) * scale, square = d * d;
            first += d;
            second += square;
            third = rc_madd(fused, square, d, third);
            fourth = rc_madd(fused, square, square, fourth);
        }
        powers[0][lane] = first, powers[1][lane] = second, powers[2][lane] = third, powers[3][lane] = fourth;
    }
    for (int k = 0; k < 4; k++) {
        double *p = powers[k];
        for (int i = 0; i < 8; i++) p[i] = (p[i] + p[i + 8]) + (p[i + 16] + p[i + 24]);
        sums[k] = ((p[0] + p[4]) + (p[1] + p[5])) + ((p[2] + p[6]) + (p[3] + p[7]));
    }
}

/* Nearly every block is full and finite, which its sums then show. */
RC_INLINE void rc_sum_margins_body(int fused, const double *restrict margin, size_t n, double centre, double scale,
                                   double *restrict sums) {
    double powers[4] = {NAN};
    int64_t safe = 0, undefined = 0, finite = (int64_t)n;
    for (size_t i = 0; i < n; i++) safe += margin[i] > 0.0 ? 1 : 0;
    if (n == RC_BLOCK) power_sums(fused, margin, centre, scale, powers);
    if (!(fabs(powers[0]) <= DBL_MAX)) {
        RC_ALIGNED double kept[RC_BLOCK];
        for (size_t i = 0; i < RC_BLOCK; i++) kept[i] = i < n && fabs(margin[i]) <= DBL_MAX ? margin[i] : centre;
        for (size_t i = 0; i < n; i++) undefined += margin[i] != margin[i], finite -= !(fabs(margin[i]) <= DBL_MAX);
        power_sums(fused, kept, centre, scale, powers);
    }
    sums[0] += (double)((int64_t)n - safe), sums[1] += (double)undefined, sums[2] += (double)finite;
    for (int k = 0; k < 4; k++) sums[3 + k] += powers[k];
}
RC_DISPATCH(rc_sum_margins, (const double *margin, size_t n, double centre, double scale, double *sums),
            (margin, n, centre, scale, sums))

/* An undefined margin lands in the first bin. */
RC_INLINE void rc_bin_margins_body(int fused, const double *restrict margin, size_t n, double per_unit, double offset,
                                   int64_t *restrict histogram, int bins) {
    RC_ALIGNED int32_t bin[RC_BLOCK];
    const double last = bins - 1;
    for (size_t i = 0; i < n; i++) {
        double at = rc_madd(fused, margin[i], per_unit, offset);
        at = at > 0.0 ? at : 0.0;
        bin[i] = (int32_t)(at < last ? at : last);
    }
    for (size_t i = 0; i < n; i++) histogram[bin[i]]++;
}
RC_DISPATCH(rc_bin_margins,
            (const double *margin, size_t n, double per_unit, double offset, int64_t *histogram, int bins),
            (margin, n, per_unit, offset, histogram, bins))

int rc_tally_margins(const rc_program *program, rc_stream *stream, const double *inputs, size_t n,
                     const double *scaling, double *sums, double per_unit, double offset, int64_t *histogram,
                     int bins) {
    void *memory;
    double *registers = rc_registers(program->register_count, &memory);
    if (!registers) return -1;
    for (size_t done = 0; done < n; done += RC_BLOCK) {
        size_t count = n - done < RC_BLOCK ? n - done : RC_BLOCK;
        rc_run_block(stream->isa, program, stream, inputs ? inputs + done : NULL, n, registers, count);
        for (size_t k = 0; k < program->output_count; k++) {
            const double *margin = registers + (size_t)program->outputs[k] * RC_BLOCK;
            rc_sum_margins(stream->isa, margin, count, scaling[2 * k], scaling[2 * k + 1], sums + k * RC_MARGIN_SUMS);
            if (histogram && k + 1 == program->output_count)
                rc_bin_margins(stream->isa, margin, count, per_unit, offset, histogram, bins);
        }
    }
    free(memory);
    return 0;
}
