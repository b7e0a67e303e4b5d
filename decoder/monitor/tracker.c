#include "decoder/monitor/tracker.h"

#include "encoder/codeword.h"

#include <math.h>

enum {
    THIS_BIT,
    OFFSET,
    LAST_BIT,
    SLOW_DROOP,
};

/* Once they have settled, the weights learn from only one bit in three, which saves most of the
 * work. Three shares no factor with the word, so every bit of an idle word has its turn. */
enum {
    SETTLING_BITS = 256,
    SETTLED_STRIDE = 3,
};

/* One over each droop term's time constant in bits. */
static const PbQuad droop_rates = {1 / 2.5F, 1 / 5.0F, 1 / 10.0F, 1 / 20.0F};
static const float slow_droop_rate = 1 / 48.0F;

/* Variances: of what is believed at first, and of the wander in one step. */
static const PbLevelTerms first_doubt = {{0.02F, 0, 0.01F, 0.1F}, {0.03F, 0.1F, 0.1F, 0.1F}};
static const PbLevelTerms wander = {{1e-4F, 3e-5F, 1e-7F, 1e-6F}, {1e-6F, 1e-6F, 1e-6F, 1e-6F}};
static const float phase_wander = 4e-6F;
static const float period_wander = 4e-10F;

static const float least_noise = 0.004F;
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

/* `is_edge` is 0 or 1: a branch on the data would be mispredicted half of the time. */
static inline void step_clock(PbTracker *tracker, float delay_bits, float is_edge)
{
    PbClockCovariance *doubt = &tracker->clock_covariance;
    const float share = is_edge / (doubt->phase + pb_edge_variance(tracker->noise));
    const float phase_gain = doubt->phase * share;
    const float period_gain = doubt->both * share;
    tracker->position += tracker->period * (1 + (phase_gain + period_gain) * delay_bits);
    tracker->period += tracker->period * (period_gain * delay_bits);
    const float phase = doubt->phase - phase_gain * doubt->phase;
    const float both = doubt->both - phase_gain * doubt->both;
    const float period = doubt->period - period_gain * doubt->both;
    *doubt = (PbClockCovariance){phase + 2 * both + period + phase_wander, both + period,
                                 period + period_wander};
}

static inline void remember(PbLevelTerms *history, float sign)
{
    const float slow = history->direct[SLOW_DROOP];
    history->direct = (PbQuad){0, 1, sign, slow + (sign - slow) * slow_droop_rate};
    history->droop += (sign - history->droop) * droop_rates;
}

static inline float clip(float value, float limit)
{
    value = value < limit ? value : limit;
    return value > -limit ? value : -limit;
}

/* The mean level over `bits`, from `first` bits after the start of the next one. */
static inline float level_of(const PbTracker *tracker, const PbIntegral *integral, float first,
                             float bits)
{
    const double length = bits * tracker->period;
    const double sum =
        pb_integral_over(integral, tracker->position + first * tracker->period, length);
    return (float)((sum - tracker->offset * length) * (tracker->gain / bits));
}

/* `lean` is added to the level before the bit is decided. */
static inline __attribute__((always_inline)) float step(PbTracker *tracker,
                                                        const PbIntegral *integral, float lean)
{
    const float learnt = tracker->weights.direct[THIS_BIT];
    const float amplitude = learnt > least_amplitude ? learnt : least_amplitude;
    const float per_amplitude = 1 / amplitude;
    const float last_sign = tracker->history.direct[LAST_BIT];
    const float baseline = dot(&tracker->weights, &tracker->history);
    const float level = clip(level_of(tracker, integral, 0, 1) - baseline, 100);
    const float sign = copysignf(1, level + lean);

    const float edge = level_of(tracker, integral, -PB_EDGE_WINDOW_BITS / 2, PB_EDGE_WINDOW_BITS) -
                       baseline + tracker->weights.direct[LAST_BIT] * last_sign;
    step_clock(tracker, pb_edge_delay_bits(edge * last_sign * per_amplitude),
               0.5F - 0.5F * sign * last_sign);

    const float residual = level - sign * learnt;
    tracker->noise += (residual * residual - tracker->noise) * (1 / 32.0F);
    if (++tracker->bit_count < SETTLING_BITS || tracker->bit_count % SETTLED_STRIDE == 0) {
        PbLevelTerms inputs = tracker->history;
        inputs.direct += (PbQuad){sign, 0, 0, 0};
        learn_levels(tracker, &inputs, residual);
    }
    remember(&tracker->history, sign);
    return level * per_amplitude;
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
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++)
        step(tracker, integral, (PB_SYNC_WORD << bit) >> 31 ? -0.6F : 0.6F);
}

size_t pb_tracker_read(PbTracker *tracker, const PbIntegral *integral, double until, float *levels,
                       double *positions, size_t room)
{
    size_t count = 0;
    for (; count < room && tracker->position + tracker->period <= until; count++) {
        positions[count] = tracker->position;
        levels[count] = step(tracker, integral, 0);
    }
    return count;
}
