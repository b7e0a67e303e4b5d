/* Bit rate and jitter from the time of every edge, and frequencies from the levels between. */
#pragma once

#include "harness/transmitter/heard.h"
#include "harness/transmitter/slicer.h"

/* Each takes the slicer that `heard` was read with. An interval misses with chance `alpha`. */

/* Sets ppm, jitter_us and looks_generated. */
void pb_timing_measure(const PbCapture *capture, PbSlicer *slicer, double alpha, PbHeard *heard);

/* Sets deviation_hz and offset_hz; for a capture of IQ. */
void pb_frequencies_measure(const PbCapture *capture, PbSlicer *slicer, double alpha,
                            PbHeard *heard);
