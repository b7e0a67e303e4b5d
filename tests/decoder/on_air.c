#include "tests/decoder/on_air.h"

#include <stdlib.h>

static void keep_call(void *context, const PbCall *call)
{
    Air *air = context;
    air->calls++;
    air->last = *call;
}

static Air *air_new(PbChip *chip, PbDevice *device, PbObserver *observer)
{
    Air *air = calloc(1, sizeof *air);
    if (!air)
        abort();
    air->chip = chip;
    air->device = device;
    *observer = (PbObserver){.context = air, .on_call = keep_call};
    return air;
}

Air *air_to_chip(PbChip *chip)
{
    return air_new(chip, NULL, &chip->observer);
}

Air *air_to_device(PbDevice *device)
{
    return air_new(device->chip, device, &device->observer);
}

void air_free(Air *air)
{
    if (air->device)
        pb_device_destroy(air->device);
    else
        pb_chip_destroy(air->chip);
    free(air);
}

void air_bits(Air *air, uint32_t value, uint32_t width)
{
    const uint32_t word = value << (PB_WORD_BITS - width);
    if (air->device)
        pb_device_feed(air->device, &word, width);
    else
        pb_chip_feed(air->chip, &word, width);
}

void air_word(Air *air, uint32_t word)
{
    air_bits(air, word, PB_WORD_BITS);
}

void air_words(Air *air, uint32_t word, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        air_word(air, word);
}

void air_gap(Air *air, uint32_t bits)
{
    air_words(air, UINT32_MAX, bits / PB_WORD_BITS);
    if (bits % PB_WORD_BITS)
        air_bits(air, UINT32_MAX, bits % PB_WORD_BITS);
}

void air_start(Air *air)
{
    air_words(air, PB_PREAMBLE_WORD, PB_PREAMBLE_BITS / PB_WORD_BITS);
    air_word(air, PB_SYNC_WORD);
}

void air_call_batch(Air *air, uint32_t ric, uint32_t function)
{
    air_words(air, PB_IDLE_WORD, 2 * pb_frame(ric));
    air_word(air, pb_address_word(ric, function));
    air_words(air, PB_IDLE_WORD, PB_SLOTS - 1 - 2 * pb_frame(ric));
}

const char *air_mode(const Air *air)
{
    return air->chip->ops->mode_name(air->chip);
}
