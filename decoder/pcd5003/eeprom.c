#include "decoder/pcd5003/eeprom.h"

#include <string.h>

enum {
    ROW = PB_PCD5003_EEPROM_COLUMNS,
    SPF_BYTES = 4,
    SYNTHESIZER_START = 1 * ROW,
    IDENTIFIER_START = 2 * ROW,
    USER_START = 5 * ROW,
    USER_BYTES_IN_ROW_0 = ROW - SPF_BYTES,
    RIC_ONLY_IDENTIFIERS = PB_PCD5003_IDENTIFIERS - PB_PCD5003_USER_SYNC_WORDS,
    IS_RIC = 0x04,
    ENABLED = 0x02,
};

static const uint32_t bauds[] = {512, 1024, 1200, 2400};

static uint32_t baud_code(uint32_t baud)
{
    uint32_t code = 0;
    while (code < 3 && bauds[code] != baud)
        code++;
    return code;
}

static void put_24_bits(uint8_t *first, size_t step, uint32_t bits)
{
    for (size_t i = 0; i < 3; i++)
        first[i * step] = (uint8_t)(bits >> (16 - 8 * i));
}

static uint32_t get_24_bits(const uint8_t *first, size_t step)
{
    return (uint32_t)(first[0] << 16 | first[step] << 8 | first[2 * step]);
}

static uint32_t flag(bool on, uint32_t bit)
{
    return (uint32_t)on << bit;
}

/* Tables 20, 21, 23 and 24 */
static void pack_spf(const PbPcd5003Spf *spf, uint8_t *bytes)
{
    bytes[0] = (uint8_t)flag(spf->inverted, 7);
    bytes[1] = (uint8_t)(spf->rxe_code | spf->roe_code << 2 | baud_code(spf->baud) << 4 |
                         flag(spf->synthesizer, 6) | flag(spf->voltage_converter, 7));
    bytes[2] = (uint8_t)((uint32_t)spf->reference << 2 | flag(spf->signal_test, 4) |
                         flag(!spf->burst_correction, 5));
    bytes[3] =
        (uint8_t)(spf->tone_code | flag(spf->automatic_alert, 2) | flag(spf->int_active_high, 6));
}

static PbPcd5003Spf unpack_spf(const uint8_t *bytes)
{
    return (PbPcd5003Spf){.inverted = bytes[0] >> 7 & 1,
                          .rxe_code = bytes[1] & 3,
                          .roe_code = bytes[1] >> 2 & 3,
                          .baud = bauds[bytes[1] >> 4 & 3],
                          .synthesizer = bytes[1] >> 6 & 1,
                          .voltage_converter = bytes[1] >> 7 & 1,
                          .reference = (PbPcd5003Reference)(bytes[2] >> 2 & 3),
                          .signal_test = bytes[2] >> 4 & 1,
                          .burst_correction = !(bytes[2] >> 5 & 1),
                          .tone_code = bytes[3] & 3,
                          .automatic_alert = bytes[3] >> 2 & 1,
                          .int_active_high = bytes[3] >> 6 & 1};
}

void pb_pcd5003_eeprom_pack(const PbPcd5003Eeprom *eeprom, uint8_t image[PB_PCD5003_EEPROM_BYTES])
{
    pack_spf(&eeprom->spf, image);
    memcpy(image + SPF_BYTES, eeprom->user_bytes, USER_BYTES_IN_ROW_0);
    memcpy(image + USER_START, eeprom->user_bytes + USER_BYTES_IN_ROW_0,
           PB_PCD5003_USER_BYTES - USER_BYTES_IN_ROW_0);
    for (size_t i = 0; i < PB_PCD5003_SYNTHESIZER_BLOCKS; i++)
        put_24_bits(image + SYNTHESIZER_START + 3 * i, 1, eeprom->synthesizer_blocks[i]);
    for (size_t i = 0; i < PB_PCD5003_IDENTIFIERS; i++) {
        const PbPcd5003Identifier *id = &eeprom->identifiers[i];
        put_24_bits(image + IDENTIFIER_START + i, ROW,
                    id->ric << 3 | (id->is_ric ? IS_RIC : 0) | (id->enabled ? ENABLED : 0));
    }
}

PbPcd5003Eeprom pb_pcd5003_eeprom_unpack(const uint8_t image[PB_PCD5003_EEPROM_BYTES])
{
    PbPcd5003Eeprom eeprom = {.spf = unpack_spf(image)};
    memcpy(eeprom.user_bytes, image + SPF_BYTES, USER_BYTES_IN_ROW_0);
    memcpy(eeprom.user_bytes + USER_BYTES_IN_ROW_0, image + USER_START,
           PB_PCD5003_USER_BYTES - USER_BYTES_IN_ROW_0);
    for (size_t i = 0; i < PB_PCD5003_SYNTHESIZER_BLOCKS; i++)
        eeprom.synthesizer_blocks[i] = get_24_bits(image + SYNTHESIZER_START + 3 * i, 1);
    for (size_t i = 0; i < PB_PCD5003_IDENTIFIERS; i++) {
        const uint32_t bits = get_24_bits(image + IDENTIFIER_START + i, ROW);
        const bool is_ric = (bits & IS_RIC) != 0;
        /* Table 27, note 4 */
        const bool enabled = (bits & ENABLED) && (is_ric || i >= RIC_ONLY_IDENTIFIERS);
        eeprom.identifiers[i] = (PbPcd5003Identifier){enabled, is_ric, bits >> 3};
    }
    return eeprom;
}

uint8_t pb_pcd5003_eeprom_kept_bits(uint32_t index)
{
    const bool ends_identifier = index / ROW == IDENTIFIER_START / ROW + 2;
    return index == 0 ? 0xBE : ends_identifier ? 0xFE : 0xFF;
}

/* The columns for 1024 and 2400 bit/s are twice those for 512 and 1200. */
static uint32_t establishment_bits(uint32_t baud, uint32_t at_512, uint32_t at_1200)
{
    return baud % 512 == 0 ? at_512 * (baud / 512) : at_1200 * (baud / 1200);
}

uint32_t pb_pcd5003_rxe_bits(const PbPcd5003Spf *spf)
{
    static const uint32_t at_512[] = {3, 6, 8, 16}, at_1200[] = {6, 12, 20, 32};
    return establishment_bits(spf->baud, at_512[spf->rxe_code], at_1200[spf->rxe_code]);
}

uint32_t pb_pcd5003_roe_bits(const PbPcd5003Spf *spf)
{
    static const uint32_t at_512[] = {12, 16, 20, 24}, at_1200[] = {24, 32, 48, 64};
    return establishment_bits(spf->baud, at_512[spf->roe_code], at_1200[spf->roe_code]);
}

PbPcd5003Config pb_pcd5003_config_from(const PbPcd5003Eeprom *eeprom, const PbPcd5003Rules *rules)
{
    PbPcd5003Config config = {.burst_correction = eeprom->spf.burst_correction,
                              .inverted = eeprom->spf.inverted,
                              .establishment_bits = pb_pcd5003_rxe_bits(&eeprom->spf),
                              .rules = *rules};
    for (size_t i = 0; i < PB_PCD5003_IDENTIFIERS; i++) {
        const PbPcd5003Identifier *id = &eeprom->identifiers[i];
        if (id->enabled && id->is_ric)
            config.rics[config.ric_count++] = id->ric;
        else if (id->enabled && i >= RIC_ONLY_IDENTIFIERS)
            config.user_sync_words[config.user_sync_count++] = pb_address_word(id->ric, 0);
    }
    return config;
}
