/* Everything that the keys of one point say to send. It does not change from trial to trial, so
 * threads may share it. */
#pragma once

#include "harness/stimulus/channel.h"
#include "harness/stimulus/fault_keys.h"
#include "harness/stimulus/pages.h"

typedef struct {
    GArray *pages; /* of PbPage */
    PbCharset charset;
    PbFraming framing;
    PbTransmission *truth;
    PbFaults faults;
    PbChannel channel;
    size_t air_bits; /* the truth's, with those that slips add or lose */
} PbStimulus;

extern const PbKey pb_framing_keys[];

#define PB_STIMULUS_KEYS pb_page_keys, pb_framing_keys, pb_fault_keys, pb_channel_keys

/* `settings` is bound to PB_STIMULUS_KEYS. */
PbStimulus *pb_stimulus_new(const PbSettings *settings, GError **error);
void pb_stimulus_free(PbStimulus *stimulus);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbStimulus, pb_stimulus_free)

static inline const PbPage *pb_stimulus_page(const PbStimulus *stimulus, guint index)
{
    return &g_array_index(stimulus->pages, PbPage, index);
}

PbFraming pb_framing_from(const PbSettings *settings);
