/* The S-7037AF's tones and its battery check (BO 6, IF 2 and 4.2), all timed by a 32 Hz count. */
#pragma once

#include "decoder/s7037af/device.h"

enum {
    PB_S7037AF_TICK_HZ = 32,
    PB_S7037AF_ADDRESS_1_CADENCE = 0, /* the others are 1 to 4 pulses */
};

/* All zeros is silence. */
typedef struct {
    uint64_t ticks;
    uint32_t initial_left; /* ticks, as is the next */
    uint32_t call_left;
    uint32_t cadence;
    uint32_t stop_held;
    uint32_t low_samples;
    bool battery_low;
} PbS7037afTone;

void pb_s7037af_tone_initial(PbS7037afTone *tone);
void pb_s7037af_tone_call(PbS7037afTone *tone, uint32_t cadence);
void pb_s7037af_tone_tick(PbS7037afTone *tone, const PbDevice *device);

/* Sets TONE_OUT and TSTOUT. */
void pb_s7037af_tone_update(PbS7037afTone *tone, PbDevice *device);
