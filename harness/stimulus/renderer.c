#include "harness/stimulus/renderer.h"

#include "encoder/front_end.h"

#include <math.h>

enum {
    TAIL_BITS = 64
};

#define NOISE_PEAK_RMS 4.5
#define MOST_GAIN 0.5
#define FULLEST 0.98
/* The front end runs this much faster than its signals need, so that their skirts do not fold. */
#define ROOM_FOR_SKIRTS 2.0

struct PbRenderer {
    void (*next)(PbRenderer *renderer, float *frame);
    size_t channels;
    uint64_t frames_left;
    double peak;

    PbRadioStream radio; /* baseband uses its wanted waveform, fader and noise alone */
    bool faded;
    double spare_noise;
    bool has_spare_noise;
    PbFrontEnd front_end;
    uint32_t oversampling;
};

static double next_noise(PbRenderer *renderer)
{
    renderer->has_spare_noise = !renderer->has_spare_noise;
    if (!renderer->has_spare_noise)
        return renderer->spare_noise;
    const PbComplex pair = pb_random_normals(&renderer->radio.noise);
    renderer->spare_noise = pair.im;
    return pair.re;
}

static double fade_amplitude(PbRenderer *renderer, bool exposed)
{
    PbCarrier *wanted = &renderer->radio.wanted;
    if (!renderer->faded || !exposed)
        return 1;
    const double time_s = pb_waveform_time_s(&wanted->waveform);
    return sqrt(pb_complex_power(pb_fader_gain(&wanted->fader, time_s)));
}

static void next_baseband(PbRenderer *renderer, float *frame)
{
    PbRadioStream *radio = &renderer->radio;
    const bool exposed = pb_waveform_is_in(&radio->wanted.waveform, radio->air.exposed);
    const double amplitude = fade_amplitude(renderer, exposed);
    double level =
        amplitude * pb_waveform_next(&radio->wanted.waveform) + radio->air.radio->dc_offset;
    if (exposed && radio->noise_rms > 0)
        level += radio->noise_rms * next_noise(renderer);
    frame[0] = (float)level;
}

static void next_with_envelope(PbRenderer *renderer, float *frame)
{
    PbRadioStream *radio = &renderer->radio;
    PbWaveform *waveform = &radio->wanted.waveform;
    frame[1] = (float)fade_amplitude(renderer, pb_waveform_is_in(waveform, radio->air.exposed));
    frame[0] = (float)(pb_waveform_next(waveform) + radio->air.radio->dc_offset);
}

static void next_iq(PbRenderer *renderer, float *frame)
{
    const PbComplex sample = pb_radio_next(&renderer->radio);
    frame[0] = (float)sample.re;
    frame[1] = (float)sample.im;
}

static void next_discriminated(PbRenderer *renderer, float *frame)
{
    double sum_hz = 0;
    for (uint32_t i = 0; i < renderer->oversampling; i++)
        sum_hz += pb_front_end_next(&renderer->front_end, pb_radio_next(&renderer->radio));
    const double level = sum_hz / (renderer->oversampling * PB_NOMINAL_DEVIATION_HZ);
    frame[0] = (float)CLAMP(level, -renderer->peak, renderer->peak);
}

static bool can_carry(const PbChannel *channel, PbForm form, uint32_t sample_rate_hz,
                      GError **error)
{
    if (form == PB_FORM_BASEBAND)
        return pb_channel_fades_show(channel, error);
    if (form == PB_FORM_WITH_ENVELOPE) {
        const char *key = isinf(channel->path.ebn0) ? channel->radio_key : "ebn0";
        return !key || PB_FAIL(error, PB_ERROR_SKIP,
                               "data and an envelope cannot carry %s, which needs IQ", key);
    }
    if (channel->receiver_key)
        return PB_FAIL(error, PB_ERROR_SKIP, "IQ cannot carry %s, which belongs to the receiver",
                       channel->receiver_key);
    const double needed_hz = 2 * pb_radio_reach_hz(&channel->radio, channel->baud);
    return sample_rate_hz >= needed_hz ||
           PB_FAIL(error, PB_ERROR_SKIP, "this signal needs a rate of %.0f or more as IQ, not %u",
                   ceil(needed_hz), sample_rate_hz);
}

static uint32_t oversampling_for(const PbChannel *channel, uint32_t sample_rate_hz)
{
    const double reach_hz =
        fmax(pb_radio_reach_hz(&channel->radio, channel->baud), channel->bandwidth_hz / 2);
    return (uint32_t)ceil(ROOM_FOR_SKIRTS * 2 * reach_hz / sample_rate_hz);
}

static void choose_form(PbRenderer *renderer, const PbChannel *channel, PbForm form)
{
    const PbRadio *radio = &channel->radio;
    const double data = channel->shape.droop_hz > 0 ? 2 : 1;
    const double fade = pb_fading_peak(&channel->path.fading);
    const double noise = NOISE_PEAK_RMS * renderer->radio.noise_rms;
    renderer->channels = form == PB_FORM_BASEBAND ? 1 : 2;
    if (form == PB_FORM_IQ) {
        renderer->next = next_iq;
        renderer->peak = fade * (1 + radio->copy_amplitude) + radio->interferer_amplitude + noise;
    } else if (form == PB_FORM_WITH_ENVELOPE) {
        renderer->next = next_with_envelope;
        renderer->peak = fmax(data + fabs(radio->dc_offset), fade);
    } else if (channel->radio_key) {
        renderer->next = next_discriminated;
        renderer->peak = channel->bandwidth_hz / PB_NOMINAL_DEVIATION_HZ;
        pb_front_end_init(&renderer->front_end, channel->bandwidth_hz,
                          renderer->radio.air.sample_rate_hz);
    } else {
        renderer->next = next_baseband;
        renderer->peak = fade * data + fabs(radio->dc_offset) + noise;
    }
}

PbRenderer *pb_renderer_new(PbSignal *signal, PbForm form, uint32_t sample_rate_hz, GError **error)
{
    const PbChannel *channel = signal->channel;
    if (!can_carry(channel, form, sample_rate_hz, error))
        return NULL;
    const bool discriminated = form == PB_FORM_BASEBAND && channel->radio_key;
    /* With no noise to take its place, a lost signal is random bits, as a slicer would give. */
    const bool fades_as_bits =
        form == PB_FORM_BASEBAND && !discriminated && isinf(channel->path.ebn0);
    PbRenderer *renderer = g_new0(PbRenderer, 1);
    renderer->oversampling = discriminated ? oversampling_for(channel, sample_rate_hz) : 1;
    renderer->faded = channel->path.fading.kind != PB_FADING_NONE && !fades_as_bits;
    PbAir air = {.exposed = pb_signal_exposed(signal),
                 .shape = &channel->shape,
                 .path = &channel->path,
                 .radio = &channel->radio,
                 .baud = channel->baud,
                 .sample_rate_hz = sample_rate_hz * renderer->oversampling,
                 .tail_bits = TAIL_BITS,
                 .exact_edges = form == PB_FORM_IQ || discriminated,
                 .key = signal->key};
    air.bits = pb_signal_data(signal, fades_as_bits);
    pb_radio_init(&renderer->radio, &air);
    renderer->frames_left = renderer->radio.wanted.waveform.sample_count / renderer->oversampling;
    choose_form(renderer, channel, form);
    return renderer;
}

void pb_renderer_free(PbRenderer *renderer)
{
    g_free(renderer);
}

size_t pb_renderer_read(PbRenderer *renderer, float *frames, size_t room)
{
    const size_t count = MIN(room, renderer->frames_left);
    for (size_t i = 0; i < count; i++)
        renderer->next(renderer, frames + i * renderer->channels);
    renderer->frames_left -= count;
    return count;
}

float pb_renderer_headroom_gain(const PbRenderer *renderer)
{
    return (float)fmin(MOST_GAIN, FULLEST / renderer->peak);
}
