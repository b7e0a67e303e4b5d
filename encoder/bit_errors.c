#include "encoder/bit_errors.h"

/* Only sums, products and quotients, which every processor rounds alike. The tail is summed from
 * its small end, so it keeps its relative precision at any BER. */
void pb_bit_errors_init(PbBitErrors *errors, double ber)
{
    double exactly[PB_WORD_BITS + 1] = {1};
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++)
        exactly[0] *= 1 - ber;
    const double odds = ber / (1 - ber);
    for (uint32_t count = 1; count <= PB_WORD_BITS; count++)
        exactly[count] = exactly[count - 1] * (odds * (PB_WORD_BITS + 1 - count) / count);
    double tail = 0;
    for (uint32_t count = PB_WORD_BITS + 1; count-- > 0;) {
        errors->more_than[count] = (uint64_t)(tail * 0x1p64);
        tail += exactly[count];
    }
}

static uint32_t count_of(const PbBitErrors *errors, uint64_t number)
{
    const uint64_t draw = (number & ~(uint64_t)UINT32_MAX) | pb_sequence_at(number, 1) >> 32;
    uint32_t count = 0;
    while (draw < errors->more_than[count])
        count++;
    return count;
}

uint32_t pb_bit_errors_of(const PbBitErrors *errors, uint64_t number)
{
    if (number > pb_bit_errors_ceiling(errors, 0))
        return 0;
    const uint32_t count = count_of(errors, number);
    uint32_t mask = 0;
    for (uint64_t places = number, next = 2;; places = pb_sequence_at(number, next++)) {
        for (uint32_t i = 0; i < PB_PLACES_IN_A_NUMBER; i++, places >>= PB_PLACE_BITS) {
            if (pb_weight(mask) == count)
                return mask;
            mask |= 1U << (places % PB_WORD_BITS);
        }
    }
}

void pb_bit_errors_apply(double ber, uint32_t roles, const PbTransmission *transmission,
                         PbTrialKey key, PbBits *bits)
{
    if (ber <= 0)
        return;
    PbBitErrors errors;
    pb_bit_errors_init(&errors, ber);
    const uint64_t sequence = pb_trial_sequence(key, PB_DRAW_BIT_ERRORS);
    size_t start = 0;
    for (size_t i = 0; i < transmission->count; start += transmission->words[i++].width) {
        const PbSentWord *word = &transmission->words[i];
        if (!(roles >> word->role & 1U))
            continue;
        /* After a part word, the words sent straddle those of the stream. */
        uint64_t span = (UINT64_MAX << (64 - word->width)) >> (start % PB_WORD_BITS);
        for (size_t index = start / PB_WORD_BITS; span != 0; index++, span <<= PB_WORD_BITS)
            bits->words[index] ^=
                (uint32_t)(span >> 32) & pb_bit_errors_of(&errors, pb_sequence_at(sequence, index));
    }
}
