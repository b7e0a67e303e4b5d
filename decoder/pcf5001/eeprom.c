#include "decoder/pcf5001/eeprom.h"

enum {
    ADDRESS_BITS = 18,
    FRAME_BITS = 3,
    OPTIONS = 2, /* the array with the frames and SPF bits */
    SPF01_BIT = 6,
    ARRAY_BYTES = 5,
};

static bool get_bit(const PbPcf5001Eeprom *eeprom, uint32_t array, uint32_t bit)
{
    return (eeprom->arrays[array] >> bit & 1U) != 0;
}

static void set_bit(PbPcf5001Eeprom *eeprom, uint32_t array, uint32_t bit, bool value)
{
    eeprom->arrays[array] &= ~(UINT64_C(1) << bit);
    eeprom->arrays[array] |= (uint64_t)value << bit;
}

PbPcf5001Eeprom pb_pcf5001_default_eeprom(void)
{
    PbPcf5001Eeprom eeprom = {{0}};
    for (uint32_t address = 0; address < PB_PCF5001_ADDRESSES; address++)
        pb_pcf5001_disable(&eeprom, address);
    pb_pcf5001_set_spf(&eeprom, PB_PCF5001_SPF_DISPLAY_PAGER, true);
    pb_pcf5001_set_spf(&eeprom, PB_PCF5001_SPF_1200_BAUD, true);
    pb_pcf5001_set_spf(&eeprom, PB_PCF5001_SPF_76800_HZ, true);
    pb_pcf5001_set_spf(&eeprom, PB_PCF5001_SPF_ESTABLISHMENT + 1, true);
    pb_pcf5001_set_spf(&eeprom, PB_PCF5001_SPF_ALPHA, true);
    return eeprom;
}

bool pb_pcf5001_spf(const PbPcf5001Eeprom *eeprom, uint32_t number)
{
    return get_bit(eeprom, OPTIONS, SPF01_BIT + number - 1);
}

void pb_pcf5001_set_spf(PbPcf5001Eeprom *eeprom, uint32_t number, bool value)
{
    set_bit(eeprom, OPTIONS, SPF01_BIT + number - 1, value);
}

uint32_t pb_pcf5001_spf_pair(const PbPcf5001Eeprom *eeprom, uint32_t number)
{
    return 2U * pb_pcf5001_spf(eeprom, number) + pb_pcf5001_spf(eeprom, number + 1);
}

PbCallType pb_pcf5001_conversion(const PbPcf5001Eeprom *eeprom, uint32_t function)
{
    return function != 0 && pb_pcf5001_spf(eeprom, PB_PCF5001_SPF_ALPHA) ? PB_TYPE_ALPHA
                                                                         : PB_TYPE_NUMERIC;
}

static uint32_t enable_bit(uint32_t address)
{
    return address % 2 * (ADDRESS_BITS + 1);
}

static uint32_t frame_of(const PbPcf5001Eeprom *eeprom, uint32_t address)
{
    return (uint32_t)(eeprom->arrays[OPTIONS] >> (address / 2 * FRAME_BITS)) % PB_FRAMES;
}

bool pb_pcf5001_is_enabled(const PbPcf5001Eeprom *eeprom, uint32_t address)
{
    return !get_bit(eeprom, address / 2, enable_bit(address));
}

void pb_pcf5001_disable(PbPcf5001Eeprom *eeprom, uint32_t address)
{
    set_bit(eeprom, address / 2, enable_bit(address), true);
}

uint32_t pb_pcf5001_ric(const PbPcf5001Eeprom *eeprom, uint32_t address)
{
    uint32_t ric = 0;
    for (uint32_t i = 1; i <= ADDRESS_BITS; i++)
        ric = ric << 1 | get_bit(eeprom, address / 2, enable_bit(address) + i);
    return ric << FRAME_BITS | frame_of(eeprom, address);
}

bool pb_pcf5001_set_ric(PbPcf5001Eeprom *eeprom, uint32_t address, uint32_t ric)
{
    if (pb_pcf5001_is_enabled(eeprom, address ^ 1U) && frame_of(eeprom, address) != pb_frame(ric))
        return false;
    set_bit(eeprom, address / 2, enable_bit(address), false);
    for (uint32_t i = 1; i <= ADDRESS_BITS; i++)
        set_bit(eeprom, address / 2, enable_bit(address) + i,
                (ric >> (FRAME_BITS + ADDRESS_BITS - i) & 1U) != 0);
    for (uint32_t i = 0; i < FRAME_BITS; i++)
        set_bit(eeprom, OPTIONS, address / 2 * FRAME_BITS + i, (ric >> i & 1U) != 0);
    return true;
}

void pb_pcf5001_to_image(const PbPcf5001Eeprom *eeprom, uint8_t image[PB_PCF5001_IMAGE_BYTES])
{
    for (uint32_t i = 0; i < PB_PCF5001_IMAGE_BYTES; i++)
        image[i] = (uint8_t)(eeprom->arrays[i / ARRAY_BYTES] >> (i % ARRAY_BYTES * 8));
}

bool pb_pcf5001_from_image(PbPcf5001Eeprom *eeprom, const uint8_t image[PB_PCF5001_IMAGE_BYTES])
{
    *eeprom = (PbPcf5001Eeprom){{0}};
    for (uint32_t i = 0; i < PB_PCF5001_IMAGE_BYTES; i++)
        eeprom->arrays[i / ARRAY_BYTES] |= (uint64_t)image[i] << (i % ARRAY_BYTES * 8);
    const uint64_t all = eeprom->arrays[0] | eeprom->arrays[1] | eeprom->arrays[2];
    return all >> PB_PCF5001_ARRAY_BITS == 0;
}
