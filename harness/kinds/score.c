#include "harness/kinds/score.h"

#include <math.h>

const char *pb_outcome_name(PbOutcome outcome)
{
    static const char *const names[] = {PB_OUTCOME_NAME_LIST};
    return names[outcome];
}

static bool right_function(const PbPage *page, const PbAlert *alert)
{
    return alert->function == PB_NOT_SHOWN || (uint32_t)alert->function == page->function;
}

static bool right_text(const PbStimulus *stimulus, const PbPage *page, const PbAlert *alert)
{
    if (page->type == PB_TYPE_TONE && alert->words > 0)
        return false;
    g_autofree char *shown = pb_alert_text_as(alert, page->type, stimulus->charset);
    if (!shown)
        return true;
    g_autofree char *sent = pb_page_text(page, stimulus->charset);
    /* A pager's own lines may lose spaces at the end, and padding may add them. */
    if (alert->words == PB_NOT_SHOWN || stimulus->framing.alpha_padding == ' ') {
        g_strchomp(shown);
        g_strchomp(sent);
    }
    return g_str_equal(shown, sent);
}

/* The page not yet answered that the alert fits best: by time where it shows one, else by text,
 * else the first. */
static guint best_page(const PbStimulus *stimulus, const PbAlert *alert, const bool *answered,
                       bool any_function)
{
    const PbTransmission *truth = stimulus->truth;
    guint best = G_MAXUINT;
    double least = INFINITY;
    size_t bit = 0;
    guint index = 0;
    for (size_t i = 0; i < truth->count; bit += truth->words[i++].width) {
        if (truth->words[i].role != PB_ROLE_ADDRESS)
            continue;
        const PbPage *page = pb_stimulus_page(stimulus, index++);
        if (answered[index - 1] || page->ric != alert->ric ||
            !(any_function || right_function(page, alert)))
            continue;
        if (stimulus->pages->len == 1)
            return 0;
        const double misfit = isfinite(alert->time_s)
                                  ? fabs(alert->time_s - (double)bit / stimulus->channel.baud)
                                  : !right_text(stimulus, page, alert);
        if (misfit < least) {
            least = misfit;
            best = index - 1;
        }
    }
    return best;
}

static bool was_sent(const PbStimulus *stimulus, const PbAlert *alert)
{
    for (guint i = 0; i < stimulus->pages->len; i++)
        if (pb_stimulus_page(stimulus, i)->ric == alert->ric &&
            right_function(pb_stimulus_page(stimulus, i), alert))
            return true;
    return false;
}

PbScore pb_score(const PbStimulus *stimulus, guint judged, const GPtrArray *alerts)
{
    PbScore score = {.outcome = PB_MISSED};
    bool *answered = g_new0(bool, stimulus->pages->len + alerts->len);
    bool *credited = answered + stimulus->pages->len;
    /* Alerts with the right function choose first. */
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (guint i = 0; i < alerts->len; i++) {
            const PbAlert *alert = g_ptr_array_index(alerts, i);
            const guint page =
                credited[i] ? G_MAXUINT : best_page(stimulus, alert, answered, pass == 1);
            if (page != G_MAXUINT)
                answered[page] = credited[i] = true;
            if (page == judged)
                score.answer = alert;
            if (pass == 1 && !credited[i])
                ++*(was_sent(stimulus, alert) ? &score.repeats : &score.false_calls);
        }
    }
    g_free(answered);
    const PbPage *page = pb_stimulus_page(stimulus, judged);
    if (score.answer)
        score.outcome = pb_alerted_outcome(right_function(page, score.answer), score.answer->marked,
                                           right_text(stimulus, page, score.answer));
    return score;
}
