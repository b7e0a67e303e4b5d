#include "decoder/pcd5003/reception.h"

#include <stdlib.h>
#include <string.h>

enum {
    E3 = 4
};

typedef struct {
    PbAccess access;
    PbCorrector corrector;
} Pcd5003;

PbPcd5003Config pb_pcd5003_default_config(void)
{
    return (PbPcd5003Config){.access = pb_access_default_rules()};
}

PbPcd5003ErrorType pb_pcd5003_error_type(uint32_t errors)
{
    if (errors == PB_UNCORRECTABLE)
        return PB_PCD5003_UNCORRECTABLE;
    const bool parity_bit = (errors & PB_PARITY_BIT) != 0;
    switch (pb_weight(errors)) {
    case 0:
        return PB_PCD5003_NO_ERROR;
    case 1:
        return parity_bit ? PB_PCD5003_PARITY_BIT : PB_PCD5003_ONE_BIT;
    case 2:
        return parity_bit ? PB_PCD5003_ONE_BIT_AND_PARITY_BIT : PB_PCD5003_TWO_BITS;
    default:
        return PB_PCD5003_BURST;
    }
}

/* 7.12, 7.13 and 7.16. Returns whether the word belonged to the message. */
static bool continue_call(PbAccess *access, uint32_t errors)
{
    PbChip *chip = &access->chip;
    const uint32_t codeword = chip->heard ^ errors;
    if (errors == PB_UNCORRECTABLE) {
        pb_chip_store(chip, errors, true, "stored as uncorrectable");
        pb_access_fail_data(access);
    } else if (pb_is_message(codeword)) {
        pb_chip_store(chip, errors, false, "stored");
    } else if (pb_pcd5003_error_type(errors) & E3) {
        pb_chip_store(chip, errors, true, "too doubtful to end the call: stored with M1 = 0");
    } else {
        pb_chip_end_call(chip, pb_end_by(codeword), errors);
        return false;
    }
    return true;
}

static void take_word(PbAccess *access, uint32_t frame)
{
    PbChip *chip = &access->chip;
    const uint32_t errors = pb_errors_in(&((Pcd5003 *)access)->corrector, chip->heard);
    if (chip->in_call && continue_call(access, errors))
        return;
    if (errors != PB_UNCORRECTABLE &&
        pb_chip_find_ric(chip, chip->heard ^ errors, frame) != PB_NO_MATCH)
        pb_chip_start_call(chip, errors, frame);
    else
        pb_chip_trace(chip, PB_TRACE_WORD, errors, "not an own address");
}

PbChip *pb_pcd5003_create(const PbPcd5003Config *config)
{
    Pcd5003 *pcd = calloc(1, sizeof *pcd);
    if (!pcd)
        return NULL;
    pb_corrector_init(&pcd->corrector, 2);
    if (config->burst_correction) {
        /* 7.3: three errors within four bits. */
        pb_corrector_add_burst(&pcd->corrector, 0x7);
        pb_corrector_add_burst(&pcd->corrector, 0xB);
        pb_corrector_add_burst(&pcd->corrector, 0xD);
    }
    pb_access_init(&pcd->access, &config->access, take_word);
    /* Table 27, note 2: the function bits of a user sync word are free. */
    for (uint32_t i = 0; i < config->user_sync_count; i++)
        for (uint32_t function = 0; function < PB_FUNCTIONS; function++)
            pb_access_add_sync_word(
                &pcd->access, pb_address_word(pb_ric(config->user_sync_words[i], 0), function));

    PbChip *chip = &pcd->access.chip;
    memcpy(chip->rics, config->rics, sizeof config->rics);
    chip->ric_count = config->ric_count;
    chip->address_radius = config->burst_correction ? 3 : 2;
    chip->inverted = config->inverted;
    pb_chip_reset(chip);
    return chip;
}
