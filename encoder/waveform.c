#include "encoder/waveform.h"

#include "encoder/portable_math.h"

#include <math.h>
#include <string.h>

/* The share of a raised cosine's length that it takes from 10 to 90 %. */
#define RISE_SHARE 0.590334470601733
/* A shorter one would not keep its timing between the samples. */
#define LEAST_COSINE_SAMPLES 2
/* A charge this small is dropped before it becomes a slow subnormal number. */
#define NO_CHARGE 1e-30

static double level_of(const PbWaveform *waveform, size_t bit)
{
    if (bit >= waveform->bits->count)
        return 0;
    return pb_bit_at(waveform->bits->words, bit) ? -1 : 1;
}

static void find_next_edge(PbWaveform *waveform)
{
    const double level = level_of(waveform, waveform->next_bit);
    if (level == 0) {
        waveform->coming.at_bits = INFINITY;
        return;
    }
    while (level_of(waveform, waveform->next_bit) == level)
        waveform->next_bit++;
    double at_bits = (double)waveform->next_bit;
    if (waveform->jitter_bits > 0)
        at_bits += waveform->jitter_bits * pb_random_normals(&waveform->random).re;
    waveform->coming = (PbEdge){fmax(at_bits, waveform->coming.at_bits),
                                level_of(waveform, waveform->next_bit) - level};
}

static void start(PbWaveform *waveform)
{
    const double bits = (double)(waveform->bits->count + waveform->tail_bits);
    waveform->sample_count = (uint64_t)ceil(bits * waveform->sample_rate_hz / waveform->bits_per_s);
    waveform->settled = level_of(waveform, 0);
    waveform->next_bit = 0;
    waveform->coming = (PbEdge){0, 0};
    find_next_edge(waveform);
}

void pb_waveform_init(PbWaveform *waveform, const PbBits *bits, uint32_t baud,
                      uint32_t sample_rate_hz, uint32_t tail_bits)
{
    *waveform = (PbWaveform){.bits = bits,
                             .sample_rate_hz = sample_rate_hz,
                             .bits_per_s = baud,
                             .tail_bits = tail_bits,
                             .polarity = 1};
    start(waveform);
}

void pb_waveform_shape(PbWaveform *waveform, const PbShape *shape, PbTrialKey key)
{
    waveform->bits_per_s *= 1 + shape->ppm / 1e6;
    waveform->delay_bits = shape->delay_s * waveform->bits_per_s;
    waveform->edge_bits = shape->rise_s / RISE_SHARE * waveform->bits_per_s;
    const double sample_bits = waveform->bits_per_s / waveform->sample_rate_hz;
    waveform->ramps =
        waveform->edge_bits < LEAST_COSINE_SAMPLES * sample_bits &&
        (shape->exact_edges || shape->ppm != 0 || shape->rise_s > 0 || shape->jitter_s > 0);
    if (waveform->ramps)
        waveform->edge_bits = sample_bits;
    waveform->jitter_bits = shape->jitter_s * waveform->bits_per_s;
    waveform->polarity = shape->inverted ? -1 : 1;
    waveform->droop_share = 1 - pb_exp(-2 * PB_PI * shape->droop_hz / waveform->sample_rate_hz);
    pb_random_init(&waveform->random, key, PB_DRAW_JITTER);
    start(waveform);
}

static double level_at(PbWaveform *waveform, double position)
{
    const double half = waveform->edge_bits / 2;
    PbEdge *edges = waveform->under_way;
    while (position >= waveform->coming.at_bits - half &&
           waveform->under_way_count < PB_EDGES_AT_ONCE) {
        edges[waveform->under_way_count++] = waveform->coming;
        find_next_edge(waveform);
    }
    while (waveform->under_way_count > 0 && position >= edges[0].at_bits + half) {
        waveform->settled += edges[0].step;
        memmove(edges, edges + 1, --waveform->under_way_count * sizeof *edges);
    }
    double level = waveform->settled;
    for (size_t i = 0; i < waveform->under_way_count; i++) {
        const double turns = (position - edges[i].at_bits) / (2 * waveform->edge_bits);
        level += edges[i].step * (1 + (waveform->ramps ? 4 * turns : pb_phasor(turns).im)) / 2;
    }
    return level;
}

double pb_waveform_next(PbWaveform *waveform)
{
    const double position = pb_waveform_position(waveform);
    waveform->next_sample++;
    const double level = position < 0 ? 0 : waveform->polarity * level_at(waveform, position);
    if (waveform->droop_share == 0)
        return level;
    const double coupled = level - waveform->charge;
    waveform->charge += waveform->droop_share * coupled;
    if (fabs(waveform->charge) < NO_CHARGE)
        waveform->charge = 0;
    return coupled;
}
