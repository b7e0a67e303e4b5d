/* The up-down method: one step easier after a failure, one step harder after three successes in a
 * row. Levels are counted in steps, and a higher one is easier. */
#pragma once

#include "harness/stats/interval.h"

#include <stdbool.h>
#include <stddef.h>

#define PB_THRESHOLD_RATE 0.8

enum {
    PB_SETTLED_REVERSALS = 8,
};

typedef struct {
    int32_t level;
    bool success;
} PbStair;

/* The level that the method asks for after `count` trials; 0 for the first. A caller that cannot go
 * there stays where it is. */
int32_t pb_staircase_next(const PbStair *stairs, size_t count);

/* Whether it has been held at its last level for so long that the threshold must lie beyond. */
bool pb_staircase_is_stuck(const PbStair *stairs, size_t count);

typedef struct {
    uint32_t reversals;
    bool found; /* there were enough, and the interval has two ends */
    double level;
    PbInterval interval;
} PbCrossing;

/* Where a logistic curve fitted to the trials crosses PB_THRESHOLD_RATE, with the interval that
 * profile likelihood gives when the curve's slope and ceiling are not known. */
PbCrossing pb_staircase_crossing(const PbStair *stairs, size_t count, double alpha);
