/* A PCF5001's outputs as they follow from its state (chapter 6, Table 3). */
#include "decoder/pcf5001/device_state.h"

/* Chapter 11: half a period of 2048 Hz and of 2731 Hz. */
enum {
    HALF_PERIOD_TICKS = 16,
    SHORT_HALF_PERIOD_TICKS = 12,
};

/* A pin that nobody looks at is spared the edges, and stays active. */
static bool square_wave(const PbDevice *device, uint32_t pins, uint64_t half_period, uint64_t now,
                        uint64_t *next)
{
    if (!(device->shown_pins & pins))
        return true;
    pb_pcf5001_due_every(next, now, 0, half_period);
    return now / half_period % 2 == 0;
}

static uint32_t alarm_signals(const PbPcf5001Device *pcf)
{
    if (!pb_device_pin(&pcf->device, PB_PCF5001_AI) || !pb_device_pin(&pcf->device, PB_PCF5001_IE))
        return 0;
    return pcf->state.alerts.status == PB_PCF5001_STATUS_SILENT
               ? PB_PCF5001_LED
               : PB_PCF5001_LED | PB_PCF5001_BEEPER | PB_PCF5001_LOUD;
}

static uint32_t out_of_range_signals(const PbPcf5001Device *pcf, uint64_t now, uint64_t *next)
{
    const PbPcf5001Cadence cadence = pb_pcf5001_out_of_range_cadence();
    const uint64_t since = pcf->state.out_of_range_at;
    pb_pcf5001_due_at(next, now, since);
    if (now < since || !pb_pcf5001_has(pcf, PB_PCF5001_SPF_OUT_OF_RANGE) ||
        pcf->state.alerts.kind != PB_PCF5001_NO_ALERT)
        return 0;
    return pb_pcf5001_cadence_signals(&cadence, since, now, next);
}

static void set_beeper(PbPcf5001Device *pcf, uint32_t signals, uint64_t now, uint64_t *next)
{
    PbDevice *device = &pcf->device;
    const bool testing = pb_pcf5001_in_board_test(pcf);
    uint64_t half_period =
        pb_pcf5001_has(pcf, PB_PCF5001_SPF_2731_HZ) ? SHORT_HALF_PERIOD_TICKS : HALF_PERIOD_TICKS;
    half_period *= signals & PB_PCF5001_LOW_NOTE ? 2 : 1;
    const bool driven =
        (signals & PB_PCF5001_BEEPER) &&
        square_wave(device, 1U << PB_PCF5001_AL | 1U << PB_PCF5001_AH, half_period, now, next);
    pb_device_set(device, PB_PCF5001_AL,
                  !driven && !(testing && !pb_device_pin(device, PB_PCF5001_ON)));
    pb_device_set(device, PB_PCF5001_AH,
                  (driven && (signals & PB_PCF5001_LOUD)) ||
                      (testing && pb_device_pin(device, PB_PCF5001_SR)));
}

static void set_data_and_led(PbPcf5001Device *pcf, uint32_t signals, uint64_t now, uint64_t *next)
{
    const PbPcf5001State *state = &pcf->state;
    const PbPcf5001SerialLevels levels = pb_pcf5001_serial_levels(&state->serial, now, next);
    const bool led_has_data = pb_pcf5001_has(pcf, PB_PCF5001_SPF_LED_DATA) &&
                              pb_pcf5001_serial_is_busy(&state->serial) && !state->reading_back;
    pb_device_set(&pcf->device, PB_PCF5001_DO, levels.data);
    pb_device_set(&pcf->device, PB_PCF5001_DS, levels.strobe);
    pb_device_set(&pcf->device, PB_PCF5001_OL,
                  led_has_data ? levels.led : (signals & PB_PCF5001_LED) != 0);
}

static void set_reference(PbPcf5001Device *pcf, uint64_t now, uint64_t *next)
{
    const uint64_t half_period = pb_pcf5001_has(pcf, PB_PCF5001_SPF_32768_HZ_REFERENCE) ? 1 : 2;
    pb_device_set(&pcf->device, PB_PCF5001_FL,
                  pb_pcf5001_has(pcf, PB_PCF5001_SPF_DISPLAY_PAGER) &&
                      square_wave(&pcf->device, 1U << PB_PCF5001_FL, half_period, now, next));
}

void pb_pcf5001_set_outputs(PbPcf5001Device *pcf, uint32_t signals, uint64_t now, uint64_t *next)
{
    PbDevice *device = &pcf->device;
    const PbPcf5001State *state = &pcf->state;
    const bool testing = pb_pcf5001_in_board_test(pcf);
    const bool enabled = pb_device_pin(device, PB_PCF5001_IE);
    const uint32_t alarm = alarm_signals(pcf);
    signals = (alarm & PB_PCF5001_BEEPER ? alarm : signals | alarm) |
              out_of_range_signals(pcf, now, next);
    if (testing && pb_device_pin(device, PB_PCF5001_SK))
        signals |= PB_PCF5001_LED | PB_PCF5001_VIBRATOR;

    set_beeper(pcf, signals, now, next);
    set_data_and_led(pcf, signals, now, next);
    set_reference(pcf, now, next);
    pb_device_set(device, PB_PCF5001_OM, (signals & PB_PCF5001_VIBRATOR) != 0);
    pb_device_set(device, PB_PCF5001_OR, enabled && now >= state->out_of_range_at);
    pb_device_set(device, PB_PCF5001_BL, enabled && state->battery_low);
    pb_device_set(device, PB_PCF5001_RE,
                  testing || (device->receiving && pb_chip_receiver_enabled(device->chip)));
    pb_device_set(device, PB_PCF5001_PD_OUT, pb_pcf5001_programming_output(&state->programming));
}
