/* The outcome of a check that is yes or no, gathered over the things it looks at. */
#pragma once

#include "harness/transmitter/analysis.h"

typedef struct {
    uint64_t good, faults, doubts;
    char *first_fault, *first_doubt; /* in words, or NULL */
} PbFinding;

void pb_finding_clear(PbFinding *finding);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbFinding, pb_finding_clear)

/* Counts a fault if `certain`, else a doubt. */
void pb_finding_add(PbFinding *finding, bool certain, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Whether a transmission's doubts may be passed over: the capture cuts it off, and has another
 * that is whole. */
bool pb_is_fragment(const PbAnalysis *analysis, const PbHeard *heard);

/* The code's rules, each for one transmission. `batch` numbers its first batch in the capture. */
typedef struct {
    const PbHeard *heard;
    guint batch;
    bool fragment;
    bool capture_inverts;
} PbRuleInput;

void pb_check_polarity(const PbRuleInput *input, PbFinding *finding);
void pb_check_sync(const PbRuleInput *input, PbFinding *finding);
void pb_check_words(const PbRuleInput *input, PbFinding *finding);
void pb_check_closing_idle(const PbRuleInput *input, PbFinding *finding);
