/* A signal as samples, streamed. Levels are nominally +-1; noise may go past that. */
#pragma once

#include "harness/stimulus/signal.h"

typedef enum {
    PB_FORM_BASEBAND,      /* one channel: what a discriminator gives, logic 1 negative */
    PB_FORM_WITH_ENVELOPE, /* two: the data without fade or noise, and the fade's amplitude */
    PB_FORM_IQ,            /* two: FSK, logic 1 at the lower frequency */
} PbForm;

typedef struct PbRenderer PbRenderer;

/* The signal must stay as it is while the renderer lives. PB_ERROR_SKIP when the form cannot carry
 * something that the channel asks for. */
PbRenderer *pb_renderer_new(PbSignal *signal, PbForm form, uint32_t sample_rate_hz, GError **error);
void pb_renderer_free(PbRenderer *renderer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbRenderer, pb_renderer_free)

/* Writes up to `room` frames, channels interleaved, and returns how many; 0 after the quiet tail.
 */
size_t pb_renderer_read(PbRenderer *renderer, float *frames, size_t room);

/* What to multiply by so that a format with a full scale of 1 does not clip; at most 0.5. It
 * depends on the keys alone, so every trial of a point has the same. */
float pb_renderer_headroom_gain(const PbRenderer *renderer);
