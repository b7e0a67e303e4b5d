#include "reports/words/caveats.h"

#include "reports/words/plain.h"

static guint count_incomplete(const PbRecord *record, guint *total)
{
    guint incomplete = 0;
    for (guint i = 0; i < record->tests->len; i++) {
        const PbTestRecord *test = pb_record_test(record, i);
        *total += test->points->len;
        for (guint j = 0; j < test->points->len; j++)
            incomplete += !pb_test_point(test, j)->complete;
    }
    return incomplete;
}

bool pb_caveat_applies(const PbRecord *record, PbCaveat caveat)
{
    guint total = 0;
    switch (caveat) {
    case PB_CAVEAT_SIMULATED:
        return record->simulated;
    case PB_CAVEAT_PARTIAL:
        return record->shard_count > 1 || count_incomplete(record, &total) > 0;
    case PB_CAVEAT_INTERRUPTED:
        return record->state == PB_RUN_INTERRUPTED;
    case PB_CAVEAT_UNFINISHED:
        return record->state == PB_RUN_RUNNING;
    default:
        return record->state == PB_RUN_FAULT;
    }
}

const char *pb_caveat_name(PbCaveat caveat)
{
    static const char *const names[PB_CAVEATS] = {"SIMULATED", "PARTIAL", "INTERRUPTED",
                                                  "UNFINISHED", "FAULT"};
    return names[caveat];
}

static char *partial_in_words(const PbRecord *record)
{
    GString *words = g_string_new(NULL);
    guint total = 0;
    const guint incomplete = count_incomplete(record, &total);
    if (record->shard_count > 1)
        pb_list_add(words, " ", "This is shard %u/%u alone; only the merged shards have a verdict.",
                    record->shard_index, record->shard_count);
    if (incomplete > 0)
        pb_list_add(words, " ", "Points not measured in full: %u of %u.", incomplete, total);
    return g_string_free(words, FALSE);
}

char *pb_caveat_in_words(const PbRecord *record, PbCaveat caveat)
{
    static const char *const sentences[PB_CAVEATS] = {
        [PB_CAVEAT_SIMULATED] =
            "These results are from software or an emulated bench, not from a real pager.",
        [PB_CAVEAT_INTERRUPTED] = "The run was stopped before its end.",
        [PB_CAVEAT_UNFINISHED] = "The run is still going on, or was killed. The record may change.",
        [PB_CAVEAT_FAULT] = "The bench or the system failed, not the item. The log has the cause.",
    };
    return caveat == PB_CAVEAT_PARTIAL ? partial_in_words(record) : g_strdup(sentences[caveat]);
}

char *pb_caveat_list(const PbRecord *const *records, size_t count)
{
    GString *list = g_string_new(NULL);
    for (PbCaveat caveat = 0; caveat < PB_CAVEATS; caveat++) {
        bool applies = false;
        for (size_t i = 0; i < count; i++)
            applies |= pb_caveat_applies(records[i], caveat);
        if (applies)
            pb_list_add(list, ", ", "%s", pb_caveat_name(caveat));
    }
    return g_string_free(list, FALSE);
}
