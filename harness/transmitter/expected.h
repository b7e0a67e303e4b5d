/* The calls in a capture, held against those that should have been sent. */
#pragma once

#include "harness/stimulus/pages.h"
#include "harness/transmitter/finding.h"

typedef struct {
    const PbAnalysis *analysis;
    const GArray *pages; /* of PbPage */
    PbCharset charset;
    bool function_given;
} PbExpected;

void pb_check_frame(const PbExpected *expected, PbFinding *finding);
void pb_check_text(const PbExpected *expected, PbFinding *finding);
void pb_check_padding(const PbExpected *expected, PbFinding *finding);
