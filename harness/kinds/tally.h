/* Runs a point's trials over threads and shards, with checkpoints and stopping rules.
 *
 * The work is `units` units (calls, or stretches of batches), cut into chunks whose size depends on
 * the test alone. Chunks are added up in order, so the counts never depend on --jobs. */
#pragma once

#include "harness/kinds/kind.h"

enum {
    PB_TALLY_COUNTS = 16,
    PB_TALLY_SUMS = 16,
    PB_KEPT_TRIALS = 20, /* for each point of a simulation */
};

typedef struct {
    uint64_t trials;
    uint64_t events;
    uint64_t air_bits;
    uint64_t counts[PB_TALLY_COUNTS];
    double sums[PB_TALLY_SUMS]; /* stored, if any is not zero, as the array details.sums */
    GPtrArray *kept;            /* of PbTrial, or NULL */
    uint32_t room;              /* how many more trials are worth keeping */
    bool keep_all;
} PbTally;

/* Whether to call pb_tally_keep() for a trial. */
static inline bool pb_tally_wants(const PbTally *tally, bool notable)
{
    return tally->keep_all || (notable && tally->room > 0);
}

void pb_tally_keep(PbTally *tally, uint64_t trial, const char *outcome, const char *detail);

typedef struct {
    uint64_t units;
    uint64_t chunk_units;           /* on a bench it is always 1 */
    const char *const *count_names; /* of tally.counts; NULL ends the list */
    bool rare_are_non_events;       /* stopping rules count trials - events, as for success */
    bool misses_only_hurt;          /* no limit is easier to meet with more missed calls */
    void *context;

    /* Each thread gets a worker, with a prepared DUT of its own. */
    void *(*worker_new)(const PbPointRun *run, PbDut *dut, void *context, GError **error);
    void (*worker_free)(void *worker);
    /* Adds `count` units, from unit key.trial on, to `tally`. */
    bool (*work)(void *worker, PbTrialKey key, uint64_t count, PbTally *tally, GError **error);
} PbTallyJob;

/* Goes on from where run->point stands. */
bool pb_tally_run(PbPointRun *run, const PbTallyJob *job, GError **error);
