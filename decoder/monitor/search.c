#include "decoder/monitor/search.h"

enum {
    PHASES = 4
};

/* White noise passes about once a second; a sync word at an Eb/N0 of 1 dB nearly always. */
static const float least_coefficient = 0.66F;

/* A variance below this share of the power is rounding: the input is a steady level. */
static const float least_variance = 1e-5F;

void pb_search_begin(PbSearch *search, double period, double position)
{
    *search = (PbSearch){.period = period, .position = position};
}

/* Running sums gather rounding errors. */
static void sum_afresh(PbSearch *search)
{
    PbQuad sum = {0};
    PbQuad sum_of_squares = {0};
    for (uint32_t i = 0; i < PB_WORD_BITS; i++) {
        sum += search->bits[i];
        sum_of_squares += search->bits[i] * search->bits[i];
    }
    search->sum = sum;
    search->sum_of_squares = sum_of_squares;
}

static inline void shift_in(PbSearch *search, PbQuad bit)
{
    const PbQuad leaving = search->bits[search->oldest];
    search->bits[search->oldest] = search->bits[search->oldest + PB_WORD_BITS] = bit;
    search->sum += bit - leaving;
    search->sum_of_squares += bit * bit - leaving * leaving;
    search->oldest = (search->oldest + 1) % PB_WORD_BITS;
    if (search->oldest == 0)
        sum_afresh(search);
}

static inline PbQuad correlation(const PbSearch *search)
{
    const PbQuad *bits = &search->bits[search->oldest];
    PbQuad ones[2] = {{0}, {0}};
#pragma GCC unroll 32
    for (uint32_t i = 0; i < PB_WORD_BITS; i++)
        if ((PB_SYNC_WORD << i) >> 31)
            ones[i % 2] += bits[i];
    return search->sum - 2 * (ones[0] + ones[1]);
}

/* Whether the last 32 bits match better than any before them. */
static inline bool note_peak(PbSearch *search)
{
    const PbQuad product = correlation(search);
    const PbQuad power = PB_WORD_BITS * search->sum_of_squares;
    const PbQuad variance = power - search->sum * search->sum;
    const PbQuadTruth matches =
        (product * product > least_coefficient * least_coefficient * variance) &
        (variance > least_variance * power);
    if (!pb_quad_any(matches))
        return false;
    const PbQuad squared = product * product / variance;
    bool better = false;
    for (uint32_t phase = 0; phase < PHASES; phase++) {
        if (matches[phase] && squared[phase] > search->peak) {
            search->peak = squared[phase];
            search->peak_start =
                search->position + ((double)phase / PHASES - PB_WORD_BITS) * search->period;
            better = true;
        }
    }
    return better;
}

bool pb_search_next(PbSearch *search, const PbIntegral *integral, double *start)
{
    const double step = search->period / PHASES;
    const double last_position = (double)integral->end - 2 * search->period;
    if (search->position > last_position)
        return false;
    double edges[PHASES];
    for (uint32_t phase = 0; phase < PHASES; phase++)
        edges[phase] = pb_integral_within(integral, search->position + phase * step);
    while (search->position <= last_position) {
        search->position += search->period;
        PbQuad bit = {0};
#pragma GCC unroll 4
        for (uint32_t phase = 0; phase < PHASES; phase++) {
            const double edge = pb_integral_within(integral, search->position + phase * step);
            bit[phase] = (float)(edge - edges[phase]);
            edges[phase] = edge;
        }
        shift_in(search, bit);
        if (!note_peak(search) && search->peak > 0) {
            search->peak = 0;
            *start = search->peak_start;
            return true;
        }
    }
    return false;
}
