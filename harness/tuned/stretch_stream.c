#include "harness/tuned/stretch_stream.h"

uint32_t pb_stretch_stream_word(const PbStretchStream *stream, uint32_t index, PbStretchPlace place)
{
    const PbSentWord sent = pb_stretch_sent(stream->plan, stream->content_sequence, place);
    if (!pb_stretch_is_exposed(stream->plan, place) ||
        !(stream->plan->faults.roles >> sent.role & 1U))
        return sent.value;
    return sent.value ^
           pb_bit_errors_of(&stream->errors, pb_sequence_at(stream->error_sequence, index));
}

static void fetch_transmitted(PbDrive *drive, uint32_t index, uint32_t wanted)
{
    PbStretchStream *stream = (PbStretchStream *)drive;
    drive->first = index;
    /* A search seldom goes on past a preamble and its sync word. */
    drive->count = MIN(wanted, PB_PREAMBLE_WORDS + 1);
    for (uint32_t i = 0; i < drive->count; i++)
        stream->fetched[i] = pb_stretch_stream_word(
            stream, index + i, pb_stretch_place(stream->plan, stream->batches, index + i));
}

static void gather_noise(PbDrive *drive, uint64_t bit, uint64_t stride_bits, uint32_t count,
                         uint32_t *out)
{
    drive->kernels->noise(((PbStretchStream *)drive)->content_sequence, bit, stride_bits, count,
                          out);
}

static void fetch_noise(PbDrive *drive, uint32_t index, uint32_t wanted)
{
    drive->first = index;
    drive->count = pb_whole_blocks(wanted);
    gather_noise(drive, (uint64_t)index * PB_WORD_BITS, PB_WORD_BITS, drive->count,
                 ((PbStretchStream *)drive)->fetched);
}

void pb_stretch_stream_init(PbStretchStream *stream, const PbStretchPlan *plan, PbChip *chip,
                            const PbKernels *kernels)
{
    const bool noise = plan->background.kind == PB_BACKGROUND_NOISE;
    stream->drive = (PbDrive){.chip = chip,
                              .kernels = kernels,
                              .words = stream->fetched,
                              .fetch = noise ? fetch_noise : fetch_transmitted,
                              .gather = noise ? gather_noise : NULL};
    stream->plan = plan;
    pb_bit_errors_init(&stream->errors, plan->faults.ber);
}

void pb_stretch_stream_start(PbStretchStream *stream, PbTrialKey key)
{
    stream->content_sequence = pb_trial_sequence(key, PB_DRAW_CONTENT);
    stream->error_sequence = pb_trial_sequence(key, PB_DRAW_BIT_ERRORS);
    stream->batches = pb_stretch_batches(stream->plan, key.trial);
    stream->drive.count = 0;
}
