#include "harness/bench/generators/scpi_reply.h"

#include <glib.h>
#include <string.h>

bool pb_scpi_is_text(const char *reply, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!g_ascii_isprint(reply[i]))
            return false;
    return length > 0;
}

bool pb_scpi_code(const char *reply, size_t length, int64_t *code)
{
    if (!pb_scpi_is_text(reply, length))
        return false;
    const char *comma = memchr(reply, ',', length);
    g_autofree char *number = g_strndup(reply, comma ? (size_t)(comma - reply) : length);
    return g_ascii_string_to_signed(g_strstrip(number), 10, INT32_MIN, INT32_MAX, code, NULL);
}
