/* The compiler built-ins that the kernels use. GCC and Clang have them all. */
#ifndef LTRC_MACHINE_H
#define LTRC_MACHINE_H

#include <stdint.h>

#define ltrc_prefetch(address) __builtin_prefetch(address)
#define ltrc_fetch_add(counter, amount) __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED)
#define ltrc_load(flag) __atomic_load_n(flag, __ATOMIC_RELAXED)
#define ltrc_store(flag, value) __atomic_store_n(flag, value, __ATOMIC_RELAXED)

#ifdef _OPENMP
#define LTRC_HAS_OPENMP 1
#else
#define LTRC_HAS_OPENMP 0
#endif

#endif
