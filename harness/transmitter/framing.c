#include "harness/transmitter/framing.h"

#include <math.h>

enum {
    PREAMBLE_EDGES = 23, /* of 31 in a word, with errors; the sync word has 17 */
    SURE_PREAMBLE_EDGES = 27,
    SYNC_ERRORS_IN_PLACE = 5,
    SYNC_ERRORS_ELSEWHERE = 3,
    WORDS_TO_GO_ON = 3,  /* keyed, where there is no sync word */
    BRIDGED_BATCHES = 8, /* of lost signal within one transmission */
    MISMATCH_COST = 2,   /* in bits of preamble */
    HOPELESS_SHORTFALL = 40,
    ERRORS_BEYOND_REPAIR = 3,
    CHANCE_REVERSALS = 8, /* that noise may put before a preamble */
};

#define NOWHERE SIZE_MAX
#define LEAST_TOLERANCE 0.3
#define FAINTEST_LEVEL 0.1
#define NOISY_WEAK_SHARE 0.04

static bool is_near(PbSlicedWord word, uint32_t wanted, uint32_t errors)
{
    return word.captured && pb_weight(word.value ^ wanted) <= errors;
}

static bool is_data(PbSlicedWord word)
{
    return word.keyed &&
           (pb_edges_in(word.value) < SURE_PREAMBLE_EDGES || pb_syndrome(word.value) == 0);
}

/* In the slots of a batch that would start at `bit`, up to any new preamble. */
static uint32_t codewords_in(PbSlicer *slicer, size_t bit)
{
    uint32_t count = 0;
    for (size_t slot = 1; slot <= PB_SLOTS; slot++) {
        const PbSlicedWord word = pb_slicer_word(slicer, bit + slot * PB_WORD_BITS);
        if (word.keyed && !is_data(word))
            break;
        count += word.keyed && pb_syndrome(word.value) == 0;
    }
    return count;
}

static size_t best_aligned(PbSlicer *slicer, size_t from, uint32_t *codewords)
{
    size_t best = from;
    *codewords = 0;
    for (size_t bit = from; bit < from + PB_WORD_BITS; bit++) {
        const uint32_t count = codewords_in(slicer, bit);
        if (count > *codewords) {
            best = bit;
            *codewords = count;
        }
    }
    return best;
}

static size_t preamble_resumes(PbSlicer *slicer, size_t from)
{
    for (size_t bit = from; bit < from + PB_PREAMBLE_BITS; bit++)
        if (pb_edges_in(pb_slicer_word(slicer, bit).value) == PB_WORD_BITS - 1)
            return bit;
    return NOWHERE;
}

/* Where the reversals stop for good: at a sync word, else where codewords line up. */
static size_t end_of_preamble(PbSlicer *slicer, size_t bit)
{
    for (;;) {
        while (pb_edges_in(pb_slicer_word(slicer, bit).value) >= PREAMBLE_EDGES)
            bit++;
        for (size_t at = bit; at < bit + 2 * PB_WORD_BITS; at++) {
            const PbSlicedWord word = pb_slicer_word(slicer, at);
            if (is_near(word, PB_SYNC_WORD, SYNC_ERRORS_ELSEWHERE) ||
                is_near(word, ~PB_SYNC_WORD, SYNC_ERRORS_ELSEWHERE))
                return at;
        }
        uint32_t codewords = 0;
        const size_t aligned = best_aligned(slicer, bit, &codewords);
        bit = codewords < WORDS_TO_GO_ON ? preamble_resumes(slicer, bit) : NOWHERE;
        if (bit == NOWHERE)
            return aligned;
    }
}

/* The complement of a codeword is a codeword, so only sync and idle words can tell. */
static void find_polarity(PbSlicer *slicer, size_t sync_bit, PbHeard *heard)
{
    int32_t votes = 0;
    for (size_t i = 0; votes == 0 && i < (PB_SLOTS + 1) * BRIDGED_BATCHES; i++) {
        const PbSlicedWord word = pb_slicer_word(slicer, sync_bit + i * PB_WORD_BITS);
        const uint32_t wanted = i % (PB_SLOTS + 1) == 0 ? PB_SYNC_WORD : PB_IDLE_WORD;
        votes = is_near(word, wanted, SYNC_ERRORS_ELSEWHERE) -
                is_near(word, ~wanted, SYNC_ERRORS_ELSEWHERE);
    }
    heard->polarity_known = votes != 0;
    heard->inverted = slicer->inverted = votes < 0;
}

/* The level of the bit `back` before `end`, with the sign that makes it 1 in a preamble. */
static double reversal(PbSlicer *slicer, size_t end, size_t back, double phase)
{
    return pb_slicer_level(slicer, end - back) * (back % 2 ? phase : -phase);
}

/* The length that scores best, so that errors within the preamble do not end it. */
static size_t count_reversals(PbSlicer *slicer, size_t end, size_t room, double phase, double least)
{
    size_t length = 0;
    int64_t best = 0;
    int64_t score = 0;
    for (size_t back = 1; back <= room && score > best - HOPELESS_SHORTFALL; back++) {
        score += reversal(slicer, end, back, phase) > least ? 1 : -MISMATCH_COST;
        if (score > best) {
            best = score;
            length = back;
        }
    }
    return length;
}

/* The least length leaves out first bits that may be noise, or the end of a steady level. */
static size_t sure_length(PbSlicer *slicer, size_t end, size_t length, size_t room, double phase)
{
    double squares = 0;
    for (size_t back = 1; back <= length; back++)
        squares += pow(fabs(reversal(slicer, end, back, phase)) - 1, 2);
    const double tolerance = fmax(LEAST_TOLERANCE, 3 * sqrt(squares / (double)MAX(length, 1)));
    size_t sure = count_reversals(slicer, end, length, phase, 1 - fmin(tolerance, 0.5));
    const bool from_steady = sure > 0 && sure < room &&
                             reversal(slicer, end, sure + 1, phase) < -PB_WEAK_LEVEL &&
                             pb_slicer_level(slicer, end - sure) > 0;
    return sure - from_steady;
}

static void read_preamble(PbSlicer *slicer, size_t end, size_t earliest, PbHeard *heard)
{
    const size_t room = end - earliest;
    double agreement = 0;
    for (size_t back = 1; back <= MIN(room, PB_WORD_BITS); back++)
        agreement += reversal(slicer, end, back, 1);
    const double phase = agreement < 0 ? -1 : 1;
    const size_t length = count_reversals(slicer, end, room, phase, FAINTEST_LEVEL);
    const size_t sure = sure_length(slicer, end, length, room, phase);
    for (size_t back = 1; back + (sure < end ? CHANCE_REVERSALS : 0) <= sure; back++)
        heard->preamble_errors += reversal(slicer, end, back, phase) < -PB_WEAK_LEVEL;
    heard->first_bit = end - sure;
    const bool amid_batch =
        length < PB_WORD_BITS && end < PB_BATCH_BITS + PB_WORD_BITS &&
        (end < PB_WORD_BITS || pb_slicer_word(slicer, end - PB_WORD_BITS).keyed);
    heard->start_seen = length < end && !amid_batch;
    heard->preamble_bits = (PbReading){(double)sure, (double)sure, (double)length};
}

static bool follows_preamble(PbSlicer *slicer, size_t bit)
{
    return pb_edges_in(pb_slicer_word(slicer, bit - PB_WORD_BITS).value) >= SURE_PREAMBLE_EDGES;
}

static bool data_goes_on(PbSlicer *slicer, size_t bit)
{
    for (size_t i = 0; i < WORDS_TO_GO_ON; i++)
        if (!is_data(pb_slicer_word(slicer, bit + i * PB_WORD_BITS)))
            return false;
    return true;
}

static size_t next_batch(PbSlicer *slicer, size_t bit)
{
    const size_t due = bit + PB_BATCH_BITS;
    if (is_near(pb_slicer_word(slicer, due), PB_SYNC_WORD, SYNC_ERRORS_IN_PLACE))
        return due;
    for (size_t at = bit + PB_WORD_BITS; at < due + PB_BATCH_BITS; at++)
        if (is_near(pb_slicer_word(slicer, at), PB_SYNC_WORD, SYNC_ERRORS_ELSEWHERE - 1))
            return follows_preamble(slicer, at) ? NOWHERE : at;
    if (data_goes_on(slicer, due))
        return due;
    /* The clock may have lost count while the signal was away. */
    uint32_t codewords = 0;
    const size_t aligned = best_aligned(slicer, due - PB_WORD_BITS / 2, &codewords);
    if (codewords >= WORDS_TO_GO_ON)
        return aligned;
    for (size_t at = due; at <= due + BRIDGED_BATCHES * PB_BATCH_BITS; at += PB_BATCH_BITS)
        if (is_near(pb_slicer_word(slicer, at), PB_SYNC_WORD, SYNC_ERRORS_ELSEWHERE))
            return follows_preamble(slicer, at) ? NOWHERE : due;
    return NOWHERE;
}

/* In the last batch: up to the last word that the transmitter keyed. */
static uint32_t words_keyed(PbSlicer *slicer, size_t bit)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i <= PB_SLOTS; i++) {
        const PbSlicedWord word = pb_slicer_word(slicer, bit + i * PB_WORD_BITS);
        if (is_data(word) && (count == i || pb_syndrome(word.value) == 0))
            count = i + 1;
    }
    return count;
}

/* A lost signal settles to a steady level, which would read as a codeword; hence `lost`. */
static PbHeardWord judge_word(PbSlicedWord sliced, uint32_t errors, bool *lost)
{
    *lost = !sliced.keyed && (*lost || sliced.weak != 0);
    if (*lost)
        return (PbHeardWord){sliced.value, PB_UNCORRECTABLE, true};
    const bool doubtful = errors == PB_UNCORRECTABLE
                              ? pb_weight(sliced.weak) >= ERRORS_BEYOND_REPAIR
                              : errors != 0 && (errors & ~sliced.weak) == 0;
    return (PbHeardWord){sliced.value, errors, doubtful};
}

static void read_batches(PbSlicer *slicer, const PbCorrector *corrector, size_t bit, PbHeard *heard)
{
    bool lost = false;
    while (bit != NOWHERE) {
        const size_t next = next_batch(slicer, bit);
        PbHeardBatch batch = {
            .bit = bit,
            .count = next == NOWHERE ? words_keyed(slicer, bit)
                                     : (uint32_t)MIN((next - bit) / PB_WORD_BITS, PB_SLOTS + 1)};
        for (uint32_t i = 0; i < batch.count; i++) {
            const PbSlicedWord word = pb_slicer_word(slicer, bit + i * PB_WORD_BITS);
            batch.words[i] = judge_word(
                word, i == 0 ? word.value ^ PB_SYNC_WORD : pb_errors_in(corrector, word.value),
                &lost);
        }
        if (batch.count > 0)
            g_array_append_val(heard->batches, batch);
        heard->end_bit = bit + batch.count * PB_WORD_BITS;
        bit = next;
    }
}

/* Counts back from the end, where the words are aligned. */
static bool is_noisy(PbSlicer *slicer, size_t first, size_t end)
{
    size_t weak = 0;
    for (size_t bit = end; bit >= first + PB_WORD_BITS; bit -= PB_WORD_BITS) {
        const PbSlicedWord word = pb_slicer_word(slicer, bit - PB_WORD_BITS);
        if (!word.keyed && word.weak != 0)
            return true;
        weak += pb_weight(word.weak);
    }
    return (double)weak > NOISY_WEAK_SHARE * (double)(end - first);
}

/* Whether the capture goes on far enough to show that nothing follows. */
static bool shows_end(PbSlicer *slicer, size_t end)
{
    const PbSlicedWord next = pb_slicer_word(slicer, end);
    return next.captured &&
           (!is_data(next) || pb_slicer_word(slicer, end + 2 * PB_WORD_BITS).captured);
}

void pb_framing_read(PbSlicer *slicer, const PbCorrector *corrector, const PbAnchor *anchor,
                     size_t earliest, PbHeard *heard)
{
    pb_slicer_start(slicer, anchor);
    const size_t sync_bit = anchor->is_sync ? anchor->bit : end_of_preamble(slicer, anchor->bit);
    find_polarity(slicer, sync_bit, heard);
    read_preamble(slicer, sync_bit, earliest, heard);
    read_batches(slicer, corrector, sync_bit, heard);
    heard->noisy = is_noisy(slicer, MIN(anchor->bit, heard->first_bit), heard->end_bit);
    if (heard->batches->len > 0) {
        heard->end_seen = shows_end(slicer, heard->end_bit);
        return;
    }
    /* With no sync word to go by, the preamble may end anywhere in the next word. */
    heard->preamble_bits.high += PB_WORD_BITS;
    heard->end_seen = pb_slicer_word(slicer, heard->end_bit + 2 * PB_WORD_BITS).captured;
    if (!heard->end_seen)
        heard->preamble_bits.high = INFINITY;
}
