#include "harness/bench/pagers/pcf5001_led.h"

#include "decoder/pcf5001/words.h"
#include "harness/stimulus/pages.h"

static bool read_header(uint8_t word, const PbPcf5001Eeprom *eeprom, PbPcf5001Header *header)
{
    return pb_pcf5001_read_address_word(word, header) &&
           pb_pcf5001_is_enabled(eeprom, header->address);
}

static size_t skip_flashes(const uint8_t *words, size_t count, size_t at)
{
    while (at < count && words[at] == PB_PCF5001_FLASH)
        at++;
    return at;
}

/* Where the call whose text starts at `at` has its termination word; `count` if it has none. */
static size_t find_termination(const uint8_t *words, size_t count, size_t at,
                               const PbPcf5001Eeprom *eeprom)
{
    for (PbPcf5001Header header; at < count; at++) {
        if ((words[at] & ~PB_PCF5001_ERROR_FLAG) != PB_PCF5001_TERMINATION_WORD)
            continue;
        const size_t next = skip_flashes(words, count, at + 1);
        if (next == count || read_header(words[next], eeprom, &header))
            break;
    }
    return at;
}

/* NULL if a numeric text has a character that the chip never makes of a digit (Table 8). */
static char *text_of(const uint8_t *words, size_t length, PbCallType type, PbCharset charset)
{
    g_autofree uint8_t *symbols = g_malloc(length + 1);
    for (size_t i = 0; i < length; i++) {
        const uint8_t character = words[i] & (uint8_t)~PB_PCF5001_ERROR_FLAG;
        const int32_t symbol =
            type == PB_TYPE_NUMERIC ? pb_symbol_of(type, PB_CHARSET_US, character) : character;
        if (symbol == PB_NO_SYMBOL)
            return NULL;
        symbols[i] = (uint8_t)symbol;
    }
    return pb_symbols_text(type, charset, symbols, pb_unpadded_length(type, symbols, length));
}

bool pb_pcf5001_led_parse(const uint8_t *words, size_t count, const PbPcf5001Eeprom *eeprom,
                          PbCharset charset, GPtrArray *alerts)
{
    for (size_t at = 0; (at = skip_flashes(words, count, at)) < count; at++) {
        PbPcf5001Header header;
        if (!read_header(words[at++], eeprom, &header))
            return false;
        const size_t end = find_termination(words, count, at, eeprom);
        const PbCallType type = pb_pcf5001_conversion(eeprom, header.function);
        char *text = end < count ? text_of(words + at, end - at, type, charset) : NULL;
        if (!text)
            return false;
        PbAlert *alert = pb_alert_new(pb_pcf5001_ric(eeprom, header.address));
        alert->function = (int32_t)header.function;
        alert->type = end > at ? type : PB_TYPE_TONE;
        alert->text = text;
        for (size_t i = at; i <= end; i++)
            alert->marked |= (words[i] & PB_PCF5001_ERROR_FLAG) != 0;
        g_ptr_array_add(alerts, alert);
        at = end;
    }
    return true;
}
