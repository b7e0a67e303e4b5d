/* The kind `rule`: one exact stimulus against one exact expectation. */
#include "harness/base/text.h"
#include "harness/kinds/caller.h"
#include "harness/kinds/tally.h"

#include <string.h>

/* The outcomes, then two sets of them. */
#define EXPECTATIONS PB_OUTCOME_NAMES "|alert|not_correct"

enum {
    ANY_ALERT = PB_OUTCOMES,
    NOT_CORRECT,
};

static const PbKey keys[] = {
    {"expect", PB_KEY_CHOICE, "the outcome; alert is any but missed, and of a list any will do",
     "correct", .choices = EXPECTATIONS, .flags = PB_KEY_REPEATS},
    {"expect_end", PB_KEY_CHOICE, "how the call ends; needs a DUT that shows it",
     .choices = PB_END_NAMES},
    {"expect_characters", PB_KEY_INT, "the most characters of text that may be shown",
     .max = PB_MAX_SYMBOLS},
    {"expect_tail", PB_KEY_INT,
     "the text is shown to its end, and this many last characters are right", .min = 1,
     .max = PB_MAX_SYMBOLS},
    {"calls", PB_KEY_INT, "how often to try; each must go as expected", "1", .min = 1, .max = 1e9},
    {0},
};

typedef struct {
    PbCaller *caller;
    const PbSettings *settings;
    uint32_t outcomes;
} Worker;

static uint32_t expected_outcomes(const PbSettings *settings)
{
    static const uint32_t all = (1U << PB_OUTCOMES) - 1;
    uint32_t outcomes = 0;
    guint cursor = 0;
    for (const PbSetting *entry; (entry = pb_settings_next(settings, "expect", &cursor));) {
        const int32_t choice = pb_choice_index(EXPECTATIONS, entry->value);
        outcomes |= choice == ANY_ALERT     ? all & ~(1U << PB_MISSED)
                    : choice == NOT_CORRECT ? all & ~(1U << PB_CORRECT)
                                            : 1U << choice;
    }
    return outcomes ? outcomes : 1U << PB_CORRECT;
}

static char *expectation_in_words(const PbSettings *settings)
{
    GString *words = g_string_new(NULL);
    guint cursor = 0;
    for (const PbSetting *entry; (entry = pb_settings_next(settings, "expect", &cursor));)
        g_string_append_printf(words, "%s%s", words->len ? " or " : "", entry->value);
    g_string_append(words, words->len ? "" : "correct");
    if (pb_settings_has(settings, "expect_end"))
        g_string_append_printf(words, ", end: %s", pb_settings_text(settings, "expect_end"));
    if (pb_settings_has(settings, "expect_characters"))
        g_string_append_printf(words, ", at most %u characters",
                               pb_settings_u32(settings, "expect_characters"));
    if (pb_settings_has(settings, "expect_tail"))
        g_string_append_printf(words, ", the last %u characters right",
                               pb_settings_u32(settings, "expect_tail"));
    return g_string_free(words, FALSE);
}

static bool text_as_expected(const Worker *worker, const PbPage *page, const PbAlert *answer)
{
    const PbSettings *settings = worker->settings;
    const PbCharset charset = worker->caller->stimulus->charset;
    g_autofree char *shown = pb_alert_text_as(answer, page->type, charset);
    g_autofree char *sent = pb_page_text(page, charset);
    if (!shown)
        return true;
    const glong length = g_utf8_strlen(sent, -1);
    const glong tail = MIN(length, pb_settings_int(settings, "expect_tail"));
    return g_str_has_suffix(shown, g_utf8_offset_to_pointer(sent, length - tail)) &&
           (!pb_settings_has(settings, "expect_characters") ||
            g_utf8_strlen(shown, -1) <= pb_settings_int(settings, "expect_characters"));
}

static bool as_expected(const Worker *worker, uint64_t trial, const PbScore *score)
{
    const PbCaller *caller = worker->caller;
    const int32_t end = pb_settings_choice(worker->settings, "expect_end");
    /* Silence was expected, and the pager sounded for a call that nobody sent. */
    if (!(worker->outcomes >> score->outcome & 1U) || (!score->answer && score->false_calls > 0))
        return false;
    return !score->answer ||
           ((end < 0 || score->answer->end == end) &&
            text_as_expected(
                worker, pb_stimulus_page(caller->stimulus, pb_caller_judged_page(caller, trial)),
                score->answer));
}

static void *worker_new(const PbPointRun *run, PbDut *dut, void *context, GError **error)
{
    (void)context;
    const Worker worker = {pb_caller_new(run->settings, dut, error), run->settings,
                           expected_outcomes(run->settings)};
    return worker.caller ? g_memdup2(&worker, sizeof worker) : NULL;
}

static void worker_free(void *worker)
{
    pb_caller_free(((Worker *)worker)->caller);
    g_free(worker);
}

static bool work(void *data, PbTrialKey key, uint64_t count, PbTally *tally, GError **error)
{
    Worker *worker = data;
    for (const uint64_t end = key.trial + count; key.trial < end; key.trial++) {
        PbScore score;
        if (!pb_caller_call(worker->caller, key, &score, error))
            return false;
        const bool kept_the_rule = as_expected(worker, key.trial, &score);
        tally->trials++;
        tally->events += kept_the_rule;
        tally->air_bits += worker->caller->stimulus->truth->bit_count;
        tally->counts[score.outcome]++;
        if (pb_tally_wants(tally, !kept_the_rule || key.trial == 0)) {
            g_autofree char *shown = pb_alerts_in_words(worker->caller->dut);
            g_autofree char *detail =
                g_strdup_printf("%s: %s", pb_outcome_name(score.outcome), shown);
            pb_tally_keep(tally, key.trial, kept_the_rule ? "as expected" : "unexpected", detail);
        }
    }
    return true;
}

/* A rule that a DUT could pass only because it shows too little is not tried. */
static bool can_be_seen(const PbSettings *settings, const PbDutTraits *traits, GError **error)
{
    const uint32_t outcomes = expected_outcomes(settings);
    const uint32_t alerts = ~outcomes & ((1U << PB_MISSED) - 1);
    const bool only_whether = alerts == 0 || alerts == (1U << PB_MISSED) - 1;
    const bool has_text = pb_settings_has(settings, "alpha") ||
                          pb_settings_has(settings, "numeric") ||
                          pb_settings_has(settings, "pages");
    const char *lacking = NULL;
    if (pb_settings_has(settings, "expect_end") && !traits->shows_end)
        lacking = "how a call ended";
    else if (!traits->shows_text &&
             (pb_settings_has(settings, "expect_characters") ||
              pb_settings_has(settings, "expect_tail") || (has_text && !only_whether)))
        lacking = "the text";
    else if (!traits->shows_marks && outcomes == 1U << PB_FLAGGED)
        lacking = "marks of damage";
    else if (!traits->shows_function && outcomes == 1U << PB_WRONG_FUNCTION)
        lacking = "the function";
    return !lacking || PB_FAIL(error, PB_ERROR_SKIP, "the DUT does not show %s", lacking);
}

/* The first trial that broke the rule, else the first of all. */
static void note_observation(PbPoint *point)
{
    const PbTrial *shown = NULL;
    for (guint i = point->kept_trials->len; i-- > 0;) {
        const PbTrial *trial = g_ptr_array_index(point->kept_trials, i);
        if (g_str_equal(trial->outcome,
                        point->events < point->trials ? "unexpected" : "as expected"))
            shown = trial;
    }
    if (shown)
        json_object_set_new(point->details, "observed", json_string(shown->detail));
}

static bool measure(PbPointRun *run, GError **error)
{
    static const char *const count_names[] = {"correct",        "flagged", "false_message",
                                              "wrong_function", "missed",  NULL};
    if (!can_be_seen(run->settings, &run->dut->traits, error))
        return false;
    const PbTallyJob job = {.units = (uint64_t)pb_settings_int(run->settings, "calls"),
                            .chunk_units = run->dut->traits.needs_samples ? 4 : 256,
                            .count_names = count_names,
                            .worker_new = worker_new,
                            .worker_free = worker_free,
                            .work = work};
    g_autofree char *expected = expectation_in_words(run->settings);
    json_object_set_new(run->point->details, "expected", json_string(expected));
    pb_set_text(&run->point->method, "count");
    const bool good = pb_tally_run(run, &job, error);
    note_observation(run->point);
    return good;
}

static bool check(const PbSettings *settings, const PbDut *dut, PbEffort *effort, GError **error)
{
    return pb_caller_check(settings, dut, pb_settings_real(settings, "calls"), effort, error);
}

static PbVerdict conclude(const PbSettings *settings, PbPoint *point)
{
    pb_add_rate(settings, point, "rate", "", point->events);
    if (point->trials == 0)
        return PB_VERDICT_INCONCLUSIVE;
    return point->events == point->trials ? PB_VERDICT_PASS : PB_VERDICT_FAIL;
}

const PbKind pb_rule_kind = {
    "rule",
    "one exact stimulus against one exact expectation",
    (const PbKey *const[]){keys, PB_CALL_KEYS, NULL},
    "rate",
    .check = check,
    .measure = measure,
    .conclude = conclude,
    .replay = pb_caller_replay,
};
