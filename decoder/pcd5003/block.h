/* The three-byte blocks in which a PCD5003 stores calls (Tables 4 to 9), MSB first:
 *
 *   header      0  S3 S2 S1 R3 R2 R1 DF | 0  S3 S2 S1 R3 R2 R1 0 | x x F0 F1  E3 E2 E1 0
 *   data        M2 ...               M9 | M10 ...            M17 | M18 .. M21 E3 E2 E1 M1
 *   terminator  FT S3 S2 S1 0  0  0  DF | FT S3 S2 S1 0  0  0  x | x x x  x   0  E2 E1 0
 *
 * A header may stand in place of a terminator. */
#pragma once

#include "decoder/pcd5003/reception.h"

enum {
    PB_PCD5003_BLOCK_BYTES = 3,
    PB_PCD5003_RAM_BYTES = 96,
    PB_PCD5003_STANDARD_SYNC = 7,
};

typedef enum {
    PB_PCD5003_HEADER,
    PB_PCD5003_DATA,
    PB_PCD5003_TERMINATOR,
} PbPcd5003BlockKind;

typedef struct {
    PbPcd5003BlockKind kind;
    PbPcd5003ErrorType error_type;
    uint32_t sync_number; /* not in data: an identifier, 7, or 0 when the sync word was missed */
    bool data_fail;       /* not in data */
    uint32_t identifier;  /* header: 1 to 6 */
    uint32_t function;    /* header */
    uint32_t payload;     /* data */
    bool message_flag;    /* data: M1 */
    bool forced;          /* terminator */
} PbPcd5003Block;

/* Bits marked x are written as 0. */
void pb_pcd5003_block_pack(const PbPcd5003Block *block, uint8_t bytes[PB_PCD5003_BLOCK_BYTES]);

/* `in_call`: a header has been read and its terminator has not. Without it, only a header is in
 * order; another kind means that bytes were lost. */
PbPcd5003Block pb_pcd5003_block_unpack(const uint8_t bytes[PB_PCD5003_BLOCK_BYTES], bool in_call);
