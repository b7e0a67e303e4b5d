/* The characters of a signal file that is text, streamed, since it may be endless. Takes UTF-8,
 * UTF-16 and UTF-32, marked or not, and any line ends. */
#pragma once

#include "harness/signal/byte_input.h"

enum {
    PB_TEXT_END = -1
};

typedef struct {
    PbByteInput *input;
    uint32_t unit_size;
    bool big_endian;
    bool after_return;
    uint32_t line;    /* of the character last given */
    bool line_is_due; /* that was a line end */
} PbTextInput;

bool pb_text_input_begin(PbTextInput *text, PbByteInput *input, GError **error);

/* The next character: '\n' for any line end, ' ' for any other white space, PB_TEXT_END at the end.
 * Beyond ASCII it may be only a part of one. */
bool pb_text_input_next(PbTextInput *text, int32_t *character, GError **error);

/* Whether the next character has yet to be read from the file or pipe. */
static inline bool pb_text_input_would_wait(const PbTextInput *text)
{
    /* The LF of a CR LF is no character. */
    return pb_byte_input_held(text->input) < text->unit_size * (text->after_return ? 2U : 1U);
}

/* An input error that starts with the file and line. */
void pb_text_input_error(const PbTextInput *text, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
#define PB_REFUSE_TEXT(...) (pb_text_input_error(__VA_ARGS__), false)

/* Fails with "'x' is not `expected`". */
bool pb_text_input_refuse(const PbTextInput *text, int32_t character, const char *expected,
                          GError **error);
