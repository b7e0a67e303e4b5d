#include "decoder/pcf5001/programming.h"

#define ERASED ((UINT64_C(1) << PB_PCF5001_ARRAY_BITS) - 1)
#define CYCLE_NS (10 * PB_NS_PER_MS) /* tPEW */

enum {
    SELECT_PULSES = 3,
    ALL_PULSES = SELECT_PULSES + PB_PCF5001_ARRAY_BITS,
    /* Chapter 13: the erase and write clock is high for under 1 us, a data clock for over 13. */
    SHORTEST_PULSE_NS = 2000,
};

static void select_by(PbPcf5001Programming *programming, const PbPcf5001Eeprom *eeprom)
{
    if (programming->pulses == 0)
        programming->reading = programming->level;
    else
        programming->array = programming->array << 1 | programming->level;
    if (programming->reading && programming->pulses == SELECT_PULSES - 1)
        programming->bits = programming->array ? eeprom->arrays[programming->array - 1] : ERASED;
}

/* Erasing sets every bit and writing only clears bits. A cycle cut short does nothing. */
static void write_by(PbPcf5001Programming *programming, PbPcf5001Eeprom *eeprom)
{
    const uint32_t bit = programming->pulses - SELECT_PULSES;
    if (bit < PB_PCF5001_ARRAY_BITS)
        programming->bits |= (uint64_t)programming->level << bit;
    if (programming->array == 0 || programming->rise_ns - programming->last_pulse_ns < CYCLE_NS)
        return;
    if (bit == 0)
        eeprom->arrays[programming->array - 1] = ERASED;
    else if (bit == PB_PCF5001_ARRAY_BITS)
        eeprom->arrays[programming->array - 1] &= programming->bits;
}

static void count_pulse(PbPcf5001Programming *programming, PbPcf5001Eeprom *eeprom)
{
    if (programming->pulses < SELECT_PULSES)
        select_by(programming, eeprom);
    else if (!programming->reading)
        write_by(programming, eeprom);
    programming->rose = false;
    programming->last_pulse_ns = programming->rise_ns;
    programming->pulses += programming->pulses <= ALL_PULSES;
    if (programming->level && programming->pulses + programming->reading > ALL_PULSES)
        *programming = (PbPcf5001Programming){0};
}

void pb_pcf5001_programming_edge(PbPcf5001Programming *programming, PbPcf5001Eeprom *eeprom,
                                 bool strobe, bool data, uint64_t now_ns)
{
    if (strobe) {
        programming->rose = true;
        programming->level = data;
        programming->rise_ns = now_ns;
    }
    /* In a write only its length tells a data pulse from the erase and write clock. */
    if (programming->rose &&
        (programming->reading || now_ns - programming->rise_ns >= SHORTEST_PULSE_NS))
        count_pulse(programming, eeprom);
}

bool pb_pcf5001_programming_output(const PbPcf5001Programming *programming)
{
    const uint32_t bit = programming->pulses - SELECT_PULSES;
    return !programming->reading || bit >= PB_PCF5001_ARRAY_BITS ||
           (programming->bits >> bit & 1U) != 0;
}
