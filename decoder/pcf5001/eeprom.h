/* The PCF5001's 114-bit EEPROM (7.17, Figure 17): three arrays of 38 bits.
 *
 *   array 1   bit 0 /ENA | 1-18 A00 (MSB) to A17 | 19 /ENB | 20-37 B00 to B17
 *   array 2   the same for C and D
 *   array 3   bits 0-2 frame of A and B, LSB first | 3-5 frame of C and D | 6-37 SPF01 to SPF32
 */
#pragma once

#include "encoder/charset.h"
#include "encoder/codeword.h"

enum {
    PB_PCF5001_ARRAYS = 3,
    PB_PCF5001_ARRAY_BITS = 38,
    PB_PCF5001_ADDRESSES = 4, /* A to D */
    PB_PCF5001_SPF_BITS = 32,
    PB_PCF5001_IMAGE_BYTES = 15,
};

/* Table 9, by SPF number. Where a field has two bits, the one named is the more significant. */
typedef enum {
    PB_PCF5001_SPF_DISPLAY_PAGER = 1,
    PB_PCF5001_SPF_1200_BAUD = 2,
    PB_PCF5001_SPF_76800_HZ = 3,
    PB_PCF5001_SPF_ESTABLISHMENT = 4,
    PB_PCF5001_SPF_TIMEOUT = 6,
    PB_PCF5001_SPF_VOLTAGE_CONVERTER = 8,
    PB_PCF5001_SPF_OVERRIDE_C = 9,
    PB_PCF5001_SPF_OVERRIDE_D = 10,
    PB_PCF5001_SPF_VIBRATOR = 11,
    PB_PCF5001_SPF_PLAIN_TERMINATION = 12,
    PB_PCF5001_SPF_ALPHA = 13,
    PB_PCF5001_SPF_DUPLICATE_SUPPRESSION = 14,
    PB_PCF5001_SPF_OUT_OF_RANGE = 15,
    PB_PCF5001_SPF_REPEAT_ALERT = 16,
    PB_PCF5001_SPF_LED_DATA = 17,
    PB_PCF5001_SPF_ALWAYS_ZERO = 19,
    PB_PCF5001_SPF_2731_HZ = 31,
    PB_PCF5001_SPF_32768_HZ_REFERENCE = 32,
} PbPcf5001Spf;

typedef struct {
    uint64_t arrays[PB_PCF5001_ARRAYS];
} PbPcf5001Eeprom;

/* A display pager for 1200 bit/s with SPF05 and SPF13 set and no address enabled. */
PbPcf5001Eeprom pb_pcf5001_default_eeprom(void);

/* `number` is 1 to 32. */
bool pb_pcf5001_spf(const PbPcf5001Eeprom *eeprom, uint32_t number);
void pb_pcf5001_set_spf(PbPcf5001Eeprom *eeprom, uint32_t number, bool value);

/* The field of SPF `number` and the next one: 0 to 3. */
uint32_t pb_pcf5001_spf_pair(const PbPcf5001Eeprom *eeprom, uint32_t number);

/* Table 7: how the message of a call with this function is converted. */
PbCallType pb_pcf5001_conversion(const PbPcf5001Eeprom *eeprom, uint32_t function);

/* `address` is 0 to 3 for A to D. */
bool pb_pcf5001_is_enabled(const PbPcf5001Eeprom *eeprom, uint32_t address);
uint32_t pb_pcf5001_ric(const PbPcf5001Eeprom *eeprom, uint32_t address);

/* Stores and enables a RIC. Returns false, changing nothing, when the address that shares its
 * frame number is enabled in another frame. */
bool pb_pcf5001_set_ric(PbPcf5001Eeprom *eeprom, uint32_t address, uint32_t ric);
void pb_pcf5001_disable(PbPcf5001Eeprom *eeprom, uint32_t address);

/* The bytes of the read-back (7.21): five for each array, bit 0 first, ending in two zeros. */
void pb_pcf5001_to_image(const PbPcf5001Eeprom *eeprom, uint8_t image[PB_PCF5001_IMAGE_BYTES]);

/* Returns false when a bit that should be a trailing zero is set. */
bool pb_pcf5001_from_image(PbPcf5001Eeprom *eeprom, const uint8_t image[PB_PCF5001_IMAGE_BYTES]);
