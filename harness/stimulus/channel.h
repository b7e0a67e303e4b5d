/* What happens to a signal between the encoder and the DUT, other than planted errors. */
#pragma once

#include "harness/config/settings.h"

typedef struct {
    uint32_t baud;
    bool sampled; /* a model must be fed samples, through its own filter and clock */
    uint32_t sample_rate_hz;
} PbChannel;

extern const PbKey pb_channel_keys[];

bool pb_channel_from(const PbSettings *settings, PbChannel *channel, GError **error);

/* Whether the bits reach a model just as the planted errors and `ber` leave them. */
bool pb_channel_is_plain(const PbChannel *channel);
