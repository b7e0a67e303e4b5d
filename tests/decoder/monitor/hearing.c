#include "tests/decoder/monitor/hearing.h"

static void on_call(void *calls, const PbCall *call, uint32_t baud, double time_s)
{
    Heard heard = {call->ric,
                   call->function,
                   "",
                   call->word_count,
                   call->corrected_bits,
                   pb_call_is_marked(call),
                   call->end,
                   baud,
                   time_s};
    const uint32_t length = MIN(call->word_count * 20 / 7, sizeof heard.text - 1);
    for (uint32_t bit = 0; bit < 7 * length; bit++)
        ((uint8_t *)heard.text)[bit / 7] |=
            (uint8_t)(((call->payloads[bit / 20] >> (19 - bit % 20)) & 1U) << bit % 7);
    g_array_append_val(calls, heard);
}

GArray *hearing_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(Heard));
}

PbMonitor *hearing_monitor(GArray *calls, bool soft)
{
    return pb_monitor_create(&(PbMonitorConfig){soft, on_call, calls});
}

GArray *hear_bits(const Air *air)
{
    GArray *calls = hearing_new();
    PbMonitor *monitor = hearing_monitor(calls, false);
    g_autofree uint32_t *words = g_new0(uint32_t, air->bits->len / 32 + 1);
    for (guint i = 0; i < air->bits->len; i++)
        words[i / 32] |= (air->bits->data[i] & 1U) << (31 - i % 32);
    pb_monitor_begin(monitor, 0, 0);
    pb_monitor_bits(monitor, words, air->bits->len);
    pb_monitor_end(monitor);
    pb_monitor_destroy(monitor);
    return calls;
}

GArray *hear_samples(Air *air, const AirLink *link, bool soft)
{
    GArray *calls = hearing_new();
    PbMonitor *monitor = hearing_monitor(calls, soft);
    g_autoptr(GArray) samples = air_render(air, link);
    pb_monitor_begin(monitor, link->rate_hz, 0);
    pb_monitor_samples(monitor, &g_array_index(samples, float, 0), samples->len);
    pb_monitor_end(monitor);
    pb_monitor_destroy(monitor);
    return calls;
}

GArray *hear(Air *air, int way)
{
    static const double bauds[] = {512, 1200, 2400};
    return way == 0 ? hear_bits(air)
                    : hear_samples(air, &(AirLink){22050, .baud = bauds[way - 1]}, false);
}

void require_only(GArray *calls, uint32_t ric, const char *text)
{
    REQUIRE(calls->len == 1, "%u calls, not one to %u", calls->len, ric);
    const Heard *call = heard_at(calls, 0);
    REQUIRE(call->ric == ric && !call->marked && g_str_equal(call->text, text),
            "RIC %u '%s'%s, not %u '%s'", call->ric, call->text, call->marked ? " marked" : "", ric,
            text);
    g_array_unref(calls);
}
