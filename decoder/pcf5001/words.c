#include "decoder/pcf5001/words.h"

enum {
    ADDRESS_MSB = 0x04,
    ADDRESS_LSB = 0x08,
    FIXED_MASK = 0x90,
    FIXED_BITS = 0x10,
    DATA_FAIL = 0x20,
    DUPLICATE = 0x40,
};

uint8_t pb_pcf5001_address_word(PbPcf5001Header header)
{
    return (uint8_t)(header.function | (header.address & 2U ? ADDRESS_MSB : 0U) |
                     (header.address & 1U ? ADDRESS_LSB : 0U) | FIXED_BITS |
                     (header.data_fail ? DATA_FAIL : 0U) | (header.duplicate ? DUPLICATE : 0U));
}

bool pb_pcf5001_read_address_word(uint8_t word, PbPcf5001Header *header)
{
    *header = (PbPcf5001Header){.function = word % (uint32_t)PB_FUNCTIONS,
                                .address =
                                    (word & ADDRESS_MSB ? 2U : 0U) + (word & ADDRESS_LSB ? 1U : 0U),
                                .data_fail = (word & DATA_FAIL) != 0,
                                .duplicate = (word & DUPLICATE) != 0};
    return (word & FIXED_MASK) == FIXED_BITS;
}

static uint8_t message_word(const PbPcf5001Converter *converter)
{
    static const char table_8[] = "0123456789*U -][";
    const uint32_t character = converter->type == PB_TYPE_NUMERIC
                                   ? (uint32_t)table_8[converter->symbol]
                                   : converter->symbol;
    return (uint8_t)(character | (converter->damaged ? PB_PCF5001_ERROR_FLAG : 0U));
}

size_t pb_pcf5001_convert(PbPcf5001Converter *converter, uint32_t payload, bool damaged,
                          uint8_t words[PB_PCF5001_WORDS_PER_CODEWORD])
{
    size_t count = 0;
    for (uint32_t bit = PB_PAYLOAD_BITS; bit-- > 0;) {
        converter->symbol |= (payload >> bit & 1U) << converter->symbol_bits++;
        converter->damaged |= damaged;
        if (converter->symbol_bits == pb_symbol_bits(converter->type)) {
            words[count++] = message_word(converter);
            *converter = (PbPcf5001Converter){.type = converter->type};
        }
    }
    return count;
}
