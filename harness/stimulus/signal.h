/* One trial's signal: a truth with its errors drawn. A DUT, source or file takes it as bits or,
 * through a renderer, as samples. One thread uses it, over and over. */
#pragma once

#include "encoder/faults.h"
#include "harness/stimulus/channel.h"

typedef struct {
    const PbTransmission *truth; /* these three must outlive the trial */
    const PbFaults *faults;
    const PbChannel *channel;
    PbTrialKey key;
    PbBits aligned; /* with the planted errors and `ber`; bit n is bit n of the truth */
    PbBits impaired, slipped, exposed;
    size_t capacity;
} PbSignal;

PbSignal *pb_signal_new(void);
void pb_signal_free(PbSignal *signal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbSignal, pb_signal_free)

void pb_signal_draw(PbSignal *signal, const PbTransmission *truth, const PbFaults *faults,
                    const PbChannel *channel, PbTrialKey key);

/* The bits as a receiver's slicer would give them, with all that the channel does to bits; ask
 * pb_channel_suits_bits() whether that is all it does. Valid until the signal is next used. */
const PbBits *pb_signal_bits(PbSignal *signal);

/* For a renderer, and valid as long: the bits with bursts and slips, but not inverted, and with the
 * errors of noise and fades only if `with_noise`. */
const PbBits *pb_signal_data(PbSignal *signal, bool with_noise);

/* Call before pb_signal_data(): a 1 for each of those bits that `on` names; NULL if it is all. */
const PbBits *pb_signal_exposed(PbSignal *signal);

/* Its length on the air. */
double pb_signal_air_s(const PbSignal *signal);
