/* A quick 64-bit hash, for telling geometry apart. It is no defence against a forger. */
#ifndef CORE_BASE_HASH_H
#define CORE_BASE_HASH_H

#include <stdint.h>
#include <string.h>

/* The finalizer of SplitMix64, in which each bit of the input changes half of the output. */
static inline uint64_t hash_bits(uint64_t hash, uint64_t bits) {
    hash = (hash ^ bits) + 0x9e3779b97f4a7c15u;
    hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9u;
    hash = (hash ^ hash >> 27) * 0x94d049bb133111ebu;
    return hash ^ hash >> 31;
}

static inline uint64_t hash_number(uint64_t hash, double number) {
    uint64_t bits;
    number += 0.0; /* no negative zero */
    memcpy(&bits, &number, sizeof bits);
    return hash_bits(hash, bits);
}

#endif
