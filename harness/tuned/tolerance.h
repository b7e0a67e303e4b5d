/* Which errors a chip shrugs off, found by trying them on its own state machine.
 *
 * The tuned path takes it that errors which each leave no mark on the trace or the calls leave none
 * together. A model that counted corrected bits in secret would break that. */
#pragma once

#include "harness/tuned/kernels.h"

enum {
    PB_MOST_TOLERATED = 2,
    PB_TOLERANCE_RUNS = 528, /* of the stream, at most, for one word */
};

/* The most errors, up to PB_MOST_TOLERATED, that word `index` of `bits` can have at any places
 * while the chip's trace and calls stay the same, apart from the count of corrected bits. `bits` is
 * changed and put back; the chip must be reset afterwards. */
uint32_t pb_tolerance_of(PbChip *chip, const PbKernels *kernels, PbBits *bits, uint32_t index);
