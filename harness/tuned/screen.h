/* Finds the batches that a chip in standby must be given: those whose sync word has more errors
 * than it shrugs off, or with a word within its address radius of one of its address words. */
#pragma once

#include "harness/tuned/stretch_stream.h"

/* The same word, or for random words the same frame, of every batch. */
typedef struct {
    uint32_t word;     /* of the batch: 0 for the sync word, else the slot + 1 */
    bool by_content;   /* screened by `pattern`, not by `ceiling` */
    PbPattern pattern; /* the bits that a RIC's four address words share */
    uint64_t ceiling;  /* a number above it gives too few errors to matter */
    uint32_t next;     /* the batch found last, of the transmission; PB_NOT_SOUGHT at first */
} PbColumn;

#define PB_NOT_SOUGHT UINT32_MAX

typedef struct {
    const PbStretchStream *stream;
    uint32_t sync_tolerance;
    uint32_t own_words[PB_MAX_RICS][PB_FUNCTIONS];
    PbColumn columns[PB_BATCH_WORDS];
    uint32_t column_count;
    uint32_t first_batch; /* these three are of the transmission at hand */
    uint32_t first_word;
    uint32_t batches;
} PbScreen;

void pb_screen_init(PbScreen *screen, const PbStretchStream *stream, uint32_t sync_tolerance);

/* Turns to the transmission of `batches` that starts with `first_batch` of the stream's stretch. */
void pb_screen_start(PbScreen *screen, uint32_t first_batch, uint32_t batches);

/* The first batch of the transmission from `batch` on that might matter, or its number of batches.
 * `batch` must not go back. */
uint32_t pb_screen_next(PbScreen *screen, uint32_t batch);
