/* .bits: the characters 0 and 1. .words: eight hex digits a word. White space is ignored. */
#include "harness/signal/formats.h"

static bool read_digits(PbReader *reader, void *block, size_t room, size_t *count, GError **error)
{
    const uint32_t width = reader->format == &pb_bits_format ? 1 : 4;
    PbBits bits = {block, 0};
    for (int c; bits.count + width <= room && (c = getc(reader->file)) != EOF;) {
        reader->line += c == '\n';
        if (g_ascii_isspace(c))
            continue;
        const int digit = g_ascii_xdigit_value((char)c);
        if (digit < 0 || digit >= 1 << width)
            return PB_FAIL(error, PB_ERROR_INPUT, "%s:%u: '%c' is not %s", reader->name,
                           reader->line, c, width == 1 ? "0 or 1" : "a hex digit");
        pb_bits_append(&bits, (uint32_t)digit, width);
    }
    *count = bits.count;
    return true;
}

static bool write_bits(PbWriter *writer, GError **error)
{
    (void)error;
    const PbBits *bits = pb_signal_bits(writer->signal);
    for (size_t i = 0; i < bits->count; i++) {
        putc('0' + (int)pb_bit_at(bits->words, i), writer->file);
        if (i % PB_WORD_BITS == PB_WORD_BITS - 1 || i + 1 == bits->count)
            putc('\n', writer->file);
    }
    return true;
}

static bool write_words(PbWriter *writer, GError **error)
{
    (void)error;
    const PbBits *bits = pb_signal_bits(writer->signal);
    for (size_t i = 0; i < pb_bits_words(bits->count); i++)
        fprintf(writer->file, "%08X\n", bits->words[i]);
    return true;
}

const PbFormat pb_bits_format = {"bits", "the characters 0 and 1", PB_CONTENT_BITS,
                                 .read = read_digits, .write = write_bits};
const PbFormat pb_words_format = {"words", "eight hex digits a word", PB_CONTENT_BITS,
                                  .read = read_digits, .write = write_words};
