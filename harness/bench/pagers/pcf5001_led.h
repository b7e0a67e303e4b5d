/* Reads calls from the words that a PCF5001 sent on its LED pin between two pauses (7.14, 7.15).
 *
 * The termination word is also the character EOT. It is taken to end a call when it is the last
 * word, or when the address word of an enabled address follows it; so an EOT in the middle of an
 * alphanumeric text may cut the text in two. */
#pragma once

#include "decoder/pcf5001/eeprom.h"
#include "harness/dut/alert.h"

enum {
    PB_PCF5001_FLASH = 0xFF, /* what the start of a flash of the LED reads as */
};

/* Adds an alert for each call to `alerts`. False if the words are not whole calls. */
bool pb_pcf5001_led_parse(const uint8_t *words, size_t count, const PbPcf5001Eeprom *eeprom,
                          PbCharset charset, GPtrArray *alerts);
