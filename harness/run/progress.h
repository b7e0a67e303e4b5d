/* A bar with rate and time left on standard error, when that is a terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char label[64];
    double start_s;
    double shown_s;
    uint64_t done_at_start;
    bool started;
    bool visible;
} PbProgress;

void pb_progress_start(PbProgress *progress, const char *label);
void pb_progress_show(PbProgress *progress, uint64_t done, uint64_t total, uint64_t trials);
void pb_progress_clear(PbProgress *progress);
