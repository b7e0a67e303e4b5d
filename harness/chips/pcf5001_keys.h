/* The PCF5001's EEPROM as SPEC keys. */
#pragma once

#include "decoder/pcf5001/eeprom.h"
#include "harness/dut/dut.h"

/* Addresses by letter, plain names for SPF bits, and spf01 to spf32. */
extern const PbKey pb_pcf5001_eeprom_keys[];

/* Changes `eeprom` by the SPF keys that the SPEC gives, then fits the bits that it leaves open to
 * `baud`. A plain name and a bit that contradict each other are refused. */
bool pb_pcf5001_options_from(const PbSettings *spec, uint32_t baud, PbPcf5001Eeprom *eeprom,
                             GError **error);

/* Stores ric_a to ric_d, then each `ric` in the first free address that its frame suits. If no
 * address is enabled after that, the default RIC becomes A. */
bool pb_pcf5001_addresses_from(const PbSettings *spec, PbPcf5001Eeprom *eeprom, GError **error);

/* Adds the keys that turn the default EEPROM into this one, apart from the bits of addresses that
 * are not enabled. Refuses contents that the data sheet forbids. */
bool pb_pcf5001_keys_of(const PbPcf5001Eeprom *eeprom, PbSettings *keys, GError **error);

/* PbChipModel's `give_way`. */
void pb_pcf5001_give_way(const uint8_t *image, PbSettings *keys, const PbSettings *spec);
