/* The real time clock, its reference output and the periodic interrupt (7.28 to 7.30). */
#include "decoder/pcd5003/state.h"

enum {
    TICK_HZ = 100,
    TICKS_PER_MINUTE = 6000,
    COUNTER_MAX = 255,
    /* Fig. 14: 32 pulses in 75 clocks make 32768 Hz. */
    PULSES = 32,
    PULSE_CLOCKS = 75,
};

static uint64_t ticks(const Pcd *pcd)
{
    return pb_ns_to_periods(pcd->device.now_ns - pcd->logic.clock.from_ns, TICK_HZ);
}

uint32_t pb_pcd_hundredths(const Pcd *pcd)
{
    return (uint32_t)((ticks(pcd) + pcd->logic.clock.offset_hundredths) % TICKS_PER_MINUTE);
}

void pb_pcd_set_hundredths(Pcd *pcd, uint32_t hundredths)
{
    pcd->logic.clock.offset_hundredths =
        (uint32_t)(hundredths + TICKS_PER_MINUTE - ticks(pcd) % TICKS_PER_MINUTE);
}

uint8_t pb_pcd_counter(const Pcd *pcd)
{
    const uint64_t count = ticks(pcd) - pcd->logic.clock.counter_from;
    return (uint8_t)(count < COUNTER_MAX ? count : COUNTER_MAX);
}

void pb_pcd_set_modulus(Pcd *pcd, uint8_t modulus)
{
    pcd->logic.clock.modulus = modulus;
    pcd->logic.clock.counter_from = ticks(pcd);
}

void pb_pcd_update_periodic(Pcd *pcd)
{
    PcdClock *clock = &pcd->logic.clock;
    if (clock->modulus == 0)
        return;
    const uint64_t now = pb_device_periods(&pcd->device, clock->from_ns, TICK_HZ);
    if (now - clock->counter_from >= clock->modulus) {
        clock->counter_from = now;
        pb_pcd_interrupt(pcd, PB_PCD5003_PERIOD_EXPIRED);
    }
}

/* The pulse waits while the receiver is enabled. */
static bool minute_pulse(Pcd *pcd)
{
    PbDevice *device = &pcd->device;
    PcdClock *clock = &pcd->logic.clock;
    const uint64_t minutes = pb_device_periods(device, clock->from_ns, 1) / 60;
    if (minutes > clock->minutes_signalled && !pb_device_pin(device, PB_PCD5003_PIN_RXE)) {
        clock->minutes_signalled = minutes;
        clock->minute_pulse_until_ns = device->now_ns + PCD_CLOCK_NS;
    }
    return pb_device_before(device, clock->minute_pulse_until_ns);
}

bool pb_pcd_reference_level(Pcd *pcd)
{
    PbDevice *device = &pcd->device;
    const uint64_t from_ns = pcd->logic.clock.from_ns;
    if (!pb_device_shows(device, PB_PCD5003_PIN_REF))
        return false;
    switch (pcd->logic.spf.reference) {
    case PB_PCD5003_REF_32768_HZ:
        return pb_device_periods(device, from_ns, PCD_CLOCK_HZ) * PULSES % PULSE_CLOCKS < PULSES;
    case PB_PCD5003_REF_50_HZ:
        return pb_device_square_wave(device, from_ns, 50);
    case PB_PCD5003_REF_2_HZ:
        return pb_device_before(
            device,
            from_ns + pb_periods_to_ns(pb_device_periods(device, from_ns, 2), 2) + PCD_CLOCK_NS);
    default:
        return minute_pulse(pcd);
    }
}
