/* A byte of flags for each node's faces, as the lanes of a kernel's vector. */
#ifndef RL_DAMAGE_FACE_LANES_H
#define RL_DAMAGE_FACE_LANES_H

#include "base/simd.h"

RL_INLINE rl_mask rl_face_bits(const uint8_t *flags) {
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    return (rl_mask)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)flags));
#elif RL_VECTOR_BYTES == 32 && RL_REAL_BYTES == 4
    return (rl_mask)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)flags));
#else
    rl_mask bits;
    RL_UNROLL
    for (int lane = 0; lane < RL_LANES; lane++)
        bits[lane] = flags[lane];
    return bits;
#endif
}

/* The lanes in which none of `faces` is flagged. */
RL_INLINE rl_mask rl_open_lanes(const uint8_t *flags, int faces) {
    return (rl_face_bits(flags) & faces) == 0;
}

#endif
