#pragma once

#include "reports/record.h"

/* A line of `measure --json`, and a point of the JSON report. The caller's. */
json_t *pb_point_json(const PbRecord *record, const PbTestRecord *test, const PbPoint *point);
