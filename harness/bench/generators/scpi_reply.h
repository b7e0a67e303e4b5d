/* The replies of a SCPI instrument. Each is one line, given here without its end. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Printable ASCII, and not empty. */
bool pb_scpi_is_text(const char *reply, size_t length);

/* The number that starts a reply such as `+1` or `-222,"Data out of range"`. False for any other
 * reply. */
bool pb_scpi_code(const char *reply, size_t length, int64_t *code);
