/* Two-sided intervals that miss the true value with chance `alpha` at most. */
#pragma once

#include <stdint.h>

typedef struct {
    double low, high;
} PbInterval;

/* Clopper-Pearson, for a number of trials fixed beforehand. */
PbInterval pb_exact_interval(uint64_t events, uint64_t trials, double alpha);

/* A confidence sequence: valid at every number of trials at once, so under any rule for stopping.
 */
PbInterval pb_sequential_interval(uint64_t events, uint64_t trials, double alpha);
