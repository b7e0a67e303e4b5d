/* The keys that stand for a PCD5003's EEPROM, for the model and for a real chip alike. */
#pragma once

#include "decoder/pcd5003/eeprom.h"
#include "harness/chips/model.h"

extern const PbKey pb_pcd5003_eeprom_keys[];

/* From dut->rics and dut->spec, which is bound to those keys. */
bool pb_pcd5003_eeprom_from_keys(const PbDut *dut, uint32_t baud, PbPcd5003Eeprom *eeprom,
                                 GError **error);

/* PbChipModel's `from_image`. */
bool pb_pcd5003_keys_from_image(const uint8_t *image, PbSettings *keys, GError **error);

/* PbChipModel's `give_way`. */
void pb_pcd5003_give_way(const uint8_t *image, PbSettings *keys, const PbSettings *spec);
