#include "harness/stats/weighted.h"

#define MATHLIB_STANDALONE
#include <Rmath.h>

#define FEWEST_EFFECTIVE_EVENTS 20.0

/* Looking again and again costs about this factor in risk. */
#define PEEKING_FACTOR 20.0

static double gamma_quantile(double tail, double mean, double variance, int lower_tail)
{
    return qgamma(tail, mean * mean / variance, 1, lower_tail, 0) * variance / mean;
}

PbEstimate *pb_add_weighted_rate(const PbSettings *settings, PbPoint *point, const char *name,
                                 size_t first, uint64_t samples, double most)
{
    double sums[PB_WEIGHT_SUMS];
    for (size_t i = 0; i < PB_WEIGHT_SUMS; i++)
        sums[i] =
            json_number_value(json_array_get(json_object_get(point->details, "sums"), first + i));
    pb_name_interval(settings, point, "importance sampling, gamma interval");
    const double count = (double)MAX(samples, 1);
    if (!(sums[0] > 0 && sums[2] > 0))
        return pb_point_add_estimate(point, name, "", sums[0] / count, 0, most);

    /* Fay and Feuer's interval for a weighted sum of Poisson counts, which allows for one more
     * heavy event than was seen. */
    const bool peeks = pb_has_stop_rule(settings) || pb_settings_switch(settings, "stop_early");
    const double tail = pb_alpha(settings) / 2 / (peeks ? PEEKING_FACTOR : 1);
    const double heavy = sums[2] / sums[1];
    const double low = gamma_quantile(tail, sums[0], sums[1], 1) / count;
    const double high = gamma_quantile(tail, sums[0] + heavy, sums[1] + heavy * heavy, 0) / count;
    const bool settled = sums[0] * sums[0] / sums[1] >= FEWEST_EFFECTIVE_EVENTS;
    return pb_point_add_estimate(point, name, "", MIN(sums[0] / count, most), MIN(low, most),
                                 settled ? MIN(high, most) : most);
}
