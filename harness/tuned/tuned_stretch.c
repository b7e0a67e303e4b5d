#include "harness/tuned/tuned_stretch.h"

#include "harness/tuned/screen.h"
#include "harness/tuned/tolerance.h"

struct PbTunedStretch {
    PbStretchStream stream;
    PbScreen screen;
};

/* Tried on the second sync word of a transmission of idle batches. */
static uint32_t sync_tolerance(PbChip *chip, const PbKernels *kernels)
{
    uint32_t words[PB_PREAMBLE_WORDS + 3 * PB_BATCH_WORDS];
    for (uint32_t i = 0; i < G_N_ELEMENTS(words); i++)
        words[i] = i < PB_PREAMBLE_WORDS ? PB_PREAMBLE_WORD : PB_IDLE_WORD;
    for (uint32_t i = PB_PREAMBLE_WORDS; i < G_N_ELEMENTS(words); i += PB_BATCH_WORDS)
        words[i] = PB_SYNC_WORD;
    const uint32_t second_sync = PB_PREAMBLE_WORDS + PB_BATCH_WORDS;
    const PbObserver usual = chip->observer;
    chip->observer = (PbObserver){0};
    pb_chip_reset(chip);
    pb_chip_feed(chip, words, second_sync * PB_WORD_BITS);
    chip->observer = usual;
    PbBits bits = {words, G_N_ELEMENTS(words) * PB_WORD_BITS};
    return chip->ops->in_standby(chip) ? pb_tolerance_of(chip, kernels, &bits, second_sync) : 0;
}

PbTunedStretch *pb_tuned_stretch_new(const PbStretchPlan *plan, PbChip *chip,
                                     const PbKernels *kernels)
{
    if (!kernels || !plan->bits_to_a_chip || chip->inverted)
        return NULL;
    PbTunedStretch *tuned = g_aligned_alloc0(1, sizeof *tuned, PB_CACHE_LINE);
    pb_stretch_stream_init(&tuned->stream, plan, chip, kernels);
    pb_screen_init(&tuned->screen, &tuned->stream, sync_tolerance(chip, kernels));
    return tuned;
}

void pb_tuned_stretch_free(PbTunedStretch *tuned)
{
    g_aligned_free(tuned);
}

/* Runs from before batch `first` of a transmission to the start of its last, or past it. */
static void run_transmission(PbTunedStretch *tuned, uint32_t first, uint32_t batches)
{
    PbDrive *drive = &tuned->stream.drive;
    PbChip *chip = drive->chip;
    const uint64_t start = (uint64_t)pb_stretch_word_of(tuned->stream.plan, first) * PB_WORD_BITS;
    pb_screen_start(&tuned->screen, first, batches);
    for (uint32_t batch = 0; batch < batches; batch++) {
        pb_drive_until(drive, start + (uint64_t)batch * PB_BATCH_BITS);
        if (chip->ops->in_standby(chip)) {
            batch = pb_screen_next(&tuned->screen, batch);
            chip->now = start + (uint64_t)batch * PB_BATCH_BITS;
        }
    }
}

void pb_tuned_stretch_run(PbTunedStretch *tuned, PbTrialKey key)
{
    PbStretchStream *stream = &tuned->stream;
    const PbStretchPlan *plan = stream->plan;
    pb_stretch_stream_start(stream, key);
    for (uint32_t first = 0;
         plan->background.kind != PB_BACKGROUND_NOISE && first < stream->batches;
         first += plan->transmission_batches)
        run_transmission(tuned, first, MIN(plan->transmission_batches, stream->batches - first));
    pb_drive_until(&stream->drive,
                   (uint64_t)pb_stretch_words(plan, stream->batches) * PB_WORD_BITS);
}

uint64_t pb_tuned_stretch_positions(const PbTunedStretch *tuned)
{
    return tuned->stream.drive.positions_tested;
}
