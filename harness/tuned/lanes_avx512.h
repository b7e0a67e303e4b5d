/* Vectors of 16 words, for kernels_vector.h. */
#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

#define LANES_NAME "avx512"
#define LANES_TARGET                                                                               \
    __attribute__((target("avx512f,avx512dq,avx512bw,avx512vpopcntdq,avx512vbmi2")))
#define LANES_INLINE static inline __attribute__((always_inline)) LANES_TARGET

typedef uint32_t Words __attribute__((vector_size(64)));
typedef uint64_t Numbers __attribute__((vector_size(64)));
typedef __mmask16 Choice; /* of the lanes of Words */

#define WORD_LANES ((Words){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#define NUMBER_LANES ((Numbers){0, 1, 2, 3, 4, 5, 6, 7})
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31

static inline bool lanes_are_supported(void)
{
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vpopcntdq") &&
           __builtin_cpu_supports("avx512vbmi2");
}

LANES_INLINE Words weights(Words words)
{
    return (Words)_mm512_popcnt_epi32((__m512i)words);
}

/* The low half of high:low after a shift to the right by 0 to 31. */
LANES_INLINE Words funnel(Words high, Words low, Words shifts)
{
    return (Words)_mm512_shrdv_epi32((__m512i)low, (__m512i)high, (__m512i)shifts);
}

LANES_INLINE Choice every_lane(void)
{
    return UINT16_MAX;
}

/* The lanes of `among` where a > b. */
LANES_INLINE Choice above(Choice among, Words a, Words b)
{
    return _mm512_mask_cmpgt_epu32_mask(among, (__m512i)a, (__m512i)b);
}

/* The same for values below 2^31. */
LANES_INLINE Choice above_small(Choice among, Words a, Words b)
{
    return above(among, a, b);
}

LANES_INLINE Choice unequal(Choice among, Words a, Words b)
{
    return _mm512_mask_cmpneq_epu32_mask(among, (__m512i)a, (__m512i)b);
}

LANES_INLINE Words pick(Choice choice, Words chosen, Words otherwise)
{
    return (Words)_mm512_mask_blend_epi32(choice, (__m512i)otherwise, (__m512i)chosen);
}

/* Bit n is set when lane n is not chosen. */
LANES_INLINE uint32_t left_out(Choice choice)
{
    return (uint32_t)choice ^ UINT16_MAX;
}
