#include "harness/tuned/call_stream.h"

#include "harness/tuned/tolerance.h"

enum {
    MOST_FETCHED = 2 * PB_BLOCK_WORDS /* a preamble and its sync word */
};

static void fetch(PbDrive *drive, uint32_t index, uint32_t wanted)
{
    PbCallStream *stream = (PbCallStream *)drive;
    drive->words = stream->fetched;
    drive->first = index;
    drive->count = MIN(pb_whole_blocks(wanted), MOST_FETCHED);
    drive->kernels->add_errors(&stream->errors, pb_counters(stream->sequence, index, 1),
                               &stream->sent.words[index], &stream->exposed.words[index],
                               drive->count, stream->fetched);
}

void pb_call_stream_init(PbCallStream *stream, const PbStimulus *stimulus, PbChip *chip,
                         const PbKernels *kernels)
{
    const PbTransmission *truth = stimulus->truth;
    const size_t words = pb_bits_words(truth->bit_count) + PB_BLOCK_WORDS;
    *stream = (PbCallStream){.drive = {.chip = chip, .kernels = kernels, .fetch = fetch},
                             .sent.words = g_new0(uint32_t, words),
                             .exposed.words = g_new0(uint32_t, words)};
    pb_bit_errors_init(&stream->errors, stimulus->faults.ber);
    for (size_t i = 0; i < truth->count; i++) {
        const PbSentWord *word = &truth->words[i];
        pb_bits_append(&stream->sent, word->value, word->width);
        pb_bits_append(&stream->exposed, stimulus->faults.roles >> word->role & 1U ? UINT32_MAX : 0,
                       word->width);
    }
}

void pb_call_stream_clear(PbCallStream *stream)
{
    g_free(stream->sent.words);
    g_free(stream->exposed.words);
    g_free(stream->offsets);
    g_free(stream->ceilings);
}

/* The words up to and with the first sync word; 0 unless each is a word of the stream. */
static uint32_t words_to_lock(const PbTransmission *truth)
{
    for (uint32_t i = 0; i < truth->count && truth->words[i].width == PB_WORD_BITS; i++)
        if (truth->words[i].role == PB_ROLE_SYNC)
            return i + 1;
    return 0;
}

/* Runs the clean call and lists the exposed words that the chip hears after lock_bit. Returns the
 * pattern that it locked to; NULL if there was none, or if it searches again later, since a search
 * judges two words at once. */
static const PbPattern *follow_clean_call(PbCallStream *stream, GArray *heard)
{
    PbChip *chip = stream->drive.chip;
    const uint32_t words = (uint32_t)pb_bits_words(stream->sent.count);
    PbDrive drive = {chip, stream->drive.kernels, stream->sent.words, .count = words};
    pb_chip_reset(chip);
    pb_drive_until(&drive, stream->lock_bit);
    if (drive.woken_bit != stream->lock_bit || chip->in_call)
        return NULL;
    const uint64_t tested = drive.positions_tested;
    for (uint32_t i = (uint32_t)(stream->lock_bit / PB_WORD_BITS); i < words; i++) {
        if (pb_chip_bits_until_listening(chip) < PB_WORD_BITS && stream->exposed.words[i] != 0)
            g_array_append_val(heard, i);
        pb_drive_until(&drive, (uint64_t)(i + 1) * PB_WORD_BITS);
    }
    return drive.positions_tested == tested ? drive.woken_by : NULL;
}

void pb_call_stream_calibrate(PbCallStream *stream, const PbTransmission *truth, uint64_t calls)
{
    stream->lock_bit = (uint64_t)words_to_lock(truth) * PB_WORD_BITS;
    g_autoptr(GArray) heard = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    const PbPattern *lock = stream->lock_bit > 0 ? follow_clean_call(stream, heard) : NULL;
    if (!lock || calls < (uint64_t)8 * PB_TOLERANCE_RUNS * heard->len)
        return;
    stream->lock = lock;
    stream->screened_words = heard->len;
    stream->offsets = g_new(uint64_t, pb_whole_blocks(heard->len));
    stream->ceilings = g_new(uint64_t, pb_whole_blocks(heard->len));
    for (uint32_t i = 0; i < heard->len; i++) {
        const uint32_t index = g_array_index(heard, uint32_t, i);
        stream->offsets[i] = index * PB_COUNTER_STEP;
        stream->ceilings[i] = pb_bit_errors_ceiling(
            &stream->errors,
            pb_tolerance_of(stream->drive.chip, stream->drive.kernels, &stream->sent, index));
    }
    for (uint32_t i = heard->len; i < pb_whole_blocks(heard->len); i++) {
        stream->offsets[i] = stream->offsets[0];
        stream->ceilings[i] = stream->ceilings[0];
    }
}

bool pb_call_stream_run(PbCallStream *stream, uint64_t sequence)
{
    PbDrive *drive = &stream->drive;
    stream->sequence = sequence;
    drive->count = 0;
    drive->woken_bit = 0;
    pb_chip_reset(drive->chip);
    if (stream->lock) {
        const bool might_differ = drive->kernels->any_at_most(
            sequence, stream->offsets, stream->ceilings, stream->screened_words);
        pb_drive_until(drive, stream->lock_bit);
        if (!might_differ && drive->woken_bit == stream->lock_bit &&
            drive->woken_by == stream->lock && !drive->chip->in_call)
            return true;
    }
    pb_drive_until(drive, stream->sent.count);
    pb_chip_finish(drive->chip);
    return false;
}
