/* The bits of a call whose only impairment is `ber`, drawn where they are asked for, and a screen
 * that tells when the rest of the call cannot differ from a clean one. */
#pragma once

#include "harness/stimulus/stimulus.h"
#include "harness/tuned/drive.h"

typedef struct {
    PbDrive drive;
    PbBitErrors errors;
    uint64_t sequence; /* of the trial at hand */
    PbBits sent;       /* these two have a block to spare */
    PbBits exposed;    /* to errors */

    /* In a clean call, `lock` wakes the chip at `lock_bit`, the end of the first sync word. Each
     * word that it hears from then on has an offset from the sequence, and a ceiling above which
     * its number gives only errors that the chip shrugs off. NULL when nothing is screened. */
    const PbPattern *lock;
    uint64_t lock_bit;
    uint64_t *offsets;
    uint64_t *ceilings;
    uint32_t screened_words;

    _Alignas(PB_CACHE_LINE) uint32_t fetched[PB_DRIVE_WORDS];
} PbCallStream;

void pb_call_stream_init(PbCallStream *stream, const PbStimulus *stimulus, PbChip *chip,
                         const PbKernels *kernels);
void pb_call_stream_clear(PbCallStream *stream);

/* Sets up the screen, if the stimulus allows one and it pays for so many `calls`. The chip's
 * observer is told of calls that mean nothing. */
void pb_call_stream_calibrate(PbCallStream *stream, const PbTransmission *truth, uint64_t calls);

/* Resets the chip and gives it the trial with this PB_DRAW_BIT_ERRORS sequence. Returns true,
 * having stopped at lock_bit, when from there on the chip would do as with a clean call. */
bool pb_call_stream_run(PbCallStream *stream, uint64_t sequence);
