/* A chip's input stage (PCD5003 7.10): the data pin is sampled 16 times a bit and filtered by
 * majority, and the filtered edges pull the bit clock by 1/8 of a bit, or 1/32 once locked. */
#pragma once

#include "decoder/chip.h"

enum {
    PB_TICKS_PER_BIT = 16
};

typedef struct {
    bool pin;
    bool level; /* the filter's output */
    bool clock; /* the recovered one: rises when a bit is read */
    bool reads_bit;
} PbTick;

typedef struct {
    uint64_t sample_rate_hz;
    uint64_t tick_rate_hz;
    uint64_t tick_credit;
    uint32_t window; /* the last 16 ticks */
    uint32_t level;  /* the filter's output */
    int32_t phase;   /* in 1/32 bit; edges belong at 0, and the bit is read at 16 */
    int32_t pull;    /* the direction the last edge asked for */
    bool bit_read;
    float previous;
    /* Optional: gets every tick, and then feeds the chip itself. */
    void (*on_tick)(void *context, const PbTick *tick);
    void *context;
} PbBitClock;

void pb_bit_clock_init(PbBitClock *clock, uint32_t sample_rate_hz, uint32_t baud);

/* Feeds the chip the bits found in baseband samples, in which logic 1 is negative. */
void pb_bit_clock_feed(PbBitClock *clock, PbChip *chip, const float *samples, size_t count);

/* The input is over: lets the last bit out of the filter. */
void pb_bit_clock_flush(PbBitClock *clock, PbChip *chip);
