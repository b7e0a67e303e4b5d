/* Finds FSK in IQ by its two tones. A lone tone, such as a receiver's own at the centre, is passed
 * over; of several signals the one nearest the centre is taken. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct PbCarrierFinder PbCarrierFinder;

/* `sample_bits` says how far below the strongest signal the spurs of rounding lie. */
PbCarrierFinder *pb_carrier_finder_new(double sample_rate_hz, uint32_t sample_bits);
void pb_carrier_finder_free(PbCarrierFinder *finder);

/* Adds a block, best of about 25 ms, to a spectrum that remembers the last few. If that shows a
 * signal, gives its distance from the centre, to some 500 Hz. */
bool pb_carrier_find(PbCarrierFinder *finder, const float complex *block, size_t count,
                     double *carrier_hz);
