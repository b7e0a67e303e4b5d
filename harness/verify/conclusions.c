#include "harness/kinds/score.h"
#include "harness/run/runner.h"
#include "harness/verify/verify.h"

static void copy_measured(const PbPoint *from, PbPoint *to)
{
    to->trials = from->trials;
    to->events = from->events;
    to->air_s = from->air_s;
    to->complete = from->complete;
    pb_set_json(&to->counts, json_deep_copy(from->counts));
    pb_set_json(&to->details, json_deep_copy(from->details));
    pb_set_text(&to->method, from->method);
    /* These two are facts of the run; the other verdicts must come out again. */
    if (from->verdict == PB_VERDICT_SKIPPED || from->verdict == PB_VERDICT_ERROR)
        to->verdict = from->verdict;
}

/* Every call has exactly one outcome. */
static void check_outcomes(PbSite site)
{
    const PbPoint *point = site.point;
    if (!json_object_get(point->counts, pb_outcome_name(PB_CORRECT)))
        return;
    uint64_t sum = 0;
    for (PbOutcome outcome = 0; outcome < PB_OUTCOMES; outcome++)
        sum += pb_point_count(point, pb_outcome_name(outcome));
    pb_compare_count(site, "the number of trials, as the sum of the outcomes,", point->trials, sum);
    if (g_str_equal(site.test->kind, "success"))
        pb_compare_count(site, "the number of events, as the correct calls,", point->events,
                         pb_point_count(point, pb_outcome_name(PB_CORRECT)));
}

static void check_test(PbSite site, const PbTest *planned, const PbTestRecord *again, bool whole)
{
    const PbTestRecord *stored = site.test;
    pb_compare_text(site, "the name", stored->name, again->name);
    pb_compare_text(site, "the kind", stored->kind, again->kind);
    pb_compare_text(site, "the basis", stored->basis, again->basis);
    pb_compare_text(site, "the limit", stored->requirement, again->requirement);
    for (guint i = 0; i < stored->points->len; i++) {
        PbPoint *point = pb_test_point(again, i);
        site.point = pb_test_point(stored, i);
        if (!json_equal(site.point->swept, point->swept))
            pb_differs(site, "these are not the values of the test's sweep");
        check_outcomes(site);
        copy_measured(site.point, point);
        pb_point_conclude(planned->kind, pb_test_sweep_point(planned, i)->settings, point, whole);
        pb_compare_conclusions(site, point);
        site.findings->points++;
    }
}

bool pb_verify_conclusions(const PbRecord *record, const char *path, PbFindings *findings,
                           GError **error)
{
    g_autoptr(PbPlan) plan = pb_plan_from_record(record, path, error);
    if (!plan)
        return false;
    g_autoptr(PbRecord) again = pb_record_for_plan(plan, NULL);
    again->state = record->state;
    again->shard_count = record->shard_count;
    for (guint i = 0; i < record->tests->len; i++)
        check_test((PbSite){findings, pb_record_test(record, i), NULL}, pb_plan_test(plan, i),
                   pb_record_test(again, i), record->shard_count == 1);
    pb_record_sum_up(again);
    for (guint i = 0; i < record->tests->len; i++)
        pb_compare_text((PbSite){findings, pb_record_test(record, i), NULL}, "the test's verdict",
                        pb_verdict_name(pb_record_test(record, i)->verdict),
                        pb_verdict_name(pb_record_test(again, i)->verdict));
    pb_compare_text((PbSite){findings, NULL, NULL}, "the verdict", pb_verdict_name(record->verdict),
                    pb_verdict_name(again->verdict));
    return true;
}
