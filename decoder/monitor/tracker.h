/* Follows a signal bit by bit with two Kalman filters, whose gains therefore suit the noise.
 *
 * One holds the clock's phase and period. The other explains each bit's level as amplitude, plus
 * offset, plus what earlier bits left behind: the smear of a low-pass filter, and the droop of a
 * high-pass filter as a sum of decaying terms. All but the amplitude is taken off the output. */
#pragma once

#include "decoder/monitor/fit.h"
#include "decoder/monitor/quad.h"

enum {
    PB_LEVEL_TERMS = 8
};

typedef struct {
    PbQuad direct; /* for this bit, the offset, the last bit, and the slowest droop */
    PbQuad droop;
} PbLevelTerms;

typedef struct {
    double position; /* where the next bit begins */
    double period;
    PbClockCovariance clock_covariance;
    double offset; /* the fit's, which make the level about +-1 */
    double gain;
    PbLevelTerms weights;
    PbLevelTerms history; /* what the weights multiply */
    PbLevelTerms covariance[PB_LEVEL_TERMS];
    float noise;
    uint32_t bit_count;
} PbTracker;

/* Trains on the sync word, and stands at the bit after it. */
void pb_tracker_begin(PbTracker *tracker, const PbIntegral *integral, const PbFit *fit);

/* Gives up to `room` bits that end by `until`: each one's level, about +1 for logic 0 and -1 for
 * logic 1, and the position where it began. */
size_t pb_tracker_read(PbTracker *tracker, const PbIntegral *integral, double until, float *levels,
                       double *positions, size_t room);
