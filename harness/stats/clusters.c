#include "harness/stats/clusters.h"

#define MATHLIB_STANDALONE
#include <Rmath.h>

/* Independent events fail the test for clusters this often. */
#define FALSE_ALARM 1e-4

static double stretches_of(const PbStretchCounts *counts)
{
    return (double)counts->full_stretches + (counts->last_trials > 0);
}

/* The variance of the number of events over that of a Poisson count with the same mean. */
static double dispersion(const PbStretchCounts *counts)
{
    const double events = (double)counts->events;
    const double trials = (double)counts->trials;
    const double last = (double)counts->last_trials;
    const double last_events = (double)counts->last_events;
    const double length = (trials - last) / (double)counts->full_stretches;
    const double rate = events / trials;
    const double products = length * (events - last_events) + last * last_events;
    const double squared_lengths = length * (trials - last) + last * last;
    const double residual =
        (double)counts->squares - 2 * rate * products + rate * rate * squared_lengths;
    return residual / (1 - squared_lengths / (trials * trials)) / events;
}

/* Independent events fall on the stretches as balls into urns; the number of pairs that share one
 * then has this variance (Potthoff and Whittinghill, 1966), and is skewed when it is small. */
static bool refutes_independence(const PbStretchCounts *counts)
{
    const double events = (double)counts->events;
    const double freedom = stretches_of(counts) - 1;
    const double chance_pairs = events * (events - 1) / 2 / stretches_of(counts);
    const double pairs = ((double)counts->squares - events) / 2;
    return pairs > qpois(FALSE_ALARM, chance_pairs, 0, 0) &&
           dispersion(counts) * freedom > qchisq(FALSE_ALARM, freedom, 0, 0);
}

/* How many events carry the information of one independent event. The quantile of t makes up for a
 * variance taken from few stretches (Korn and Graubard, 1998). */
static double design_effect(const PbStretchCounts *counts, const PbClusterModel *model,
                            double alpha)
{
    const double stretches = stretches_of(counts);
    if (counts->squares <= counts->events ||
        (model->independent && (stretches < 2 || !refutes_independence(counts))))
        return 1;
    /* At worst, each stretch's events are a single cluster. */
    const double most = (double)counts->squares / (double)counts->events;
    if (stretches < 2)
        return most;
    const double widening = qt(alpha / 2, stretches - 1, 0, 0) / qnorm(alpha / 2, 0, 1, 0, 0);
    return MIN(most, MAX(1, dispersion(counts)) * widening * widening);
}

/* The interval as if events and trials were both `effect` times fewer. */
static PbInterval thinned(const PbSettings *settings, PbPoint *point, uint64_t events,
                          uint64_t chances, double effect)
{
    const double kept = (double)events / effect;
    const uint64_t whole = (uint64_t)kept;
    const uint64_t trials = MAX((uint64_t)((double)chances / effect), 1);
    const PbInterval below = pb_rate_interval(settings, point, whole, trials);
    if (kept == (double)whole)
        return below;
    const PbInterval above = pb_rate_interval(settings, point, whole + 1, trials);
    const double part = kept - (double)whole;
    return (PbInterval){below.low + part * (above.low - below.low),
                        below.high + part * (above.high - below.high)};
}

PbInterval pb_cluster_interval(const PbSettings *settings, PbPoint *point,
                               const PbStretchCounts *counts, const PbClusterModel *model)
{
    /* Where events are so common that trials hold several, the chances are what is counted. */
    const uint32_t chances_each =
        counts->events * model->most_in_a_trial > counts->trials ? model->most_in_a_trial : 1;
    const uint64_t chances = counts->trials * chances_each;
    const double effect = design_effect(counts, model, pb_alpha(settings));
    PbInterval interval = thinned(settings, point, counts->events, chances, effect);
    if (model->unseen_cluster > effect) {
        const double unseen = thinned(settings, point, 0, chances, model->unseen_cluster).high;
        const double rate = (double)counts->events / (double)chances;
        interval.high = MIN(1, rate + hypot(interval.high - rate, unseen));
    }
    if (effect > 1 || model->unseen_cluster > 1) {
        g_autofree char *name = g_strdup_printf("%s, widened for clusters", point->interval);
        pb_set_text(&point->interval, name);
    }
    return (PbInterval){interval.low * chances_each, interval.high * chances_each};
}
