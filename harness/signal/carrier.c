#include "harness/signal/carrier.h"

#include <glib.h>
#include <liquid/liquid.h>
#include <math.h>

enum {
    WIDEST_BIN_HZ = 500,
    SPECTRA_A_BLOCK = 6,
    /* A tone's side bands lie at multiples of half the bit rate. */
    TONE_HALF_WIDTH_HZ = 1000,
    LEAST_SPACING_HZ = 3000,
    USUAL_SPACING_HZ = 9000,
    MOST_SPACING_HZ = 16000,
};

static const float memory = 0.8F;
static const float least_prominence = 2.2F;
static const float most_imbalance = 10;

struct PbCarrierFinder {
    int32_t size;
    double bin_hz;
    float dynamic_range; /* of power, within which a tone is believed */
    float *window;
    float complex *input;
    float complex *output;
    fftplan plan;
    float *power;  /* from the lowest frequency up */
    float *smooth; /* over a tone's width */
    GArray *tones; /* of int32_t: bins */
};

PbCarrierFinder *pb_carrier_finder_new(double sample_rate_hz, uint32_t sample_bits)
{
    guint size = 16;
    while (sample_rate_hz / size > WIDEST_BIN_HZ)
        size *= 2;
    PbCarrierFinder *finder = g_new(PbCarrierFinder, 1);
    *finder = (PbCarrierFinder){.size = (int32_t)size,
                                .bin_hz = sample_rate_hz / size,
                                .dynamic_range = sample_bits <= 8 ? 3e3F : 1e7F,
                                .window = g_new(float, size),
                                .input = g_new(float complex, size),
                                .output = g_new(float complex, size),
                                .power = g_new0(float, size),
                                .smooth = g_new(float, size),
                                .tones = g_array_new(FALSE, FALSE, sizeof(int32_t))};
    finder->plan = fft_create_plan(size, finder->input, finder->output, LIQUID_FFT_FORWARD, 0);
    for (guint i = 0; i < size; i++)
        finder->window[i] = liquid_hann(i, size) / (float)size;
    return finder;
}

void pb_carrier_finder_free(PbCarrierFinder *finder)
{
    if (!finder)
        return;
    fft_destroy_plan(finder->plan);
    g_free(finder->window);
    g_free(finder->input);
    g_free(finder->output);
    g_free(finder->power);
    g_free(finder->smooth);
    g_array_unref(finder->tones);
    g_free(finder);
}

static void add_spectra(PbCarrierFinder *finder, const float complex *block, size_t count)
{
    const size_t size = (size_t)finder->size;
    for (size_t bin = 0; bin < size; bin++)
        finder->power[bin] = finder->power[bin] > 1e-30F ? finder->power[bin] * memory : 0;
    for (size_t spectrum = 0; spectrum < SPECTRA_A_BLOCK; spectrum++) {
        const float complex *first = block + (count - size) * spectrum / (SPECTRA_A_BLOCK - 1);
        for (size_t i = 0; i < size; i++)
            finder->input[i] = first[i] * finder->window[i];
        fft_execute(finder->plan);
        for (size_t bin = 0; bin < size; bin++) {
            const float complex value = finder->output[bin ^ size / 2];
            finder->power[bin] += crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
        }
    }
}

static int32_t bins_in(const PbCarrierFinder *finder, double width_hz)
{
    return (int32_t)lround(width_hz / finder->bin_hz);
}

static size_t wrapped(const PbCarrierFinder *finder, int32_t bin)
{
    return (size_t)(bin & (finder->size - 1));
}

/* Whether the spectrum falls well away on one side of `bin`, and stays lower close by. */
static bool falls_away(const PbCarrierFinder *finder, int32_t bin, int32_t direction)
{
    const float peak = finder->smooth[bin];
    const int32_t reach = bins_in(finder, LEAST_SPACING_HZ);
    bool fallen = false;
    for (int32_t step = 1; step <= reach; step++) {
        const float level = finder->smooth[wrapped(finder, bin + step * direction)];
        if (level > peak)
            return false;
        fallen |= level * least_prominence < peak;
    }
    return fallen;
}

static void list_tones(PbCarrierFinder *finder)
{
    const int32_t reach = bins_in(finder, TONE_HALF_WIDTH_HZ);
    float strongest = 0;
    for (int32_t bin = 0; bin < finder->size; bin++) {
        float sum = 0;
        for (int32_t step = -reach; step <= reach; step++)
            sum += finder->power[wrapped(finder, bin + step)] * (float)(2 * reach - ABS(step));
        finder->smooth[bin] = sum;
        strongest = MAX(strongest, sum);
    }
    g_array_set_size(finder->tones, 0);
    for (int32_t bin = 0; bin < finder->size; bin++)
        if (finder->smooth[bin] > strongest / finder->dynamic_range &&
            falls_away(finder, bin, -1) && falls_away(finder, bin, 1))
            g_array_append_val(finder->tones, bin);
}

/* The centre of the tone's power, which lies between side bands of equal strength. */
static double tone_hz(const PbCarrierFinder *finder, int32_t bin)
{
    const int32_t reach = bins_in(finder, 2.5 * TONE_HALF_WIDTH_HZ);
    double sum = 0;
    double moment = 0;
    for (int32_t step = -reach; step <= reach; step++) {
        sum += finder->power[wrapped(finder, bin + step)];
        moment += (double)finder->power[wrapped(finder, bin + step)] * step;
    }
    return (bin - finder->size / 2.0 + moment / sum) * finder->bin_hz;
}

/* Lower is better; the last term prefers a signal to its weak mirror image. */
static double misfit(double centre_hz, double spacing_hz, float power)
{
    return fabs(centre_hz) + 4 * fabs(spacing_hz - USUAL_SPACING_HZ) - 2000.0 * log10f(power);
}

bool pb_carrier_find(PbCarrierFinder *finder, const float complex *block, size_t count,
                     double *carrier_hz)
{
    if (count < (size_t)finder->size)
        return false;
    add_spectra(finder, block, count);
    list_tones(finder);
    const int32_t *tones = (const int32_t *)(void *)finder->tones->data;
    double least = INFINITY;
    for (guint low = 0; low < finder->tones->len; low++) {
        for (guint high = low + 1; high < finder->tones->len; high++) {
            const double spacing_hz = (tones[high] - tones[low]) * finder->bin_hz;
            const float weaker = MIN(finder->smooth[tones[low]], finder->smooth[tones[high]]);
            const float stronger = MAX(finder->smooth[tones[low]], finder->smooth[tones[high]]);
            if (spacing_hz > MOST_SPACING_HZ)
                break;
            if (spacing_hz < LEAST_SPACING_HZ || stronger > weaker * most_imbalance)
                continue;
            const double centre_hz =
                (tone_hz(finder, tones[low]) + tone_hz(finder, tones[high])) / 2;
            if (misfit(centre_hz, spacing_hz, weaker) < least) {
                least = misfit(centre_hz, spacing_hz, weaker);
                *carrier_hz = centre_hz;
            }
        }
    }
    return isfinite(least);
}
