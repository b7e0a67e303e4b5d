/* The tuned runner of a chip's watches. It wakes the chip exactly when and as pb_chip_feed() would,
 * but asks only for the bits that the receiver hears, and tests many positions at once. It does not
 * keep chip->enabled_bits, and takes no chip that inverts its input. */
#pragma once

#include "harness/tuned/kernels.h"

enum {
    PB_DRIVE_WORDS = 64 /* the most that are asked for at once */
};

typedef struct PbDrive PbDrive;

/* The first member of whatever makes the stream. */
struct PbDrive {
    PbChip *chip;
    const PbKernels *kernels;

    /* Words `first` to `first` + `count` - 1 of the stream are at hand. */
    const uint32_t *words;
    uint32_t first;
    uint32_t count;
    /* Brings word `index` to hand and, if it likes, the `wanted` - 1 or more after it. */
    void (*fetch)(PbDrive *drive, uint32_t index, uint32_t wanted);
    /* Optional. Writes `count` words, in blocks, that start `stride_bits` apart. */
    void (*gather)(PbDrive *drive, uint64_t bit, uint64_t stride_bits, uint32_t count,
                   uint32_t *out);

    const PbPattern *woken_by; /* the last pattern to wake the chip, */
    uint64_t woken_bit;        /* and chip->now at the time */
    uint64_t positions_tested;
};

/* Goes on from chip->now to `end_bit`, which the stream must reach. */
void pb_drive_until(PbDrive *drive, uint64_t end_bit);

/* Resets the chip and gives it a whole stream that lies in memory. */
void pb_drive_through(PbDrive *drive, const PbBits *bits);
