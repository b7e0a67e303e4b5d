#include "encoder/page.h"

PbAddressCheck pb_address_check(uint32_t ric, uint32_t function)
{
    if (ric > PB_RIC_MAX || function >= PB_FUNCTIONS)
        return PB_ADDRESS_OUT_OF_RANGE;
    const uint32_t word = pb_address_word(ric, function);
    if (word == PB_IDLE_WORD)
        return PB_ADDRESS_IS_IDLE;
    return word == PB_SYNC_WORD ? PB_ADDRESS_IS_SYNC : PB_ADDRESS_USABLE;
}

size_t pb_page_word_count(const PbPage *page)
{
    return (page->length * pb_symbol_bits(page->type) + PB_PAYLOAD_BITS - 1) / PB_PAYLOAD_BITS;
}

uint32_t pb_page_payload(const PbPage *page, size_t index, uint8_t padding)
{
    const size_t width = pb_symbol_bits(page->type);
    uint32_t payload = 0;
    for (size_t bit = index * PB_PAYLOAD_BITS; bit < (index + 1) * PB_PAYLOAD_BITS; bit++) {
        const uint32_t symbol = bit / width < page->length ? page->symbols[bit / width] : padding;
        payload = payload << 1 | ((symbol >> (bit % width)) & 1U);
    }
    return payload;
}

static bool is_padding(PbCallType type, uint8_t symbol)
{
    if (type == PB_TYPE_NUMERIC)
        return symbol == PB_NUMERIC_SPACE;
    return symbol == PB_ALPHA_NUL || symbol == PB_ALPHA_ETX || symbol == PB_ALPHA_EOT;
}

size_t pb_unpadded_length(PbCallType type, const uint8_t *symbols, size_t length)
{
    while (length > 0 && is_padding(type, symbols[length - 1]))
        length--;
    return length;
}

size_t pb_unpack(PbCallType type, const uint32_t *payloads, size_t words, uint8_t *symbols)
{
    const uint32_t width = pb_symbol_bits(type);
    size_t length = 0;
    uint32_t symbol = 0;
    uint32_t filled = 0;
    for (size_t word = 0; word < words; word++) {
        for (uint32_t bit = PB_PAYLOAD_BITS; bit-- > 0;) {
            symbol |= ((payloads[word] >> bit) & 1U) << filled;
            if (++filled == width) {
                symbols[length++] = (uint8_t)symbol;
                symbol = filled = 0;
            }
        }
    }
    return pb_unpadded_length(type, symbols, length);
}
