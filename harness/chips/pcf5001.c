#include "decoder/pcf5001/reception.h"
#include "harness/chips/model.h"
#include "harness/chips/pcf5001_keys.h"

#include <string.h>

static const PbKey keys[] = {
    {"address_errors", PB_KEY_INT, "errors corrected in an address or idle word", "2", .max = 2},
    {"message_errors", PB_KEY_INT, "errors corrected in a message word", "2", .max = 2},
    {0},
};

/* The one bit rate that the SPEC's SPF bits leave, or 0. */
static uint32_t programmed_baud(const PbSettings *spec)
{
    if (pb_settings_has(spec, "spf02"))
        return pb_settings_u32(spec, "spf02") ? 1200 : 512;
    return pb_settings_has(spec, "spf03") && !pb_settings_u32(spec, "spf03") ? 512 : 0;
}

static PbChip *create(PbDut *dut, uint32_t baud, GError **error)
{
    if (dut->baud == 0)
        dut->baud = programmed_baud(dut->spec);
    PbPcf5001Config config = pb_pcf5001_default_config();
    config.address_errors = pb_settings_u32(dut->spec, "address_errors");
    config.message_errors = pb_settings_u32(dut->spec, "message_errors");
    pb_access_rules_from(dut->spec, &config.access);
    if (!pb_pcf5001_options_from(dut->spec, dut->baud ? dut->baud : baud, &config.eeprom, error) ||
        !pb_pcf5001_addresses_from(dut->spec, &config.eeprom, error))
        return NULL;
    PbChip *chip = pb_model_created(pb_pcf5001_create(&config), error);
    if (chip) {
        dut->ric_count = chip->ric_count;
        memcpy(dut->rics, chip->rics, sizeof dut->rics);
    }
    return chip;
}

static const PbChipModel model = {.create = create};

const PbDutDriver pb_pcf5001_driver = {
    "pcf5001", "model of the Philips PCF5001",
    (const PbKey *const[]){pb_pcf5001_eeprom_keys, keys, pb_access_keys, NULL},
    PB_MODEL_DRIVER(&model)};
