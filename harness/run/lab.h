/* The laboratory's details that a test report must carry. */
#pragma once

#include "harness/config/settings.h"

/* The option `lab`. */
extern const PbKey pb_lab_option_keys[];

/* Adds the details in the profile that the option names, if it is given, to the object `lab`. */
bool pb_lab_load(const PbSettings *options, json_t *lab, GError **error);
