/* What the methods of the kind `falsing` share. */
#pragma once

#include "harness/kinds/kind.h"

/* Adds `per_hour` and `mtbf_h` from the point's estimate `rate`. With no false call, mtbf_h and its
 * upper limit are infinite. */
void pb_falsing_add_rates_in_time(const PbSettings *settings, PbPoint *point);
