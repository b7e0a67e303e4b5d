#include "decoder/monitor/tracker.h"

#include "encoder/codeword.h"

#include <math.h>
#include <string.h>

enum {
    THIS_BIT,
    OFFSET,
    LAST_BIT,
    SLOW_DROOP,
};

enum {
    BLOCK = PB_TRACKER_BLOCK_BITS,
    /* Later the weights learn from one bit of each block, in turn, which saves most of the work. */
    SETTLING_BITS = 96,
    LEARNING_CYCLE = BLOCK - 1,
};

/* What is known of a block's bits once they are decided. */
typedef struct {
    float levels[BLOCK];
    float edges[BLOCK];     /* over the bit's length that is centred on its start */
    float signs[BLOCK + 1]; /* with the last of the block before */
    PbLevelTerms histories[BLOCK];
} Block;

/* One over each droop term's time constant in bits. */
static const PbQuad droop_rates = {1 / 2.5F, 1 / 5.0F, 1 / 10.0F, 1 / 20.0F};
static const float slow_droop_rate = 1 / 48.0F;

/* Variances: of what is believed at first, and of the wander in one step. */
static const PbLevelTerms first_doubt = {{0.02F, 0, 0.005F, 0.03F}, {0.02F, 0.05F, 0.05F, 0.05F}};
static const PbLevelTerms wander = {{2e-4F, 3e-5F, 1e-7F, 1e-6F}, {1e-6F, 1e-6F, 1e-6F, 1e-6F}};
static const float phase_wander = 1.5e-5F;
static const float period_wander = 3e-10F;

static const float least_noise = 0.004F;
static const float largest_level = 30;
static const float least_amplitude = 0.05F;

static inline float dot(const PbLevelTerms *a, const PbLevelTerms *b)
{
    return pb_quad_sum(a->direct * b->direct + a->droop * b->droop);
}

static inline float term(const PbLevelTerms *terms, uint32_t index)
{
    return index < 4 ? terms->direct[index] : terms->droop[index - 4];
}

static inline void add_doubt(PbTracker *tracker, const PbLevelTerms *variances)
{
#pragma GCC unroll 4
    for (uint32_t i = 0; i < 4; i++) {
        PbQuad unit = {0};
        unit[i] = 1;
        tracker->covariance[i].direct += unit * variances->direct;
        tracker->covariance[i + 4].droop += unit * variances->droop;
    }
}

static inline void learn_levels(PbTracker *tracker, const PbLevelTerms *inputs, float residual)
{
    PbLevelTerms gain = {{0}, {0}};
#pragma GCC unroll 8
    for (uint32_t i = 0; i < PB_LEVEL_TERMS; i++) {
        gain.direct += tracker->covariance[i].direct * term(inputs, i);
        gain.droop += tracker->covariance[i].droop * term(inputs, i);
    }
    /* Splitting the divisor between both factors keeps the covariance exactly symmetric. */
    const float root = 1 / sqrtf(fabsf(dot(&gain, inputs)) + tracker->noise + least_noise);
    gain.direct *= root;
    gain.droop *= root;
    tracker->weights.direct += gain.direct * (root * residual);
    tracker->weights.droop += gain.droop * (root * residual);
#pragma GCC unroll 8
    for (uint32_t i = 0; i < PB_LEVEL_TERMS; i++) {
        tracker->covariance[i].direct -= gain.direct * term(&gain, i);
        tracker->covariance[i].droop -= gain.droop * term(&gain, i);
    }
    add_doubt(tracker, &wander);
}

/* The covariance is that of the block's middle, where the mean of its edges lies. */
static void step_clock(PbTracker *tracker, float delay_sum_bits, float edge_count)
{
    PbClockCovariance *doubt = &tracker->clock_covariance;
    const float share = 1 / (doubt->phase * edge_count + pb_edge_variance(tracker->noise));
    const float phase_gain = doubt->phase * share;
    const float period_gain = doubt->both * share;
    const float delay_bits = (phase_gain + period_gain * (BLOCK / 2.0F)) * delay_sum_bits;
    tracker->position += tracker->period * (BLOCK + delay_bits);
    tracker->period += tracker->period * (period_gain * delay_sum_bits);
    const float phase = doubt->phase - phase_gain * edge_count * doubt->phase;
    const float both = doubt->both - phase_gain * edge_count * doubt->both;
    const float period = doubt->period - period_gain * edge_count * doubt->both;
    *doubt = (PbClockCovariance){phase + BLOCK * (2 * both + BLOCK * period) + phase_wander,
                                 both + BLOCK * period, period + period_wander};
}

static inline void integrate(const PbTracker *tracker, const PbIntegral *integral, Block *block)
{
    const double half = tracker->period / 2;
    const double first = tracker->position - half;
    double sums[2 * BLOCK + 2];
    if (first >= 0 && first + (2 * BLOCK + 1) * half <= (double)integral->end) {
#pragma GCC unroll 18
        for (uint32_t i = 0; i < 2 * BLOCK + 2; i++)
            sums[i] = pb_integral_within(integral, first + i * half);
    } else {
        for (uint32_t i = 0; i < 2 * BLOCK + 2; i++)
            sums[i] = pb_integral_at(integral, first + i * half);
    }
    const double offset = tracker->offset * tracker->period;
#pragma GCC unroll 8
    for (uint32_t i = 0; i < BLOCK; i++) {
        block->edges[i] = (float)((sums[2 * i + 2] - sums[2 * i] - offset) * tracker->gain);
        block->levels[i] = (float)((sums[2 * i + 3] - sums[2 * i + 1] - offset) * tracker->gain);
    }
}

/* Takes the baseline off each bit and decides it, leaning by leans[i]. The next baseline is split
 * into what the decision adds and the rest, so that little has to wait for the decision. */
static inline void decide(PbTracker *tracker, const float *leans, Block *block)
{
    const PbLevelTerms weights = tracker->weights;
    const PbLevelTerms rates = {{0, 0, 1, slow_droop_rate}, droop_rates};
    const PbLevelTerms kept = {1 - rates.direct, 1 - rates.droop};
    const float step = dot(&weights, &rates);
    PbLevelTerms history = tracker->history;
    float baseline = dot(&weights, &history);
    block->signs[0] = history.direct[LAST_BIT];
#pragma GCC unroll 8
    for (uint32_t i = 0; i < BLOCK; i++) {
        block->histories[i] = history;
        block->edges[i] -= baseline - weights.direct[LAST_BIT] * block->signs[i];
        block->levels[i] -= baseline;
        const float sign = block->signs[i + 1] = copysignf(1, block->levels[i] + leans[i]);
        history.direct *= kept.direct;
        history.droop *= kept.droop;
        baseline = dot(&weights, &history) + step * sign;
        history.direct += rates.direct * sign;
        history.droop += rates.droop * sign;
    }
    tracker->history = history;
}

static void learn_from(PbTracker *tracker, const Block *block, const PbLevelTerms *used,
                       uint32_t bit)
{
    PbLevelTerms inputs = block->histories[bit];
    const float level = block->levels[bit] + dot(used, &inputs);
    inputs.direct += (PbQuad){block->signs[bit + 1], 0, 0, 0};
    learn_levels(tracker, &inputs, level - dot(&tracker->weights, &inputs));
}

static void read_block(PbTracker *tracker, const PbIntegral *integral, const float *leans,
                       float *restrict levels)
{
    Block block;
    integrate(tracker, integral, &block);
    decide(tracker, leans, &block);
    const PbLevelTerms used = tracker->weights;
    const float amplitude = used.direct[THIS_BIT];
    const float scale = 1 / (amplitude > least_amplitude ? amplitude : least_amplitude);
    PbQuad delays = {0};
    PbQuad edge_counts = {0};
    PbQuad noises = {0};
    for (uint32_t i = 0; i < BLOCK; i += 4) {
        const PbQuad before = pb_quad_at(block.signs + i);
        const PbQuad signs = pb_quad_at(block.signs + i + 1);
        const PbQuad is_edge = 0.5F - 0.5F * before * signs;
        const PbQuad clipped = pb_quad_clip(pb_quad_at(block.levels + i), largest_level);
        const PbQuad scaled = clipped * scale;
        delays += is_edge *
                  pb_quad_clip(pb_quad_at(block.edges + i) * before * scale, PB_LARGEST_EDGE_LEVEL);
        edge_counts += is_edge;
        noises += (clipped - amplitude * signs) * (clipped - amplitude * signs);
        memcpy(block.levels + i, &clipped, sizeof clipped);
        memcpy(levels + i, &scaled, sizeof scaled);
    }
    tracker->noise += (pb_quad_sum(noises) / BLOCK - tracker->noise) / 4;
    step_clock(tracker, pb_quad_sum(delays) * PB_EDGE_BITS_A_LEVEL, pb_quad_sum(edge_counts));
    if (tracker->bit_count >= SETTLING_BITS)
        learn_from(tracker, &block, &used, (uint32_t)(tracker->bit_count / BLOCK % LEARNING_CYCLE));
    for (uint32_t i = 0; tracker->bit_count < SETTLING_BITS && i < BLOCK; i++)
        learn_from(tracker, &block, &used, i);
    tracker->bit_count += BLOCK;
}

void pb_tracker_begin(PbTracker *tracker, const PbIntegral *integral, const PbFit *fit)
{
    *tracker = (PbTracker){.position = fit->start,
                           .period = fit->period,
                           .clock_covariance = fit->covariance,
                           .offset = fit->offset,
                           .gain = 1 / (fit->amplitude * fit->period),
                           .weights.direct = {1, 0, 0, 0},
                           .history.direct = {0, 1, (fit->before & 1U) ? -1.0F : 1.0F, 0},
                           .noise = fit->noise};
    PbLevelTerms doubt = first_doubt;
    doubt.direct[OFFSET] = (fit->noise + least_noise) / (float)fit->known_bits;
    add_doubt(tracker, &doubt);
    /* A bit that is plainly wrong was sent wrong, and must not be learnt as distortion. */
    float leans[PB_WORD_BITS];
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++)
        leans[bit] = (PB_SYNC_WORD << bit) >> 31 ? -0.6F : 0.6F;
    float levels[BLOCK];
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit += BLOCK)
        read_block(tracker, integral, leans + bit, levels);
}

void pb_tracker_read(PbTracker *tracker, const PbIntegral *integral, float levels[BLOCK])
{
    static const float no_leans[BLOCK] = {0};
    read_block(tracker, integral, no_leans, levels);
}
