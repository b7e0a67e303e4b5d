/* The PCF5001's program mode on the pins PD and PS (7.19, 7.20). What PD holds at each rising edge
 * of PS, after both pins have entered the mode:
 *
 *   write   0 | array 1 to 3, MSB first | 10 ms erase | 38 bits, bit 0 first | 10 ms write | 1
 *   read    1 | array, after which the chip shows bit 0 | 37 edges for the other bits      | 1
 */
#pragma once

#include "decoder/device.h"
#include "decoder/pcf5001/eeprom.h"

/* Starts as zeros; setting `active` enters the mode. */
typedef struct {
    bool active;
    uint32_t pulses;
    bool reading;
    uint32_t array; /* 1 to 3; 0 selects none */
    uint64_t bits;
    uint64_t last_pulse_ns;
    bool rose; /* a pulse began at `rise_ns` with `level` on PD, and is not counted yet */
    bool level;
    uint64_t rise_ns;
} PbPcf5001Programming;

/* PS changed to `strobe`. May change `eeprom`, and may leave the mode. */
void pb_pcf5001_programming_edge(PbPcf5001Programming *programming, PbPcf5001Eeprom *eeprom,
                                 bool strobe, bool data, uint64_t now_ns);

/* What the chip puts on PD: high, but for the zeros of a read. */
bool pb_pcf5001_programming_output(const PbPcf5001Programming *programming);
