/* The mean of weighted events, as importance sampling gives them. */
#pragma once

#include "harness/stats/rate.h"

enum {
    PB_WEIGHT_SUMS = 3 /* of the weights, their squares and their cubes */
};

static inline void pb_weights_add(double *sums, double weight)
{
    sums[0] += weight;
    sums[1] += weight * weight;
    sums[2] += weight * weight * weight;
}

/* Adds the estimate from the sums at `first` in the point's details.sums, over `samples`
 * independent samples. Where a few samples carry most of the weight, heavier ones may not have come
 * up yet, and the interval then goes up to `most`. */
PbEstimate *pb_add_weighted_rate(const PbSettings *settings, PbPoint *point, const char *name,
                                 size_t first, uint64_t samples, double most);
