/* A capture of samples as one stream of baseband, logic 1 negative unless the capture is inverted.
 * Audio keeps its rate and its full scale of 1. IQ goes through the channel filter and the
 * discriminator of fm.h and comes out in Hz from the capture's centre, or from `tune_hz`. */
#pragma once

#include "harness/signal/format.h"

typedef struct PbBaseband PbBaseband;

/* Refuses a file of bits. The reader must outlive the result. */
PbBaseband *pb_baseband_new(PbReader *reader, GError **error);
void pb_baseband_free(PbBaseband *baseband);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbBaseband, pb_baseband_free)

/* Exact; for IQ it need not be a whole number. Sample n stands at n / rate in the capture. */
double pb_baseband_rate_hz(const PbBaseband *baseband);

/* Makes IQ come out as audio for a decoder, as pb_fm_give_audio() says, in place of Hz. */
void pb_baseband_give_audio(PbBaseband *baseband);

/* Gives from 1 to `room` finite samples, waiting only if there is none; *count is 0 at the end. */
bool pb_baseband_read(PbBaseband *baseband, float *samples, size_t room, size_t *count,
                      GError **error);
