#include "harness/stimulus/signal.h"

#include <string.h>

PbSignal *pb_signal_new(void)
{
    return g_new0(PbSignal, 1);
}

void pb_signal_free(PbSignal *signal)
{
    if (!signal)
        return;
    g_free(signal->aligned.words);
    g_free(signal->impaired.words);
    g_free(signal->slipped.words);
    g_free(signal->exposed.words);
    g_free(signal);
}

void pb_signal_draw(PbSignal *signal, const PbTransmission *truth, const PbFaults *faults,
                    const PbChannel *channel, PbTrialKey key)
{
    const size_t words = pb_bits_words(pb_faults_capacity(faults, truth->bit_count));
    if (words > signal->capacity) {
        signal->capacity = words;
        signal->aligned.words = g_renew(uint32_t, signal->aligned.words, words);
        signal->impaired.words = g_renew(uint32_t, signal->impaired.words, words);
        signal->slipped.words = g_renew(uint32_t, signal->slipped.words, words);
        signal->exposed.words = g_renew(uint32_t, signal->exposed.words, words);
    }
    signal->truth = truth;
    signal->faults = faults;
    signal->channel = channel;
    signal->key = key;
    pb_faults_apply(faults, truth, key, &signal->aligned);
}

static bool has_slips(const PbFaults *faults)
{
    for (size_t i = 0; i < faults->count; i++)
        if (faults->faults[i].kind == PB_FAULT_SLIP)
            return true;
    return false;
}

/* Is signal->aligned itself only for a plain channel. */
static PbBits *impair(PbSignal *signal, bool with_noise)
{
    const PbChannel *channel = signal->channel;
    const uint32_t roles = signal->faults->roles;
    PbBits *bits = &signal->aligned;
    if (!pb_channel_is_plain(channel)) {
        bits = &signal->impaired;
        bits->count = signal->aligned.count;
        memcpy(bits->words, signal->aligned.words, pb_bits_words(bits->count) * sizeof(uint32_t));
        pb_path_apply_bursts(&channel->path, roles, signal->truth, signal->key, bits);
        if (with_noise)
            pb_path_apply_noise(&channel->path, channel->baud, roles, signal->truth, signal->key,
                                bits);
    }
    if (!has_slips(signal->faults))
        return bits;
    pb_faults_slip(signal->faults, signal->truth, bits, &signal->slipped);
    return &signal->slipped;
}

const PbBits *pb_signal_bits(PbSignal *signal)
{
    PbBits *bits = impair(signal, true);
    for (size_t bit = 0; signal->channel->shape.inverted && bit < bits->count; bit++)
        pb_bit_flip(bits->words, bit);
    return bits;
}

const PbBits *pb_signal_data(PbSignal *signal, bool with_noise)
{
    return impair(signal, with_noise);
}

const PbBits *pb_signal_exposed(PbSignal *signal)
{
    const PbTransmission *truth = signal->truth;
    const uint32_t roles = signal->faults->roles;
    if (roles == PB_ALL_ROLES)
        return NULL;
    PbBits *mask = &signal->impaired;
    mask->count = 0;
    for (size_t i = 0; i < truth->count; i++)
        pb_bits_append(mask, roles >> truth->words[i].role & 1U ? UINT32_MAX : 0,
                       truth->words[i].width);
    pb_faults_slip(signal->faults, truth, mask, &signal->exposed);
    return &signal->exposed;
}

double pb_signal_air_s(const PbSignal *signal)
{
    return (double)pb_faults_air_bits(signal->faults, signal->truth) / signal->channel->baud;
}
