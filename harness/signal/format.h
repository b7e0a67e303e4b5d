/* Signal files. A format is its own file and one row in format.c. */
#pragma once

#include "harness/stimulus/signal.h"

#include <stdio.h>

typedef enum {
    PB_CONTENT_BITS,
    PB_CONTENT_BASEBAND,
    PB_CONTENT_IQ,
} PbContent;

typedef struct PbFormat PbFormat;

typedef struct {
    const PbFormat *format;
    const char *name; /* for messages */
    FILE *file;
    const PbSettings *settings;
    uint32_t sample_rate_hz;
    uint32_t line;
    void *state;
} PbReader;

typedef struct {
    const PbFormat *format;
    const char *path;
    FILE *file;
    PbSignal *signal;
} PbWriter;

struct PbFormat {
    const char *name; /* also its extension */
    const char *summary;
    PbContent content;
    bool (*open)(PbReader *reader, GError **error); /* may be NULL, as may close */
    /* Fills `block` with up to `room` packed bits, floats or float pairs; *count is 0 at the end.
     */
    bool (*read)(PbReader *reader, void *block, size_t room, size_t *count, GError **error);
    void (*close)(PbReader *reader);
    bool (*write)(PbWriter *writer, GError **error);
};

/* The key `format`. */
extern const PbKey pb_format_keys[];

/* By the key `format`, else by the extension. The path "-" is .raw unless the key says otherwise.
 */
const PbFormat *pb_format_for(const char *path, const PbSettings *settings, GError **error);

/* `settings` has the keys `format` and `rate`; it and `path` must outlive the reader. */
PbReader *pb_reader_open(const char *path, const PbSettings *settings, GError **error);
void pb_reader_close(PbReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbReader, pb_reader_close)

/* The file appears whole or not at all; "-" is standard output. */
bool pb_signal_write(PbSignal *signal, const char *path, const PbFormat *format, GError **error);
