/* An interval for events that may come in clusters, from how their number varies between
 * independent stretches. */
#pragma once

#include "harness/stats/rate.h"

typedef struct {
    uint64_t events;
    uint64_t trials;
    uint64_t full_stretches; /* all of one length */
    uint64_t squares;        /* the sum over all stretches of the square of their events */
    uint64_t last_trials;    /* of a last stretch that is shorter, if there is one */
    uint64_t last_events;
} PbStretchCounts;

typedef struct {
    bool independent;      /* believed so; only counts that refute it widen the interval */
    double unseen_cluster; /* the upper limit allows for clusters of this size though none came */
    uint32_t most_in_a_trial;
} PbClusterModel;

/* For events / trials, which may exceed 1. With no clusters it is pb_rate_interval()'s; it names
 * the method in point->interval. */
PbInterval pb_cluster_interval(const PbSettings *settings, PbPoint *point,
                               const PbStretchCounts *counts, const PbClusterModel *model);
