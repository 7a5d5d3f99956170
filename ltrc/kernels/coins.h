/* The coins of the independent cascade, eight arcs at a time, for each x86 instruction set.
 * An arc's coin is ltrc_roll(key, arc) in all variants, so their results are identical. */
#ifndef LTRC_COINS_H
#define LTRC_COINS_H

#include <string.h>

#include "thresholds.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#define LTRC_MOST_FLIPS 64 /* For one span in one call. */
#define LTRC_SLICE 128     /* The most spans in one call. */

/* The arcs from `at` up to `end` that are still to be tried for the cascade numbered `lane`. */
typedef struct {
    uint32_t at, end;
    float stride;
    int32_t lane;
} ltrc_span;

typedef struct {
    uint32_t *arcs;
    int32_t *lanes;
    int64_t count;
} ltrc_found;

typedef struct {
    const uint32_t *chances; /* By arc, or NULL if all have the chance `common`. */
    uint32_t common;
    const int32_t *ends; /* By arc: the voter that it leads to. */
    int level;
    const uint32_t *set_bits; /* 256 x 8: where the ones of each byte are. */
    const uint8_t *bit_counts;
} ltrc_coins;

typedef uint32_t ltrc_four __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint32_t ltrc_eight __attribute__((vector_size(32), aligned(4), may_alias));
static const uint32_t ltrc_offsets[8] = {
    0, LTRC_GOLDEN, 2 * LTRC_GOLDEN, 3 * LTRC_GOLDEN, 4 * LTRC_GOLDEN, 5 * LTRC_GOLDEN, 6 * LTRC_GOLDEN, 7 * LTRC_GOLDEN};

#if defined(__x86_64__)
#define ltrc_signs_of_four(numbers) _mm_movemask_ps((__m128)(numbers))
#define ltrc_signs_of_eight(numbers) _mm256_movemask_ps((__m256)(numbers))
#else
static inline unsigned ltrc_signs_of_four(ltrc_four numbers) {
    return numbers[0] >> 31 | numbers[1] >> 31 << 1 | numbers[2] >> 31 << 2 | numbers[3] >> 31 << 3;
}
#endif

/* Adds the spans' next live arcs to `found`, writes those with arcs left to `kept`, and returns their number.
 * A short span gets one step only, so that no branch depends on its length. All coins are thrown before
 * any is read, so that the long hashes overlap. */
#define LTRC_DEFINE_FLIP(name, attributes, vector, width, signs)                                          \
    attributes static int64_t name(const ltrc_coins *original, const uint64_t *keys, const ltrc_span *spans, \
                                   int64_t count, ltrc_span *kept, ltrc_found *found) {                   \
        const ltrc_coins coins = *original;                                                               \
        const vector zero = {0};                                                                          \
        struct { uint32_t at, lane, heads; } throws[LTRC_SLICE * LTRC_MOST_FLIPS / 8], *last = throws;    \
        ltrc_span *left = kept;                                                                           \
        for (const ltrc_span *span = spans; span < spans + count; span++) {                               \
            uint32_t at = span->at, end = span->end;                                                      \
            int32_t lane = span->lane;                                                                    \
            uint64_t key = keys[lane];                                                                    \
            uint32_t stop = at + (end - at >= LTRC_MOST_FLIPS ? LTRC_MOST_FLIPS : 8);                     \
            uint32_t used = (1u << (end - at < 8 ? end - at : 8)) - 1;                                    \
            do {                                                                                          \
                unsigned heads = 0;                                                                       \
                for (int part = 0; part < 8; part += width) {                                             \
                    vector bits = *(const vector *)(ltrc_offsets + part) + (at * LTRC_GOLDEN + (uint32_t)key); \
                    bits = (bits ^ (bits >> 16)) * 0x21F0AAADu + (uint32_t)(key >> 32);                   \
                    bits = ((bits ^ (bits >> 15)) * 0x735A2D97u) >> 2;                                    \
                    if (coins.chances) bits -= *(const vector *)(coins.chances + at + part);              \
                    else bits -= coins.common;                                                            \
                    heads |= signs(bits) << part;                                                         \
                }                                                                                         \
                last->at = at, last->lane = lane, last->heads = heads & used;                             \
                at += 8, last += (heads & used) != 0;                                                     \
            } while (at != stop);                                                                         \
            left->at = at, left->end = end, left->lane = lane;                                            \
            left += at < end;                                                                             \
        }                                                                                                 \
        uint32_t *arcs = found->arcs;                                                                     \
        int32_t *lanes = found->lanes;                                                                    \
        int64_t live = found->count;                                                                      \
        for (__typeof__(last) one = throws; one < last; one++) {                                          \
            for (int part = 0; part < 8; part += width) {                                                 \
                *(vector *)(arcs + live + part) = *(const vector *)(coins.set_bits + 8 * one->heads + part) + one->at; \
                *(vector *)(lanes + live + part) = zero + one->lane;                                      \
            }                                                                                             \
            __builtin_prefetch(coins.ends + one->at);                                                     \
            live += coins.bit_counts[one->heads];                                                         \
        }                                                                                                 \
        found->count = live;                                                                              \
        return left - kept;                                                                               \
    }

LTRC_DEFINE_FLIP(ltrc_flip_baseline, , ltrc_four, 4, ltrc_signs_of_four)

#if defined(__x86_64__)
LTRC_DEFINE_FLIP(ltrc_flip_sse4, __attribute__((target("sse4.1"))), ltrc_four, 4, ltrc_signs_of_four)
LTRC_DEFINE_FLIP(ltrc_flip_avx2, __attribute__((target("avx2"))), ltrc_eight, 8, ltrc_signs_of_eight)
#define ltrc_flip(coins, ...) \
    ((coins)->level >= 2 ? ltrc_flip_avx2 : (coins)->level ? ltrc_flip_sse4 : ltrc_flip_baseline)(coins, __VA_ARGS__)
#else
#define ltrc_flip ltrc_flip_baseline
#endif

/* -ln of a uniform number in (0, 1), to 1e-10. The C library's logarithm differs between processors.
 * `logs` has 1 / c and ln c for the upper end c of each 256th of [1, 2). */
static inline double ltrc_exponential(const double *logs, uint64_t bits) {
    double number = (double)(int64_t)(bits >> 11 | 1);
    memcpy(&bits, &number, 8);
    const double *cell = logs + 2 * (bits >> 44 & 255);
    double halvings = (double)(1023 + 53 - (int32_t)(bits >> 52));
    bits = (bits & 0xFFFFFFFFFFFFFull) | 0x3FF0000000000000ull;
    memcpy(&number, &bits, 8);
    double rest = 1 - number * cell[0];
    return (halvings * 0.6931471805599453 - cell[1] + rest) + rest * rest * (0.5 + rest * (1.0 / 3));
}

#endif
