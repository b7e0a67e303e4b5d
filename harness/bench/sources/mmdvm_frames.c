#include "harness/bench/sources/mmdvm_frames.h"

#include "encoder/bits.h"
#include "harness/bench/sources/little_endian.h"

#include <string.h>

enum {
    FRAME_START = 0xE0,
    HEADER_BYTES = 3,
    LONG_FRAME_BYTES = 255, /* a length of 0 means this many plus the next byte */
    NO_OFFSET = 128,
    TRANSMITTING = 0x01,
    TX_OVERFLOW = 0x08,
    DAC_OVERFLOW = 0x20,
    INVERT_TX = 0x02,
    INVERT_PTT = 0x04,
    SIMPLEX = 0x80,
};

const PbMmdvmFrame *pb_mmdvm_parser_take(PbMmdvmParser *parser, uint8_t byte)
{
    uint8_t *bytes = parser->frame.bytes;
    if (parser->to_skip > 0) {
        parser->to_skip--;
        return NULL;
    }
    if (parser->count == 0 && byte != FRAME_START)
        return NULL;
    bytes[parser->count++] = byte;
    if (parser->count < HEADER_BYTES || parser->count < bytes[1])
        return NULL;
    parser->count = 0;
    if (bytes[1] == 0)
        parser->to_skip = (size_t)LONG_FRAME_BYTES + byte - HEADER_BYTES;
    return bytes[1] >= HEADER_BYTES ? &parser->frame : NULL;
}

bool pb_mmdvm_read_version(const PbMmdvmFrame *frame, PbMmdvmVersion *version)
{
    const uint8_t *bytes = frame->bytes;
    if (bytes[2] != PB_MMDVM_VERSION || bytes[1] <= HEADER_BYTES)
        return false;
    const size_t text_at = bytes[3] == 2 ? 23 : 4;
    if (bytes[1] < text_at)
        return false;
    *version = (PbMmdvmVersion){bytes[3], .has_pocsag = bytes[3] != 2 || (bytes[5] & 0x01) != 0};
    for (size_t i = text_at; i < bytes[1] && bytes[i] != 0; i++)
        version->text[i - text_at] = (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '?');
    /* Modems for a separate radio spoke protocol 1 too, once. Hotspots have many names. */
    version->is_hotspot = bytes[3] == 1 && strncmp(version->text, "MMDVM ", 6) != 0;
    return true;
}

bool pb_mmdvm_read_status(const PbMmdvmFrame *frame, uint8_t protocol, PbMmdvmStatus *status)
{
    const uint8_t *bytes = frame->bytes;
    const size_t flags_at = protocol == 2 ? 4 : 5;
    const size_t free_at = protocol == 2 ? 14 : 12;
    if (bytes[2] != PB_MMDVM_STATUS || bytes[1] <= flags_at)
        return false;
    *status = (PbMmdvmStatus){.transmitting = (bytes[flags_at] & TRANSMITTING) != 0,
                              .overflowed = (bytes[flags_at] & (TX_OVERFLOW | DAC_OVERFLOW)) != 0,
                              .free_batches = bytes[1] > free_at ? bytes[free_at] : 0};
    return true;
}

/* POCSAGTX.cpp, setTXDelay(), in both firmwares. */
uint32_t pb_mmdvm_preamble_bits(uint8_t delay)
{
    return 8 * (72 + delay * 3U / 2);
}

PbMmdvmFrame pb_mmdvm_request(PbMmdvmType type, uint8_t payload_size)
{
    return (PbMmdvmFrame){{FRAME_START, (uint8_t)(HEADER_BYTES + payload_size), (uint8_t)type}};
}

/* The state is left as idle: the first batch changes it. */
PbMmdvmFrame pb_mmdvm_config_request(uint8_t protocol, const PbMmdvmConfig *config)
{
    PbMmdvmFrame frame = pb_mmdvm_request(PB_MMDVM_CONFIG, protocol == 2 ? 37 : 23);
    uint8_t *bytes = frame.bytes;
    bytes[3] = SIMPLEX | (config->invert ? INVERT_TX : 0) | (config->invert_ptt ? INVERT_PTT : 0);
    if (protocol == 2) {
        bytes[5] = config->enabled ? 0x01 : 0;
        bytes[6] = config->delay;
        bytes[8] = bytes[9] = NO_OFFSET;
        bytes[18] = config->level;
    } else {
        bytes[4] = config->enabled ? 0x20 : 0;
        bytes[5] = config->delay;
        bytes[11] = bytes[16] = bytes[17] = NO_OFFSET;
        bytes[20] = config->level;
    }
    return frame;
}

/* The receive, transmit and POCSAG frequencies are all the user's. */
PbMmdvmFrame pb_mmdvm_frequency_request(uint32_t frequency_hz, uint8_t power)
{
    PbMmdvmFrame frame = pb_mmdvm_request(PB_MMDVM_FREQUENCY, 14);
    pb_put_little_endian(frame.bytes + 4, 4, frequency_hz);
    pb_put_little_endian(frame.bytes + 8, 4, frequency_hz);
    frame.bytes[12] = power;
    pb_put_little_endian(frame.bytes + 13, 4, frequency_hz);
    return frame;
}

PbMmdvmFrame pb_mmdvm_batch_request(const uint32_t *words, size_t first)
{
    const uint8_t size = PB_MMDVM_BATCH_WORDS * sizeof(uint32_t);
    PbMmdvmFrame frame = pb_mmdvm_request(PB_MMDVM_BATCH, size);
    for (size_t i = 0; i < size; i++)
        frame.bytes[HEADER_BYTES + i] = (uint8_t)pb_bits_at(words, first + 8 * i, 8);
    return frame;
}
