/* An FM receiver for IQ: a channel filter of linear phase, decimation to between 48 and 96 kHz, and
 * a discriminator. The filter moves to the signal; the samples are never shifted, so that moving it
 * leaves no mark on the output. */
#pragma once

#include "harness/signal/format.h"

typedef struct PbFm PbFm;

/* Reads the keys `tune_hz` and `iq_bandwidth_hz`. The reader must outlive the result. */
PbFm *pb_fm_new(PbReader *reader, GError **error);
void pb_fm_free(PbFm *fm);

double pb_fm_rate_hz(const PbFm *fm);

/* The middle of the filter, on the scale of the output. */
double pb_fm_tuned_hz(const PbFm *fm);

/* As a format's `read`: the instantaneous frequency, from the capture's centre or `tune_hz`. */
bool pb_fm_read(PbFm *fm, float *frequencies_hz, size_t room, size_t *count, GError **error);
