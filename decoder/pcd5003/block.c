#include "decoder/pcd5003/block.h"

enum {
    E3 = 4
};

void pb_pcd5003_block_pack(const PbPcd5003Block *block, uint8_t bytes[PB_PCD5003_BLOCK_BYTES])
{
    uint32_t bits = (uint32_t)block->error_type << 1;
    if (block->kind == PB_PCD5003_DATA) {
        bits |= block->payload << 4 | block->message_flag;
    } else {
        const uint32_t lead =
            (uint32_t)block->forced << 7 | block->sync_number << 4 | block->identifier << 1;
        bits |= (lead | block->data_fail) << 16 | lead << 8 | block->function << 4;
    }
    bytes[0] = (uint8_t)(bits >> 16);
    bytes[1] = (uint8_t)(bits >> 8);
    bytes[2] = (uint8_t)bits;
}

PbPcd5003Block pb_pcd5003_block_unpack(const uint8_t bytes[PB_PCD5003_BLOCK_BYTES], bool in_call)
{
    PbPcd5003Block block = {.error_type = (PbPcd5003ErrorType)(bytes[2] >> 1 & 7),
                            .message_flag = (bytes[2] & 1) != 0};
    /* 7.16: within a call, a word with E3 set is data whatever its flag. */
    if (block.message_flag || (in_call && (block.error_type & E3))) {
        block.kind = PB_PCD5003_DATA;
        block.payload = (uint32_t)(bytes[0] << 12 | bytes[1] << 4 | bytes[2] >> 4);
        return block;
    }
    block.sync_number = bytes[0] >> 4 & 7;
    block.identifier = bytes[0] >> 1 & 7;
    block.data_fail = (bytes[0] & 1) != 0;
    block.kind = block.identifier != 0 ? PB_PCD5003_HEADER : PB_PCD5003_TERMINATOR;
    if (block.kind == PB_PCD5003_HEADER)
        block.function = bytes[2] >> 4 & 3;
    else
        block.forced = (bytes[0] & 0x80) != 0;
    return block;
}
