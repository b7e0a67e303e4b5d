#include "encoder/charset.h"

#include <uchar.h>

enum {
    NATIONAL_PLACES = 12
};

/* The places that ISO 646 leaves to national use, a row for each PbCharset. */
static const char32_t national[][NATIONAL_PLACES + 1] = {
    U"#$@[\\]^`{|}~", U"#$§ÄÖÜ^`äöüß", U"#¤ÉÄÖÅÜéäöåü", U"#$@ÆØÅ^`æøå~", U"£$à°ç§^µéùè¨",
};

/* PCF5001 Table 8. */
static const char numeric[] = "0123456789*U -][";

const char *pb_call_type_name(PbCallType type)
{
    static const char *const names[] = {"tone", "numeric", "alpha"};
    return names[type];
}

static int32_t numeric_symbol(uint32_t character)
{
    /* How other tools write the spare symbol and the brackets. */
    static const char other_spelling[] = "0123456789.u -)(";
    for (int32_t symbol = 0; symbol < 16; symbol++)
        if (character == (uint32_t)numeric[symbol] || character == (uint32_t)other_spelling[symbol])
            return symbol;
    return PB_NO_SYMBOL;
}

int32_t pb_symbol_of(PbCallType type, PbCharset charset, uint32_t character)
{
    if (type == PB_TYPE_NUMERIC)
        return numeric_symbol(character);
    for (uint32_t place = 0; place < NATIONAL_PLACES; place++)
        if (national[charset][place] == character)
            return (int32_t)national[PB_CHARSET_US][place];
    if (character < 128 && pb_character_of(type, charset, (uint8_t)character) == character)
        return (int32_t)character;
    return PB_NO_SYMBOL;
}

uint32_t pb_character_of(PbCallType type, PbCharset charset, uint8_t symbol)
{
    if (type == PB_TYPE_NUMERIC)
        return (uint32_t)numeric[symbol & 15U];
    for (uint32_t place = 0; place < NATIONAL_PLACES; place++)
        if (national[PB_CHARSET_US][place] == symbol)
            return national[charset][place];
    return symbol;
}
