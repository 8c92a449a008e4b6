/* How a build of a kernel reads and writes populations: as its own reals, or as halves if it
 * defines RL_STORED_BYTES as 2. */
#ifndef RL_PLASMA_STORED_H
#define RL_PLASMA_STORED_H

#include "base/half.h"
#include "base/simd.h"
#include "lattice/d3q19.h"

#if RL_STORED_BYTES == RL_REAL_BYTES

typedef rl_real rl_stored;

RL_INLINE rl_real rl_stored_value(rl_stored stored) {
    return stored;
}
RL_INLINE rl_stored rl_stored_of(rl_real value) {
    return value;
}
RL_INLINE rl_pack rl_stored_load(const rl_stored *from, int count) {
    return rl_load_some(from, count);
}
RL_INLINE void rl_stored_put(rl_stored *to, rl_pack value, int count) {
    rl_store_some(to, value, count);
}
RL_INLINE void rl_dither(rl_pack f[RL_Q], const rl_pack u[3], uint32_t salt) {
    (void)f, (void)u, (void)salt;
}

#else

typedef rl_half rl_stored;
typedef uint32_t rl_unsigned_pack __attribute__((vector_size(RL_VECTOR_BYTES)));

#if RL_VECTOR_BYTES == 16
RL_INLINE rl_real rl_stored_value(rl_stored stored) {
    return rl_half_value(stored);
}
RL_INLINE rl_stored rl_stored_of(rl_real value) {
    return rl_half_nearest(value);
}
#else
RL_INLINE rl_real rl_stored_value(rl_stored stored) {
    return _cvtsh_ss(stored);
}
RL_INLINE rl_stored rl_stored_of(rl_real value) {
    return _cvtss_sh(value, _MM_FROUND_TO_NEAREST_INT);
}
#endif

/* The first `count` values, 0 < count <= RL_LANES, and zeros. Neither touches other memory. */
#if RL_VECTOR_BYTES == 64
RL_INLINE rl_pack rl_stored_load(const rl_stored *from, int count) {
    return _mm512_cvtph_ps(_mm256_maskz_loadu_epi16((1U << count) - 1, from));
}
RL_INLINE void rl_stored_put(rl_stored *to, rl_pack value, int count) {
    _mm256_mask_storeu_epi16(to, (1U << count) - 1,
                             _mm512_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT));
}
#elif RL_VECTOR_BYTES == 32
/* The finest mask of AVX2 is of pairs of halves, so the last one goes by itself. */
RL_INLINE __m128i rl_whole_pairs(int count) {
    return _mm_cmpgt_epi32(_mm_set1_epi32(count / 2), _mm_setr_epi32(0, 1, 2, 3));
}
RL_INLINE __m128i rl_last_half(int count) {
    return _mm_cmpeq_epi16(_mm_set1_epi16((short)(count - 1)),
                           _mm_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7));
}
RL_INLINE rl_pack rl_stored_load(const rl_stored *from, int count) {
    if (__builtin_constant_p(count) && count == RL_LANES)
        return _mm256_cvtph_ps(_mm_loadu_si128((const __m128i_u *)from));
    return _mm256_cvtph_ps(_mm_maskload_epi32((const void *)from, rl_whole_pairs(count)) |
                           (_mm_set1_epi16((short)from[count - 1]) & rl_last_half(count)));
}
RL_INLINE void rl_stored_put(rl_stored *to, rl_pack value, int count) {
    const __m128i halves = _mm256_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT);
    if (__builtin_constant_p(count) && count == RL_LANES) {
        _mm_storeu_si128((__m128i_u *)to, halves);
        return;
    }
    const __m128i pick_last = _mm_set1_epi16((short)(0x0100 + 0x0202 * (count - 1)));
    _mm_maskstore_epi32((void *)to, rl_whole_pairs(count), halves);
    to[count - 1] = (rl_stored)_mm_extract_epi16(_mm_shuffle_epi8(halves, pick_last), 0);
}
#else
static __attribute__((noinline)) rl_pack rl_stored_load(const rl_stored *from, int count) {
    rl_pack value = {0};
    for (int lane = 0; lane < count; lane++)
        value[lane] = rl_half_value(from[lane]);
    return value;
}
static __attribute__((noinline, unused)) void rl_stored_put(rl_stored *to, rl_pack value,
                                                            int count) {
    for (int lane = 0; lane < count; lane++)
        to[lane] = rl_half_nearest(value[lane]);
}
#endif

/* Rounding to the nearest half would swallow any change of less than 1 in 4000, and a force makes
 * less than that in a step. So each value is first moved at random, by up to half the distance
 * between halves, which leaves it right in the mean. The random number follows from a node's own
 * velocity and the step's `salt`, so it does not depend on the partition. */
RL_INLINE void rl_dither(rl_pack f[RL_Q], const rl_pack u[3], uint32_t salt) {
    const int32_t exponent = 0xff << 23;
    rl_unsigned_pack bits = ((rl_unsigned_pack)(u[0] + u[1] + u[2]) + salt) * 0x9e3779b1U;
    bits = (bits ^ bits >> 15) * 0x85ebca6bU;
    const rl_pack share = 0x1p-42F * __builtin_convertvector((rl_mask)bits, rl_pack);
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++)
        f[q] += share * rl_pack_max((rl_pack)((rl_mask)f[q] & exponent), rl_splat(0x1p-14));
}

#endif

#endif
