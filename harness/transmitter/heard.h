/* One transmission as a capture shows it. */
#pragma once

#include "decoder/correction.h"

#include <glib.h>

/* A number with its interval. All are NAN when it could not be measured. */
typedef struct {
    double value, low, high;
} PbReading;

typedef struct {
    uint32_t value;
    uint32_t errors; /* from the sync word, or as pb_errors_in() gives them */
    bool doubtful;   /* it has errors, and the capture's noise may have made them */
} PbHeardWord;

typedef struct {
    size_t bit;                      /* where it starts in the grid */
    PbHeardWord words[PB_SLOTS + 1]; /* the sync word first */
    uint32_t count;
} PbHeardBatch;

typedef struct {
    double start_s; /* NAN in a file of bits */
    size_t first_bit, end_bit;
    bool start_seen, end_seen; /* else it may go on beyond the capture */
    bool start_assumed;        /* the capture starts with it, and is taken to be whole */
    bool noisy; /* the signal is weak or lost in places, so a fault may be the capture's */
    bool polarity_known, inverted;
    PbReading preamble_bits;
    uint32_t preamble_errors; /* beyond doubt */
    GArray *batches;          /* of PbHeardBatch */

    PbReading ppm, jitter_us, deviation_hz, offset_hz;
    bool looks_generated; /* it has no noise, and its first bit starts with the first sample */
} PbHeard;

static inline const PbHeardBatch *pb_heard_batch(const PbHeard *heard, guint index)
{
    return &g_array_index(heard->batches, PbHeardBatch, index);
}

typedef enum {
    PB_HEARD_ADDRESS,
    PB_HEARD_MESSAGE,
    PB_HEARD_IDLE,
    PB_HEARD_UNREADABLE,
} PbHeardRole;

/* Of a word in a slot. */
static inline PbHeardRole pb_heard_role(const PbHeardWord *word)
{
    if (word->errors == PB_UNCORRECTABLE)
        return PB_HEARD_UNREADABLE;
    if ((word->value ^ word->errors) == PB_IDLE_WORD)
        return PB_HEARD_IDLE;
    return pb_is_message(word->value ^ word->errors) ? PB_HEARD_MESSAGE : PB_HEARD_ADDRESS;
}
