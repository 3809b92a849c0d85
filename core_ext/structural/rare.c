#include "structural/rare.h"

#include <stdlib.h>

#include "random/vector_math.h"

#define EACH for (size_t i = 0; i < n; i++)
#define HEAVIEST 1e70 /* its fourth power is finite */

typedef double row[RC_BLOCK];

typedef struct {
    const rc_margin *margin;
    rc_stream *stream;
    double *sums, *registers;
    row *u, *trial;
    void *memory;
} workbench;

static int open_bench(workbench *w, const rc_margin *margin, rc_stream *stream, double *sums) {
    *w = (workbench){.margin = margin, .stream = stream, .sums = sums};
    size_t registers = margin->program ? margin->program->register_count : 0;
    if (!(w->registers = rc_registers(registers + 2 * margin->dimension, &w->memory))) return RC_NO_MEMORY;
    w->u = (row *)w->registers + registers, w->trial = w->u + margin->dimension;
    return 0;
}

/* An undefined margin is counted, and becomes the worst of failures. */
RC_INLINE int evaluate(workbench *w, row *u, size_t n, double *restrict found) {
    const rc_program *program = w->margin->program;
    int64_t far = 0, undefined = 0;
    for (size_t d = 0; d < w->margin->dimension; d++) EACH far += fabs(u[d][i]) > RC_CURVE_REACH - 1;
    if (program && !far) {
        rc_run_block(w->stream->isa, program, w->stream, *u, RC_BLOCK, w->registers, n);
        memcpy(found, w->registers + (size_t)program->outputs[0] * RC_BLOCK, n * sizeof *found);
    } else if (w->margin->call(w->margin->context, *u, n, found)) {
        return RC_CALL_FAILED;
    }
    EACH undefined += found[i] != found[i], found[i] = found[i] != found[i] ? -INFINITY : found[i];
    w->sums[RC_EVALUATIONS] += (double)n, w->sums[RC_UNDEFINED] += (double)undefined;
    return 0;
}

static void add_scores(const double *scores, size_t n, double *sums) {
    double first = 0.0, second = 0.0, fourth = 0.0;
    EACH first += scores[i], second += scores[i] * scores[i], fourth += scores[i] * scores[i] * (scores[i] * scores[i]);
    sums[RC_SCORES] += first, sums[RC_SQUARES] += second, sums[RC_FOURTHS] += fourth;
}

RC_INLINE void draw_mixture(workbench *w, const rc_mixture *m, size_t n) {
    RC_ALIGNED row pick, spread;
    RC_ALIGNED int64_t part[RC_BLOCK] = {0};
    const size_t dimension = w->margin->dimension;
    double below = 0.0;
    rc_open_uniform(w->stream->isa, w->stream, pick, n);
    for (size_t p = 0; p + 1 < m->parts; p++) {
        below += m->shares[p];
        EACH part[i] += pick[i] > below;
    }
    EACH spread[i] = m->spreads[part[i]], part[i] *= (int64_t)dimension;
    for (size_t d = 0; d < dimension; d++) {
        double *restrict u = w->u[d];
        rc_normal(w->stream->isa, w->stream, u, n);
        EACH u[i] = m->means[part[i] + (int64_t)d] + spread[i] * u[i];
    }
}

/* The mixture's density over the standard normal's. `constants` holds the log of each part's at the origin. */
RC_INLINE void density_ratios(int fused, workbench *w, const rc_mixture *m, const double *constants, size_t n,
                              double *restrict ratios) {
    RC_ALIGNED row radius = {0}, power = {0};
    const size_t dimension = w->margin->dimension;
    for (size_t d = 0; d < dimension; d++) EACH radius[i] += w->u[d][i] * w->u[d][i];
    EACH ratios[i] = 0.0;
    for (size_t p = 0; p < m->parts; p++) {
        const double narrowness = 1.0 / (m->spreads[p] * m->spreads[p]), constant = constants[p];
        EACH power[i] = constant + (1.0 - narrowness) / 2 * radius[i];
        for (size_t d = 0; d < dimension; d++) {
            const double pull = narrowness * m->means[p * dimension + d];
            EACH power[i] = rc_madd(fused, pull, w->u[d][i], power[i]);
        }
        RC_APPLY(rc_exp, n, power[RC_WAY], power, y[w])
        EACH ratios[i] += power[i];
    }
}

RC_INLINE void rc_weigh_block_body(int fused, workbench *w, const rc_mixture *m, const double *constants, size_t n,
                                   int *status) {
    RC_ALIGNED row found, scores;
    draw_mixture(w, m, n);
    if ((*status = evaluate(w, w->u, n, found))) return;
    density_ratios(fused, w, m, constants, n, scores);
    EACH {
        double weight = 1.0 / (scores[i] > 1 / HEAVIEST ? scores[i] : 1 / HEAVIEST);
        scores[i] = (found[i] > 0.0) == m->survival ? weight : 0.0;
    }
    add_scores(scores, n, w->sums);
}
RC_DISPATCH(rc_weigh_block, (workbench *w, const rc_mixture *m, const double *constants, size_t n, int *status),
            (w, m, constants, n, status))

int rc_importance(const rc_margin *margin, const rc_mixture *m, rc_stream *stream, size_t n, double *sums) {
    workbench w;
    double *constants = malloc(m->parts * sizeof *constants);
    int status = open_bench(&w, margin, stream, sums) || !constants ? RC_NO_MEMORY : 0;
    for (size_t p = 0; !status && p < m->parts; p++) {
        constants[p] = log(m->shares[p]) + log(m->scale) - (double)margin->dimension * log(m->spreads[p]);
        for (size_t d = 0; d < margin->dimension; d++)
            constants[p] -= pow(m->means[p * margin->dimension + d] / m->spreads[p], 2) / 2;
    }
    for (size_t done = 0; !status && done < n; done += RC_BLOCK)
        rc_weigh_block(stream->isa, &w, m, constants, n - done < RC_BLOCK ? n - done : RC_BLOCK, &status);
    free(w.memory), free(constants);
    return status;
}

/* The points within a level, each as its family, its margin and its coordinates. */
typedef struct {
    double *points, level;
    size_t count, room, most;
} population;

static int keep(population *kept, const workbench *w, const double *family, const double *found, size_t n) {
    const size_t dimension = w->margin->dimension;
    if (kept->count > kept->most) return RC_OVERGROWN;
    if (kept->count + n > kept->room) {
        double *grown = realloc(kept->points, (kept->room = 2 * kept->count + n) * (dimension + 2) * sizeof *grown);
        if (!grown) return RC_NO_MEMORY;
        kept->points = grown;
    }
    size_t within[RC_BLOCK], count = 0;
    EACH within[count] = i, count += found[i] <= kept->level;
    for (size_t k = 0; k < count; k++) {
        double *point = kept->points + kept->count++ * (dimension + 2);
        point[0] = family[within[k]], point[1] = found[within[k]];
        for (size_t d = 0; d < dimension; d++) point[2 + d] = w->u[d][within[k]];
    }
    return 0;
}

/* From each of n points, a chain of moves that keep the standard normal distribution, taken if they stay within the
 * stage's level. Without a stage, n founders from the family `first` on. */
RC_INLINE void rc_grow_block_body(int fused, workbench *w, const rc_stage *stage, const double *points, size_t first,
                                  size_t n, population *next, int *status) {
    RC_ALIGNED row family, held, found;
    const size_t dimension = w->margin->dimension;
    if (!stage) {
        EACH family[i] = (double)(first + i);
        for (size_t d = 0; d < dimension; d++) rc_normal(w->stream->isa, w->stream, w->u[d], n);
        if (!(*status = evaluate(w, w->u, n, held))) *status = keep(next, w, family, held, n);
        return;
    }
    EACH {
        const double *point = points + (first + i) * (dimension + 2);
        family[i] = point[0], held[i] = point[1];
        for (size_t d = 0; d < dimension; d++) w->u[d][i] = point[2 + d];
    }
    const double memory = sqrt(1.0 - stage->stride * stage->stride), level = stage->margin;
    for (int32_t step = 0; !*status && step < stage->steps; step++) {
        for (size_t d = 0; d < dimension; d++) {
            double *restrict trial = w->trial[d], *restrict u = w->u[d];
            rc_scaled_normal(w->stream->isa, w->stream, trial, n, stage->stride, 0.0);
            EACH trial[i] = rc_madd(fused, memory, u[i], trial[i]);
        }
        if ((*status = evaluate(w, w->trial, n, found))) return;
        for (size_t d = 0; d < dimension; d++) {
            double *restrict trial = w->trial[d], *restrict u = w->u[d];
            EACH u[i] = found[i] <= level ? trial[i] : u[i];
        }
        EACH held[i] = found[i] <= level ? found[i] : held[i];
        *status = keep(next, w, family, held, n);
    }
}
RC_DISPATCH(rc_grow_block,
            (workbench *w, const rc_stage *stage, const double *points, size_t first, size_t n, population *next,
             int *status),
            (w, stage, points, first, n, next, status))

int rc_split(const rc_margin *margin, const rc_stage *stages, size_t stage_count, rc_stream *stream, size_t founders,
             size_t most, double *sums) {
    workbench w;
    double *failed = calloc(founders, sizeof *failed);
    int status = open_bench(&w, margin, stream, sums) || !failed ? RC_NO_MEMORY : 0;
    population now = {.count = founders};
    for (size_t k = 0; !status && k <= stage_count; k++) {
        population next = {.level = k < stage_count ? stages[k].margin : 0.0, .most = most};
        for (size_t first = 0; !status && first < now.count; first += RC_BLOCK) {
            size_t n = now.count - first < RC_BLOCK ? now.count - first : RC_BLOCK;
            rc_grow_block(stream->isa, &w, k ? stages + k - 1 : NULL, now.points, first, n, &next, &status);
        }
        free(now.points);
        now = next;
    }
    for (size_t k = 0; !status && k < now.count; k++) failed[(size_t)now.points[k * (margin->dimension + 2)]]++;
    if (!status) add_scores(failed, founders, sums);
    free(w.memory), free(now.points), free(failed);
    return status;
}
