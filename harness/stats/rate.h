/* Counts to estimates, by the interval that the way of stopping calls for. */
#pragma once

#include "harness/config/settings.h"
#include "harness/stats/interval.h"
#include "reports/record.h"

/* `confidence`, which every test has. */
extern const PbKey pb_confidence_keys[];

/* The rules for stopping a counting test before its last trial. */
extern const PbKey pb_stop_keys[];

/* 1 - confidence. */
double pb_alpha(const PbSettings *settings);

/* Whether stop_events, stop_precision or stop_time_s is given. */
bool pb_has_stop_rule(const PbSettings *settings);

/* The interval for `events` of `trials` independent ones; also names it in point->interval. */
PbInterval pb_rate_interval(const PbSettings *settings, PbPoint *point, uint64_t events,
                            uint64_t trials);

/* Adds the estimate `events` / point->trials. */
PbEstimate *pb_add_rate(const PbSettings *settings, PbPoint *point, const char *name,
                        const char *unit, uint64_t events);

/* Sets point->interval to "<method>, 95 %". */
void pb_name_interval(const PbSettings *settings, PbPoint *point, const char *method);
