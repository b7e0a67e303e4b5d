/* Gives a DUT the stretches of a falsing test and finds its false calls. One thread's. */
#pragma once

#include "harness/tuned/tuned_stretch.h"

typedef struct {
    uint32_t batch;       /* of the stretch; 0 when the DUT shows no time */
    const PbAlert *alert; /* the DUT's, until its next trial */
} PbFalseCall;

typedef struct {
    const PbStretchPlan *plan; /* must outlive it */
    PbDut *dut;
    PbStretch *stretch;
    PbTunedStretch *tuned; /* if set, the stretch is not written out */
    GArray *false_calls;   /* of PbFalseCall, in the last stretch */
} PbListener;

/* With NULL for `kernels` it takes the plain path. */
PbListener *pb_listener_new(const PbStretchPlan *plan, PbDut *dut, const PbKernels *kernels,
                            GError **error);
void pb_listener_free(PbListener *listener);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbListener, pb_listener_free)

/* Sends stretch key.trial. */
bool pb_listener_hear(PbListener *listener, PbTrialKey key, GError **error);

/* Rebuilds the signal around batch key.trial of the test. For a model that is fed bits, it is an
 * excerpt that gives the same false call; otherwise, the whole stretch. */
bool pb_listener_replay(const PbStretchPlan *plan, PbDut *dut, PbTrialKey key,
                        bool (*use)(void *context, PbSignal *signal, GError **error), void *context,
                        GError **error);
