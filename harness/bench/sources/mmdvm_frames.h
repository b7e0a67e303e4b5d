/* The frames of MMDVM protocols 1 and 2, as SerialPort.cpp of the MMDVM_HS and MMDVM firmware has
 * them: E0, length, type, payload. There is no checksum. No I/O and no allocation. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    PB_MMDVM_VERSION = 0x00,
    PB_MMDVM_STATUS = 0x01,
    PB_MMDVM_CONFIG = 0x02,
    PB_MMDVM_FREQUENCY = 0x04,
    PB_MMDVM_BATCH = 0x50,
    PB_MMDVM_ACK = 0x70, /* the request's type at 3 */
    PB_MMDVM_NAK = 0x7F, /* and a reason at 4 */
} PbMmdvmType;

enum {
    PB_MMDVM_BAUD = 1200,
    PB_MMDVM_BATCH_WORDS = 17,
    PB_MMDVM_MAX_DELAY = 50,
    PB_MMDVM_BUFFER_FULL = 5, /* a NAK's reason */
};

/* bytes[1] is the size, at least 3, and bytes[2] the type. */
typedef struct {
    uint8_t bytes[UINT8_MAX];
} PbMmdvmFrame;

/* Starts as all zeros. */
typedef struct {
    PbMmdvmFrame frame;
    size_t count;
    size_t to_skip;
} PbMmdvmParser;

/* The frame that this byte completes, valid until the next call; else NULL. Bytes between frames,
 * and frames of more than 255 bytes, are passed over. */
const PbMmdvmFrame *pb_mmdvm_parser_take(PbMmdvmParser *parser, uint8_t byte);

typedef struct {
    uint8_t protocol;
    bool has_pocsag;      /* protocol 1 does not say, and counts as true */
    bool is_hotspot;      /* it has its own radio, which it tunes */
    char text[UINT8_MAX]; /* printable ASCII */
} PbMmdvmVersion;

typedef struct {
    bool transmitting;
    bool overflowed; /* samples were lost or clipped since the last status */
    uint8_t free_batches;
} PbMmdvmStatus;

/* False if the frame is no such reply. */
bool pb_mmdvm_read_version(const PbMmdvmFrame *frame, PbMmdvmVersion *version);
bool pb_mmdvm_read_status(const PbMmdvmFrame *frame, uint8_t protocol, PbMmdvmStatus *status);

typedef struct {
    bool enabled; /* POCSAG; every other mode is always off */
    bool invert;
    bool invert_ptt;
    uint8_t level;
    uint8_t delay; /* 0 to PB_MMDVM_MAX_DELAY */
} PbMmdvmConfig;

/* The preamble that the modem itself puts before the first batch. */
uint32_t pb_mmdvm_preamble_bits(uint8_t delay);

/* A request with `payload_size` zeros. */
PbMmdvmFrame pb_mmdvm_request(PbMmdvmType type, uint8_t payload_size);
PbMmdvmFrame pb_mmdvm_config_request(uint8_t protocol, const PbMmdvmConfig *config);
PbMmdvmFrame pb_mmdvm_frequency_request(uint32_t frequency_hz, uint8_t power);

/* The 544 bits from bit `first` of `words` on. */
PbMmdvmFrame pb_mmdvm_batch_request(const uint32_t *words, size_t first);
