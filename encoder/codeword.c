#include "encoder/codeword.h"

/* x^10 + x^9 + x^8 + x^6 + x^5 + x^3 + 1 */
enum {
    GENERATOR = 0x769
};

static uint32_t bch_remainder(uint32_t bits31)
{
    for (uint32_t bit = 30; bit >= 10; bit--)
        bits31 ^= ((bits31 >> bit) & 1U) * ((uint32_t)GENERATOR << (bit - 10));
    return bits31;
}

uint32_t pb_codeword(uint32_t data21)
{
    const uint32_t shifted = (data21 & 0x1FFFFFU) << 10;
    const uint32_t bits31 = shifted | bch_remainder(shifted);
    return bits31 << 1 | (pb_weight(bits31) & 1U);
}

uint32_t pb_address_word(uint32_t ric, uint32_t function)
{
    return pb_codeword(((ric >> 3) & 0x3FFFFU) << 2 | (function & 3U));
}

uint32_t pb_message_word(uint32_t payload20)
{
    return pb_codeword(1U << PB_PAYLOAD_BITS | payload20);
}

uint32_t pb_syndrome(uint32_t word)
{
    return bch_remainder(word >> 1) << 1 | (pb_weight(word) & 1U);
}
