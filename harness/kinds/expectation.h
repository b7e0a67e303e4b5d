/* What a test of the kind `rule` expects of a call, and whether a DUT shows enough to be judged. */
#pragma once

#include "harness/kinds/caller.h"

extern const PbKey pb_expectation_keys[];

typedef struct {
    uint32_t outcomes;       /* a bit for each PbOutcome that will do */
    int32_t end;             /* a PbEnd, or -1 for any */
    int64_t most_characters; /* or -1 for any number */
    int64_t head;
    int64_t tail;
} PbExpectation;

PbExpectation pb_expectation_from(const PbSettings *settings);

/* Refuses an expectation that cannot fail, or that does not fit the pages that are judged. */
bool pb_expectation_check(const PbSettings *settings, const PbCaller *caller, GError **error);

/* Fails with PB_ERROR_SKIP when the verdict would hang on something that the DUT does not show. */
bool pb_expectation_can_be_seen(const PbSettings *settings, const PbCaller *caller, GError **error);

/* For the report, with what was left unjudged for want of being shown. The caller's. */
char *pb_expectation_in_words(const PbSettings *settings, const PbDutTraits *traits);

bool pb_expectation_is_met(const PbExpectation *expectation, const PbCaller *caller, uint64_t trial,
                           const PbScore *score);
