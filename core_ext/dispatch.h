/* One kernel body, compiled for each instruction set and chosen at run time.
 *
 * Kernels are plain C loops that the compiler vectorises. Contraction is off and fused multiply-adds
 * are asked for by name, so AVX2 and AVX-512 give the same bits; the baseline differs by rounding only.
 * The caller passes an instruction set no higher than rc_best_isa() gives. Nothing here holds memory.
 */
#ifndef RC_DISPATCH_H
#define RC_DISPATCH_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { RC_BASELINE, RC_AVX2, RC_AVX512 };

#if defined(__GNUC__)
#define RC_INLINE static inline __attribute__((always_inline))
#define RC_ALIGNED __attribute__((aligned(64)))
#define RC_PREFETCH(address) __builtin_prefetch(address)
#else
#define RC_INLINE static inline
#define RC_ALIGNED
#define RC_PREFETCH(address) ((void)0)
#endif

/* Of two short loops, one inside the other, these say which becomes the lanes of a vector and which straight code. */
#if defined(__clang__)
#define RC_VECTORISED _Pragma("clang loop vectorize(enable) interleave(disable) unroll(disable)")
#define RC_UNROLLED _Pragma("clang loop unroll(full)")
#elif defined(__GNUC__)
#define RC_VECTORISED _Pragma("GCC unroll 1")
#define RC_UNROLLED _Pragma("GCC unroll 4")
#else
#define RC_VECTORISED
#define RC_UNROLLED
#endif

#if defined(_MSC_VER)
#define restrict __restrict
#endif

#define RC_UNWRAP(...) __VA_ARGS__

/* RC_DISPATCH(f, (parameters), (arguments)) defines `void f(int isa, parameters)` from the inline
 * function `f_body(int fused, parameters)`, where `fused` is a constant in each copy. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
#define RC_X86 1
#define RC_DISPATCH(name, parameters, arguments)                                                     \
    __attribute__((target("avx2,fma,popcnt"))) static void name##_avx2 parameters {                  \
        name##_body(1, RC_UNWRAP arguments);                                                         \
    }                                                                                                \
    __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,fma,popcnt"))) static void             \
        name##_avx512 parameters {                                                                   \
        name##_body(1, RC_UNWRAP arguments);                                                         \
    }                                                                                                \
    void name(int isa, RC_UNWRAP parameters) {                                                       \
        if (isa == RC_AVX512) name##_avx512 arguments;                                               \
        else if (isa == RC_AVX2) name##_avx2 arguments;                                              \
        else name##_body(0, RC_UNWRAP arguments);                                                    \
    }
#else
#define RC_DISPATCH(name, parameters, arguments)                                                     \
    void name(int isa, RC_UNWRAP parameters) {                                                       \
        (void)isa;                                                                                   \
        name##_body(0, RC_UNWRAP arguments);                                                         \
    }
#endif

static inline int rc_best_isa(void) {
#ifdef RC_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return RC_BASELINE;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return RC_AVX512;
    return RC_AVX2;
#else
    return RC_BASELINE;
#endif
}

RC_INLINE double rc_madd(int fused, double a, double b, double c) { return fused ? fma(a, b, c) : a * b + c; }

RC_INLINE uint64_t rc_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

RC_INLINE double rc_double(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

RC_INLINE int rc_popcount(uint64_t word) {
#if defined(__GNUC__)
    return __builtin_popcountll(word);
#else
    int count = 0;
    for (; word; word &= word - 1) count++;
    return count;
#endif
}

#endif
