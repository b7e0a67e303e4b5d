/* Fields of 1 to 4 bytes, least significant first, as USB and MMDVM have them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint32_t pb_little_endian(const uint8_t *bytes, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint32_t)bytes[i] << (8 * i);
    return value;
}

static inline void pb_put_little_endian(uint8_t *bytes, size_t size, uint32_t value)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(value >> (8 * i));
}
