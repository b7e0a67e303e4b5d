/* Runs the monitor over what air.h has sent. */
#pragma once

#include "decoder/monitor/monitor.h"
#include "tests/decoder/monitor/air.h"
#include "tests/support/unit.h"

#define TEXT_40 "The quick brown fox jumps over lazy dogs"

typedef struct {
    uint32_t ric;
    uint32_t function;
    char text[256]; /* read as alpha */
    uint32_t words;
    uint32_t corrected_bits;
    bool marked;
    PbEnd end;
    uint32_t baud;
    double time_s;
} Heard;

/* A monitor that appends to `calls`, an array from hearing_new(). */
GArray *hearing_new(void);
PbMonitor *hearing_monitor(GArray *calls, bool soft);

/* Each gives an array of Heard, the caller's. */
GArray *hear_bits(const Air *air);
GArray *hear_samples(Air *air, const AirLink *link, bool soft);

/* As bits for a `way` of 0, else as clean samples at 512, 1200 or 2400 bit/s. */
enum {
    WAYS = 4
};
GArray *hear(Air *air, int way);

static inline const Heard *heard_at(const GArray *calls, guint index)
{
    return &g_array_index(calls, Heard, index);
}

/* Requires an unmarked call, and frees `calls`, which must hold no other. */
void require_only(GArray *calls, uint32_t ric, const char *text);
