/* The plain runner of watches: the reference for any faster one. */
#include "decoder/chip.h"

static uint32_t at_most(uint32_t limit, size_t available)
{
    return available < limit ? (uint32_t)available : limit;
}

static void sleep_through(PbChip *chip, uint32_t bits)
{
    const uint32_t warm_before = at_most(chip->warm_up_bits, chip->sleep_left);
    chip->sleep_left -= bits;
    chip->enabled_bits += warm_before - at_most(chip->warm_up_bits, chip->sleep_left);
    chip->now += bits;
}

static void hear(PbChip *chip, uint32_t value, uint32_t width)
{
    if (chip->inverted)
        value ^= UINT32_MAX >> (PB_WORD_BITS - width);
    chip->heard = (uint32_t)((uint64_t)chip->heard << width) | value;
    chip->now += width;
    chip->enabled_bits += width;
    chip->listen_left -= width;
}

/* Returns the bits used. */
static uint32_t listen(PbChip *chip, const uint32_t *words, size_t position, size_t available)
{
    const PbWatch *watch = &chip->watch;
    const uint32_t pattern_count = watch->wake_count + watch->renew_count;
    const uint32_t untested = pattern_count == 0 ? chip->listen_left : chip->blind_left;
    const uint32_t width = untested > 0 ? at_most(at_most(PB_WORD_BITS, untested), available) : 1;
    hear(chip, pb_bits_at(words, position, width), width);
    chip->blind_left -= at_most(chip->blind_left, width);

    const int32_t match =
        untested > 0 ? PB_NO_MATCH : pb_pattern_find(watch->patterns, pattern_count, chip->heard);
    if (match >= (int32_t)watch->wake_count)
        chip->listen_left = watch->listen_bits;
    else if (match != PB_NO_MATCH)
        chip->ops->wake(chip, match);
    else if (chip->listen_left == 0)
        pb_chip_close_window(chip);
    return width;
}

void pb_chip_feed(PbChip *chip, const uint32_t *words, size_t bit_count)
{
    for (size_t position = 0; position < bit_count;) {
        if (chip->sleep_left > 0) {
            const uint32_t bits = at_most(chip->sleep_left, bit_count - position);
            sleep_through(chip, bits);
            position += bits;
        } else {
            position += listen(chip, words, position, bit_count - position);
        }
    }
}
