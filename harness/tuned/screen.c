#include "harness/tuned/screen.h"

enum {
    CODE_DISTANCE = 6
};

/* From `word` to the nearest own address word of `frame`; beyond any radius if it has none. */
static uint32_t distance_to_own(const PbScreen *screen, uint32_t frame, uint32_t word)
{
    const PbChip *chip = screen->stream->drive.chip;
    uint32_t least = UINT32_MAX;
    for (uint32_t i = 0; i < chip->ric_count; i++)
        for (uint32_t function = 0; pb_frame(chip->rics[i]) == frame && function < PB_FUNCTIONS;
             function++)
            least = MIN(least, pb_weight(word ^ screen->own_words[i][function]));
    return least;
}

/* A word that matters from `errors` errors on, if the channel acts on one of `roles`. */
static void add_error_column(PbScreen *screen, uint32_t word, uint32_t errors, uint32_t roles)
{
    const PbStretchStream *stream = screen->stream;
    if (errors > 0 && (errors > PB_WORD_BITS || !(stream->plan->faults.roles & roles)))
        return;
    screen->columns[screen->column_count++] = (PbColumn){
        .word = word,
        .ceiling = errors == 0 ? UINT64_MAX : pb_bit_errors_ceiling(&stream->errors, errors - 1)};
}

static void add_slot_column(PbScreen *screen, uint32_t slot)
{
    const PbStretchStream *stream = screen->stream;
    const PbBackground *background = &stream->plan->background;
    const bool traffic = background->kind == PB_BACKGROUND_TRAFFIC;
    const PbSentWord sent = pb_background_word(background, 0, 0, slot);
    uint32_t distance = distance_to_own(screen, slot / 2, traffic ? PB_IDLE_WORD : sent.value);
    if (distance == UINT32_MAX)
        return;
    /* Beside idle words, traffic has any codeword but the chip's own. */
    if (traffic)
        distance = MIN(distance, CODE_DISTANCE);
    add_error_column(screen, slot + 1, distance - MIN(distance, stream->drive.chip->address_radius),
                     traffic ? ~(1U << PB_ROLE_SYNC) : 1U << sent.role);
}

static void add_content_column(PbScreen *screen, uint32_t ric_index)
{
    const PbChip *chip = screen->stream->drive.chip;
    const uint32_t *words = screen->own_words[ric_index];
    screen->columns[screen->column_count++] =
        (PbColumn){.word = 2 * pb_frame(chip->rics[ric_index]) + 1,
                   .by_content = true,
                   .pattern = {words[0], ~((words[0] ^ words[1]) | (words[0] ^ words[2])),
                               chip->address_radius}};
}

void pb_screen_init(PbScreen *screen, const PbStretchStream *stream, uint32_t sync_tolerance)
{
    const PbChip *chip = stream->drive.chip;
    *screen = (PbScreen){.stream = stream, .sync_tolerance = sync_tolerance};
    for (uint32_t i = 0; i < chip->ric_count; i++)
        for (uint32_t function = 0; function < PB_FUNCTIONS; function++)
            screen->own_words[i][function] = pb_address_word(chip->rics[i], function);
    add_error_column(screen, 0, sync_tolerance + 1, 1U << PB_ROLE_SYNC);
    const bool random = stream->plan->background.kind == PB_BACKGROUND_RANDOM_WORDS;
    for (uint32_t i = 0; random && i < chip->ric_count; i++)
        add_content_column(screen, i);
    for (uint32_t slot = 0; !random && slot < PB_SLOTS; slot++)
        add_slot_column(screen, slot);
}

void pb_screen_start(PbScreen *screen, uint32_t first_batch, uint32_t batches)
{
    screen->first_batch = first_batch;
    screen->first_word = pb_stretch_word_of(screen->stream->plan, first_batch);
    screen->batches = batches;
    for (uint32_t i = 0; i < screen->column_count; i++)
        screen->columns[i].next = PB_NOT_SOUGHT;
}

static bool word_matters(const PbScreen *screen, uint32_t batch, uint32_t word)
{
    const uint32_t received =
        pb_stretch_stream_word(screen->stream, screen->first_word + batch * PB_BATCH_WORDS + word,
                               (PbStretchPlace){screen->first_batch + batch, word, PB_IN_BATCH});
    if (word == 0)
        return pb_weight(received ^ PB_SYNC_WORD) > screen->sync_tolerance;
    return distance_to_own(screen, (word - 1) / 2, received) <=
           screen->stream->drive.chip->address_radius;
}

/* How many batches from `batch` on the vector test lets pass. */
static uint32_t passed(const PbScreen *screen, const PbColumn *column, uint32_t batch)
{
    const PbStretchStream *stream = screen->stream;
    const uint32_t count = screen->batches - batch;
    if (column->by_content) {
        const uint64_t frame =
            (uint64_t)(screen->first_batch + batch) * PB_FRAMES + column->word / 2;
        return stream->drive.kernels->first_matching(
            pb_counters(stream->content_sequence, frame, PB_FRAMES), count, &column->pattern);
    }
    const uint32_t index = screen->first_word + batch * PB_BATCH_WORDS + column->word;
    return stream->drive.kernels->first_at_most(
        pb_counters(stream->error_sequence, index, PB_BATCH_WORDS), count, column->ceiling);
}

static uint32_t seek(const PbScreen *screen, const PbColumn *column, uint32_t batch)
{
    for (;; batch++) {
        batch += passed(screen, column, batch);
        if (batch == screen->batches || word_matters(screen, batch, column->word) ||
            (column->by_content && word_matters(screen, batch, column->word + 1)))
            return batch;
    }
}

uint32_t pb_screen_next(PbScreen *screen, uint32_t batch)
{
    uint32_t next = screen->batches;
    for (uint32_t i = 0; i < screen->column_count; i++) {
        PbColumn *column = &screen->columns[i];
        if (column->next == PB_NOT_SOUGHT || column->next < batch)
            column->next = seek(screen, column, batch);
        next = MIN(next, column->next);
    }
    return next;
}
