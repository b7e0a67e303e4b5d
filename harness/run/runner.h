/* Measures a plan's points, one after another, into a record. */
#pragma once

#include "harness/run/plan.h"
#include "reports/store.h"

typedef struct {
    const PbPlan *plan; /* prepared */
    PbDut *dut;         /* NULL if the plan needs none */
    PbRecord *record;   /* from pb_record_for_plan(), or loaded to be resumed */
    PbStore *store;     /* NULL to keep it in memory only */
    uint32_t jobs;
    /* Optional: told of each point that is over, in order, including those of an earlier sitting.
     */
    void (*on_point)(void *context, const PbRecord *record, guint test, guint point);
    void *context;
} PbRunner;

/* A record with every point still to be measured. The caller adds seed, shard, reference and lab.
 */
PbRecord *pb_record_for_plan(const PbPlan *plan, const PbDut *dut);

/* Measures the points that are not complete, and leaves the record summed up and saved. False when
 * a fault or a signal ended the run. */
bool pb_run(const PbRunner *runner, GError **error);

/* The time as records hold it; the caller's. */
char *pb_timestamp(void);
