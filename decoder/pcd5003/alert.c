/* The beeper, the LED and the vibrator (7.31 to 7.40). */
#include "decoder/pcd5003/state.h"

enum {
    STANDARD_S = 16,
    LOW_LEVEL_S = 4,
    CADENCE_SLOT_HZ = 16,
    CADENCE_SLOTS = 8,
    WARBLE_HZ = 16,
    VIBRATOR_HZ = 25,
};

static bool is_standard(const PcdAlert *alert)
{
    return (alert->setup & PB_PCD5003_ALERT_STANDARD) != 0;
}

/* Table 24 */
static uint32_t tone_hz(const Pcd *pcd)
{
    static const uint32_t frequencies_hz[] = {2048, 2731, 4096, 3200};
    return frequencies_hz[pcd->logic.spf.tone_code];
}

void pb_pcd_set_alert(Pcd *pcd, uint8_t setup)
{
    PcdAlert *alert = &pcd->logic.alert;
    const bool was_standard = is_standard(alert);
    alert->setup = setup;
    /* 7.38: the cadence stands still during a standard alert. */
    if (is_standard(alert) && !was_standard)
        alert->standard_from_ns = pcd->device.now_ns;
    else if (was_standard && !is_standard(alert))
        alert->cadence_from_ns += pcd->device.now_ns - alert->standard_from_ns;
}

void pb_pcd_set_cadence(Pcd *pcd, uint8_t cadence)
{
    PcdAlert *alert = &pcd->logic.alert;
    if (alert->cadence == 0) {
        alert->cadence_from_ns = is_standard(alert) ? alert->standard_from_ns : pcd->device.now_ns;
        alert->cadence_slots = 0;
    }
    alert->cadence = cadence;
}

/* 7.40 */
void pb_pcd_alert_to_call(Pcd *pcd, uint32_t function)
{
    if (!pcd->logic.spf.automatic_alert)
        return;
    pb_pcd_set_alert(pcd, 0);
    pb_pcd_set_alert(pcd, (uint8_t)(PB_PCD5003_ALERT_STANDARD | PB_PCD5003_ALERT_ACOUSTIC |
                                    PB_PCD5003_ALERT_VIBRATOR | PB_PCD5003_ALERT_LED |
                                    function << PB_PCD5003_ALERT_FUNCTION_SHIFT));
}

/* 7.38: it starts a clock late from silence, and the last cycle of the tone is completed. */
void pb_pcd_direct_alert(Pcd *pcd, bool on)
{
    PcdAlert *alert = &pcd->logic.alert;
    const uint64_t now_ns = pcd->device.now_ns;
    if (on)
        alert->direct_from_ns = now_ns + (is_standard(alert) || alert->cadence ? 0 : PCD_CLOCK_NS);
    else
        alert->direct_until_ns =
            pb_periods_to_ns(pb_ns_to_periods(now_ns, tone_hz(pcd)) + 1, tone_hz(pcd));
}

/* 7.32: a new pattern starts with the next cycle. */
static bool play_cadence(Pcd *pcd)
{
    PcdAlert *alert = &pcd->logic.alert;
    const uint64_t count = pb_device_periods(&pcd->device, alert->cadence_from_ns, CADENCE_SLOT_HZ);
    const uint64_t slot = count % CADENCE_SLOTS;
    if (count >= alert->cadence_slots) {
        alert->cadence_slots = count + 1;
        if (slot == 0)
            alert->playing = alert->cadence;
        if (slot == CADENCE_SLOTS - 1)
            pb_pcd_interrupt(pcd, PB_PCD5003_ALERT_EXPIRED);
    }
    return (alert->playing << slot & 0x80) != 0;
}

/* 7.33 and 7.36 */
static void drive_beeper(Pcd *pcd, bool sounding, bool high, bool low_tone)
{
    PbDevice *device = &pcd->device;
    const bool shown =
        pb_device_shows(device, PB_PCD5003_PIN_ATL) || pb_device_shows(device, PB_PCD5003_PIN_ATH);
    bool wave = sounding && (pcd->logic.alert.setup & PB_PCD5003_ALERT_ACOUSTIC);
    if (wave && shown)
        wave = (pb_device_periods(device, 0, 2 * tone_hz(pcd)) >> low_tone & 1) == 0;
    pb_device_set(device, PB_PCD5003_PIN_ATL, !wave);
    pb_device_set(device, PB_PCD5003_PIN_ATH, wave && high);
}

void pb_pcd_update_alert(Pcd *pcd)
{
    PbDevice *device = &pcd->device;
    PcdAlert *alert = &pcd->logic.alert;
    if (is_standard(alert) &&
        !pb_device_before(device, alert->standard_from_ns + STANDARD_S * PB_NS_PER_S)) {
        pb_pcd_set_alert(pcd, alert->setup & (uint8_t)~PB_PCD5003_ALERT_STANDARD);
        pb_pcd_interrupt(pcd, PB_PCD5003_ALERT_EXPIRED);
    }
    const uint32_t setup = alert->setup;
    bool high = (setup & PB_PCD5003_ALERT_HIGH) != 0;
    bool pulse = false;
    if (is_standard(alert)) {
        pulse = pb_device_cadence(device, alert->standard_from_ns,
                                  (setup >> PB_PCD5003_ALERT_FUNCTION_SHIFT) + 1);
        high |= !pb_device_before(device, alert->standard_from_ns + LOW_LEVEL_S * PB_NS_PER_S);
    } else if (alert->cadence != 0) {
        pulse = play_cadence(pcd);
    }
    const bool direct = pb_device_pin(device, PB_PCD5003_PIN_ALC) &&
                        !pb_device_before(device, alert->direct_from_ns);
    pulse |= direct;
    const bool low_tone =
        pulse && (setup & PB_PCD5003_ALERT_WARBLE) && !pb_device_square_wave(device, 0, WARBLE_HZ);
    drive_beeper(pcd, pulse || pb_device_before(device, alert->direct_until_ns), high, low_tone);
    pb_device_set(device, PB_PCD5003_PIN_LED, pulse && (setup & PB_PCD5003_ALERT_LED) && !low_tone);
    /* 7.34 */
    pb_device_set(device, PB_PCD5003_PIN_VIB,
                  (direct || is_standard(alert) || alert->cadence != 0) &&
                      (setup & PB_PCD5003_ALERT_VIBRATOR) &&
                      (high || pb_device_square_wave(device, 0, VIBRATOR_HZ)));
}
