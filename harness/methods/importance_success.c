/* Rare failures of a call by importance sampling. Calls fail by several errors in one word, so each
 * word has a small chance of having its bits' chances of an error scaled up, and each trial is
 * weighted by how much likelier that made it. Nothing else is assumed about the chip, and no weight
 * can be more than about 3. */
#include "harness/kinds/caller.h"
#include "harness/kinds/outcome_limits.h"
#include "harness/kinds/tally.h"
#include "harness/methods/method.h"
#include "harness/stats/weighted.h"

#include <math.h>

#define EXTRA_ERRORS 2.5 /* on average, in a word that is picked */

enum {
    CHUNK_CALLS = 256
};

/* The sums at PB_CORRECT are of all the other outcomes together. */
G_STATIC_ASSERT(PB_OUTCOMES *PB_WEIGHT_SUMS <= PB_TALLY_SUMS);

typedef struct {
    PbCaller *caller;
    PbFaults planted; /* with no roles, so that the channel leaves the errors to us */
    double *chances;
} Sampler;

/* Flips bits of the word that starts at `first`, and returns the likelihood ratio. */
static double draw_word(const double *chances, size_t first, size_t end, double pick_chance,
                        PbRandom *random, PbBits *bits)
{
    double expected = 0;
    for (size_t i = first; i < end; i++)
        expected += chances[i];
    if (expected == 0)
        return 1;
    const double scale = 1 + EXTRA_ERRORS / MAX(expected, 1e-100);
    const bool picked = pb_random_unit(random) < pick_chance;
    double likelier_if_picked = 1;
    for (size_t i = first; i < end; i++) {
        const double raised = MAX(MIN(chances[i] * scale, 0.5), chances[i]);
        const bool wrong = pb_random_unit(random) < (picked ? raised : chances[i]);
        if (wrong)
            pb_bit_flip(bits->words, i);
        likelier_if_picked *= wrong ? raised / chances[i] : (1 - raised) / (1 - chances[i]);
    }
    return 1 / (1 - pick_chance + pick_chance * likelier_if_picked);
}

static double draw_errors(const double *chances, PbSignal *signal)
{
    const PbTransmission *truth = signal->truth;
    PbRandom random;
    pb_random_init(&random, signal->key, PB_DRAW_IMPORTANCE);
    double weight = 1;
    for (size_t i = 0, bit = 0; i < truth->count; bit += truth->words[i++].width)
        weight *= draw_word(chances, bit, bit + truth->words[i].width, 1 / (double)truth->count,
                            &random, &signal->aligned);
    return weight;
}

static bool work(void *worker, PbTrialKey key, uint64_t count, PbTally *tally, GError **error)
{
    Sampler *sampler = worker;
    PbCaller *caller = sampler->caller;
    const PbStimulus *stimulus = caller->stimulus;
    for (const uint64_t end = key.trial + count; key.trial < end; key.trial++) {
        pb_signal_draw(caller->signal, stimulus->truth, &sampler->planted, &stimulus->channel, key);
        pb_channel_error_chances(&stimulus->channel, &stimulus->faults, stimulus->truth, key,
                                 sampler->chances);
        const double weight = draw_errors(sampler->chances, caller->signal);
        if (!pb_dut_trial(caller->dut, caller->signal, error))
            return false;
        const PbScore score =
            pb_score(stimulus, pb_caller_judged_page(caller, key.trial), caller->dut->alerts);
        const PbOutcome outcome = score.outcome;
        tally->counts[0] += score.false_calls;
        tally->trials++;
        tally->events += outcome == PB_CORRECT;
        tally->air_bits += stimulus->air_bits;
        if (outcome != PB_CORRECT) {
            pb_weights_add(&tally->sums[PB_CORRECT * PB_WEIGHT_SUMS], weight);
            pb_weights_add(&tally->sums[outcome * PB_WEIGHT_SUMS], weight);
        }
    }
    return true;
}

static void *worker_new(const PbPointRun *run, PbDut *dut, void *context, GError **error)
{
    (void)context;
    g_autoptr(PbCaller) caller = pb_caller_new(run->settings, dut, error);
    if (!caller || !pb_channel_suits_bits(&caller->stimulus->channel, error))
        return NULL;
    Sampler *sampler = g_new(Sampler, 1);
    *sampler = (Sampler){.planted = caller->stimulus->faults,
                         .chances = g_new(double, caller->stimulus->truth->bit_count)};
    sampler->planted.roles = 0;
    sampler->caller = g_steal_pointer(&caller);
    return sampler;
}

static void worker_free(void *worker)
{
    Sampler *sampler = worker;
    pb_caller_free(sampler->caller);
    g_free(sampler->chances);
    g_free(sampler);
}

static bool measure(PbPointRun *run, GError **error)
{
    const PbTallyJob job = {.units = (uint64_t)pb_settings_int(run->settings, "calls"),
                            .chunk_units = CHUNK_CALLS,
                            .count_names = (const char *const[]){"false_calls", NULL},
                            .rare_are_non_events = true,
                            .worker_new = worker_new,
                            .worker_free = worker_free,
                            .work = work};
    pb_set_text(&run->point->method, "importance");
    return pb_tally_run(run, &job, error);
}

static bool check(const PbSettings *settings, const PbDut *dut, GError **error)
{
    g_autoptr(PbStimulus) stimulus = pb_stimulus_new(settings, error);
    return stimulus && pb_method_suits(settings, dut, &stimulus->channel, error);
}

static void add_complement(const PbSettings *settings, PbPoint *point, const char *name,
                           PbOutcome outcome)
{
    PbEstimate *e =
        pb_add_weighted_rate(settings, point, name, outcome * PB_WEIGHT_SUMS, point->trials, 1);
    const double low = 1 - e->high;
    e->high = 1 - e->low;
    e->low = low;
    e->value = 1 - e->value;
}

static PbVerdict conclude(const PbSettings *settings, PbPoint *point)
{
    add_complement(settings, point, "rate", PB_CORRECT);
    for (PbOutcome outcome = PB_CORRECT; outcome < PB_OUTCOMES; outcome++)
        pb_add_weighted_rate(settings, point,
                             outcome == PB_CORRECT ? "not_correct" : pb_outcome_name(outcome),
                             outcome * PB_WEIGHT_SUMS, point->trials, 1);
    add_complement(settings, point, "alerted", PB_MISSED);
    return pb_silence_verdict(settings, pb_importance_success.quantities, point);
}

const PbMethod pb_importance_success = {
    "success", "importance", "rate|not_correct|flagged|false_message|wrong_function|missed|alerted",
    check,     measure,      conclude};
