#include "harness/kinds/listener.h"

#include <math.h>

enum {
    EXCERPT_TAIL_BATCHES = 2
};

PbListener *pb_listener_new(const PbStretchPlan *plan, PbDut *dut, const PbKernels *kernels,
                            GError **error)
{
    PbStretch *stretch = pb_stretch_new(plan, error);
    if (!stretch)
        return NULL;
    PbListener *listener = g_new(PbListener, 1);
    *listener = (PbListener){plan, dut, stretch, pb_tuned_stretch_new(plan, dut->chip, kernels),
                             g_array_new(FALSE, FALSE, sizeof(PbFalseCall))};
    return listener;
}

void pb_listener_free(PbListener *listener)
{
    if (!listener)
        return;
    pb_stretch_free(listener->stretch);
    pb_tuned_stretch_free(listener->tuned);
    g_array_unref(listener->false_calls);
    g_free(listener);
}

/* The word in which the middle of the alert's address word lies. */
static uint32_t word_of(const PbStretchPlan *plan, const PbAlert *alert)
{
    const double word = alert->time_s * plan->channel.baud / PB_WORD_BITS + 0.5;
    return isfinite(word) ? (uint32_t)CLAMP(word, 0, INT32_MAX) : 0;
}

static bool was_sent(const PbTransmission *truth, const PbAlert *alert)
{
    uint32_t slot = 0;
    for (size_t i = 0; i < truth->count; i++) {
        const PbSentWord *word = &truth->words[i];
        if (word->role == PB_ROLE_ADDRESS && pb_ric(word->value, slot / 2) == alert->ric &&
            (alert->function == PB_NOT_SHOWN ||
             pb_function(word->value) == (uint32_t)alert->function))
            return true;
        slot = word->role == PB_ROLE_SYNC ? 0 : slot + 1;
    }
    return false;
}

/* Where an alert's time cannot be trusted it counts, lest a false call in the batches be lost. */
static bool is_counted(const PbListener *listener, const PbAlert *alert, PbStretchPlace place)
{
    const PbShape *shape = &listener->plan->channel.shape;
    const bool timed = isfinite(alert->time_s) && !listener->dut->traits.real_time &&
                       shape->ppm == 0 && shape->delay_s == 0;
    return place.part == PB_IN_BATCH || !timed;
}

static bool send_stretch(PbListener *listener, PbTrialKey key, GError **error)
{
    PbDut *dut = listener->dut;
    if (!listener->tuned) {
        pb_stretch_draw(listener->stretch, key);
        return pb_dut_trial(dut, listener->stretch->signal, error);
    }
    g_ptr_array_set_size(dut->alerts, 0);
    if (!pb_dut_begin(dut, &(PbInput){listener->plan->channel.baud, 0}, error))
        return false;
    pb_tuned_stretch_run(listener->tuned, key);
    return dut->driver->end(dut, error);
}

bool pb_listener_hear(PbListener *listener, PbTrialKey key, GError **error)
{
    const PbStretchPlan *plan = listener->plan;
    if (!send_stretch(listener, key, error))
        return false;
    g_array_set_size(listener->false_calls, 0);
    for (guint i = 0; i < listener->dut->alerts->len; i++) {
        const PbAlert *alert = g_ptr_array_index(listener->dut->alerts, i);
        const PbStretchPlace place =
            pb_stretch_place(plan, pb_stretch_batches(plan, key.trial), word_of(plan, alert));
        /* A model answers only its own RICs, and those are never sent. */
        if (is_counted(listener, alert, place) &&
            (plan->bits_to_a_chip || !was_sent(listener->stretch->truth, alert)))
            g_array_append_val(listener->false_calls, ((PbFalseCall){place.batch, alert}));
    }
    return true;
}

/* The word of the stretch where the first false call of `batch` began; 0 if it has none. */
static uint32_t first_false_word(const PbListener *listener, uint32_t batch)
{
    for (guint i = 0; i < listener->false_calls->len; i++)
        if (g_array_index(listener->false_calls, PbFalseCall, i).batch == batch)
            return word_of(listener->plan,
                           g_array_index(listener->false_calls, PbFalseCall, i).alert);
    return 0;
}

static bool alerted_at(const PbListener *listener, uint32_t word)
{
    for (guint i = 0; i < listener->dut->alerts->len; i++)
        if (word_of(listener->plan, g_ptr_array_index(listener->dut->alerts, i)) == word)
            return true;
    return false;
}

/* Starts ever earlier until the false call comes again. NULL if no excerpt gives it. */
static PbSignal *find_excerpt(PbListener *listener, uint32_t batch, uint32_t batches,
                              PbStretch *excerpt)
{
    const PbStretchPlan *plan = listener->plan;
    const uint32_t word = first_false_word(listener, batch);
    const uint32_t lead = plan->background.kind == PB_BACKGROUND_NOISE ? 0 : PB_PREAMBLE_WORDS;
    const uint32_t last = MIN(batch + EXCERPT_TAIL_BATCHES, batches - 1);
    for (uint32_t back = 0;; back = 2 * back + 1) {
        const uint32_t first = batch - MIN(back, batch);
        pb_stretch_cut(listener->stretch, first, last, excerpt);
        if (word == 0 || (pb_dut_trial(listener->dut, excerpt->signal, NULL) &&
                          alerted_at(listener, word - pb_stretch_word_of(plan, first) + lead)))
            return excerpt->signal;
        if (first == 0)
            return NULL;
    }
}

bool pb_listener_replay(const PbStretchPlan *plan, PbDut *dut, PbTrialKey key,
                        bool (*use)(void *context, PbSignal *signal, GError **error), void *context,
                        GError **error)
{
    if (key.trial >= plan->batches)
        return PB_FAIL(error, PB_ERROR_INPUT,
                       "the test has only %" G_GUINT64_FORMAT " batches, counted from 0",
                       plan->batches);
    g_autoptr(PbListener) listener = pb_listener_new(plan, dut, NULL, error);
    g_autoptr(PbStretch) excerpt = listener ? pb_stretch_new(plan, error) : NULL;
    if (!excerpt)
        return false;
    const uint32_t batch = (uint32_t)(key.trial % plan->stretch_batches);
    key.trial /= plan->stretch_batches;
    if (plan->bits_to_a_chip && !pb_listener_hear(listener, key, error))
        return false;
    pb_stretch_draw(listener->stretch, key);
    PbSignal *signal =
        plan->bits_to_a_chip
            ? find_excerpt(listener, batch, pb_stretch_batches(plan, key.trial), excerpt)
            : NULL;
    return use(context, signal ? signal : listener->stretch->signal, error);
}
