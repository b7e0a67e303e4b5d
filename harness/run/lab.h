/* The laboratory's details that a test report must carry. */
#pragma once

#include "harness/config/settings.h"

/* The option `lab`. */
extern const PbKey pb_lab_option_keys[];

/* The keys of the profile, and of each instrument under its key `equipment`. */
extern const PbKey pb_lab_keys[];
extern const PbKey pb_lab_equipment_keys[];

/* Adds the details in the profile that the option names, if it is given, to the object `lab`. A key
 * that is left empty counts as not given. */
bool pb_lab_load(const PbSettings *options, json_t *lab, GError **error);
