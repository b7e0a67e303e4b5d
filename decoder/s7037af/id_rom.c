#include "decoder/s7037af/id_rom.h"

enum {
    CODE_BITS = 18,
    /* The ROM address of each field. */
    FIRST_ENABLE = 1,
    ADDRESS_STEP = 1 + CODE_BITS,
    FRAME = 39,
    RETRIES = 42,
    PR = 46,
    TEST_MODE = 47,
    IMAGE_BITS = 8 * PB_S7037AF_ROM_BYTES,
};

static uint64_t field(uint32_t value, uint32_t address, uint32_t width)
{
    return (uint64_t)value << (IMAGE_BITS - address - width);
}

static uint32_t field_of(uint64_t bits, uint32_t address, uint32_t width)
{
    return (uint32_t)(bits >> (IMAGE_BITS - address - width)) & ((1U << width) - 1);
}

void pb_s7037af_rom_pack(const PbS7037afRom *rom, uint8_t image[PB_S7037AF_ROM_BYTES])
{
    uint64_t bits = field(pb_frame(rom->rics[0]), FRAME, 3) |
                    field(rom->retries - PB_S7037AF_MIN_RETRIES, RETRIES, 4) |
                    field(rom->sync_without_preamble, PR, 1) | field(rom->test_mode, TEST_MODE, 2);
    for (uint32_t i = 0; i < PB_S7037AF_ADDRESSES; i++) {
        const uint32_t enable = FIRST_ENABLE + i * ADDRESS_STEP;
        bits |=
            field(!rom->enabled[i], enable, 1) | field(rom->rics[i] >> 3, enable + 1, CODE_BITS);
    }
    for (uint32_t i = 0; i < PB_S7037AF_ROM_BYTES; i++)
        image[i] = (uint8_t)field_of(bits, 8 * i, 8);
}

PbS7037afRom pb_s7037af_rom_unpack(const uint8_t image[PB_S7037AF_ROM_BYTES])
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < PB_S7037AF_ROM_BYTES; i++)
        bits |= field(image[i], 8 * i, 8);
    PbS7037afRom rom = {.retries = field_of(bits, RETRIES, 4) + PB_S7037AF_MIN_RETRIES,
                        .sync_without_preamble = field_of(bits, PR, 1),
                        .test_mode = field_of(bits, TEST_MODE, 2)};
    for (uint32_t i = 0; i < PB_S7037AF_ADDRESSES; i++) {
        const uint32_t enable = FIRST_ENABLE + i * ADDRESS_STEP;
        rom.enabled[i] = !field_of(bits, enable, 1);
        rom.rics[i] = field_of(bits, enable + 1, CODE_BITS) << 3 | field_of(bits, FRAME, 3);
    }
    return rom;
}
