#include "encoder/waveform.h"

void pb_waveform_init(PbWaveform *waveform, const PbBits *bits, uint32_t baud,
                      uint32_t sample_rate_hz, uint32_t tail_bits)
{
    *waveform = (PbWaveform){.bits = bits,
                             .sample_rate_hz = sample_rate_hz,
                             .baud = baud,
                             .sample_count =
                                 ((bits->count + tail_bits) * sample_rate_hz + baud - 1) / baud};
}

size_t pb_waveform_read(PbWaveform *waveform, float *samples, size_t room)
{
    size_t count = 0;
    for (; count < room && waveform->next_sample < waveform->sample_count; count++) {
        const uint64_t bit =
            (2 * waveform->next_sample++ + 1) * waveform->baud / (2 * waveform->sample_rate_hz);
        if (bit >= waveform->bits->count)
            samples[count] = 0;
        else
            samples[count] = pb_bit_at(waveform->bits->words, bit) ? -1.0F : 1.0F;
    }
    return count;
}
