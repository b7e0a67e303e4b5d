/* The squared slope of the signal has a spectral line at the bit rate. Its phase says where the
 * edges are, and the drift of its phase how far the rate is off. */
#include "harness/transmitter/bit_grid.h"

#include <complex.h>
#include <math.h>

enum {
    PROBES_PER_BIT = 8,
    COARSE_SPAN_BITS = 8,
    FINE_SPAN_BITS = 32,
    CLOCK_REACH_BITS = 40, /* each way; further than the longest run within a word */
};

#define MOST_RATE_ERROR 0.06
#define OVERHANG_BITS 0.25 /* how much of the first and last bit may be missing */

typedef struct {
    double bit_samples;
    size_t bits;
    double complex *sums; /* of the line over the first n bits */
} Line;

static Line find_line(const PbCapture *capture, double bit_samples)
{
    Line line = {bit_samples, (size_t)((double)capture->count / bit_samples), NULL};
    line.sums = g_new0(double complex, line.bits + 1);
    double complex turns[PROBES_PER_BIT];
    for (size_t probe = 0; probe < PROBES_PER_BIT; probe++)
        turns[probe] = cexp(2 * G_PI * I * (double)probe / PROBES_PER_BIT);
    for (size_t bit = 1; bit < line.bits; bit++) {
        double complex sum = line.sums[bit];
        for (size_t probe = 0; probe < PROBES_PER_BIT; probe++) {
            const double at = ((double)bit + (double)probe / PROBES_PER_BIT - 0.5) * bit_samples;
            const double slope = pb_capture_mean(capture, at + bit_samples / 4, bit_samples / 2) -
                                 pb_capture_mean(capture, at - bit_samples / 4, bit_samples / 2);
            sum -= slope * slope * turns[probe];
        }
        line.sums[bit + 1] = sum;
    }
    return line;
}

static double better_bit_samples(const PbCapture *capture, double bit_samples, size_t span)
{
    const Line line = find_line(capture, bit_samples);
    double complex drift = 0;
    for (size_t bit = 0; bit + 2 * span <= line.bits; bit++)
        drift += (line.sums[bit + 2 * span] - line.sums[bit + span]) *
                 conj(line.sums[bit + span] - line.sums[bit]);
    g_free(line.sums);
    const double error = carg(drift) / (2 * G_PI * (double)span);
    return bit_samples / (1 - CLAMP(error, -MOST_RATE_ERROR, MOST_RATE_ERROR));
}

/* The edge that the line puts nearest to `guess`. */
static double nearest_edge(const Line *line, double guess)
{
    const double bits = guess / line->bit_samples;
    const size_t here = MIN((size_t)MAX(bits, 0), line->bits);
    const double complex sum = line->sums[MIN(here + CLOCK_REACH_BITS, line->bits)] -
                               line->sums[here - MIN(here, CLOCK_REACH_BITS)];
    if (sum == 0)
        return guess;
    return guess + remainder(carg(sum) / (2 * G_PI) - bits, 1) * line->bit_samples;
}

static void follow_clock(const PbCapture *capture, PbBitGrid *grid, GArray *starts)
{
    double length = capture->rate_hz / grid->baud;
    length = better_bit_samples(capture, length, COARSE_SPAN_BITS);
    length = better_bit_samples(capture, length, FINE_SPAN_BITS);
    grid->bit_samples = length;
    const Line line = find_line(capture, length);
    double start = nearest_edge(&line, (0.5 - OVERHANG_BITS) * length);
    while (start + (1 - OVERHANG_BITS) * length <= (double)capture->count) {
        g_array_append_val(starts, start);
        start = nearest_edge(&line, start + length);
    }
    g_free(line.sums);
}

PbBitGrid *pb_bit_grid_new(const PbCapture *capture, uint32_t baud)
{
    PbBitGrid *grid = g_new(PbBitGrid, 1);
    *grid = (PbBitGrid){.baud = baud, .bit_samples = 1};
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(double));
    if (baud > 0)
        follow_clock(capture, grid, starts);
    for (size_t bit = 0; baud == 0 && bit < capture->count; bit++)
        g_array_append_vals(starts, &(double){(double)bit}, 1);
    grid->count = starts->len;
    grid->starts = (double *)g_array_free(starts, FALSE);
    grid->means = g_new(float, grid->count);
    for (size_t bit = 0; bit < grid->count; bit++)
        grid->means[bit] = (float)pb_capture_mean(
            capture, grid->starts[bit] + grid->bit_samples / 2, grid->bit_samples);
    return grid;
}

void pb_bit_grid_free(PbBitGrid *grid)
{
    if (!grid)
        return;
    g_free(grid->starts);
    g_free(grid->means);
    g_free(grid);
}
