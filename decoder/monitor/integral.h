/* The running integral of the last second of input. The matched filter of a rectangular bit is the
 * difference of two readings, at any bit rate and between samples too. Positions count cells from
 * the start of the input; a cell is one sample, or at high rates the sum of several. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    PB_INTEGRAL_CELLS = 65536,
    PB_MAX_CELL_RATE_HZ = 48000,
};

typedef struct {
    double cell_rate_hz;
    uint32_t cell_samples;
    uint32_t pending_samples; /* in `total`, but in no cell yet */
    double total;
    int64_t end; /* the position after the last whole cell */
    double sums[PB_INTEGRAL_CELLS];
} PbIntegral;

void pb_integral_begin(PbIntegral *integral, double sample_rate_hz);

/* Takes samples until they run out or `end` reaches `limit`, and returns how many it took. */
size_t pb_integral_add(PbIntegral *integral, const float *samples, size_t count, int64_t limit);

/* For a position from 0 to `end`. Readings compare only until samples are next added. */
static inline double pb_integral_within(const PbIntegral *integral, double position)
{
    const int64_t cell = (int64_t)position;
    const double before = integral->sums[cell & (PB_INTEGRAL_CELLS - 1)];
    const double after = integral->sums[(cell + 1) & (PB_INTEGRAL_CELLS - 1)];
    return before + (position - (double)cell) * (after - before);
}

/* Outside the input, the level is 0. */
static inline double pb_integral_at(const PbIntegral *integral, double position)
{
    const double end = (double)integral->end;
    position = position > 0 ? position : 0;
    return pb_integral_within(integral, position < end ? position : end);
}

static inline double pb_integral_over(const PbIntegral *integral, double start, double length)
{
    return pb_integral_at(integral, start + length) - pb_integral_at(integral, start);
}
