/* The generic pager of Radio Paging Code No. 1: the reference that ITU-R Report M.900-2 assumes. */
#pragma once

#include "decoder/chip.h"

typedef struct {
    uint32_t rics[PB_MAX_RICS];
    uint32_t ric_count;
    uint32_t correct; /* errors corrected in any word, sync included: 0 to 2 */
    bool inverted;
} PbRpc1Config;

/* A chip that has been reset, or NULL when memory runs out. Free with pb_chip_destroy(). */
PbChip *pb_rpc1_create(const PbRpc1Config *config);
