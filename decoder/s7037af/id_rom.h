/* The S-7037AF's ID-ROM (Tables 9 and 10). An image holds its 49 bits from the MSB of byte 0 on:
 *
 *   0 | /UE | U17..U0 | /ME | M17..M0 | F2..F0 | R3..R0 | PR | T1 T0 | 7 unused bits */
#pragma once

#include "decoder/s7037af/reception.h"

enum {
    PB_S7037AF_ROM_BITS = 49,
    PB_S7037AF_ROM_BYTES = 7,
};

void pb_s7037af_rom_pack(const PbS7037afRom *rom, uint8_t image[PB_S7037AF_ROM_BYTES]);
PbS7037afRom pb_s7037af_rom_unpack(const uint8_t image[PB_S7037AF_ROM_BYTES]);
