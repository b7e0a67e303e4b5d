#include "harness/signal/play.h"

enum {
    BLOCK = 4096
};

bool pb_reader_play(PbReader *reader, PbDut *dut, uint32_t baud, GError **error)
{
    const bool bits = reader->format->content == PB_CONTENT_BITS;
    const PbInput input = {.baud = baud, .sample_rate_hz = bits ? 0 : reader->sample_rate_hz};
    if (!pb_dut_begin(dut, &input, error))
        return false;
    union {
        uint32_t words[BLOCK / PB_WORD_BITS];
        float samples[BLOCK];
    } block;
    for (size_t count = 0; reader->format->read(reader, &block, BLOCK, &count, error);) {
        if (count == 0)
            return dut->driver->end(dut, error);
        if (!(bits ? dut->driver->bits(dut, block.words, count, error)
                   : dut->driver->samples(dut, block.samples, count, error)))
            return false;
    }
    return false;
}
