#include "harness/run/resume.h"

#include "harness/config/spec.h"
#include "harness/run/merge.h"
#include "harness/run/runner.h"

/* A pager that was plugged in again may have another port, and a slow one more time. */
static char *dut_without_port(const char *dut)
{
    g_auto(GStrv) items = pb_split_items(dut);
    GString *kept = g_string_new(NULL);
    for (char **item = items; *item; item++)
        if (!g_str_has_prefix(*item, "port=") && !g_str_has_prefix(*item, "answer_s="))
            g_string_append_printf(kept, "%s,", *item);
    return g_string_free(kept, FALSE);
}

/* The key of a file that the two did not read alike; NULL if there is none. */
static const char *changed_input(const PbTestRecord *a, const PbTestRecord *b)
{
    json_t *a_inputs = pb_test_input_hashes(a);
    const json_t *b_inputs = pb_test_input_hashes(b);
    const char *key = NULL;
    const json_t *hash = NULL;
    json_object_foreach (a_inputs, key, hash) {
        /* A program that could not be found has no hash, and no results either. */
        const json_t *other = json_object_get(b_inputs, key);
        if (other && !json_equal(hash, other))
            return key;
    }
    return NULL;
}

char *pb_record_difference(const PbRecord *a, const PbRecord *b)
{
    if (a->seed != b->seed)
        return g_strdup_printf("another seed (%" G_GUINT64_FORMAT ", not %" G_GUINT64_FORMAT ")",
                               a->seed, b->seed);
    g_autofree char *a_dut = dut_without_port(a->dut);
    g_autofree char *b_dut = dut_without_port(b->dut);
    if (!g_str_equal(a_dut, b_dut) || a->simulated != b->simulated)
        return g_strdup_printf("another DUT (%s, not %s)", a->dut, b->dut);
    if (!g_str_equal(a->program_version, b->program_version))
        return g_strdup_printf("another version of the program (%s, not %s)", a->program_version,
                               b->program_version);
    if (a->tests->len != b->tests->len)
        return g_strdup_printf("another plan (%u tests, not %u)", a->tests->len, b->tests->len);
    for (guint i = 0; i < a->tests->len; i++) {
        const PbTestRecord *a_test = pb_record_test(a, i);
        const PbTestRecord *b_test = pb_record_test(b, i);
        if (!json_equal(a_test->settings, b_test->settings) ||
            a_test->points->len != b_test->points->len)
            return g_strdup_printf("another plan (the test '%s' differs)", a_test->name);
        for (guint j = 0; j < a_test->points->len; j++)
            if (!json_equal(pb_test_point(a_test, j)->swept, pb_test_point(b_test, j)->swept))
                return g_strdup_printf("another plan ('%s' sweeps in another order)", a_test->name);
        const char *input = a_test->points->len > 0 ? changed_input(a_test, b_test) : NULL;
        if (input)
            return g_strdup_printf("other content in the file that '%s' names, in the test '%s'",
                                   input, a_test->name);
    }
    return NULL;
}

PbRecord *pb_record_to_resume(const char *path, const PbRecord *fresh, GError **error)
{
    g_autoptr(PbRecord) record = pb_record_load(path, error);
    if (!record)
        return NULL;
    g_autofree char *difference = pb_record_difference(record, fresh);
    if (!difference &&
        (record->shard_index != fresh->shard_index || record->shard_count != fresh->shard_count))
        difference = g_strdup_printf("shard %u/%u", record->shard_index, record->shard_count);
    if (!difference && pb_record_lacks_shards(record))
        difference = g_strdup("merge, from some shards only; finish those and merge again");
    if (difference) {
        pb_set_error(error, PB_ERROR_INPUT, "%s: cannot resume: it was made with %s", path,
                     difference);
        return NULL;
    }
    if ((json_object_size(fresh->lab) > 0 && !json_equal(record->lab, fresh->lab)) ||
        !g_str_equal(record->reference, fresh->reference))
        pb_message("the record keeps the laboratory's details and the reference it began with");
    if (record->state != PB_RUN_COMPLETE) {
        g_autofree char *now = pb_timestamp();
        g_autofree char *bench = json_dumps(fresh->bench, 0);
        g_autofree char *line =
            g_str_equal(record->dut, fresh->dut) && json_equal(record->bench, fresh->bench)
                ? g_strdup("resumed")
                : g_strdup_printf("resumed with the DUT %s and the bench %s", fresh->dut, bench);
        pb_record_log(record, now, line);
    }
    return g_steal_pointer(&record);
}
