/* Numbers as a report prints them. */
#pragma once

#include "reports/record.h"

/* Returned by value, so that `pb_number(x).text` can be an argument. */
typedef struct {
    char text[64];
} PbNumberText;

typedef enum {
    PB_ROUND_DOWN = -1,
    PB_ROUND_NEAREST,
    PB_ROUND_UP,
} PbRounding;

typedef struct {
    double value;
    int digits;
} PbRounded;

/* Rounds one of an estimate's numbers to the digits that its interval supports, and to more
 * wherever fewer would put it on or across a limit, or make a share seem to be 1. */
PbRounded pb_round_within(const PbEstimate *estimate, double value, PbRounding rounding);

/* An estimate's value, and its ends rounded outwards; without the unit. */
PbNumberText pb_value_of(const PbEstimate *estimate);
PbNumberText pb_low_of(const PbEstimate *estimate);
PbNumberText pb_high_of(const PbEstimate *estimate);

/* A number that was set, not measured, with all its digits: "0.98", "−110", "2.5 × 10⁻⁷". */
PbNumberText pb_number(double value);

/* To three significant digits. */
PbNumberText pb_rough_number(double value);

PbNumberText pb_count_text(uint64_t count);

/* "10⁻³" */
PbNumberText pb_power_of_ten(int exponent);
