/* A SPEC names a device or channel and sets its keys: `name,key=value,...`, or a YAML profile with
 * `name` and the same keys. A value with a comma goes in double quotes. The name may be the path
 * of a profile or a shipped one, whose keys the others then replace. */
#pragma once

#include "harness/config/settings.h"

/* The row for `name`, which every SPEC's tables must include. */
extern const PbKey pb_spec_keys[];

/* Settings that are not bound yet, with the name in lower case under "name". */
PbSettings *pb_spec_parse(const char *text, PbOrigin origin, GError **error);

/* The SPEC under a PB_KEY_SPEC key, typed as text or written as a mapping. An error if the key is
 * absent and has no default. */
PbSettings *pb_spec_from(const PbSettings *settings, const char *key, GError **error);

static inline const char *pb_spec_name(const PbSettings *spec)
{
    return pb_settings_text(spec, "name");
}

/* The one-line form, which pb_spec_parse() reads back. The caller's. */
char *pb_spec_to_text(const PbSettings *spec);

/* Refuses the SPEC's name as no known `what`, with the nearest of `names`. */
void pb_spec_refuse_name(const PbSettings *spec, const char *what, const GPtrArray *names,
                         GError **error);

/* Splits at the commas outside double quotes, which stay in the parts. Free with g_strfreev(). */
char **pb_split_items(const char *text);
