#include "harness/chips/model.h"

const PbKey pb_image_keys[] = {
    {"image", PB_KEY_PATH, .help = "a memory image that gives the keys not given here"},
    {0},
};

void pb_image_add_key(PbSettings *keys, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *value = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    pb_settings_add(keys, key, value, keys->origin);
}
