/* A set of RICs, and which of them lie nearest each other on the air. */
#pragma once

#include "harness/config/settings.h"

typedef struct PbRicSet PbRicSet;

typedef struct {
    uint32_t ric;
    uint32_t distance; /* in bits; 0 when there is no neighbour */
} PbNeighbour;

/* From a key that holds RICs and ranges; never empty. */
PbRicSet *pb_ric_set_from(const PbSettings *settings, const char *key, GError **error);
void pb_ric_set_free(PbRicSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbRicSet, pb_ric_set_free)

/* uint32_t, each once; the set's own. */
const GArray *pb_ric_set_members(const PbRicSet *set);

/* The nearest other member in the same frame; of equals, one near the most of the RIC's words. */
PbNeighbour pb_ric_set_nearest(const PbRicSet *set, uint32_t ric);

/* The fewest bits that turn `word` into one of the RIC's address words. */
uint32_t pb_distance_to_ric(uint32_t word, uint32_t ric);
