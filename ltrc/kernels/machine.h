/* The compiler built-ins that the kernels use. GCC and Clang have them all. */
#ifndef LTRC_MACHINE_H
#define LTRC_MACHINE_H

#include <stdint.h>

/* Without the empty statement, GCC takes a function that only prefetches for idle, and drops its calls. */
#define ltrc_prefetch(address) ({ __builtin_prefetch(address); __asm__ volatile(""); })
#define ltrc_lowest_bit(bits) __builtin_ctzll(bits)
#define ltrc_fetch_add(counter, amount) __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED)
#define ltrc_set_bits(word, bits) __atomic_fetch_or(word, bits, __ATOMIC_RELAXED)
#define ltrc_load(flag) __atomic_load_n(flag, __ATOMIC_RELAXED)
#define ltrc_store(flag, value) __atomic_store_n(flag, value, __ATOMIC_RELAXED)

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* Whether `value` is among eight numbers, without a branch. */
static inline int ltrc_among_eight(const int32_t *numbers, int32_t value) {
#ifdef __SSE2__
    __m128i wanted = _mm_set1_epi32(value);
    __m128i low = _mm_cmpeq_epi32(_mm_loadu_si128((const __m128i *)numbers), wanted);
    __m128i high = _mm_cmpeq_epi32(_mm_loadu_si128((const __m128i *)numbers + 1), wanted);
    return _mm_movemask_epi8(_mm_or_si128(low, high)) != 0;
#else
    int found = 0;
    for (int index = 0; index < 8; index++) found |= numbers[index] == value;
    return found;
#endif
}

#endif
