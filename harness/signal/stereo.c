#include "harness/signal/stereo.h"

#include "decoder/monitor/monitor.h"

enum {
    HELD_S = 4, /* a long preamble and a batch at 512 bit/s */
    MOST_HELD_VALUES = 2 * 1024 * 1024,
    BLOCK_FRAMES = 1024,
    NOT_CHOSEN = PB_MAX_CHANNELS,
};

typedef struct {
    PbMonitor *monitor;
    double sum;
    double sum_of_squares;
} Listener;

struct PbStereo {
    PbReader *reader;
    uint32_t chosen;
    Listener listeners[PB_MAX_CHANNELS];
    float *ring;
    size_t ring_frames;
    uint64_t read_frames;
    uint64_t given_frames;
    bool ended;
    GError *failure; /* kept until the frames before it have been given */
};

PbStereo *pb_stereo_new(PbReader *reader, uint32_t channel)
{
    PbStereo *stereo = g_new0(PbStereo, 1);
    stereo->reader = reader;
    stereo->chosen = channel > 0 ? channel - 1 : NOT_CHOSEN;
    stereo->ring_frames =
        MIN((size_t)(HELD_S * reader->sample_rate_hz), MOST_HELD_VALUES / reader->channels);
    stereo->ring = g_new(float, stereo->ring_frames * reader->channels);
    for (uint32_t i = 0; channel == 0 && i < reader->channels; i++) {
        stereo->listeners[i].monitor = pb_monitor_create(&(PbMonitorConfig){0});
        if (!stereo->listeners[i].monitor)
            g_error("out of memory");
        pb_monitor_begin(stereo->listeners[i].monitor, reader->sample_rate_hz, 0);
    }
    return stereo;
}

void pb_stereo_free(PbStereo *stereo)
{
    if (!stereo)
        return;
    for (uint32_t i = 0; i < PB_MAX_CHANNELS; i++)
        pb_monitor_destroy(stereo->listeners[i].monitor);
    g_clear_error(&stereo->failure);
    g_free(stereo->ring);
    g_free(stereo);
}

static void listen_to(PbStereo *stereo, uint32_t channel, const float *frames, size_t count)
{
    Listener *listener = &stereo->listeners[channel];
    float samples[BLOCK_FRAMES];
    for (size_t i = 0; i < count; i++) {
        samples[i] = frames[i * stereo->reader->channels + channel];
        listener->sum += samples[i];
        listener->sum_of_squares += (double)samples[i] * samples[i];
    }
    if (count > 0)
        pb_monitor_samples(listener->monitor, samples, count);
    else
        pb_monitor_end(listener->monitor);
    if (pb_monitor_has_locked(listener->monitor))
        stereo->chosen = channel;
}

static uint32_t strongest(const PbStereo *stereo)
{
    uint32_t best = 0;
    double most = 0;
    for (uint32_t i = 0; i < stereo->reader->channels && stereo->read_frames > 0; i++) {
        const Listener *listener = &stereo->listeners[i];
        const double power =
            listener->sum_of_squares - listener->sum * listener->sum / (double)stereo->read_frames;
        /* Where they are much alike, the left is kept. */
        if (power > 2 * most) {
            most = power;
            best = i;
        }
    }
    return best;
}

static void read_block(PbStereo *stereo)
{
    PbReader *reader = stereo->reader;
    const size_t place = stereo->read_frames % stereo->ring_frames;
    float *frames = stereo->ring + place * reader->channels;
    size_t count = 0;
    if (!reader->format->read(reader, frames, MIN(BLOCK_FRAMES, stereo->ring_frames - place),
                              &count, &stereo->failure))
        count = 0;
    stereo->ended = count == 0;
    stereo->read_frames += count;
    for (uint32_t i = 0; stereo->chosen == NOT_CHOSEN && i < reader->channels; i++)
        listen_to(stereo, i, frames, count);
}

static size_t frames_to_give(const PbStereo *stereo)
{
    const size_t held = (size_t)(stereo->read_frames - stereo->given_frames);
    const size_t kept =
        stereo->chosen == NOT_CHOSEN && !stereo->ended ? stereo->ring_frames - BLOCK_FRAMES : 0;
    return held > kept ? held - kept : 0;
}

bool pb_stereo_read(PbStereo *stereo, float *samples, size_t room, size_t *count, GError **error)
{
    while (frames_to_give(stereo) == 0 && !stereo->ended)
        read_block(stereo);
    const uint32_t channels = stereo->reader->channels;
    const uint32_t channel = stereo->chosen == NOT_CHOSEN ? strongest(stereo) : stereo->chosen;
    const size_t place = stereo->given_frames % stereo->ring_frames;
    *count = MIN(MIN(room, frames_to_give(stereo)), stereo->ring_frames - place);
    for (size_t i = 0; i < *count; i++)
        samples[i] = stereo->ring[(place + i) * channels + channel];
    stereo->given_frames += *count;
    return pb_read_or_fail(*count, &stereo->failure, error);
}
