#include "harness/stimulus/renderer.h"

#include "encoder/waveform.h"

enum {
    TAIL_BITS = 64
};

struct PbRenderer {
    PbWaveform waveform;
};

PbRenderer *pb_renderer_new(PbSignal *signal, PbForm form, uint32_t sample_rate_hz, GError **error)
{
    if (form != PB_FORM_BASEBAND) {
        pb_set_error(error, PB_ERROR_SKIP, "only baseband can be rendered");
        return NULL;
    }
    PbRenderer *renderer = g_new0(PbRenderer, 1);
    pb_waveform_init(&renderer->waveform, pb_signal_bits(signal), signal->channel->baud,
                     sample_rate_hz, TAIL_BITS);
    return renderer;
}

void pb_renderer_free(PbRenderer *renderer)
{
    g_free(renderer);
}

size_t pb_renderer_read(PbRenderer *renderer, float *frames, size_t room)
{
    return pb_waveform_read(&renderer->waveform, frames, room);
}

float pb_renderer_headroom_gain(const PbRenderer *renderer)
{
    (void)renderer;
    return 0.5F;
}
