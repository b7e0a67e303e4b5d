#include "encoder/bit_errors.h"

void pb_bit_errors_apply(double ber, uint32_t roles, const PbTransmission *transmission,
                         PbTrialKey key, PbBits *bits)
{
    if (ber <= 0)
        return;
    PbRandom random;
    pb_random_init(&random, key, PB_DRAW_BIT_ERRORS);
    size_t start = 0;
    for (size_t i = 0; i < transmission->count; i++) {
        const PbSentWord *word = &transmission->words[i];
        for (uint32_t bit = 0; (roles >> word->role & 1U) && bit < word->width; bit++)
            if (pb_random_unit(&random) < ber)
                pb_bit_flip(bits->words, start + bit);
        start += word->width;
    }
}
