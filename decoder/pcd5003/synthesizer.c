/* Loads the synthesizer at switch-on (7.21, Table 12 and the AC characteristics). In clocks:
 *
 *   | set-up | block 1 | 7 | ZLE | 9 + pause | block 2 | 7 | ZLE | 1 | the receiver starts
 *
 * A bit is one clock with ZSC low and one with it high; the 13th is low for the pause as well. */
#include "decoder/pcd5003/state.h"

enum {
    BLOCK_BITS = 24,
    CLOCKS_BEFORE_PAUSE = 2 * 12,
    LATCH_DELAY_CLOCKS = 7,
    BLOCK_DELAY_CLOCKS = 9,
    PAUSE_SHORTFALL_CLOCKS = 31, /* Table 12's pauses are a received bit less this */
};

static void show(PbDevice *device, bool data, bool clock, bool latch)
{
    pb_device_set(device, PB_PCD5003_PIN_ZSC, clock);
    pb_device_set(device, PB_PCD5003_PIN_ZSD, data);
    if (((const Pcd *)device)->logic.loading_synthesizer)
        pb_device_set(device, PB_PCD5003_PIN_ZLE, latch);
}

static void show_block(PbDevice *device, uint32_t block, uint64_t clock, uint32_t pause)
{
    if (clock > CLOCKS_BEFORE_PAUSE)
        clock = clock > CLOCKS_BEFORE_PAUSE + pause ? clock - pause : CLOCKS_BEFORE_PAUSE;
    if (clock < 2 * BLOCK_BITS)
        show(device, block >> (BLOCK_BITS - 1 - clock / 2) & 1, clock & 1, false);
    else
        show(device, false, false, clock == 2 * BLOCK_BITS + LATCH_DELAY_CLOCKS);
}

bool pb_pcd_update_synthesizer(Pcd *pcd)
{
    PbDevice *device = &pcd->device;
    if (!pcd->logic.loading_synthesizer) {
        show(device, false, false, false);
        return false;
    }
    const uint32_t bit_clocks = PCD_CLOCK_HZ / device->baud;
    const uint32_t pause = bit_clocks - PAUSE_SHORTFALL_CLOCKS;
    const uint32_t latched = 2 * BLOCK_BITS + pause + LATCH_DELAY_CLOCKS + 1;
    const uint32_t first = bit_clocks * 3 / 2;
    const uint32_t second = first + latched + BLOCK_DELAY_CLOCKS + pause;
    const uint64_t clock = pb_device_periods(device, pcd->logic.on_since_ns, PCD_CLOCK_HZ);
    if (clock < first)
        show(device, false, false, false);
    else if (clock < second)
        show_block(device, pcd->eeprom.synthesizer_blocks[0], clock - first, pause);
    else
        show_block(device, pcd->eeprom.synthesizer_blocks[1], clock - second, pause);
    return clock <= second + latched;
}
