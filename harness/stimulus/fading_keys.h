/* The SPEC under the key `fading`. */
#pragma once

#include "encoder/bit_channel.h"
#include "harness/config/settings.h"

/* Sets path->fading or path->bursts, which start as zero. */
bool pb_fading_from(const PbSettings *settings, PbPath *path, GError **error);

typedef struct {
    const char *name;
    const char *summary;
    const PbKey *keys;
} PbFadingModel;

/* NULL past the last. */
const PbFadingModel *pb_fading_model_at(size_t index);

/* The keys of the fading model of that name; NULL if there is none. */
const PbKey *pb_fading_model_keys(const char *name);
