#include "decoder/pcf5001/cadence.h"

#define SECOND PB_PCF5001_TICKS_PER_S
#define HALF_WARBLE (SECOND / 32)

PbPcf5001Cadence pb_pcf5001_call_cadence(uint32_t function, bool warbled, uint32_t signals)
{
    return (PbPcf5001Cadence){.pulses = function + 1,
                              .pulse_ticks = SECOND / 8,
                              .cycle_ticks = SECOND,
                              .duration_ticks = 16 * SECOND,
                              .quiet_ticks = 4 * SECOND,
                              .warbled = warbled,
                              .signals = signals};
}

PbPcf5001Cadence pb_pcf5001_repeat_cadence(uint32_t signals)
{
    return (PbPcf5001Cadence){.pulses = 1,
                              .pulse_ticks = SECOND / 4,
                              .cycle_ticks = SECOND / 2,
                              .duration_ticks = 4 * SECOND,
                              .warbled = true,
                              .signals = signals};
}

PbPcf5001Cadence pb_pcf5001_status_cadence(uint32_t pulses)
{
    return (PbPcf5001Cadence){.pulses = pulses,
                              .pulse_ticks = SECOND / 16,
                              .cycle_ticks = SECOND,
                              .duration_ticks = pulses * SECOND / 8,
                              .signals = PB_PCF5001_BEEPER};
}

static PbPcf5001Cadence steady(uint64_t ticks, uint32_t signals)
{
    return (PbPcf5001Cadence){.pulses = 1,
                              .pulse_ticks = ticks,
                              .cycle_ticks = ticks,
                              .duration_ticks = ticks,
                              .signals = signals};
}

PbPcf5001Cadence pb_pcf5001_start_up_cadence(bool at_1200_baud, uint32_t signals)
{
    return steady(SECOND * (at_1200_baud ? 453 : 500) / 1000, signals);
}

PbPcf5001Cadence pb_pcf5001_battery_cadence(void)
{
    return steady(16 * SECOND, PB_PCF5001_BEEPER | PB_PCF5001_LOUD);
}

PbPcf5001Cadence pb_pcf5001_out_of_range_cadence(void)
{
    return (PbPcf5001Cadence){.pulses = 1,
                              .pulse_ticks = SECOND / 16,
                              .cycle_ticks = 2 * SECOND,
                              .duration_ticks = PB_NEVER / 2,
                              .signals = PB_PCF5001_LED};
}

uint32_t pb_pcf5001_cadence_signals(const PbPcf5001Cadence *cadence, uint64_t start, uint64_t now,
                                    uint64_t *next)
{
    const uint64_t elapsed = now - start;
    if (elapsed >= cadence->duration_ticks)
        return 0;
    pb_pcf5001_due_every(next, now, start, HALF_WARBLE);
    pb_pcf5001_due_at(next, now, start + cadence->duration_ticks);
    const uint64_t part = elapsed % cadence->cycle_ticks / cadence->pulse_ticks;
    if (part % 2 == 1 || part / 2 >= cadence->pulses)
        return 0;
    uint32_t signals = cadence->signals;
    if (elapsed < cadence->quiet_ticks)
        signals &= ~(uint32_t)PB_PCF5001_LOUD;
    if (cadence->warbled && elapsed / HALF_WARBLE % 2 == 1)
        signals = (signals | PB_PCF5001_LOW_NOTE) & ~(uint32_t)PB_PCF5001_LED;
    return signals;
}
