#include "harness/bench/sources/uac_pacer.h"

#include "harness/bench/sources/little_endian.h"

enum {
    FRACTION_BITS = 16,
    MAX_SHIFT = 6, /* 10.14 for 16.16, times a packet of 8 microframes, and one to spare */
};

uint32_t pb_uac_pacer_next(PbUacPacer *pacer)
{
    const uint64_t frame = (uint64_t)pacer->packets_per_s << FRACTION_BITS;
    pacer->carried += pacer->feedback > 0 ? (uint64_t)pacer->feedback * pacer->packets_per_s
                                          : (uint64_t)pacer->rate_hz << FRACTION_BITS;
    const uint64_t frames = pacer->carried / frame;
    pacer->carried %= frame;
    return frames < pacer->max_frames ? (uint32_t)frames : pacer->max_frames;
}

/* The value should be 10.14 in three bytes at full speed and 16.16 in four at high speed, but
 * devices differ in the format and in the time it refers to. All are a power of two apart, so it is
 * shifted until it comes near the nominal rate. */
bool pb_uac_pacer_hear(PbUacPacer *pacer, const uint8_t *bytes, uint32_t size)
{
    if (size < 3)
        return false;
    const uint64_t heard = pb_little_endian(bytes, size == 3 ? 3 : 4) & 0x0FFFFFFFU;
    const uint64_t nominal = ((uint64_t)pacer->rate_hz << FRACTION_BITS) / pacer->packets_per_s;
    for (uint32_t shift = 0; shift <= 2 * MAX_SHIFT; shift++) {
        const uint64_t value = (heard << shift) >> MAX_SHIFT;
        if (value >= nominal - nominal / 8 && value <= nominal + nominal / 8) {
            pacer->feedback = (uint32_t)value;
            return true;
        }
    }
    return false;
}
