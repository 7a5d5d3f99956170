/* Thresholds as a hash of (run, voter), and a bulk fill for each x86 instruction set.
 * All variants are the same integer arithmetic, so their results are identical. */
#ifndef LTRC_THRESHOLDS_H
#define LTRC_THRESHOLDS_H

#include <stdint.h>

#define LTRC_GOLDEN 0x9E3779B1u

static inline uint32_t ltrc_scramble(uint32_t bits, uint32_t salt) {
    bits = (bits ^ (bits >> 16)) * 0x21F0AAADu + salt;
    return ((bits ^ (bits >> 15)) * 0x735A2D97u) >> 2;
}

/* Uniform in [0, 2^30): a threshold in weight units, less one. */
static inline uint32_t ltrc_roll(uint64_t key, uint32_t voter) {
    return ltrc_scramble(voter * LTRC_GOLDEN + (uint32_t)key, (uint32_t)(key >> 32));
}

#define LTRC_DEFINE_FILL(name, attributes)                                  \
    attributes static void name(uint32_t *state, int64_t voters, uint64_t key) { \
        uint32_t bits = (uint32_t)key;                                      \
        for (int64_t voter = 0; voter < voters; voter++, bits += LTRC_GOLDEN) \
            state[voter] = ltrc_scramble(bits, (uint32_t)(key >> 32));      \
    }

LTRC_DEFINE_FILL(ltrc_fill_baseline, )

#if defined(__x86_64__)
LTRC_DEFINE_FILL(ltrc_fill_sse4, __attribute__((target("sse4.1"))))
LTRC_DEFINE_FILL(ltrc_fill_avx2, __attribute__((target("avx2"))))

static inline int ltrc_widest_level(void) {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") ? 2 : __builtin_cpu_supports("sse4.1") ? 1 : 0;
}

static inline void ltrc_fill(int level, uint32_t *state, int64_t voters, uint64_t key) {
    (level >= 2 ? ltrc_fill_avx2 : level == 1 ? ltrc_fill_sse4 : ltrc_fill_baseline)(state, voters, key);
}
#else
#define ltrc_widest_level() 0
#define ltrc_fill(level, state, voters, key) ltrc_fill_baseline(state, voters, key)
#endif

#endif
