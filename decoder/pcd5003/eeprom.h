/* The PCD5003's EEPROM (Tables 19 to 27). An image is its 48 bytes row by row, as a block read from
 * address 0 gives them. */
#pragma once

#include "decoder/pcd5003/reception.h"

enum {
    PB_PCD5003_EEPROM_COLUMNS = 6,
    PB_PCD5003_EEPROM_ROWS = 8,
    PB_PCD5003_EEPROM_BYTES = 48,
    PB_PCD5003_EEPROM_ROW_STEP = 8, /* the address of a byte is row * 8 + column */
    PB_PCD5003_ROW_WRITE_US = 7500,
    PB_PCD5003_USER_BYTES = 20,
    PB_PCD5003_SYNTHESIZER_BLOCKS = 2,
};

typedef enum {
    PB_PCD5003_REF_32768_HZ,
    PB_PCD5003_REF_50_HZ,
    PB_PCD5003_REF_2_HZ,
    PB_PCD5003_REF_MINUTE,
} PbPcd5003Reference;

/* The special programmed functions. A code is the value of its two bits. */
typedef struct {
    bool inverted;
    uint32_t rxe_code; /* 5, 10, 15 or 30 ms */
    uint32_t roe_code; /* 20, 30, 40 or 50 ms */
    uint32_t baud;     /* 512, 1024, 1200 or 2400 */
    bool synthesizer;
    bool voltage_converter;
    PbPcd5003Reference reference;
    bool signal_test;
    bool burst_correction;
    uint32_t tone_code; /* 2048, 2731, 4096 or 3200 Hz */
    bool automatic_alert;
    bool int_active_high;
} PbPcd5003Spf;

typedef struct {
    bool enabled;
    bool is_ric;  /* else a user sync word, which identifiers 1 and 2 cannot be */
    uint32_t ric; /* bits 2 to 19 of the word, then the frame */
} PbPcd5003Identifier;

typedef struct {
    PbPcd5003Spf spf;
    uint32_t synthesizer_blocks[PB_PCD5003_SYNTHESIZER_BLOCKS]; /* 24 bits each */
    PbPcd5003Identifier identifiers[PB_PCD5003_IDENTIFIERS];    /* number 1 first */
    uint8_t user_bytes[PB_PCD5003_USER_BYTES];
} PbPcd5003Eeprom;

/* Reserved bits are written as 0 and ignored when read. */
void pb_pcd5003_eeprom_pack(const PbPcd5003Eeprom *eeprom, uint8_t image[PB_PCD5003_EEPROM_BYTES]);
PbPcd5003Eeprom pb_pcd5003_eeprom_unpack(const uint8_t image[PB_PCD5003_EEPROM_BYTES]);

/* The bits of image[index] that the chip keeps; the others read as 0 (Tables 20 and 27). */
uint8_t pb_pcd5003_eeprom_kept_bits(uint32_t index);

/* Table 22 */
uint32_t pb_pcd5003_rxe_bits(const PbPcd5003Spf *spf);
uint32_t pb_pcd5003_roe_bits(const PbPcd5003Spf *spf);

/* The reception that these contents give, with RICs and sync words in the order of their numbers.
 */
PbPcd5003Config pb_pcd5003_config_from(const PbPcd5003Eeprom *eeprom, const PbPcd5003Rules *rules);
