/* A stream of random numbers: SFC64 in parallel lanes, or one linear congruential generator (LCG).
 *
 * SFC64 is Doty-Humphrey's Small Fast Chaotic generator; each lane gives the same bits as numpy.random.SFC64.
 * Exponentials come by inversion, -log u, and normals by the Box-Muller transform.
 *
 * The caller owns the stream and every `out`. Nothing here allocates. A stream belongs to one thread. */
#ifndef RC_STREAM_H
#define RC_STREAM_H

#include "dispatch.h"

#define RC_LANES 32 /* several vectors' worth, which hides the latency of a step */
#define RC_BLOCK 256 /* values handled at a time: a dozen such blocks stay in the L1 cache */

typedef struct {
    uint64_t a[RC_LANES], b[RC_LANES], c[RC_LANES], counter;
} rc_sfc64;

typedef struct {
    uint64_t multiplier, increment, modulus, x; /* a modulus of 0 stands for 2^64 */
} rc_lcg;

typedef struct {
    rc_sfc64 sfc64;
    rc_lcg lcg;
    int is_lcg, isa;
    uint64_t drawn; /* numbers taken from an LCG, to be judged against its period */
} rc_stream;

/* Each fills n values, and may use `out` on to the next multiple of RC_LANES, or of twice that for normals. */
void rc_raw(int isa, rc_stream *stream, uint64_t *out, size_t n);
void rc_uniform(int isa, rc_stream *stream, double *out, size_t n);      /* x / m for an LCG, so 0 can occur */
void rc_open_uniform(int isa, rc_stream *stream, double *out, size_t n); /* never 0 or 1 */
void rc_exponential(int isa, rc_stream *stream, double *out, size_t n);  /* n <= RC_BLOCK */
void rc_normal(int isa, rc_stream *stream, double *out, size_t n);       /* n <= RC_BLOCK */
void rc_scaled_normal(int isa, rc_stream *stream, double *out, size_t n, double scale, double shift);

/* A second stream, seeded from the first into `room`. An LCG has one sequence, and so is its own second. */
rc_stream *rc_fork(rc_stream *stream, rc_stream *room);

#define RC_EACH_LANE for (size_t lane = 0; lane < RC_LANES; lane++)

/* The lanes share one counter, so they step together. */
RC_INLINE uint64_t rc_sfc64_next(rc_sfc64 *g, size_t lane, uint64_t counter) {
    uint64_t b = g->b[lane], c = g->c[lane], sum = g->a[lane] + b + counter;
    g->a[lane] = b ^ (b >> 11);
    g->b[lane] = c + (c << 3);
    g->c[lane] = (c << 24 | c >> 40) + sum;
    return sum;
}

/* Variates for event-driven kernels, which take them one at a time from vectorised batches. */
#define RC_BATCH 64

typedef struct {
    double values[RC_BATCH];
    int left;
} rc_batch;

RC_INLINE double rc_take(rc_batch *batch, rc_stream *stream, void (*fill)(int, rc_stream *, double *, size_t)) {
    if (!batch->left) {
        fill(stream->isa, stream, batch->values, RC_BATCH);
        batch->left = RC_BATCH;
    }
    return batch->values[RC_BATCH - batch->left--];
}

#endif
