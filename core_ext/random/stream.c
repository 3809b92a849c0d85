#include "random/stream.h"

#include "random/vector_math.h"

/* (a x + c) mod m, for a, x and c below m. */
static uint64_t affine_mod(uint64_t a, uint64_t x, uint64_t c, uint64_t m) {
    if ((m & (m - 1)) == 0) return (a * x + c) & (m - 1);
    if (m >> 32 == 0) return (a * x + c) % m;
#ifdef __SIZEOF_INT128__
    return (uint64_t)(((unsigned __int128)a * x + c) % m);
#else
    /* Double and add, with each sum reduced before it can overflow. */
    for (; a; a >>= 1) {
        if (a & 1) c = c >= m - x ? c - (m - x) : c + x;
        x = x >= m - x ? x - (m - x) : x + x;
    }
    return c;
#endif
}

static uint64_t lcg_next(rc_stream *stream) {
    rc_lcg *g = &stream->lcg;
    stream->drawn++;
    return g->x = affine_mod(g->multiplier, g->x, g->increment, g->modulus);
}

/* `zero` is the x that stands in for 0. */
static void lcg_uniform(rc_stream *stream, double *out, size_t n, double zero) {
    const double below_one = 1.0 - DBL_EPSILON / 2;
    const double two_to_64 = 18446744073709551616.0;
    double modulus = stream->lcg.modulus ? (double)stream->lcg.modulus : two_to_64;
    for (size_t i = 0; i < n; i++) {
        uint64_t x = lcg_next(stream);
        double u = (x ? (double)x : zero) / modulus;
        out[i] = u < below_one ? u : below_one;
    }
}

RC_INLINE void rc_raw_body(int fused, rc_stream *restrict stream, uint64_t *restrict out, size_t n) {
    (void)fused;
    if (stream->is_lcg) {
        for (size_t i = 0; i < n; i++) out[i] = lcg_next(stream);
        return;
    }
    for (size_t i = 0; i < n; i += RC_LANES) {
        uint64_t counter = stream->sfc64.counter++;
        RC_EACH_LANE out[i + lane] = rc_sfc64_next(&stream->sfc64, lane, counter);
    }
}
RC_DISPATCH(rc_raw, (rc_stream *stream, uint64_t *out, size_t n), (stream, out, n))

rc_stream *rc_fork(rc_stream *stream, rc_stream *room) {
    if (stream->is_lcg) return stream;
    *room = (rc_stream){.sfc64.counter = 1, .isa = stream->isa};
    enum { MIXING_STEPS = 12 }; /* as NumPy takes after seeding */
    uint64_t *words[] = {room->sfc64.a, room->sfc64.b, room->sfc64.c};
    uint64_t unused[MIXING_STEPS * RC_LANES];
    for (int k = 0; k < 3; k++) rc_raw(stream->isa, stream, words[k], RC_LANES);
    rc_raw(room->isa, room, unused, MIXING_STEPS * RC_LANES);
    return room;
}

/* From SFC64, (the top 52 bits + 1/2) / 2^52. */
RC_INLINE void rc_open_uniform_body(int fused, rc_stream *restrict stream, double *restrict out, size_t n) {
    (void)fused;
    if (stream->is_lcg) {
        lcg_uniform(stream, out, n, 0.5);
        return;
    }
    for (size_t i = 0; i < n; i += RC_LANES) {
        uint64_t counter = stream->sfc64.counter++;
        RC_EACH_LANE {
            uint64_t word = rc_sfc64_next(&stream->sfc64, lane, counter);
            double from_one_to_two = rc_double(word >> (64 - RC_FRACTION_BITS) | RC_BITS_OF_ONE);
            out[i + lane] = from_one_to_two - (1.0 - DBL_EPSILON / 2);
        }
    }
}
RC_DISPATCH(rc_open_uniform, (rc_stream *stream, double *out, size_t n), (stream, out, n))

void rc_uniform(int isa, rc_stream *stream, double *out, size_t n) {
    if (stream->is_lcg) lcg_uniform(stream, out, n, 0.0);
    else rc_open_uniform(isa, stream, out, n);
}

RC_INLINE void rc_exponential_body(int fused, rc_stream *restrict stream, double *restrict out, size_t n) {
    rc_open_uniform(stream->isa, stream, out, n);
    RC_APPLY(rc_log_normal, n, out[RC_WAY], out, -y[w])
}
RC_DISPATCH(rc_exponential, (rc_stream *stream, double *out, size_t n), (stream, out, n))

/* Box-Muller: consecutive uniforms a and b give the normals r cos(2 pi b) and r sin(2 pi b), with r^2 = -2 log a.
 * It takes two passes, so that each fits the processor's registers. */
RC_INLINE void rc_scaled_normal_body(int fused, rc_stream *restrict stream, double *restrict out, size_t n,
                                     double scale, double shift) {
    RC_ALIGNED double squared_radius[RC_BLOCK / 2], turns[RC_BLOCK / 2];
    size_t pairs = (n + 1) / 2;
    rc_open_uniform(stream->isa, stream, out, 2 * pairs);
    RC_EACH_PACK(pairs) {
        rc_pack first;
        RC_EACH_WAY {
            first[w] = out[2 * RC_WAY];
            turns[RC_WAY] = out[2 * RC_WAY + 1];
        }
        rc_log_normal(fused, first);
        RC_EACH_WAY squared_radius[RC_WAY] = -2.0 * first[w];
    }
    RC_EACH_PACK(pairs) {
        rc_pack radius, angle, sine, cosine;
        RC_EACH_WAY {
            radius[w] = squared_radius[RC_WAY];
            angle[w] = turns[RC_WAY];
        }
        rc_sqrt_normal(fused, radius);
        rc_sincos_turns(fused, angle, sine, cosine);
        RC_EACH_WAY {
            out[2 * RC_WAY] = rc_madd(fused, scale * radius[w], cosine[w], shift);
            out[2 * RC_WAY + 1] = rc_madd(fused, scale * radius[w], sine[w], shift);
        }
    }
}
RC_DISPATCH(rc_scaled_normal, (rc_stream *stream, double *out, size_t n, double scale, double shift),
            (stream, out, n, scale, shift))

void rc_normal(int isa, rc_stream *stream, double *out, size_t n) { rc_scaled_normal(isa, stream, out, n, 1.0, 0.0); }
