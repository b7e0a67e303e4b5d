#include "reports/point_json.h"

#include <math.h>

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *estimate_json(const PbEstimate *estimate)
{
    return json_pack("{so so so ss}", "value", number(estimate->value), "low",
                     number(estimate->low), "high", number(estimate->high), "unit", estimate->unit);
}

static json_t *outcomes_json(const PbPoint *point)
{
    static const char *const names[] = {"correct", "flagged", "false_message", "wrong_function",
                                        "missed"};
    json_t *outcomes = json_object();
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        json_object_set_new(outcomes, names[i],
                            json_integer((json_int_t)pb_point_count(point, names[i])));
    return outcomes;
}

json_t *pb_point_json(const PbRecord *record, const PbTestRecord *test, const PbPoint *point)
{
    const PbEstimate none = {"", "", NAN, NAN, NAN, NAN, NAN};
    const PbEstimate *headline =
        point->estimates->len > 0 ? &g_array_index(point->estimates, PbEstimate, 0) : &none;
    json_t *estimates = json_object();
    for (guint i = 0; i < point->estimates->len; i++) {
        const PbEstimate *estimate = &g_array_index(point->estimates, PbEstimate, i);
        json_object_set_new(estimates, estimate->name, estimate_json(estimate));
    }
    json_t *line =
        json_pack("{ss sO sI sI so so so ss so}", "kind", test->kind, "point", point->swept,
                  "trials", (json_int_t)point->trials, "events", (json_int_t)point->events, "rate",
                  number(headline->value), "low", number(headline->low), "high",
                  number(headline->high), "method", point->method, "air_s", number(point->air_s));
    if (g_str_equal(test->kind, "success") || json_object_get(point->counts, "correct"))
        json_object_set_new(line, "outcomes", outcomes_json(point));
    json_object_update_new(line, json_pack("{ss ss ss ss ss sO so sb sb ss}", "test", test->name,
                                           "verdict", pb_verdict_name(point->verdict), "quantity",
                                           headline->name, "unit", headline->unit, "interval",
                                           point->interval, "counts", point->counts, "estimates",
                                           estimates, "simulated", record->simulated, "complete",
                                           point->complete, "note", point->note));
    return line;
}
