#include "harness/stimulus/signal.h"

PbSignal *pb_signal_new(void)
{
    return g_new0(PbSignal, 1);
}

void pb_signal_free(PbSignal *signal)
{
    if (!signal)
        return;
    g_free(signal->aligned.words);
    g_free(signal->slipped.words);
    g_free(signal);
}

void pb_signal_draw(PbSignal *signal, const PbTransmission *truth, const PbFaults *faults,
                    const PbChannel *channel, PbTrialKey key)
{
    const size_t words = pb_bits_words(pb_faults_capacity(faults, truth->bit_count));
    if (words > signal->capacity) {
        signal->capacity = words;
        signal->aligned.words = g_renew(uint32_t, signal->aligned.words, words);
        signal->slipped.words = g_renew(uint32_t, signal->slipped.words, words);
    }
    signal->truth = truth;
    signal->faults = faults;
    signal->channel = channel;
    signal->key = key;
    pb_faults_apply(faults, truth, key, &signal->aligned);
}

const PbBits *pb_signal_bits(PbSignal *signal)
{
    for (size_t i = 0; i < signal->faults->count; i++) {
        if (signal->faults->faults[i].kind == PB_FAULT_SLIP) {
            pb_faults_slip(signal->faults, signal->truth, &signal->aligned, &signal->slipped);
            return &signal->slipped;
        }
    }
    return &signal->aligned;
}

double pb_signal_air_s(const PbSignal *signal)
{
    return (double)signal->truth->bit_count / signal->channel->baud;
}
