/* Tells, word by word, what a chip model saw, corrected and decided. */
#pragma once

#include "harness/dut/dut.h"

/* From now on the DUT prints its trace on standard output, as text or as JSON Lines, in every trial
 * and stream. An input error when it is no chip model, which is when dut->chip is NULL. */
bool pb_trace_start(PbDut *dut, bool json, GError **error);
