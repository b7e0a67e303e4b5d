#include "reports/formats/formats.h"

void pb_append_markup(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(out, text);
}

PbVerdictLook pb_verdict_look(PbVerdict verdict)
{
    static const PbVerdictLook looks[] = {
        [PB_VERDICT_SKIPPED] = {PB_BLACK, 0xD5D9DEFFU},
        [PB_VERDICT_MEASURED] = {PB_BLUE, 0xEAF1F9FFU},
        [PB_VERDICT_PASS] = {0x14602EFFU, 0xE2F3E6FFU},
        [PB_VERDICT_INCONCLUSIVE] = {0x4A3200FFU, 0xF5CF65FFU},
        [PB_VERDICT_FAIL] = {PB_WHITE, PB_RED},
        [PB_VERDICT_ERROR] = {PB_WHITE, 0x3B2A55FFU},
    };
    return looks[verdict];
}
