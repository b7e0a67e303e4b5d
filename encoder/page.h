/* One call as the sender means it, and how its symbols lie in message words. */
#pragma once

#include "encoder/charset.h"
#include "encoder/codeword.h"

#include <stddef.h>

enum {
    PB_MAX_MESSAGE_WORDS = 1024,
    PB_MAX_SYMBOLS = PB_MAX_MESSAGE_WORDS * 5,
};

typedef struct {
    uint32_t ric;
    uint32_t function;
    PbCallType type;
    uint8_t *symbols; /* owned by whoever made the page */
    size_t length;
} PbPage;

typedef enum {
    PB_ADDRESS_USABLE,
    PB_ADDRESS_OUT_OF_RANGE,
    PB_ADDRESS_IS_IDLE,
    PB_ADDRESS_IS_SYNC,
} PbAddressCheck;

PbAddressCheck pb_address_check(uint32_t ric, uint32_t function);

size_t pb_page_word_count(const PbPage *page);

/* The 20 bits of message word `index`, filled up with the symbol `padding`. */
uint32_t pb_page_payload(const PbPage *page, size_t index, uint8_t padding);

/* The length of a text without the padding at its end. */
size_t pb_unpadded_length(PbCallType type, const uint8_t *symbols, size_t length);

/* Splits payloads into symbols and returns how many there are without the padding.
 * `symbols` needs room for five a word. */
size_t pb_unpack(PbCallType type, const uint32_t *payloads, size_t words, uint8_t *symbols);
