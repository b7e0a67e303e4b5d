#include "harness/signal/text_input.h"

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_MARK = 0x1A,
    NOT_UNICODE = 0xFFFD,
};

bool pb_text_input_begin(PbTextInput *text, PbByteInput *input, GError **error)
{
    *text = (PbTextInput){.input = input, .unit_size = 1, .line = 1};
    if (!pb_byte_input_need(input, 4, error))
        return false;
    /* These files begin with ASCII or a mark, which shows how wide a character is. */
    for (uint32_t size = 4; size > 1; size /= 2) {
        for (uint32_t big = 0; big < 2 && size <= pb_byte_input_held(input); big++) {
            const uint64_t first = pb_unsigned_at(pb_byte_input_bytes(input), size, big);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
                text->unit_size = size;
                text->big_endian = big;
                return true;
            }
        }
    }
    return true;
}

/* A byte that starts no UTF-8 is taken as Latin-1. */
static bool finish_utf8(PbByteInput *input, int32_t *character, GError **error)
{
    if (!pb_byte_input_need(input, 4, error))
        return false;
    const char *bytes = (const char *)pb_byte_input_bytes(input);
    const gunichar whole = g_utf8_get_char_validated(bytes, (gssize)pb_byte_input_held(input));
    const bool valid = g_unichar_validate(whole);
    *character = valid ? (int32_t)whole : *character;
    input->next += valid ? (size_t)(g_utf8_next_char(bytes) - bytes) : 1;
    return true;
}

static bool next_code(PbTextInput *text, int32_t *character, GError **error)
{
    PbByteInput *input = text->input;
    if (!pb_byte_input_need(input, text->unit_size, error))
        return false;
    if (pb_byte_input_held(input) < text->unit_size) {
        *character = PB_TEXT_END;
        return true;
    }
    const gunichar unit =
        (gunichar)pb_unsigned_at(pb_byte_input_bytes(input), text->unit_size, text->big_endian);
    *character = unit < 0x80 || g_unichar_validate(unit) ? (int32_t)unit : NOT_UNICODE;
    if (text->unit_size == 1 && unit >= 0x80)
        return finish_utf8(input, character, error);
    input->next += text->unit_size;
    return true;
}

static bool is_space(int32_t character)
{
    if (character < 0x80)
        return character == '\t' || character == '\v' || character == '\f' ||
               character == DOS_END_MARK;
    return character == BYTE_ORDER_MARK || g_unichar_isspace((gunichar)character) ||
           g_unichar_type((gunichar)character) == G_UNICODE_FORMAT;
}

bool pb_text_input_next(PbTextInput *text, int32_t *character, GError **error)
{
    if (!next_code(text, character, error) ||
        (text->after_return && *character == '\n' && !next_code(text, character, error)))
        return false;
    text->after_return = *character == '\r';
    text->line += text->line_is_due && *character != PB_TEXT_END;
    text->line_is_due = *character == '\r' || *character == '\n';
    if (text->line_is_due || is_space(*character))
        *character = text->line_is_due ? '\n' : ' ';
    return true;
}

void pb_text_input_error(const PbTextInput *text, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    pb_set_error(error, PB_ERROR_INPUT, "%s:%u: %s", text->input->name, text->line, cause);
}

bool pb_text_input_refuse(const PbTextInput *text, int32_t character, const char *expected,
                          GError **error)
{
    if (character > ' ' && character < 0x7F)
        return PB_REFUSE_TEXT(text, error, "'%c' is not %s", character, expected);
    return PB_REFUSE_TEXT(text, error, "the character U+%04X is not %s", character, expected);
}
