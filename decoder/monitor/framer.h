/* Cuts the bits after a possible sync word into words and batches.
 *
 * It starts on trial, holding words back until together they could not be noise, and is on trial
 * again after a missing sync word. Once trusted it still looks a few words ahead, though never past
 * an idle word, so a call that ends with one is given at once. */
#pragma once

#include "decoder/monitor/assembler.h"

enum {
    PB_FRAMER_BITS = 1024,
    PB_FRAMER_WORDS = PB_SLOTS + 8,
};

typedef enum {
    PB_FRAMER_OFF,
    PB_FRAMER_ON_TRIAL,
    PB_FRAMER_TRUSTED,
    PB_FRAMER_SYNC_MISSED,
} PbFramerState;

typedef struct {
    PbFramerState state;
    PbWordJudge judge;
    PbAssembler assembler;
    bool has_levels;
    double bit_length;  /* in the unit of positions */
    int32_t evidence;   /* gathered on trial */
    bool aligned;       /* the sync word was no mere neighbour of one */
    bool healthy;       /* the last word was good */
    bool sync_in_doubt; /* the last one was missing or out of place: the frames may have moved */
    double sure_until;  /* the position where the last word that was beyond doubt began */

    uint64_t bit_count;
    uint64_t head;        /* the first bit of words[0] */
    uint64_t mended_head; /* where it was last moved to by a slip */
    uint32_t head_slot;   /* PB_SLOTS for the sync word */
    bool last_word_exact; /* the one before words[0] */
    uint32_t word_count;
    PbHeardWord words[PB_FRAMER_WORDS];
    uint32_t bits[PB_FRAMER_BITS / PB_WORD_BITS];
    float levels[PB_FRAMER_BITS + PB_WORD_BITS];     /* a ring, with its start again at its end */
    double positions[PB_FRAMER_BITS / PB_WORD_BITS]; /* of the first of each of `bits` */
} PbFramer;

/* Starts after `sync`, which followed `before`. The caller sets `judge`'s corrector and `soft`, the
 * assembler's callback, `has_levels` and `bit_length`. */
void pb_framer_begin(PbFramer *framer, uint32_t before, uint32_t sync);

/* What pb_framer_begin() would start with. */
int32_t pb_framer_first_evidence(uint32_t before, uint32_t sync);

/* Takes the low `count` (1 to 32) of `bits`, which began at `position`, and says whether it is
 * trusted. `levels` has the same bits as the tracker gave them, if `has_levels`. */
bool pb_framer_push(PbFramer *framer, uint32_t bits, uint32_t count, const float *levels,
                    double position);

/* Gives the calls that have ended. It must follow each push. */
void pb_framer_advance(PbFramer *framer);

/* Gives the calls in the words that began before `position`, and switches off. */
void pb_framer_finish(PbFramer *framer, double position, PbEnd end);
