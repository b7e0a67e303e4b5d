#pragma once

#include "harness/base/error.h"
#include "reports/record.h"

/* How two records differ in what was asked for (plan, files, seed, DUT, program), in words that are
 * the caller's; NULL if they are parts of the same run. */
char *pb_record_difference(const PbRecord *a, const PbRecord *b);

/* The record at `path`, if it is an earlier sitting of the run that `fresh` would start. */
PbRecord *pb_record_to_resume(const char *path, const PbRecord *fresh, GError **error);
