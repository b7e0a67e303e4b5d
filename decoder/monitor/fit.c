#include "decoder/monitor/fit.h"

#include "encoder/codeword.h"

#include <math.h>

/* Bits are numbered from the first of the sync word; the preamble's are negative. */
typedef struct {
    const PbIntegral *integral;
    PbFit *fit;
    double nominal_period;
    int32_t first;     /* the earliest known bit */
    int32_t last_sign; /* of the preamble's last bit: transmitters differ */
} Fitting;

/* What is believed of the bit rate before it is measured: one standard deviation. */
static const double rate_spread = 0.01;

/* +1 for logic 0. */
static inline int32_t known_sign(const Fitting *fitting, int32_t bit)
{
    if (bit < 0)
        return (bit & 1) ? fitting->last_sign : -fitting->last_sign;
    return (PB_SYNC_WORD << bit) >> 31 ? -1 : 1;
}

static inline double mean_level(const Fitting *fitting, double bit, double bits)
{
    const PbFit *fit = fitting->fit;
    const double length = bits * fit->period;
    return pb_integral_over(fitting->integral, fit->start + bit * fit->period, length) / length;
}

/* About +-1. */
static inline double scaled_level(const Fitting *fitting, double bit, double bits)
{
    const PbFit *fit = fitting->fit;
    const double length = bits * fit->period;
    const double sum = pb_integral_over(fitting->integral, fit->start + bit * fit->period, length);
    return (sum - fit->offset * length) / (fit->amplitude * length);
}

/* From the sync word, whose runs are like those of data; a filter weakens the preamble. */
static bool fit_levels(const Fitting *fitting)
{
    double sum = 0;
    double product = 0;
    double squares = 0;
    for (int32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        const double level = mean_level(fitting, bit, 1);
        sum += level;
        product += level * known_sign(fitting, bit);
        squares += level * level;
    }
    PbFit *fit = fitting->fit;
    fit->offset = sum / PB_WORD_BITS;
    fit->amplitude = product / PB_WORD_BITS;
    const double power = fit->amplitude * fit->amplitude;
    const double noise = squares / PB_WORD_BITS - fit->offset * fit->offset - power;
    if (!(power > 0 && noise < 2 * power))
        return false;
    fit->noise = (float)fmax(noise / power, 0);
    return true;
}

/* One least-squares step of a straight line through the known edges. A narrower window times them
 * with less noise, but only if they are nearly right. */
static void fit_clock(const Fitting *fitting, double window_bits)
{
    PbFit *fit = fitting->fit;
    const double variance = pb_edge_variance(fit->noise * (float)window_bits);
    const double weight = variance / (rate_spread * rate_spread);
    double edges = 0;
    double places = 0;
    double squares = weight;
    double delays = 0;
    double moments = weight * (fitting->nominal_period / fit->period - 1);
    for (int32_t bit = fitting->first + 1; bit < PB_WORD_BITS; bit++) {
        const int32_t before = known_sign(fitting, bit - 1);
        if (before == known_sign(fitting, bit))
            continue;
        const double level = before * scaled_level(fitting, bit - window_bits / 2, window_bits);
        const double size = fabs(level);
        const double delay =
            (size < PB_LARGEST_EDGE_LEVEL ? level : level / size * PB_LARGEST_EDGE_LEVEL) *
            PB_EDGE_BITS_A_LEVEL * window_bits;
        edges++;
        places += bit;
        squares += bit * bit;
        delays += delay;
        moments += delay * bit;
    }
    const double determinant = edges * squares - places * places;
    fit->start += fit->period * (squares * delays - places * moments) / determinant;
    fit->period *= 1 + (edges * moments - places * delays) / determinant;
    const double scale = variance / determinant;
    fit->covariance = (PbClockCovariance){(float)(scale * squares), (float)(-scale * places),
                                          (float)(scale * edges)};
}

/* How well the word before the first known bit matches the preamble, if read `late` bits late. */
static double preamble_match(const Fitting *fitting, double late)
{
    double match = 0;
    for (int32_t bit = fitting->first - PB_WORD_BITS; bit < fitting->first; bit++)
        match += scaled_level(fitting, bit + late, 1) * known_sign(fitting, bit);
    return match / PB_WORD_BITS;
}

/* The sync word alone gives the rate only roughly, so the preamble may be well out of step. */
static bool find_preamble(Fitting *fitting)
{
    const double match = preamble_match(fitting, 0);
    if (fabs(match) < 0.6 && fabs(match) + fabs(preamble_match(fitting, 0.5)) < 0.6)
        return false;
    fitting->last_sign = match < -0.4 ? -1 : 1;
    fitting->first = -PB_WORD_BITS;
    return true;
}

/* Takes words as known, back to bit `earliest`, while they are preamble. False if none is. */
static bool look_back(Fitting *fitting, int32_t earliest)
{
    const int32_t first = fitting->first;
    while (fitting->first > earliest && preamble_match(fitting, 0) > 0.4)
        fitting->first -= PB_WORD_BITS;
    return fitting->first < first;
}

/* Each step doubles the span, so the line is never trusted far beyond its edges. */
static void fit_preamble(Fitting *fitting)
{
    fit_clock(fitting, 1);
    if (fitting->fit->noise < PB_CLEAN_NOISE)
        return;
    fit_clock(fitting, 1);
    for (int32_t span = 2 * PB_WORD_BITS; span <= PB_FIT_PREAMBLE_BITS && look_back(fitting, -span);
         span *= 2)
        fit_clock(fitting, 0.5);
}

/* Idle words, inverted and read half a bit late, look very like the sync word. */
static bool is_between_bits(const Fitting *fitting)
{
    double excess = 0;
    for (int32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        const double within = scaled_level(fitting, bit, 1);
        const double between = scaled_level(fitting, bit - 0.5, 1);
        excess += between * between - within * within;
    }
    return excess > 0;
}

static uint32_t slice_word(const Fitting *fitting, int32_t first)
{
    uint32_t word = 0;
    for (int32_t bit = first; bit < first + PB_WORD_BITS; bit++)
        word = word << 1 | (scaled_level(fitting, bit, 1) < 0);
    return word;
}

bool pb_fit(PbFit *fit, const PbIntegral *integral, double start, double period)
{
    *fit = (PbFit){.start = start, .period = period};
    Fitting fitting = {integral, fit, period, .first = 0, .last_sign = 1};
    for (uint32_t pass = 0; pass < 2; pass++) {
        if (!fit_levels(&fitting))
            return false;
        fit_clock(&fitting, pass == 0 ? 1 : 0.5);
    }
    if (find_preamble(&fitting))
        fit_preamble(&fitting);
    else if (is_between_bits(&fitting))
        return false;
    if (fabs(fit->period / period - 1) > 0.06 || !fit_levels(&fitting))
        return false;
    const int32_t first = fitting.first < -2 * PB_WORD_BITS ? -2 * PB_WORD_BITS : fitting.first;
    fit->known_bits = (uint32_t)(PB_WORD_BITS - first);
    fit->offset = mean_level(&fitting, first, fit->known_bits);
    fit->sync = slice_word(&fitting, 0);
    fit->before = slice_word(&fitting, -PB_WORD_BITS);
    return true;
}
