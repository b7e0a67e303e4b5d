/* What a DAC's two channels carry: a signal or a calibration tone, at its level and polarity. */
#pragma once

#include "harness/stimulus/renderer.h"

typedef struct {
    PbForm form; /* baseband goes to both channels */
    uint32_t rate_hz;
    double level; /* of full scale, for a sample of 1 */
    bool invert;
    double droop_hz; /* the corner of the high-pass that follows the DAC; 0 for none */
} PbDacShape;

typedef struct PbDacFeed PbDacFeed;

/* Fails as pb_renderer_new() does. */
PbDacFeed *pb_dac_feed_signal(const PbDacShape *shape, PbSignal *signal, GError **error);

/* A sine whose peak is the data's level. As I and Q it lies above the carrier. */
PbDacFeed *pb_dac_feed_tone(const PbDacShape *shape, double frequency_hz, double seconds);

void pb_dac_feed_free(PbDacFeed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbDacFeed, pb_dac_feed_free)

/* Writes `room` stereo frames and returns how many; fewer only at the end. */
size_t pb_dac_feed_read(PbDacFeed *feed, float *frames, size_t room);

/* Uses the feed up. PB_ERROR_SKIP, naming a level that would do, if it would be clipped. */
bool pb_dac_feed_fits(PbDacFeed *feed, GError **error);
