#include "decoder/rpc1/rpc1.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
    SEARCHING,
    IN_SYNC,
    SYNC_MISSED,
} Mode;

typedef struct {
    PbChip chip;
    PbCorrector corrector;
    PbPattern sync;
    Mode mode;
    uint32_t slot; /* being received; PB_SLOTS for the sync word */
    bool last_word_bad;
} Rpc1;

static void enter(Rpc1 *pager, Mode mode)
{
    if (pager->mode == mode)
        return;
    pager->mode = mode;
    pb_chip_trace(&pager->chip, PB_TRACE_MODE, 0, "");
}

static void search(Rpc1 *pager)
{
    enter(pager, SEARCHING);
    pb_chip_watch(&pager->chip, (PbWatch){.listen_bits = PB_BATCH_BITS,
                                          .windows = PB_FOREVER,
                                          .patterns = &pager->sync,
                                          .wake_count = 1});
}

static void await_slot(Rpc1 *pager, uint32_t slot)
{
    pager->slot = pager->chip.in_call ? slot : pb_chip_next_own_slot(&pager->chip, slot);
    pb_chip_await_word(&pager->chip, pager->slot - slot);
}

static void take_sync(Rpc1 *pager)
{
    PbChip *chip = &pager->chip;
    const bool found = pb_pattern_find(&pager->sync, 1, chip->heard) != PB_NO_MATCH;
    pb_chip_trace(chip, PB_TRACE_SYNC, found ? chip->heard ^ PB_SYNC_WORD : PB_UNCORRECTABLE,
                  found ? "sync word" : "no sync word");
    if (!found && pager->mode == SYNC_MISSED) {
        pb_chip_end_call(chip, PB_END_SYNC_LOST, PB_UNCORRECTABLE);
        search(pager);
        return;
    }
    enter(pager, found ? IN_SYNC : SYNC_MISSED);
    await_slot(pager, 0);
}

static void take_word(Rpc1 *pager)
{
    PbChip *chip = &pager->chip;
    const uint32_t errors = pb_errors_in(&pager->corrector, chip->heard);
    const uint32_t codeword = pb_corrected(chip->heard, errors);
    const bool bad = errors == PB_UNCORRECTABLE;
    if (chip->in_call && (bad || pb_is_message(codeword))) {
        pb_chip_store(chip, errors, bad, bad ? "stored as uncorrectable" : "stored");
        if (bad && pager->last_word_bad)
            pb_chip_end_call(chip, PB_END_BAD_WORDS, errors);
    } else {
        pb_chip_end_call(chip, pb_end_by(codeword), errors);
        if (!bad && pb_chip_find_ric(chip, codeword, pager->slot / 2) != PB_NO_MATCH)
            pb_chip_start_call(chip, errors, pager->slot / 2);
        else
            pb_chip_trace(chip, PB_TRACE_WORD, errors, "not an own address");
    }
    pager->last_word_bad = bad;
    await_slot(pager, pager->slot + 1);
}

static void wake(PbChip *chip, int32_t match)
{
    Rpc1 *pager = (Rpc1 *)chip;
    if (match != PB_NO_MATCH || pager->slot == PB_SLOTS)
        take_sync(pager);
    else
        take_word(pager);
}

static void reset(PbChip *chip)
{
    search((Rpc1 *)chip);
}

static const char *mode_name(const PbChip *chip)
{
    static const char *const names[] = {"searching", "in-sync", "sync-missed"};
    return names[((const Rpc1 *)chip)->mode];
}

static bool in_standby(const PbChip *chip)
{
    const Rpc1 *pager = (const Rpc1 *)chip;
    return pager->mode == IN_SYNC && !chip->in_call && pager->slot == PB_SLOTS &&
           chip->sleep_left == 0 && chip->listen_left == PB_WORD_BITS;
}

PbChip *pb_rpc1_create(const PbRpc1Config *config)
{
    static const PbChipOps ops = {reset, wake, mode_name, in_standby};
    Rpc1 *pager = calloc(1, sizeof *pager);
    if (!pager)
        return NULL;
    pb_corrector_init(&pager->corrector, config->correct);
    pager->sync = (PbPattern){PB_SYNC_WORD, UINT32_MAX, config->correct};
    PbChip *chip = &pager->chip;
    chip->ops = &ops;
    memcpy(chip->rics, config->rics, sizeof chip->rics);
    chip->ric_count = config->ric_count;
    chip->address_radius = config->correct;
    chip->inverted = config->inverted;
    pb_chip_reset(chip);
    return chip;
}
