/* The patterns on a PCF5001's beeper, LED and vibrator (7.5 to 7.11, chapter 11). */
#pragma once

#include "decoder/pcf5001/ticks.h"

typedef enum {
    PB_PCF5001_BEEPER = 1, /* AL carries the tone */
    PB_PCF5001_LOUD = 2,   /* and so does AH */
    PB_PCF5001_LOW_NOTE = 4,
    PB_PCF5001_LED = 8,
    PB_PCF5001_VIBRATOR = 16,
} PbPcf5001Signal;

/* Each cycle starts with `pulses` pulses, with a pause as long as a pulse after each. */
typedef struct {
    uint32_t pulses;
    uint64_t pulse_ticks; /* whole 1/32 s, unless it is the only one */
    uint64_t cycle_ticks;
    uint64_t duration_ticks;
    uint64_t quiet_ticks; /* before PB_PCF5001_LOUD applies */
    bool warbled;
    uint32_t signals; /* of PbPcf5001Signal */
} PbPcf5001Cadence;

PbPcf5001Cadence pb_pcf5001_call_cadence(uint32_t function, bool warbled, uint32_t signals);
PbPcf5001Cadence pb_pcf5001_repeat_cadence(uint32_t signals);
PbPcf5001Cadence pb_pcf5001_status_cadence(uint32_t pulses);
PbPcf5001Cadence pb_pcf5001_start_up_cadence(bool at_1200_baud, uint32_t signals);
PbPcf5001Cadence pb_pcf5001_battery_cadence(void);
PbPcf5001Cadence pb_pcf5001_out_of_range_cadence(void);

/* The signals of a cadence that began at `start`; none once it is over. Brings `*next` forward to
 * when they may change. */
uint32_t pb_pcf5001_cadence_signals(const PbPcf5001Cadence *cadence, uint64_t start, uint64_t now,
                                    uint64_t *next);
