#include "harness/tuned/drive.h"

/* The words at hand from `index` on: at least one, at most `*count`. */
static inline const uint32_t *words_from(PbDrive *drive, uint32_t index, uint32_t *count)
{
    if (index - drive->first >= drive->count)
        drive->fetch(drive, index, MIN(*count, PB_DRIVE_WORDS));
    *count = MIN(*count, drive->first + drive->count - index);
    return &drive->words[index - drive->first];
}

static inline uint32_t word_at(PbDrive *drive, uint32_t index)
{
    uint32_t count = 1;
    return *words_from(drive, index, &count);
}

/* `width` bits, 1 to 32, the last in the LSB. */
static inline uint32_t bits_at(PbDrive *drive, uint64_t bit, uint32_t width)
{
    const uint32_t index = (uint32_t)(bit / PB_WORD_BITS);
    const uint32_t offset = (uint32_t)(bit % PB_WORD_BITS);
    uint64_t pair = (uint64_t)word_at(drive, index) << PB_WORD_BITS;
    if (offset + width > PB_WORD_BITS)
        pair |= word_at(drive, index + 1);
    return (uint32_t)(pair << offset >> (64 - width));
}

/* Hears bits of which none is tested; only the last 32 stay in the register. */
static inline void hear(PbDrive *drive, uint32_t bits)
{
    PbChip *chip = drive->chip;
    const uint32_t width = MIN(bits, PB_WORD_BITS);
    chip->now += bits;
    chip->heard =
        (uint32_t)((uint64_t)chip->heard << width) | bits_at(drive, chip->now - width, width);
    chip->listen_left -= bits;
    chip->blind_left -= MIN(chip->blind_left, bits);
}

/* A scan's places count from the start of its first word: place n is where n bits are in. */

static uint32_t word_of_scan(const PbScan *scan, uint32_t index)
{
    return index == 0 ? scan->first_word : scan->words[index];
}

static uint32_t word_before(const PbScan *scan, uint32_t index)
{
    return index == 0 ? scan->before : word_of_scan(scan, index - 1);
}

static uint32_t register_at(const PbScan *scan, uint32_t place)
{
    const uint32_t index = (place - 1) / PB_WORD_BITS;
    const uint64_t pair =
        (uint64_t)word_before(scan, index) << PB_WORD_BITS | word_of_scan(scan, index);
    return (uint32_t)(pair >> ((index + 1) * PB_WORD_BITS - place));
}

/* The last place up to `end` where a pattern renews the window; 0 if there is none. */
static uint32_t last_renewal(const PbDrive *drive, const PbScan *whole, uint32_t end)
{
    const PbWatch *watch = &drive->chip->watch;
    PbScan scan = {.count = 1,
                   .patterns = &watch->patterns[watch->wake_count],
                   .pattern_count = watch->renew_count};
    uint32_t in_time = UINT32_MAX >> (whole->count * PB_WORD_BITS - end);
    for (uint32_t i = whole->count; i-- > 0; in_time = UINT32_MAX) {
        scan.before = word_before(whole, i);
        scan.first_word = word_of_scan(whole, i);
        scan.first_positions = in_time & (i == 0 ? whole->first_positions : UINT32_MAX);
        const uint32_t positions = drive->kernels->scan(&scan).positions;
        if (positions != 0)
            return (i + 1) * PB_WORD_BITS - (uint32_t)__builtin_clz(positions);
    }
    return 0;
}

static void wake_by_pattern(PbDrive *drive)
{
    PbChip *chip = drive->chip;
    const int32_t match =
        pb_pattern_find(chip->watch.patterns, chip->watch.wake_count, chip->heard);
    drive->woken_by = &chip->watch.patterns[match];
    drive->woken_bit = chip->now;
    chip->ops->wake(chip, match);
}

/* Tests up to `bits` positions of the open window, and stops at one that wakes the chip. */
static void search(PbDrive *drive, uint32_t bits)
{
    PbChip *chip = drive->chip;
    const uint32_t start = (uint32_t)(chip->now % PB_WORD_BITS);
    PbScan scan = {.count = (uint32_t)pb_bits_words((size_t)start + bits),
                   .first_positions = UINT32_MAX << start,
                   .positions = UINT32_MAX,
                   .patterns = chip->watch.patterns,
                   .pattern_count = chip->watch.wake_count};
    scan.words = words_from(drive, (uint32_t)(chip->now / PB_WORD_BITS), &scan.count);
    /* What went before is what the register holds, which the stream may not. */
    const uint64_t pair =
        (uint64_t)chip->heard << (PB_WORD_BITS - start) | (scan.words[0] & UINT32_MAX >> start);
    scan.before = (uint32_t)(pair >> PB_WORD_BITS);
    scan.first_word = (uint32_t)pair;

    const PbHits hits = drive->kernels->scan(&scan);
    const uint32_t match = hits.positions == 0 ? UINT32_MAX
                                               : hits.word * PB_WORD_BITS +
                                                     (uint32_t)__builtin_ctz(hits.positions) + 1;
    const uint32_t end = MIN(match, start + MIN(bits, scan.count * PB_WORD_BITS - start));
    chip->heard = register_at(&scan, end);
    chip->now += end - start;
    chip->listen_left -= end - start;
    drive->positions_tested += end - start;
    if (end == match) {
        wake_by_pattern(drive);
        return;
    }
    const uint32_t renewal = chip->watch.renew_count > 0 ? last_renewal(drive, &scan, end) : 0;
    if (renewal > 0)
        chip->listen_left = chip->watch.listen_bits - (end - renewal);
    else if (chip->listen_left == 0)
        pb_chip_close_window(chip);
}

/* Whether the chip is at the start of one of endless windows of a word each. */
static bool is_sampling_words(const PbChip *chip)
{
    const PbWatch *watch = &chip->watch;
    return watch->windows == PB_FOREVER && watch->listen_bits == PB_WORD_BITS &&
           chip->listen_left == PB_WORD_BITS && watch->blind_bits < PB_WORD_BITS &&
           watch->renew_count == 0;
}

/* Passes over whole windows and their gaps, up to the first window with a match. */
static void pass_quiet_windows(PbDrive *drive, uint64_t end_bit)
{
    PbChip *chip = drive->chip;
    const uint64_t period = (uint64_t)chip->watch.gap_bits + PB_WORD_BITS;
    uint32_t windows[PB_DRIVE_WORDS];
    PbScan scan = {.words = windows,
                   .first_positions = UINT32_MAX << chip->watch.blind_bits,
                   .positions = UINT32_MAX << chip->watch.blind_bits,
                   .patterns = chip->watch.patterns,
                   .pattern_count = chip->watch.wake_count};
    for (uint64_t left = (end_bit - chip->now - 1) / period; left > 0; left -= scan.count) {
        scan.count = (uint32_t)MIN(left, PB_DRIVE_WORDS);
        drive->gather(drive, chip->now, period, scan.count, windows);
        scan.before = chip->heard;
        scan.first_word = windows[0];
        const uint32_t quiet = drive->kernels->scan(&scan).word;
        chip->heard = word_before(&scan, quiet);
        chip->now += quiet * period;
        drive->positions_tested += quiet * pb_weight(scan.positions);
        if (quiet < scan.count)
            return;
    }
}

/* The commonest watch, in its commonest place: one word, which is a word of the stream. */
static inline bool awaits_whole_word(const PbChip *chip, uint64_t start_bit)
{
    return chip->listen_left == PB_WORD_BITS && chip->windows_left == 1 &&
           chip->watch.wake_count == 0 && chip->watch.renew_count == 0 &&
           start_bit % PB_WORD_BITS == 0;
}

G_GNUC_NO_INLINE static void listen(PbDrive *drive, uint64_t end_bit)
{
    PbChip *chip = drive->chip;
    const uint64_t asleep = MIN(chip->sleep_left, end_bit - chip->now);
    chip->now += asleep;
    chip->sleep_left -= (uint32_t)asleep;
    if (chip->now == end_bit)
        return;
    const bool searching = chip->watch.wake_count + chip->watch.renew_count > 0;
    if (searching && drive->gather && is_sampling_words(chip))
        pass_quiet_windows(drive, end_bit);
    const uint32_t bits = (uint32_t)MIN(chip->listen_left, end_bit - chip->now);
    if (searching && chip->blind_left == 0) {
        search(drive, bits);
        return;
    }
    hear(drive, searching ? MIN(bits, chip->blind_left) : bits);
    if (chip->listen_left == 0)
        pb_chip_close_window(chip);
}

void pb_drive_until(PbDrive *drive, uint64_t end_bit)
{
    PbChip *chip = drive->chip;
    while (chip->now < end_bit) {
        const uint64_t start_bit = chip->now + chip->sleep_left;
        if (!awaits_whole_word(chip, start_bit) || start_bit + PB_WORD_BITS > end_bit) {
            listen(drive, end_bit);
            continue;
        }
        chip->heard = word_at(drive, (uint32_t)(start_bit / PB_WORD_BITS));
        chip->now = start_bit + PB_WORD_BITS;
        chip->sleep_left = chip->listen_left = 0;
        chip->ops->wake(chip, PB_NO_MATCH);
    }
}

void pb_drive_through(PbDrive *drive, const PbBits *bits)
{
    drive->words = bits->words;
    drive->first = 0;
    drive->count = (uint32_t)pb_bits_words(bits->count);
    pb_chip_reset(drive->chip);
    pb_drive_until(drive, bits->count);
    pb_chip_finish(drive->chip);
}
