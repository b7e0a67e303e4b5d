/* Plays samples through a USB audio output, and tells whether every one of them went out in time.
 */
#pragma once

#include "harness/bench/sources/source.h"
#include "harness/bench/sources/uac_descriptors.h"
#include "harness/bench/transport/usb.h"

/* Writes `room` stereo frames, of full scale 1, and returns how many; fewer only at the end. */
typedef struct {
    size_t (*read)(void *context, float *frames, size_t room);
    void *context;
} PbStereoFeed;

typedef struct {
    PbUsb *usb;
    const PbUacSetting *setting; /* already selected */
    uint32_t rate_hz;
    uint32_t queue_ms;  /* how far ahead of the device to keep; 64 or more */
    uint32_t settle_ms; /* of silence before and after */
    bool follow_feedback;
} PbUacStream;

/* Fails if the device takes nothing for two seconds. Nothing is queued when it returns. */
PbSendResult pb_uac_play(const PbUacStream *stream, PbStereoFeed feed, PbMeanwhile meanwhile,
                         GError **error);
