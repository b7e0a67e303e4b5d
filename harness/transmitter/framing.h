/* Finds the preamble and batches of a transmission, also where they break the code's rules. */
#pragma once

#include "harness/transmitter/heard.h"
#include "harness/transmitter/slicer.h"

/* Reads the transmission that `anchor` is in, looking no further back than `earliest`, and fills in
 * `heard` but for its timing and frequencies. heard->batches must be an empty array. */
void pb_framing_read(PbSlicer *slicer, const PbCorrector *corrector, const PbAnchor *anchor,
                     size_t earliest, PbHeard *heard);
