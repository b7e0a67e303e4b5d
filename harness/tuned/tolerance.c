#include "harness/tuned/tolerance.h"

#include "harness/tuned/drive.h"

static void absorb(uint64_t *digest, uint64_t value)
{
    *digest = pb_mix(*digest + value + PB_COUNTER_STEP);
}

static void absorb_trace(void *digest, const PbTrace *trace)
{
    /* What a reset traces depends on the run before. */
    if (trace->bit == 0)
        return;
    absorb(digest, trace->bit << 8 | trace->kind);
    absorb(digest, (uintptr_t)trace->mode);
}

static void absorb_call(void *digest, const PbCall *call)
{
    const uint64_t facts[] = {call->ric,       call->function, call->converted_as, call->word_count,
                              call->bad_words, call->end,      call->start_bit};
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++)
        absorb(digest, facts[i]);
    for (uint32_t i = 0; i < call->word_count; i++)
        absorb(digest, call->payloads[i]);
}

static uint64_t behaviour(PbDrive *drive, PbBits *bits, uint32_t index, uint32_t errors)
{
    uint64_t digest = 0;
    const PbObserver usual = drive->chip->observer;
    drive->chip->observer =
        (PbObserver){.context = &digest, .on_call = absorb_call, .on_trace = absorb_trace};
    bits->words[index] ^= errors;
    pb_drive_through(drive, bits);
    bits->words[index] ^= errors;
    drive->chip->observer = usual;
    return digest;
}

uint32_t pb_tolerance_of(PbChip *chip, const PbKernels *kernels, PbBits *bits, uint32_t index)
{
    PbDrive drive = {.chip = chip, .kernels = kernels};
    const uint64_t clean = behaviour(&drive, bits, index, 0);
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++)
        if (behaviour(&drive, bits, index, 1U << bit) != clean)
            return 0;
    for (uint32_t first = 0; first < PB_WORD_BITS; first++)
        for (uint32_t second = 0; second < first; second++)
            if (behaviour(&drive, bits, index, 1U << first | 1U << second) != clean)
                return 1;
    return PB_MOST_TOLERATED;
}
