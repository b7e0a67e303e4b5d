#include "decoder/bit_clock.h"

enum {
    TICKS_PER_BIT = PB_TICKS_PER_BIT,
    PHASE_PER_BIT = 32,
    PHASE_PER_TICK = PHASE_PER_BIT / TICKS_PER_BIT,
    COARSE_STEP = PHASE_PER_BIT / 8,
    FINE_STEP = PHASE_PER_BIT / 32,
};

void pb_bit_clock_init(PbBitClock *clock, uint32_t sample_rate_hz, uint32_t baud)
{
    *clock = (PbBitClock){.sample_rate_hz = sample_rate_hz,
                          .tick_rate_hz = (uint64_t)baud * TICKS_PER_BIT,
                          .phase = PHASE_PER_BIT / 2 - PHASE_PER_TICK,
                          .bit_read = true};
}

static void filter(PbBitClock *clock, bool pin)
{
    clock->window = (clock->window << 1 | pin) & ((1U << TICKS_PER_BIT) - 1);
    const uint32_t ones = pb_weight(clock->window);
    const uint32_t level = ones == TICKS_PER_BIT / 2 ? clock->level : ones > TICKS_PER_BIT / 2;
    if (level != clock->level) {
        const int32_t phase = (clock->phase + PHASE_PER_BIT) % PHASE_PER_BIT;
        clock->pull = phase == 0 ? 0 : phase < PHASE_PER_BIT / 2 ? -1 : 1;
    }
    clock->level = level;
}

static void tick(PbBitClock *clock, PbChip *chip, bool pin)
{
    clock->phase += PHASE_PER_TICK;
    if (clock->phase >= PHASE_PER_BIT) {
        clock->phase -= PHASE_PER_BIT;
        clock->bit_read = false;
    }
    filter(clock, pin);
    const bool reads_bit = !clock->bit_read && clock->phase >= PHASE_PER_BIT / 2;
    if (reads_bit) {
        /* With the receiver off there are no edges to follow, and the clock runs free. */
        if (pb_chip_bits_until_listening(chip) == 0)
            clock->phase += clock->pull * (chip->watch.locked ? FINE_STEP : COARSE_STEP);
        clock->pull = 0;
        clock->bit_read = true;
    }
    if (clock->on_tick)
        clock->on_tick(clock->context, &(PbTick){pin, clock->level, clock->bit_read, reads_bit});
    else if (reads_bit)
        pb_chip_feed(chip, &(uint32_t){clock->level << 31}, 1);
}

void pb_bit_clock_feed(PbBitClock *clock, PbChip *chip, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        clock->tick_credit += clock->tick_rate_hz;
        while (clock->tick_credit >= clock->sample_rate_hz) {
            clock->tick_credit -= clock->sample_rate_hz;
            /* The tick fell between two samples; a file may have fewer than 16 a bit. */
            const float age = (float)clock->tick_credit / (float)clock->tick_rate_hz;
            tick(clock, chip, samples[i] + (clock->previous - samples[i]) * age < 0);
        }
        clock->previous = samples[i];
    }
}

void pb_bit_clock_flush(PbBitClock *clock, PbChip *chip)
{
    for (uint32_t i = 0; i < TICKS_PER_BIT / 2; i++)
        tick(clock, chip, clock->previous < 0);
}
