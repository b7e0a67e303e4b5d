/* The parts of a PCF5001 device count time in ticks of 1/65536 s, of which every period in the data
 * sheet's chapter 11 is a whole number. A chip clocked for 2400 bit/s ticks twice as fast. */
#pragma once

#include "decoder/device.h"

#define PB_PCF5001_TICKS_PER_S UINT64_C(65536)

/* Brings `*next` forward to `tick`, if that is still to come. */
static inline void pb_pcf5001_due_at(uint64_t *next, uint64_t now, uint64_t tick)
{
    if (tick > now && tick < *next)
        *next = tick;
}

/* The same for the next whole `step` after `start`, which is not in the future. */
static inline void pb_pcf5001_due_every(uint64_t *next, uint64_t now, uint64_t start, uint64_t step)
{
    pb_pcf5001_due_at(next, now, now + step - (now - start) % step);
}
