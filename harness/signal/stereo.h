/* One channel of audio that has several. Mixing them would cancel a signal that is in opposite
 * phase, and the louder may be only noise; so a monitor listens to each, and the first on which it
 * locks is kept. Until then the last seconds are held back, and what is older comes from the
 * channel with most power. */
#pragma once

#include "harness/signal/format.h"

typedef struct PbStereo PbStereo;

/* `channel` counts from 1, or is 0 to find it. The reader must outlive the result. */
PbStereo *pb_stereo_new(PbReader *reader, uint32_t channel);
void pb_stereo_free(PbStereo *stereo);

/* As a format's `read`. */
bool pb_stereo_read(PbStereo *stereo, float *samples, size_t room, size_t *count, GError **error);
