/* The key `require`: "rate >= 0.98", "missed < 2 % and false_message <= 1e-3". */
#pragma once

#include "harness/config/settings.h"
#include "reports/record.h"

enum {
    PB_MAX_LIMITS = 8
};

typedef struct {
    const char *quantity; /* interned */
    bool at_least;
    bool strict;
    double bound;
} PbLimit;

typedef struct {
    PbLimit limits[PB_MAX_LIMITS];
    size_t count;
} PbRequirement;

/* `quantities` is "a|b|c". No `require` key gives no limits. */
bool pb_requirement_from(const PbSettings *settings, const char *quantities,
                         PbRequirement *requirement, GError **error);

/* PASS when the whole interval meets the limit, FAIL when none of it does, else INCONCLUSIVE. Also
 * writes the limit into the estimate. */
PbVerdict pb_limit_judge(const PbLimit *limit, PbEstimate *estimate);

/* The worst over the limits; MEASURED when there are none. */
PbVerdict pb_requirement_judge(const PbRequirement *requirement, PbPoint *point);
