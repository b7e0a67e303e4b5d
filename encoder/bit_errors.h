/* The channel with independent bit errors. */
#pragma once

#include "encoder/bits.h"
#include "encoder/random.h"
#include "encoder/transmission.h"

/* Flips each bit of the words in `roles` with chance `ber`. `bits` is aligned with the truth. */
void pb_bit_errors_apply(double ber, uint32_t roles, const PbTransmission *transmission,
                         PbTrialKey key, PbBits *bits);
