/* The 8-bit words in which a PCF5001 reports a call, on DO and on the LED pin (7.13 to 7.16).
 * Bit 0 is sent first.
 *
 *   address       0-1 function | 2-3 RIC, bit 2 the MSB | 4 one | 5 data fail | 6 duplicate | 7
 * zero message       0-6 ASCII, numeric messages too       | 7 from an uncorrectable codeword
 *   termination   0x04                                  | 7 terminated on error
 *
 * A termination word equals EOT in a message. Only what follows tells them apart: on DO the stop
 * condition, on the LED pin a pause. */
#pragma once

#include "encoder/page.h"

enum {
    PB_PCF5001_ERROR_FLAG = 0x80,
    PB_PCF5001_TERMINATION_WORD = 0x04,
    PB_PCF5001_WORDS_PER_CODEWORD = 5, /* at most */
    PB_PCF5001_DATA_BAUD = 2048,       /* twice that in a chip clocked for 2400 bit/s */
};

/* Table 4. */
typedef struct {
    uint32_t function;
    uint32_t address; /* 0 to 3 for A to D */
    bool data_fail;
    bool duplicate;
} PbPcf5001Header;

uint8_t pb_pcf5001_address_word(PbPcf5001Header header);

/* Returns false when the fixed bits show that `word` is no address word. */
bool pb_pcf5001_read_address_word(uint8_t word, PbPcf5001Header *header);

/* Splits one message into words (7.16). Start with {.type = numeric or alpha}. */
typedef struct {
    PbCallType type;
    uint32_t symbol;
    uint32_t symbol_bits;
    bool damaged;
} PbPcf5001Converter;

/* Takes a codeword's 20 message bits and returns how many words they complete. A character has
 * the error flag when any of its bits came from a `damaged` codeword. */
size_t pb_pcf5001_convert(PbPcf5001Converter *converter, uint32_t payload, bool damaged,
                          uint8_t words[PB_PCF5001_WORDS_PER_CODEWORD]);
