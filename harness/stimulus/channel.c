#include "harness/stimulus/channel.h"

const PbKey pb_channel_keys[] = {
    {"baud", PB_KEY_CHOICE, "bits a second", "1200", .choices = "512|1200|2400",
     .flags = PB_KEY_SWEEPS},
    {"sampled", PB_KEY_SWITCH, "feed a model samples, through its own filter and clock",
     .fallback = "off"},
    {"rate", PB_KEY_INT, "samples a second", "22050", .min = 4800, .max = 1e8},
    {0},
};

bool pb_channel_from(const PbSettings *settings, PbChannel *channel, GError **error)
{
    *channel = (PbChannel){.baud = pb_settings_u32(settings, "baud"),
                           .sampled = pb_settings_switch(settings, "sampled"),
                           .sample_rate_hz = pb_settings_u32(settings, "rate")};
    return channel->sample_rate_hz >= 3 * channel->baud ||
           PB_REFUSE(settings, "rate", error, "gives fewer than 3 samples a bit");
}

bool pb_channel_is_plain(const PbChannel *channel)
{
    return !channel->sampled;
}
