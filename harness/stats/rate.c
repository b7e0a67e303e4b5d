#include "harness/stats/rate.h"

#include <math.h>

/* With stop_early, this share of the risk is spent on looking early and the rest at the end. */
#define EARLY_SHARE 0.1

const PbKey pb_confidence_keys[] = {
    {"confidence", PB_KEY_REAL, "of the two-sided intervals", "0.95", .min = 0.5, .max = 0.999999},
    {0},
};

const PbKey pb_stop_keys[] = {
    {"stop_events", PB_KEY_INT, "stop after this many false calls, or calls not correct", .min = 1,
     .max = 1e15},
    {"stop_precision", PB_KEY_REAL, "stop when the interval is within this share of that rate",
     .min = 1e-6, .max = 10},
    {"stop_time_s", PB_KEY_REAL, "stop a point after this long", .min = 0.001, .max = 1e9},
    {"stop_early", PB_KEY_SWITCH,
     .help = "stop once the verdict is settled; on a bench, on unless given"},
    {0},
};

double pb_alpha(const PbSettings *settings)
{
    return 1 - pb_settings_real(settings, "confidence");
}

bool pb_has_stop_rule(const PbSettings *settings)
{
    return pb_settings_has(settings, "stop_events") ||
           pb_settings_has(settings, "stop_precision") || pb_settings_has(settings, "stop_time_s");
}

void pb_name_interval(const PbSettings *settings, PbPoint *point, const char *method)
{
    g_autofree char *name =
        g_strdup_printf("%s, %.6g %%", method, 100 * pb_settings_real(settings, "confidence"));
    pb_set_text(&point->interval, name);
}

PbInterval pb_rate_interval(const PbSettings *settings, PbPoint *point, uint64_t events,
                            uint64_t trials)
{
    const double alpha = pb_alpha(settings);
    events = MIN(events, trials);
    if (pb_has_stop_rule(settings)) {
        pb_name_interval(settings, point, "confidence sequence");
        return pb_sequential_interval(events, trials, alpha);
    }
    if (!pb_settings_switch(settings, "stop_early")) {
        pb_name_interval(settings, point, "Clopper–Pearson");
        return pb_exact_interval(events, trials, alpha);
    }
    if (json_object_get(point->details, "stopped")) {
        pb_name_interval(settings, point, "confidence sequence, stopped early");
        return pb_sequential_interval(events, trials, alpha * EARLY_SHARE);
    }
    pb_name_interval(settings, point, "Clopper–Pearson, allowing for early stopping");
    return pb_exact_interval(events, trials, alpha * (1 - EARLY_SHARE));
}

PbEstimate *pb_add_rate(const PbSettings *settings, PbPoint *point, const char *name,
                        const char *unit, uint64_t events)
{
    const PbInterval interval = pb_rate_interval(settings, point, events, point->trials);
    const double rate = point->trials > 0 ? (double)events / (double)point->trials : NAN;
    return pb_point_add_estimate(point, name, unit, rate, interval.low, interval.high);
}
