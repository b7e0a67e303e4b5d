/* Measures a signal from a sync word and, looking back, from as much preamble as went before it:
 * bits that are known, so that the receiver is settled by the first word that is not. */
#pragma once

#include "decoder/monitor/integral.h"

#include <stdbool.h>

enum {
    PB_FIT_PREAMBLE_BITS = 256 /* how far it looks back */
};

/* Below this noise, more measuring would change no decision. */
#define PB_CLEAN_NOISE 0.02F

/* The uncertainty of a bit clock, in bits squared. */
typedef struct {
    float phase;
    float both;
    float period;
} PbClockCovariance;

typedef struct {
    double start; /* of the sync word, in cells */
    double period;
    PbClockCovariance covariance;
    double amplitude; /* of logic 0, in the integral's units a cell; negative if inverted */
    double offset;
    float noise;         /* variance of a bit, for an amplitude of 1 */
    uint32_t known_bits; /* that all this rests on */
    uint32_t sync;       /* as heard */
    uint32_t before;     /* the 32 bits before it */
} PbFit;

/* `start` is right to a quarter of a bit and `period` to 3 %. False if there is no signal. */
bool pb_fit(PbFit *fit, const PbIntegral *integral, double start, double period);

/* An edge is timed by the mean level over the bit's length that is centred where it is expected,
 * with 1 for the level before it: that level, clipped, says how late it came. */
#define PB_LARGEST_EDGE_LEVEL 1.5F
#define PB_EDGE_BITS_A_LEVEL 0.5F

/* The variance of that delay. The floor allows for edges that fall on whole samples. */
static inline float pb_edge_variance(float noise)
{
    return noise / 4 + 0.003F;
}
