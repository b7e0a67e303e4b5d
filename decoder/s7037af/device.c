/* Hard clear, battery saving, the CPU's lines and the acceleration test. CD is the data sheet's
 * chapter "Circuit Design". */
#include "decoder/s7037af/tone.h"

#include <stdlib.h>

enum {
    BS2_SEARCH_BITS = 8,
    ROM_CLOCK_HZ = 4800,
    QUARTER_BIT_HZ = 4 * PB_S7037AF_BAUD,
};

typedef enum {
    RUNNING,
    HELD,
    INITIAL_TONE,
    READING_ROM,
} Phase;

/* What a hard clear resets. */
typedef struct {
    Phase phase;
    uint64_t phase_from_ns;
    PbS7037afTone tone;
    uint64_t ticks_from_ns;
    uint64_t ticks_seen;
    uint64_t last_bit_ns;
    uint64_t bs2_until_ns;
    uint64_t detect_from_ns;
    bool sending;
    bool flagged;
    uint32_t payload;
    uint32_t bad_words;
    uint64_t sending_from_ns;
} Logic;

typedef struct {
    PbDevice device;
    PbS7037afRom rom;
    uint8_t image[PB_S7037AF_ROM_BYTES];
    uint32_t bs2_bits;
    Logic logic;
} S7037af;

static const PbPin pins[PB_S7037AF_PINS] = {
    {"SIG_IN", true, false},    {"RST", true, true},         {"STOP", true, true},
    {"BLD", true, true},        {"TNOF", true, true},        {"TST", true, true},
    {"TCK", true, true},        {"BS1", false, false},       {"BS2", false, false},
    {"TONE_OUT", false, false}, {"TSTOUT", false, false},    {"SY_VALID", false, false},
    {"ADDR_DET", false, true},  {"URGENT", false, true},     {"FUNC1", false, false},
    {"FUNC0", false, false},    {"DATA_VALID", false, true}, {"ERROR_FLAG", false, true},
    {"RX_CLK", false, true},    {"RX_DATA", false, false},   {"ROM_CE", false, true},
    {"ROM_RST", false, false},  {"ROMCLK", false, false},    {"ROM_DATA", false, false},
};

static uint64_t half_bits_ns(uint32_t count)
{
    return pb_periods_to_ns(count, 2 * PB_S7037AF_BAUD);
}

static bool is_address_1(const S7037af *pager)
{
    return pager->rom.enabled[0] && pager->device.chip->call.ric == pager->rom.rics[0];
}

static void enter(S7037af *pager, Phase phase)
{
    pager->logic.phase = phase;
    pager->logic.phase_from_ns = pager->device.now_ns;
    pb_device_switch(&pager->device, phase == RUNNING);
}

/* CD 1.2: the ROM shows address 0 when enabled, and each falling clock steps it on. */
static void update_rom(S7037af *pager)
{
    PbDevice *device = &pager->device;
    uint64_t half = 0;
    if (pager->logic.phase == READING_ROM) {
        half = pb_device_periods(device, pager->logic.phase_from_ns, 2 * ROM_CLOCK_HZ);
        if (half / 2 == PB_S7037AF_ROM_BITS)
            enter(pager, RUNNING);
    }
    const bool reading = pager->logic.phase == READING_ROM;
    const uint64_t address = half / 2;
    pb_device_set(device, PB_S7037AF_PIN_ROM_CE, !reading);
    pb_device_set(device, PB_S7037AF_PIN_ROM_RST, reading);
    pb_device_set(device, PB_S7037AF_PIN_ROMCLK,
                  reading && half % 2 == 1 && address + 1 < PB_S7037AF_ROM_BITS);
    pb_device_set(device, PB_S7037AF_PIN_ROM_DATA,
                  reading && (pager->image[address / 8] << address % 8 & 0x80));
}

/* Table 8: in the first acceleration mode, TCK stands in for the 32 Hz. */
static void update_tone(S7037af *pager)
{
    PbDevice *device = &pager->device;
    Logic *logic = &pager->logic;
    const bool halted = logic->phase == HELD ||
                        (!pb_device_pin(device, PB_S7037AF_PIN_TST) && pager->rom.test_mode == 0);
    const uint64_t ticks = pb_device_periods(device, logic->ticks_from_ns, PB_S7037AF_TICK_HZ);
    if (ticks > logic->ticks_seen && !halted)
        pb_s7037af_tone_tick(&logic->tone, device);
    logic->ticks_seen = ticks;
    pb_s7037af_tone_update(&logic->tone, device);
    if (logic->phase == INITIAL_TONE && logic->tone.initial_left == 0)
        enter(pager, READING_ROM);
}

/* IF 1 */
static void update_battery_saving(S7037af *pager)
{
    PbDevice *device = &pager->device;
    const PbChip *chip = device->chip;
    Logic *logic = &pager->logic;
    const bool in_sync = device->receiving && pb_s7037af_mode(chip) >= PB_S7037AF_IN_SYNC;
    const bool in_half_bit = in_sync && chip->sleep_left == chip->warm_up_bits + 1 &&
                             !pb_device_before(device, logic->last_bit_ns + half_bits_ns(1));
    const bool bs1 = device->receiving && (pb_chip_receiver_enabled(chip) || in_half_bit);
    if (bs1 && !pb_device_pin(device, PB_S7037AF_PIN_BS1))
        logic->bs2_until_ns =
            device->now_ns + half_bits_ns(2 * (in_sync ? pager->bs2_bits : BS2_SEARCH_BITS));
    pb_device_set(device, PB_S7037AF_PIN_BS1, bs1);
    pb_device_set(device, PB_S7037AF_PIN_BS2, pb_device_before(device, logic->bs2_until_ns));
    pb_device_set(device, PB_S7037AF_PIN_SY_VALID, in_sync);
}

/* CD 2. Each bit stands for a bit period, with RX-CLK low in its middle half. */
static void update_cpu_lines(S7037af *pager)
{
    PbDevice *device = &pager->device;
    Logic *logic = &pager->logic;
    const bool called = device->chip->in_call && !pb_device_before(device, logic->detect_from_ns);
    pb_device_set(device, PB_S7037AF_PIN_ADDR_DET, !called);
    pb_device_set(device, PB_S7037AF_PIN_URGENT, !(called && is_address_1(pager)));

    const uint64_t quarter =
        logic->sending ? pb_device_periods(device, logic->sending_from_ns, QUARTER_BIT_HZ) : 0;
    logic->sending &= quarter / 4 < PB_PAYLOAD_BITS;
    const bool sending = logic->sending;
    pb_device_set(device, PB_S7037AF_PIN_DATA_VALID, !sending);
    pb_device_set(device, PB_S7037AF_PIN_ERROR_FLAG, !(sending && logic->flagged));
    pb_device_set(device, PB_S7037AF_PIN_RX_DATA,
                  sending && (logic->payload >> (PB_PAYLOAD_BITS - 1 - quarter / 4) & 1));
    pb_device_set(device, PB_S7037AF_PIN_RX_CLK, !(sending && (quarter + 1) % 4 >= 2));
}

static void update(PbDevice *device)
{
    S7037af *pager = (S7037af *)device;
    update_tone(pager);
    update_rom(pager);
    update_battery_saving(pager);
    update_cpu_lines(pager);
}

static void start(PbDevice *device)
{
    ((S7037af *)device)->logic = (Logic){.phase = RUNNING};
    update(device);
}

static void show_function(PbDevice *device, uint32_t function)
{
    pb_device_set(device, PB_S7037AF_PIN_FUNC1, function >> 1);
    pb_device_set(device, PB_S7037AF_PIN_FUNC0, function & 1);
}

/* BO 1 */
static void hard_clear(S7037af *pager, bool released)
{
    PbDevice *device = &pager->device;
    pb_device_switch(device, false);
    pager->logic =
        (Logic){.phase = released ? INITIAL_TONE : HELD, .ticks_from_ns = device->now_ns};
    show_function(device, 0);
    if (released)
        pb_s7037af_tone_initial(&pager->logic.tone);
}

/* IF 4.1: the chip lives through bits in which nothing is heard, and no time passes. */
static void accelerate(S7037af *pager)
{
    static const uint32_t bits_of_mode[] = {0, 1, PB_WORD_BITS, PB_BATCH_BITS};
    static const uint32_t nothing = UINT32_MAX;
    PbDevice *device = &pager->device;
    if (pager->rom.test_mode == 0)
        pb_s7037af_tone_tick(&pager->logic.tone, device);
    if (!device->receiving || pb_device_pin(device, PB_S7037AF_PIN_BS1))
        return;
    for (uint32_t i = 0; i < bits_of_mode[pager->rom.test_mode]; i++) {
        pb_chip_feed(device->chip, &nothing, 1);
        device->chip->now--;
    }
}

static void on_input(PbDevice *device, uint32_t pin)
{
    const bool high = pb_device_pin(device, pin);
    if (pin == PB_S7037AF_PIN_RST)
        hard_clear((S7037af *)device, high);
    else if (pin == PB_S7037AF_PIN_TCK && !high && !pb_device_pin(device, PB_S7037AF_PIN_TST))
        accelerate((S7037af *)device);
    update(device);
}

static void on_bit(PbDevice *device)
{
    ((S7037af *)device)->logic.last_bit_ns = device->now_ns;
    update(device);
}

static void on_trace(PbDevice *device, const PbTrace *trace)
{
    S7037af *pager = (S7037af *)device;
    Logic *logic = &pager->logic;
    const PbCall *call = &device->chip->call;
    if (trace->kind == PB_TRACE_CALL_START) {
        /* The half bit lets ADDR-DET rise between one call and the next. */
        logic->detect_from_ns = device->now_ns + half_bits_ns(1);
        logic->bad_words = 0;
        show_function(device, call->function);
    } else if (trace->kind == PB_TRACE_STORED) {
        logic->sending = true;
        logic->sending_from_ns = device->now_ns;
        logic->payload = call->payloads[call->word_count - 1];
        logic->flagged = call->bad_words > logic->bad_words;
        logic->bad_words = call->bad_words;
    } else if (trace->kind == PB_TRACE_CALL_END) {
        pb_s7037af_tone_call(&logic->tone, is_address_1(pager) ? PB_S7037AF_ADDRESS_1_CADENCE
                                                               : call->function + 1);
    }
}

PbDevice *pb_s7037af_device_create(const PbS7037afConfig *config, uint32_t bs2_bits)
{
    static const PbDeviceOps ops = {.pins = pins,
                                    .pin_count = PB_S7037AF_PINS,
                                    .data_pin = PB_S7037AF_PIN_SIG_IN,
                                    .start = start,
                                    .on_timer = update,
                                    .on_input = on_input,
                                    .on_bit = on_bit,
                                    .on_trace = on_trace};
    S7037af *pager = calloc(1, sizeof *pager);
    PbChip *chip = pager ? pb_s7037af_create(config) : NULL;
    if (!chip) {
        free(pager);
        return NULL;
    }
    pb_device_init(&pager->device, &ops, chip, PB_S7037AF_BAUD);
    pager->rom = config->rom;
    pager->bs2_bits = bs2_bits;
    pb_s7037af_rom_pack(&config->rom, pager->image);
    pb_device_start(&pager->device);
    return &pager->device;
}
