#include "harness/signal/baseband.h"

#include "harness/signal/fm.h"
#include "harness/signal/stereo.h"

struct PbBaseband {
    PbReader *reader;
    PbFm *fm;
    PbStereo *stereo;
};

static bool set_up(PbBaseband *baseband, GError **error)
{
    PbReader *reader = baseband->reader;
    const PbSettings *settings = reader->settings;
    if (reader->format->content == PB_CONTENT_BITS)
        return PB_FAIL(error, PB_ERROR_INPUT, "%s holds bits, not samples", reader->name);
    if (reader->format->content == PB_CONTENT_IQ)
        return (baseband->fm = pb_fm_new(reader, error)) != NULL;
    const uint32_t channel =
        pb_settings_has(settings, "audio_channel") ? pb_settings_u32(settings, "audio_channel") : 0;
    if (channel > reader->channels)
        return PB_REFUSE(settings, "audio_channel", error, "%s has only %u", reader->name,
                         reader->channels);
    if (reader->channels > 1)
        baseband->stereo = pb_stereo_new(reader, channel);
    return true;
}

PbBaseband *pb_baseband_new(PbReader *reader, GError **error)
{
    g_autoptr(PbBaseband) baseband = g_new0(PbBaseband, 1);
    baseband->reader = reader;
    return set_up(baseband, error) ? g_steal_pointer(&baseband) : NULL;
}

void pb_baseband_free(PbBaseband *baseband)
{
    if (!baseband)
        return;
    pb_fm_free(baseband->fm);
    pb_stereo_free(baseband->stereo);
    g_free(baseband);
}

double pb_baseband_rate_hz(const PbBaseband *baseband)
{
    return baseband->fm ? pb_fm_rate_hz(baseband->fm) : baseband->reader->sample_rate_hz;
}

void pb_baseband_give_audio(PbBaseband *baseband)
{
    if (baseband->fm)
        pb_fm_give_audio(baseband->fm);
}

bool pb_baseband_read(PbBaseband *baseband, float *samples, size_t room, size_t *count,
                      GError **error)
{
    if (baseband->fm)
        return pb_fm_read(baseband->fm, samples, room, count, error);
    if (baseband->stereo)
        return pb_stereo_read(baseband->stereo, samples, room, count, error);
    return baseband->reader->format->read(baseband->reader, samples, room, count, error);
}
