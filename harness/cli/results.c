#include "harness/cli/results.h"

#include "harness/cli/command.h"
#include "reports/point_json.h"

#include <math.h>

static void append_swept(GString *line, json_t *swept)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (swept, key, value) {
        if (json_is_string(value))
            g_string_append_printf(line, " %s=%s", key, json_string_value(value));
        else
            g_string_append_printf(line, " %s=%.10g", key, json_number_value(value));
    }
}

static void append_estimate(GString *line, const PbEstimate *e)
{
    g_string_append_printf(line, "%s %.6g%s%s", e->name, e->value, *e->unit ? " " : "", e->unit);
    if (e->low != e->high)
        g_string_append_printf(line, " (%.6g to %.6g)", e->low, e->high);
}

static void append_result(GString *line, const PbPoint *point)
{
    const char *expected = json_string_value(json_object_get(point->details, "expected"));
    const char *observed = json_string_value(json_object_get(point->details, "observed"));
    if (point->estimates->len == 0)
        return;
    g_string_append(line, ": ");
    if (expected) {
        g_string_append_printf(line, "%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT " as expected",
                               point->events, point->trials);
        if (point->verdict == PB_VERDICT_FAIL && observed)
            g_string_append_printf(line, "; expected %s; got %s", expected, observed);
        return;
    }
    for (guint i = 0; i < point->estimates->len; i++) {
        const PbEstimate *estimate = &g_array_index(point->estimates, PbEstimate, i);
        const bool limited = !isnan(estimate->at_least) || !isnan(estimate->at_most);
        if (i > 0 && !limited && !*estimate->unit)
            continue;
        g_string_append(line, i > 0 ? ", " : "");
        append_estimate(line, estimate);
    }
    if (g_str_equal(point->method, "count"))
        g_string_append_printf(line, ", %" G_GUINT64_FORMAT " in %" G_GUINT64_FORMAT, point->events,
                               point->trials);
    else
        g_string_append_printf(line, ", method %s", point->method);
}

void pb_print_point(const PbRecord *record, guint test, guint point, bool json)
{
    const PbTestRecord *stored = pb_record_test(record, test);
    const PbPoint *result = pb_test_point(stored, point);
    if (json) {
        pb_print_json(pb_point_json(record, stored, result));
        return;
    }
    g_autoptr(GString) line = g_string_new(stored->name);
    append_swept(line, result->swept);
    append_result(line, result);
    if (*result->note)
        g_string_append_printf(line, "; %s", result->note);
    pb_print_line("%-12s %s", pb_verdict_name(result->verdict), line->str);
}

void pb_print_verdict(const PbRecord *record)
{
    guint counts[PB_VERDICT_ERROR + 1] = {0};
    for (guint i = 0; i < record->tests->len; i++)
        counts[pb_record_test(record, i)->verdict]++;
    g_autoptr(GString) tally = g_string_new(NULL);
    for (guint verdict = PB_VERDICT_ERROR + 1; verdict-- > 0;)
        if (counts[verdict] > 0)
            g_string_append_printf(tally, "%s%u %s", tally->len ? ", " : "", counts[verdict],
                                   pb_verdict_name((PbVerdict)verdict));
    pb_print_line("Verdict: %s%s%s%s%s (tests: %s)", pb_verdict_name(record->verdict),
                  *record->dut ? " for " : "", record->dut, record->simulated ? ", simulated" : "",
                  record->shard_count > 1 ? ", one shard only" : "", tally->str);
}
