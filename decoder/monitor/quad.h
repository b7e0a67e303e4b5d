/* Four floats that the compiler keeps in one vector register, on any processor that has them. */
#pragma once

#include <stdint.h>

typedef float PbQuad __attribute__((vector_size(16)));
typedef int32_t PbQuadTruth __attribute__((vector_size(16)));

static inline float pb_quad_sum(PbQuad quad)
{
    return (quad[0] + quad[2]) + (quad[1] + quad[3]);
}

static inline int32_t pb_quad_any(PbQuadTruth truth)
{
    return (truth[0] | truth[2]) | (truth[1] | truth[3]);
}
