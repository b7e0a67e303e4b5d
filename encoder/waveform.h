/* Bits to baseband samples. Logic 1 is the negative level. */
#pragma once

#include "encoder/bits.h"

typedef struct {
    const PbBits *bits; /* must outlive the waveform */
    uint64_t sample_rate_hz;
    uint64_t baud;
    uint64_t next_sample;
    uint64_t sample_count;
} PbWaveform;

/* Each sample's bit is worked out from its number, so timing never drifts. A quiet tail of
 * `tail_bits` follows the last bit. */
void pb_waveform_init(PbWaveform *waveform, const PbBits *bits, uint32_t baud,
                      uint32_t sample_rate_hz, uint32_t tail_bits);

/* Writes up to `room` samples of +-1 and returns how many; 0 at the end. */
size_t pb_waveform_read(PbWaveform *waveform, float *samples, size_t room);
