#include "decoder/pcd5003/reception.h"
#include "harness/base/number.h"
#include "harness/chips/model.h"

#include <string.h>

static const PbKey keys[] = {
    {"burst", PB_KEY_SWITCH, .help = "also correct three errors within four bits"},
    {"invert", PB_KEY_SWITCH, .help = "invert the received data"},
    {"sync_word", PB_KEY_MASK, "a user sync word; up to four", .flags = PB_KEY_REPEATS},
    {0},
};

static const PbKey rule_keys[] = {
    {"address_errors", PB_KEY_INT, "random errors corrected in an address", "2", .max = 2},
    {"message_errors", PB_KEY_INT, "random errors corrected in a message word", "2", .max = 2},
    {"end_errors", PB_KEY_INT, "errors allowed in bits 1-31 of a word that ends a call", "1",
     .max = 3},
    {"end_bad_words", PB_KEY_INT, "uncorrectable words in a row that end a call; 0 for never", "0",
     .max = 1000},
    {"idle_ends_call", PB_KEY_SWITCH, "an idle word ends a call", .fallback = "on"},
    {"address_ends_call", PB_KEY_SWITCH, "an address word ends a call", .fallback = "on"},
    {"bad_word_fails_data", PB_KEY_SWITCH, "an uncorrectable message word enters data fail mode",
     .fallback = "on"},
    {"early_stop", PB_KEY_SWITCH, "switch the receiver off within a foreign address",
     .fallback = "on"},
    {0},
};

static PbPcd5003Rules rules_from(const PbSettings *spec)
{
    PbPcd5003Rules rules = {
        .access = pb_access_default_rules(),
        .address_errors = pb_settings_u32(spec, "address_errors"),
        .message_errors = pb_settings_u32(spec, "message_errors"),
        .end_errors = pb_settings_u32(spec, "end_errors"),
        .end_bad_words = pb_settings_u32(spec, "end_bad_words"),
        .idle_ends_call = pb_settings_switch(spec, "idle_ends_call"),
        .address_ends_call = pb_settings_switch(spec, "address_ends_call"),
        .bad_word_fails_data = pb_settings_switch(spec, "bad_word_fails_data"),
        .early_stop = pb_settings_switch(spec, "early_stop"),
    };
    pb_access_rules_from(spec, &rules.access);
    return rules;
}

static bool read_identifiers(const PbDut *dut, PbPcd5003Config *config, GError **error)
{
    if (dut->ric_count > PB_PCD5003_IDENTIFIERS)
        return PB_REFUSE(dut->spec, "ric", error, "a PCD5003 has six identifiers");
    config->ric_count = dut->ric_count;
    memcpy(config->rics, dut->rics, sizeof config->rics);
    guint cursor = 0;
    for (const PbSetting *entry; (entry = pb_settings_next(dut->spec, "sync_word", &cursor));) {
        uint32_t word = 0;
        pb_parse_mask(entry->value, &word);
        if (config->user_sync_count == PB_PCD5003_USER_SYNC_WORDS ||
            config->ric_count + config->user_sync_count == PB_PCD5003_IDENTIFIERS)
            return PB_REFUSE_ENTRY(
                entry, error, "a PCD5003 has six identifiers, at most four of them sync words");
        if (pb_is_message(word) || pb_syndrome(word) != 0)
            return PB_REFUSE_ENTRY(entry, error, "must be an address codeword, such as 0x%08X",
                                   pb_address_word(pb_ric(word, 0), pb_function(word)));
        config->user_sync_words[config->user_sync_count++] = word;
    }
    return true;
}

static PbChip *create(PbDut *dut, uint32_t baud, GError **error)
{
    (void)baud;
    PbPcd5003Config config = pb_pcd5003_default_config();
    config.burst_correction = pb_settings_switch(dut->spec, "burst");
    config.inverted = pb_settings_switch(dut->spec, "invert");
    config.rules = rules_from(dut->spec);
    return read_identifiers(dut, &config, error)
               ? pb_model_created(pb_pcd5003_create(&config), error)
               : NULL;
}

static const PbChipModel model = {.create = create};

const PbDutDriver pb_pcd5003_driver = {
    "pcd5003", "model of the Philips PCD5003",
    (const PbKey *const[]){keys, rule_keys, pb_access_keys, NULL}, PB_MODEL_DRIVER(&model)};
