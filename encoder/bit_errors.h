/* The channel with independent bit errors. The errors in bits 32n to 32n + 31 of a trial depend on
 * number n of its PB_DRAW_BIT_ERRORS sequence alone, so any word's can be had without the others.
 *
 *   number n    32 bits: how many errors | 2 unused | 6 x 5 bits: where, the lowest first
 *
 * A place drawn twice counts once. The number seeds a sequence of its own, which gives further
 * places and the lower half of a 64-bit draw for the count. */
#pragma once

#include "encoder/bits.h"
#include "encoder/counter_random.h"
#include "encoder/transmission.h"

enum {
    PB_PLACE_BITS = 5,
    PB_PLACES_IN_A_NUMBER = 6,
};

typedef struct {
    /* The chance of more than k errors in a word, in units of 2^-64. */
    uint64_t more_than[PB_WORD_BITS + 1];
} PbBitErrors;

/* `ber` is from 0 to 0.5. */
void pb_bit_errors_init(PbBitErrors *errors, double ber);

/* The bits to flip in the word that drew `number`. */
uint32_t pb_bit_errors_of(const PbBitErrors *errors, uint64_t number);

/* A number above this gives at most `count` errors. */
static inline uint64_t pb_bit_errors_ceiling(const PbBitErrors *errors, uint32_t count)
{
    return errors->more_than[count] | UINT32_MAX;
}

/* Flips each bit of the words in `roles` with chance `ber`. `bits` is aligned with the truth. */
void pb_bit_errors_apply(double ber, uint32_t roles, const PbTransmission *transmission,
                         PbTrialKey key, PbBits *bits);
