/* A capture cut into bits from end to end, whether or not a transmitter is on. The clock looks
 * both ways in time, so it has nothing to acquire and the first bit is as good as any. */
#pragma once

#include "harness/transmitter/capture.h"

typedef struct {
    uint32_t baud;      /* nominal; 0 for a file of bits */
    double bit_samples; /* as found */
    size_t count;
    double *starts; /* of each bit, in samples */
    float *means;   /* its mean level */
} PbBitGrid;

/* Follows a rate within 5 % of `baud`. */
PbBitGrid *pb_bit_grid_new(const PbCapture *capture, uint32_t baud);
void pb_bit_grid_free(PbBitGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbBitGrid, pb_bit_grid_free)
