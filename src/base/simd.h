/* The vector type of one build of a kernel. The build defines RL_ISA, RL_REAL_BYTES, and
 * RL_STORED_BYTES for the populations. */
#ifndef RL_BASE_SIMD_H
#define RL_BASE_SIMD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define RL_JOIN_NOW(name, isa, bytes) name##_##isa##_##bytes
#define RL_JOIN(name, isa, bytes) RL_JOIN_NOW(name, isa, bytes)
#define RL_KERNEL(name) RL_JOIN(name, RL_ISA, RL_STORED_BYTES)
#define RL_INLINE static inline __attribute__((always_inline))
#define RL_UNROLL _Pragma("GCC unroll 32")

#if defined(__AVX512F__)
#include <immintrin.h>
#define RL_VECTOR_BYTES 64
#elif defined(__AVX2__)
#include <immintrin.h>
#define RL_VECTOR_BYTES 32
#else
#define RL_VECTOR_BYTES 16
#endif

#if RL_REAL_BYTES == 4
typedef float rl_real;
typedef int32_t rl_real_bits;
#define RL_TYPED(intrinsic) intrinsic##_ps
#else
typedef double rl_real;
typedef int64_t rl_real_bits;
#define RL_TYPED(intrinsic) intrinsic##_pd
#endif

enum { RL_LANES = RL_VECTOR_BYTES / RL_REAL_BYTES };

typedef rl_real rl_pack __attribute__((vector_size(RL_VECTOR_BYTES)));
typedef rl_real rl_loose_pack __attribute__((vector_size(RL_VECTOR_BYTES), aligned(RL_REAL_BYTES)));
typedef rl_real_bits rl_mask __attribute__((vector_size(RL_VECTOR_BYTES)));

/* For loops that the compiler vectorises, which one double would slow to half. */
RL_INLINE rl_real rl_real_sqrt(rl_real a) {
    return _Generic(a, float : __builtin_sqrtf, default : __builtin_sqrt)(a);
}
RL_INLINE rl_real rl_real_abs(rl_real a) {
    return _Generic(a, float : __builtin_fabsf, default : __builtin_fabs)(a);
}
RL_INLINE rl_real rl_real_square(rl_real a) {
    return a * a;
}
RL_INLINE rl_real rl_real_min(rl_real a, rl_real b) {
    return a < b ? a : b;
}
RL_INLINE rl_real rl_real_max(rl_real a, rl_real b) {
    return a > b ? a : b;
}
RL_INLINE rl_real rl_real_clamp(rl_real value, rl_real low, rl_real high) {
    return rl_real_min(rl_real_max(value, low), high);
}

RL_INLINE rl_pack rl_splat(double value) {
    return (rl_real)value - (rl_pack){0};
}
RL_INLINE rl_pack rl_load(const rl_real *from) {
    return *(const rl_loose_pack *)from;
}
RL_INLINE void rl_store(rl_real *to, rl_pack value) {
    *(rl_loose_pack *)to = value;
}

/* With some twenty streams at once, the hardware does not look far enough ahead on its own. */
RL_INLINE void rl_prefetch(const void *at) {
    __builtin_prefetch(at, 0, 3);
}

/* Into the second cache only. */
RL_INLINE void rl_prefetch_far(const void *at) {
    __builtin_prefetch(at, 0, 2);
}

/* Ahead of a wave, values fade through the denormal numbers, which can be a hundred times slower.
 */
#ifdef __x86_64__
RL_INLINE unsigned rl_flush_denormals(void) {
    const unsigned mode = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(mode | 0x8040);
    return mode;
}
RL_INLINE void rl_restore_denormals(unsigned mode) {
    __builtin_ia32_ldmxcsr(mode);
}
#else
RL_INLINE unsigned rl_flush_denormals(void) {
    return 0;
}
RL_INLINE void rl_restore_denormals(unsigned mode) {
    (void)mode;
}
#endif

/* 0, 1, 2, ... */
RL_INLINE rl_pack rl_lane_numbers(void) {
    static const rl_real numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return rl_load(numbers);
}

RL_INLINE rl_mask rl_first_lanes(int count) {
    return rl_lane_numbers() < (rl_real)count;
}

/* `value` where `mask` is set, else zero. */
RL_INLINE rl_pack rl_where(rl_mask mask, rl_pack value) {
    return (rl_pack)(mask & (rl_mask)value);
}

/* The first `count` values, and zeros. */
RL_INLINE rl_pack rl_first_of(rl_pack value, int count) {
#if RL_VECTOR_BYTES == 64
    return RL_TYPED(_mm512_maskz_mov)((1U << count) - 1, value);
#else
    return rl_where(rl_first_lanes(count), value);
#endif
}

RL_INLINE bool rl_any(rl_mask mask) {
#if RL_VECTOR_BYTES == 64
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#else
    rl_real_bits any = 0;
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        any |= mask[lane];
    return any != 0;
#endif
}

/* `value` where a bit of `flags` is set, else zero. */
RL_INLINE rl_pack rl_where_bit(rl_mask flags, int bit, rl_pack value) {
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    return _mm512_maskz_mov_ps(_mm512_test_epi32_mask((__m512i)flags, _mm512_set1_epi32(1 << bit)),
                               value);
#else
    return rl_where((flags & (1 << bit)) != 0, value);
#endif
}

/* The first `count` values, 0 < count <= RL_LANES, and zeros. Touches no other memory. */
RL_INLINE rl_pack rl_load_some(const rl_real *from, int count) {
    if (__builtin_constant_p(count) && count == RL_LANES)
        return rl_load(from);
#if RL_VECTOR_BYTES == 64
    return RL_TYPED(_mm512_maskz_loadu)((1U << count) - 1, from);
#elif RL_VECTOR_BYTES == 32
    return RL_TYPED(_mm256_maskload)(from, (__m256i)rl_first_lanes(count));
#else
    rl_pack value = {0};
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        value[lane] = lane < count ? from[lane] : 0;
    return value;
#endif
}

RL_INLINE void rl_store_some(rl_real *to, rl_pack value, int count) {
    if (__builtin_constant_p(count) && count == RL_LANES) {
        rl_store(to, value);
        return;
    }
#if RL_VECTOR_BYTES == 64
    RL_TYPED(_mm512_mask_storeu)(to, (1U << count) - 1, value);
#elif RL_VECTOR_BYTES == 32
    RL_TYPED(_mm256_maskstore)(to, (__m256i)rl_first_lanes(count), value);
#else
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        if (lane < count)
            to[lane] = value[lane];
#endif
}

RL_INLINE rl_pack rl_pack_max(rl_pack a, rl_pack b) {
#if RL_VECTOR_BYTES == 64
    return RL_TYPED(_mm512_max)(a, b);
#elif RL_VECTOR_BYTES == 32
    return RL_TYPED(_mm256_max)(a, b);
#else
    return rl_where(a > b, a) + rl_where(~(a > b), b);
#endif
}

RL_INLINE rl_pack rl_pack_min(rl_pack a, rl_pack b) {
    return -rl_pack_max(-a, -b);
}

RL_INLINE rl_pack rl_pack_sqrt(rl_pack value) {
#if RL_VECTOR_BYTES == 64
    return RL_TYPED(_mm512_sqrt)(value);
#elif RL_VECTOR_BYTES == 32
    return RL_TYPED(_mm256_sqrt)(value);
#else
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        value[lane] = (rl_real)__builtin_sqrt(value[lane]);
    return value;
#endif
}

RL_INLINE double rl_pack_sum(rl_pack value) {
#if RL_VECTOR_BYTES == 64
    return RL_TYPED(_mm512_reduce_add)(value);
#else
    rl_real sum = 0;
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        sum += value[lane];
    return sum;
#endif
}

/* The sums of four packs at once. */
RL_INLINE void rl_pack_sums(const rl_pack values[4], rl_real sums[4]) {
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    const rl_pack ab = _mm512_unpacklo_ps(values[0], values[1]) +
                       _mm512_unpackhi_ps(values[0], values[1]),
                  cd = _mm512_unpacklo_ps(values[2], values[3]) +
                       _mm512_unpackhi_ps(values[2], values[3]);
    const rl_pack all = _mm512_shuffle_ps(ab, cd, 0x44) + _mm512_shuffle_ps(ab, cd, 0xee);
    const __m256 half = _mm512_castps512_ps256(all) + _mm512_extractf32x8_ps(all, 1);
    _mm_storeu_ps(sums, _mm256_castps256_ps128(half) + _mm256_extractf128_ps(half, 1));
#else
    RL_UNROLL
    for (int n = 0; n < 4; n++)
        sums[n] = (rl_real)rl_pack_sum(values[n]);
#endif
}

RL_INLINE double rl_pack_largest(rl_pack value) {
    rl_real largest = value[0];
    RL_UNROLL
    for (int lane = 1; lane < RL_LANES; lane++)
        largest = value[lane] > largest ? value[lane] : largest;
    return largest;
}

#endif
