/* Hashes and random numbers that depend on a key alone, never on the rank or thread that asks. */
#ifndef RL_BASE_RANDOM_H
#define RL_BASE_RANDOM_H

#include <stdint.h>
#include <string.h>

/* Folds `value` into `hash` with the SplitMix64 mixer (Steele, Lea and Flood 2014). */
static inline uint64_t rl_hash(uint64_t hash, uint64_t value) {
    uint64_t z = (hash ^ value) + 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline uint64_t rl_hash_bytes(uint64_t hash, const void *data, size_t size) {
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + at, size - at < sizeof word ? size - at : sizeof word);
        hash = rl_hash(hash, word);
    }
    return hash;
}

typedef struct {
    uint64_t key, drawn;
} rl_random;

static inline rl_random rl_random_stream(uint64_t seed, uint64_t id) {
    return (rl_random){rl_hash(rl_hash(0, seed), id), 0};
}

/* Uniform in [0, 1). */
static inline double rl_random_uniform(rl_random *random) {
    return (double)(rl_hash(random->key, rl_hash(0, random->drawn++)) >> 11) * 0x1p-53;
}

#endif
