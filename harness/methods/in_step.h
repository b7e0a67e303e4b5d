/* How much of a transmission a chip examines when errors make it miss some sync words. */
#pragma once

#include "harness/methods/probe.h"
#include "harness/stimulus/stretch.h"

typedef struct {
    double listening; /* the share of the batches */
    double lost;      /* those after more misses in a row than it is known to get over */
} PbInStep;

PbInStep pb_share_in_step(const PbStretchPlan *plan, PbDut *dut, const PbAddressRules *rules);
