/* The terminals, units and clocks of an audio control interface. For the descriptor parser. */
#pragma once

#include "harness/bench/sources/little_endian.h"
#include "harness/bench/sources/uac_descriptors.h"

enum {
    PB_UAC_CLASS_INTERFACE = 0x24 /* the type of a class-specific interface descriptor */
};

/* Descriptors one after another, each starting with its length and type. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} PbDescriptors;

/* Takes the first descriptor off `rest`; NULL at the end or at a broken one. */
static inline const uint8_t *pb_descriptors_next(PbDescriptors *rest)
{
    if (rest->size < 2 || rest->bytes[0] < 2 || rest->bytes[0] > rest->size)
        return NULL;
    const uint8_t *descriptor = rest->bytes;
    rest->bytes += descriptor[0];
    rest->size -= descriptor[0];
    return descriptor;
}

/* A little-endian field of 1 to 4 bytes; 0 when the descriptor is too short to hold it. */
static inline uint32_t pb_descriptor_field(const uint8_t *descriptor, size_t offset, size_t size)
{
    return offset + size <= descriptor[0] ? pb_little_endian(descriptor + offset, size) : 0;
}

static inline uint8_t pb_descriptor_byte(const uint8_t *descriptor, size_t offset)
{
    return (uint8_t)pb_descriptor_field(descriptor, offset, 1);
}

/* Fills in the units and clocks of a setting, which has its version, from the descriptors of its
 * control interface and the input terminal that it streams to. */
void pb_uac_trace(PbDescriptors control, uint8_t terminal_id, PbUacSetting *setting);
