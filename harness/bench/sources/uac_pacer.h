/* How many frames go in each packet, from the nominal rate and the device's feedback. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t rate_hz;
    uint32_t packets_per_s;
    uint32_t max_frames; /* in a packet */
    /* The rest starts as 0. */
    uint32_t feedback; /* frames a packet, in 16.16; 0 until the device has said */
    uint64_t carried;  /* the part of a frame that is owed, in 1 / (65536 packets_per_s) */
} PbUacPacer;

uint32_t pb_uac_pacer_next(PbUacPacer *pacer);

/* Takes a packet from the feedback endpoint; false if it holds no believable rate. */
bool pb_uac_pacer_hear(PbUacPacer *pacer, const uint8_t *bytes, uint32_t size);
