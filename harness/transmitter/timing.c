/* An edge is where the signal, averaged over half a bit, passes midway between the levels of the
 * bits on either side. A straight line through the edges gives the rate, and what is left over the
 * jitter. The same measure, taken where two bits are equal, shows what noise adds to it. */
#include "harness/transmitter/timing.h"

#include <math.h>

#define MATHLIB_STANDALONE
#include <Rmath.h>

enum {
    LEAST_EDGES = 40,
    LEAST_LEVELS = 8,
    STRETCHES = 10,
    BREAK_WORDS = 2,
    EDGE_ROUNDS = 20,
    SEARCH_ROUNDS = 60,
};

#define EDGE_WINDOW_BITS 0.5
#define LEVEL_WINDOW_BITS 0.4
#define EDGE_REACH_BITS 0.5
#define SQUARE_STEP 0.9       /* of the swing, between two samples */
#define BIAS_SAMPLES 0.02     /* of an edge that is found between samples */
#define NOISE_DOUBT 2.0       /* the factor by which noise at edges may differ from elsewhere */
#define JITTER_DOUBT 0.02     /* of the method, as a share */
#define MOST_JITTER_BITS 0.15 /* beyond it, edges are lost or taken for others */
#define QUIET_SHARE 0.01      /* of the swing */
#define FIRST_EDGE_BITS 0.04
#define DEVIATION_DOUBT 0.002 /* of the discriminator, as a share */

typedef struct {
    double bit, time;
} Edge;

typedef struct {
    GArray *edges;
    double swing, slope, step; /* sums over the edges */
    double noise_squares;
    size_t noise_count;
} Survey;

typedef struct {
    double mean_bit, mean_time, bit_samples;
    double spread; /* the sum of squares of the bit numbers */
} Fit;

static const Edge *edge_at(const GArray *edges, size_t index)
{
    return &g_array_index(edges, Edge, index);
}

static double level_in(const PbCapture *capture, const PbBitGrid *grid, size_t bit)
{
    return pb_capture_mean(capture, grid->starts[bit] + grid->bit_samples / 2,
                           grid->bit_samples * LEVEL_WINDOW_BITS);
}

static void add_edge(Survey *survey, const PbCapture *capture, const PbBitGrid *grid, size_t bit)
{
    const double before = level_in(capture, grid, bit - 1);
    const double after = level_in(capture, grid, bit);
    const double sign = after > before ? 1 : -1;
    const double window = grid->bit_samples * EDGE_WINDOW_BITS;
    double early = grid->starts[bit] - grid->bit_samples * EDGE_REACH_BITS;
    double late = grid->starts[bit] + grid->bit_samples * EDGE_REACH_BITS;
    for (uint32_t round = 0; round < EDGE_ROUNDS; round++) {
        const double time = (early + late) / 2;
        const bool past =
            sign * (pb_capture_mean(capture, time, window) - (before + after) / 2) > 0;
        *(past ? &late : &early) = time;
    }
    const Edge edge = {(double)bit, (early + late) / 2};
    g_array_append_val(survey->edges, edge);
    survey->swing += fabs(after - before);
    survey->slope += sign / window *
                     (pb_capture_mean(capture, edge.time + window / 2, window / 2) -
                      pb_capture_mean(capture, edge.time - window / 2, window / 2));
    survey->step += sign * (pb_capture_mean(capture, round(edge.time) + 0.5, 1) -
                            pb_capture_mean(capture, round(edge.time) - 0.5, 1));
}

static bool is_one(PbSlicer *slicer, size_t bit)
{
    return pb_slicer_level(slicer, bit) < 0;
}

static bool is_in_run(PbSlicer *slicer, size_t first, size_t length)
{
    for (size_t bit = first + 1; bit < first + length; bit++)
        if (is_one(slicer, bit) != is_one(slicer, first))
            return false;
    return true;
}

/* Whether the word that `bit` is in was on the air; words are counted back from the end. */
static bool is_keyed(PbSlicer *slicer, const PbHeard *heard, size_t bit)
{
    const size_t back = ((heard->end_bit - 1 - bit) / PB_WORD_BITS + 1) * PB_WORD_BITS;
    return back > heard->end_bit - heard->first_bit ||
           pb_slicer_word(slicer, heard->end_bit - back).keyed;
}

/* The longest stretch without a break in the signal, in which the clock could lose count. */
static void find_unbroken(PbSlicer *slicer, const PbHeard *heard, size_t *first, size_t *end)
{
    *first = *end = heard->end_bit;
    size_t stretch_end = heard->end_bit;
    uint32_t silent_words = 0;
    for (size_t bit = heard->end_bit; bit > heard->first_bit;) {
        bit -= MIN(PB_WORD_BITS, bit - heard->first_bit);
        silent_words = is_keyed(slicer, heard, bit) ? 0 : silent_words + 1;
        if (silent_words >= BREAK_WORDS)
            stretch_end = bit;
        if (stretch_end - bit > *end - *first) {
            *first = bit;
            *end = stretch_end;
        }
    }
}

static void survey_edges(Survey *survey, const PbCapture *capture, PbSlicer *slicer,
                         const PbHeard *heard)
{
    const PbBitGrid *grid = slicer->grid;
    size_t first = 0;
    size_t end = 0;
    find_unbroken(slicer, heard, &first, &end);
    for (size_t bit = first + 2; bit + 2 <= end; bit++) {
        if (!is_keyed(slicer, heard, bit))
            continue;
        if (!is_in_run(slicer, bit - 1, 2)) {
            add_edge(survey, capture, grid, bit);
        } else if (is_in_run(slicer, bit - 2, 4)) {
            const double middle =
                (level_in(capture, grid, bit - 1) + level_in(capture, grid, bit)) / 2;
            const double noise =
                pb_capture_mean(capture, grid->starts[bit], grid->bit_samples * EDGE_WINDOW_BITS) -
                middle;
            survey->noise_squares += noise * noise;
            survey->noise_count++;
        }
    }
}

static Fit fit_line(const GArray *edges)
{
    Fit fit = {0};
    for (size_t i = 0; i < edges->len; i++) {
        fit.mean_bit += edge_at(edges, i)->bit / edges->len;
        fit.mean_time += edge_at(edges, i)->time / edges->len;
    }
    for (size_t i = 0; i < edges->len; i++) {
        const double bit = edge_at(edges, i)->bit - fit.mean_bit;
        fit.spread += bit * bit;
        fit.bit_samples += bit * (edge_at(edges, i)->time - fit.mean_time);
    }
    fit.bit_samples /= fit.spread;
    return fit;
}

static double residual(const Fit *fit, const Edge *edge)
{
    return edge->time - fit->mean_time - fit->bit_samples * (edge->bit - fit->mean_bit);
}

/* From the scatter of `groups` means of neighbouring edges: the variance of one edge, if they are
 * independent. */
static double scatter(const GArray *edges, const Fit *fit, size_t groups)
{
    double squares = 0;
    for (size_t group = 0; group < groups; group++) {
        const size_t first = group * edges->len / groups;
        const size_t end = (group + 1) * edges->len / groups;
        double sum = 0;
        for (size_t i = first; i < end; i++)
            sum += residual(fit, edge_at(edges, i));
        squares += sum * sum / (double)(end - first);
    }
    return squares / (double)(groups - 2);
}

/* Errors that last, such as wander, show in the scatter of long stretches. */
static PbReading fitted_bit_samples(const GArray *edges, const Fit *fit, double alpha)
{
    const double alone =
        qt(alpha / 2, edges->len - 2, 0, 0) * sqrt(scatter(edges, fit, edges->len));
    const double lasting =
        qt(alpha / 2, STRETCHES - 2, 0, 0) * sqrt(scatter(edges, fit, STRETCHES));
    const double reach =
        (fmax(alone, lasting) + BIAS_SAMPLES * sqrt(edges->len)) / sqrt(fit->spread);
    return (PbReading){fit->bit_samples, fit->bit_samples - reach, fit->bit_samples + reach};
}

/* How wide a band round a line of this slope must be to hold the edges. */
static double band(const GArray *edges, double bit_samples)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < edges->len; i++) {
        const double offset = round(edge_at(edges, i)->time) - bit_samples * edge_at(edges, i)->bit;
        low = fmin(low, offset);
        high = fmax(high, offset);
    }
    return high - low;
}

static double band_limit(const GArray *edges, double inside, double outside)
{
    for (uint32_t round = 0; round < SEARCH_ROUNDS; round++) {
        const double middle = (inside + outside) / 2;
        *(band(edges, middle) <= 1 ? &inside : &outside) = middle;
    }
    return outside;
}

/* Square edges are rounded to whole samples, and those errors need not average out. If rounding
 * alone explains the edges, the interval is every rate that would have given them. */
static void allow_for_rounding(const GArray *edges, PbReading *bit_samples)
{
    const double reach = 4 / (edge_at(edges, edges->len - 1)->bit - edge_at(edges, 0)->bit);
    double low = bit_samples->value - reach;
    double high = bit_samples->value + reach;
    for (uint32_t round = 0; round < SEARCH_ROUNDS; round++) {
        const double third = (high - low) / 3;
        if (band(edges, low + third) < band(edges, high - third))
            high -= third;
        else
            low += third;
    }
    if (band(edges, low) > 1)
        return;
    bit_samples->low = band_limit(edges, low, low - reach);
    bit_samples->high = band_limit(edges, low, low + reach);
    bit_samples->value = (bit_samples->low + bit_samples->high) / 2;
}

static double root(double variance)
{
    return sqrt(fmax(variance, 0));
}

/* In samples. */
static PbReading jitter_of(const Survey *survey, const Fit *fit, bool square, double alpha)
{
    const GArray *edges = survey->edges;
    const double freedom = edges->len - 2;
    const double variance = scatter(edges, fit, edges->len);
    const double least = variance * freedom / qchisq(alpha / 2, freedom, 0, 0);
    const double most = variance * freedom / qchisq(alpha / 2, freedom, 1, 0);
    /* A preamble alone has no equal bits to show the noise, so all of it may be noise. */
    if (survey->noise_count < LEAST_LEVELS)
        return (PbReading){root(variance), 0, root(most) + (square ? 0.5 : BIAS_SAMPLES)};
    const double slope = survey->slope / edges->len;
    const double noise = survey->noise_squares / (double)survey->noise_count / (slope * slope);
    const double rounding = square ? 1.0 / 12 : 0;
    /* Edges that stray far run into the windows of their neighbours. */
    const double doubt = JITTER_DOUBT + 4 * variance / (fit->bit_samples * fit->bit_samples);
    return (PbReading){
        root(variance - noise - rounding),
        fmax(root(least - NOISE_DOUBT * (noise + rounding)) * (1 - doubt) - BIAS_SAMPLES, 0),
        root(variance) > MOST_JITTER_BITS * fit->bit_samples
            ? INFINITY
            : root(most - noise / NOISE_DOUBT + rounding) * (1 + doubt) + BIAS_SAMPLES};
}

void pb_timing_measure(const PbCapture *capture, PbSlicer *slicer, double alpha, PbHeard *heard)
{
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    Survey survey = {.edges = edges};
    survey_edges(&survey, capture, slicer, heard);
    if (edges->len < LEAST_EDGES)
        return;
    const Fit fit = fit_line(edges);
    const bool square = survey.step > SQUARE_STEP * survey.swing;
    PbReading length = fitted_bit_samples(edges, &fit, alpha);
    if (square)
        allow_for_rounding(edges, &length);
    const double nominal = capture->rate_hz / slicer->grid->baud;
    heard->ppm = (PbReading){(nominal / length.value - 1) * 1e6, (nominal / length.high - 1) * 1e6,
                             (nominal / length.low - 1) * 1e6};
    const PbReading jitter = jitter_of(&survey, &fit, square, alpha);
    const double sample_us = 1e6 / capture->rate_hz;
    heard->jitter_us =
        (PbReading){jitter.value * sample_us, jitter.low * sample_us, jitter.high * sample_us};
    const double first_edge = fit.mean_time - fit.bit_samples * fit.mean_bit;
    heard->looks_generated =
        heard->first_bit == 0 && fabs(first_edge) < FIRST_EDGE_BITS * fit.bit_samples &&
        survey.noise_squares <
            pow(QUIET_SHARE * survey.swing / edges->len, 2) * (double)survey.noise_count;
}

/* Only bits with equal neighbours count, as their frequency has settled. */
void pb_frequencies_measure(const PbCapture *capture, PbSlicer *slicer, double alpha,
                            PbHeard *heard)
{
    struct {
        double count, mean, squares;
    } tones[2] = {{0}};
    for (size_t bit = heard->first_bit + 1; bit + 2 <= heard->end_bit; bit++) {
        if (!is_in_run(slicer, bit - 1, 3) || !is_keyed(slicer, heard, bit))
            continue;
        const size_t n = is_one(slicer, bit);
        const double hz = level_in(capture, slicer->grid, bit);
        const double change = hz - tones[n].mean;
        tones[n].mean += change / ++tones[n].count;
        tones[n].squares += change * (hz - tones[n].mean);
    }
    if (tones[0].count < LEAST_LEVELS || tones[1].count < LEAST_LEVELS)
        return;
    const double variances[] = {tones[0].squares / (tones[0].count - 1),
                                tones[1].squares / (tones[1].count - 1)};
    const double deviation = fabs(tones[0].mean - tones[1].mean) / 2;
    const double offset = (tones[0].mean + tones[1].mean) / 2;
    /* A click is a whole turn lost within one window. Clicks pull a mean towards the centre, by at
     * most the variance over their size. */
    const double click_hz = slicer->grid->baud / LEVEL_WINDOW_BITS;
    const double reach =
        qt(alpha / 2, fmin(tones[0].count, tones[1].count) - 1, 0, 0) *
            sqrt(variances[0] / tones[0].count + variances[1] / tones[1].count) / 2 +
        (variances[0] + variances[1]) / (2 * click_hz) + DEVIATION_DOUBT * deviation;
    heard->deviation_hz = (PbReading){deviation, deviation - reach, deviation + reach};
    heard->offset_hz = (PbReading){offset, offset - reach, offset + reach};
}
