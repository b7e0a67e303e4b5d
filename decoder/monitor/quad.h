/* Four floats that the compiler keeps in one vector register, on any processor that has them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef float PbQuad __attribute__((vector_size(16)));
typedef int32_t PbWholeQuad __attribute__((vector_size(16))); /* also what comparisons give */
typedef double PbPair __attribute__((vector_size(16)));

static inline float pb_quad_sum(PbQuad quad)
{
    return (quad[0] + quad[2]) + (quad[1] + quad[3]);
}

static inline bool pb_quad_any(PbWholeQuad truth)
{
    typedef uint64_t Halves __attribute__((vector_size(16)));
    return (((Halves)truth)[0] | ((Halves)truth)[1]) != 0;
}

static inline PbQuad pb_quad_at(const float *values)
{
    return (PbQuad){values[0], values[1], values[2], values[3]};
}

static inline PbQuad pb_quad_size(PbQuad quad)
{
    return (PbQuad)((PbWholeQuad)quad & INT32_MAX);
}

/* To +-limit. */
static inline PbQuad pb_quad_clip(PbQuad quad, float limit)
{
    const PbQuad limits = {limit, limit, limit, limit};
    const PbWholeQuad over = pb_quad_size(quad) > limits;
    return (PbQuad)(((PbWholeQuad)quad & (~over | INT32_MIN)) | ((PbWholeQuad)limits & over));
}

static inline PbQuad pb_quad_from(PbPair first, PbPair second)
{
    return __builtin_convertvector(__builtin_shufflevector(first, second, 0, 1, 2, 3), PbQuad);
}

/* The sums of four quads. */
static inline PbQuad pb_quad_sums(const PbQuad *quads)
{
    const PbQuad low = __builtin_shufflevector(quads[0], quads[1], 0, 4, 1, 5) +
                       __builtin_shufflevector(quads[0], quads[1], 2, 6, 3, 7);
    const PbQuad high = __builtin_shufflevector(quads[2], quads[3], 0, 4, 1, 5) +
                        __builtin_shufflevector(quads[2], quads[3], 2, 6, 3, 7);
    return __builtin_shufflevector(low, high, 0, 1, 4, 5) +
           __builtin_shufflevector(low, high, 2, 3, 6, 7);
}

/* +-1 */
static inline PbQuad pb_quad_sign(PbQuad quad)
{
    return (PbQuad)(((PbWholeQuad)quad & INT32_MIN) | (PbWholeQuad)(PbQuad){1, 1, 1, 1});
}
