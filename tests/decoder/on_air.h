/* Sends words to a bare chip or to a device, and keeps the calls. */
#pragma once

#include "decoder/device.h"

/* Three errors that no chip corrects. */
#define THREE_ERRORS UINT32_C(0x01010100)

typedef struct {
    PbChip *chip;
    PbDevice *device; /* or NULL */
    uint32_t calls;
    PbCall last;
} Air;

/* These take the chip or device over. */
Air *air_to_chip(PbChip *chip);
Air *air_to_device(PbDevice *device);
void air_free(Air *air);

/* The low `width` bits of `value`. */
void air_bits(Air *air, uint32_t value, uint32_t width);
void air_words(Air *air, uint32_t word, uint32_t count);
void air_word(Air *air, uint32_t word);

/* Steady logic 1, which is neither preamble nor sync nor address. */
void air_gap(Air *air, uint32_t bits);

/* A preamble and a sync word. */
void air_start(Air *air);

/* The 16 slots of a batch with one tone call. */
void air_call_batch(Air *air, uint32_t ric, uint32_t function);

const char *air_mode(const Air *air);
