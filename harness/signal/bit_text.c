/* .bits: the characters 0 and 1. .words: eight hex digits a word. White space is ignored. */
#include "harness/signal/formats.h"
#include "harness/signal/text_input.h"

enum {
    WORD_DIGITS = 8
};

typedef struct {
    PbTextInput text;
    uint32_t word_digits;
    bool zero_held;      /* it may be the start of 0x */
    uint32_t short_line; /* which ended within a word; only the last line may */
    GError *failure;     /* kept until the bits before it have been given */
} Digits;

static bool open_digits(PbReader *reader, GError **error)
{
    Digits *digits = reader->state = g_new0(Digits, 1);
    return pb_text_input_begin(&digits->text, reader->input, error);
}

static void close_digits(PbReader *reader)
{
    g_clear_error(&((Digits *)reader->state)->failure);
}

static bool is_separator(int32_t character)
{
    return character == ' ' || character == '\n' || character == ',' || character == PB_TEXT_END;
}

static bool take_bit(Digits *digits, int32_t character, PbBits *bits, GError **error)
{
    if (character == '0' || character == '1')
        pb_bits_append(bits, character == '1', 1);
    else if (!is_separator(character))
        return pb_text_input_refuse(&digits->text, character, "0 or 1", error);
    return true;
}

static void append_digit(Digits *digits, int32_t value, PbBits *bits)
{
    pb_bits_append(bits, (uint32_t)value, 4);
    digits->word_digits = (digits->word_digits + 1) % WORD_DIGITS;
}

static bool take_hex(Digits *digits, int32_t character, PbBits *bits, GError **error)
{
    const bool is_prefix = digits->zero_held && (character == 'x' || character == 'X');
    if (digits->zero_held && !is_prefix)
        append_digit(digits, 0, bits);
    digits->zero_held = false;
    if (character == '\n' && digits->word_digits > 0 && digits->short_line == 0)
        digits->short_line = digits->text.line;
    if (is_prefix || is_separator(character))
        return true;
    const int32_t value = character < 0x80 ? g_ascii_xdigit_value((char)character) : -1;
    if (digits->short_line > 0 || character == 'x' || character == 'X') {
        digits->text.line = digits->short_line > 0 ? digits->short_line : digits->text.line;
        return PB_REFUSE_TEXT(&digits->text, error,
                              "a word must have eight hex digits; only the last may have fewer");
    }
    if (value < 0)
        return pb_text_input_refuse(&digits->text, character, "a hex digit", error);
    digits->zero_held = value == 0 && digits->word_digits == 0;
    if (!digits->zero_held)
        append_digit(digits, value, bits);
    return true;
}

static bool read_digits(PbReader *reader, void *block, size_t room, size_t *count, GError **error)
{
    Digits *digits = reader->state;
    const bool hex = reader->format == &pb_words_format;
    PbBits bits = {block, 0};
    int32_t character = 0;
    while (!digits->failure && character != PB_TEXT_END && bits.count + 8 <= room &&
           !(bits.count > 0 && pb_text_input_would_wait(&digits->text))) {
        if (pb_text_input_next(&digits->text, &character, &digits->failure))
            (hex ? take_hex : take_bit)(digits, character, &bits, &digits->failure);
    }
    *count = bits.count;
    return pb_read_or_fail(*count, &digits->failure, error);
}

static bool write_bits(PbWriter *writer, GError **error)
{
    if (!pb_channel_suits_bits(writer->signal->channel, error))
        return false;
    const PbBits *bits = pb_signal_bits(writer->signal);
    for (size_t i = 0; i < bits->count; i++) {
        putc('0' + (int)pb_bit_at(bits->words, i), writer->file);
        if (i % PB_WORD_BITS == PB_WORD_BITS - 1 || i + 1 == bits->count)
            putc('\n', writer->file);
    }
    return true;
}

/* Zeros fill the last word. */
static bool write_words(PbWriter *writer, GError **error)
{
    if (!pb_channel_suits_bits(writer->signal->channel, error))
        return false;
    const PbBits *bits = pb_signal_bits(writer->signal);
    for (size_t first = 0; first < bits->count; first += PB_WORD_BITS) {
        const uint32_t width = (uint32_t)MIN(bits->count - first, PB_WORD_BITS);
        fprintf(writer->file, "%08X\n",
                pb_bits_at(bits->words, first, width) << (PB_WORD_BITS - width));
    }
    return true;
}

#define DIGITS PB_CONTENT_BITS, .open = open_digits, .read = read_digits, .close = close_digits

const PbFormat pb_bits_format = {"bits", "the characters 0 and 1", DIGITS, .write = write_bits};
const PbFormat pb_words_format = {"words", "eight hex digits a word", DIGITS, .write = write_words};
