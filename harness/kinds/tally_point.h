/* A tally's running total, how it is kept in a point, and when it may stop. */
#pragma once

#include "harness/kinds/tally.h"

typedef struct {
    const PbPointRun *run;
    const PbTallyJob *job;
    PbTally sum;
    uint64_t next_chunk;
    bool stopped;
    bool may_stop;
    double start_s;
} PbTallyPoint;

void pb_tally_point_load(PbTallyPoint *total, const PbPointRun *run, const PbTallyJob *job);
void pb_tally_point_store(const PbTallyPoint *total);

/* Adds the tally of the next `chunks` of this shard's chunks, takes its kept trials, and applies
 * the stopping rules. */
void pb_tally_point_add(PbTallyPoint *total, PbTally *tally, uint64_t chunks);

/* Keeps the trials, marked as void, and counts none of them. */
void pb_tally_point_void(PbTallyPoint *total, PbTally *tally);
