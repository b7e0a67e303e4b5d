/* The values that one text stands for: "1", "1,2,5", "0,5; 1,5" or "from:to:step". */
#pragma once

#include "harness/config/settings.h"

/* Appends them to `values` as strings. A comma that could be a list or a decimal mark is a list
 * on the command line and an error in a file. `setting` is for messages. */
bool pb_value_list_add(GPtrArray *values, const PbSetting *setting, const PbKey *key,
                       const char *text, GError **error);
