#include "harness/transmitter/finding.h"

void pb_finding_clear(PbFinding *finding)
{
    g_free(finding->first_fault);
    g_free(finding->first_doubt);
}

void pb_finding_add(PbFinding *finding, bool certain, const char *format, ...)
{
    ++*(certain ? &finding->faults : &finding->doubts);
    char **first = certain ? &finding->first_fault : &finding->first_doubt;
    va_list arguments;
    va_start(arguments, format);
    if (!*first)
        *first = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

bool pb_is_fragment(const PbAnalysis *analysis, const PbHeard *heard)
{
    if (heard->start_seen && heard->end_seen)
        return false;
    for (guint i = 0; i < analysis->transmissions->len; i++)
        if (pb_analysis_heard(analysis, i)->start_seen && pb_analysis_heard(analysis, i)->end_seen)
            return true;
    return false;
}

static void cannot_tell(const PbRuleInput *input, PbFinding *finding, const char *reason)
{
    if (!input->fragment)
        pb_finding_add(finding, false, "%s", reason);
}

void pb_check_polarity(const PbRuleInput *input, PbFinding *finding)
{
    if (!input->heard->polarity_known)
        cannot_tell(input, finding, "no sync or idle word shows the polarity");
    else if (input->heard->inverted == input->capture_inverts)
        finding->good++;
    else
        pb_finding_add(finding, true, "logic 1 at the higher frequency or positive level%s",
                       input->capture_inverts ? ""
                                              : " (give inverted_capture if the receiver inverts)");
}

static const char *blame(const PbHeardWord *word)
{
    return word->doubtful ? ", perhaps through noise in the capture" : "";
}

void pb_check_sync(const PbRuleInput *input, PbFinding *finding)
{
    const PbHeard *heard = input->heard;
    const guint batches = heard->batches->len;
    for (guint i = 0; i < batches; i++) {
        const PbHeardBatch *batch = pb_heard_batch(heard, i);
        const bool last = i + 1 == batches;
        const size_t bits = (last ? heard->end_bit : batch[1].bit) - batch->bit;
        if (batch->words[0].errors != 0)
            pb_finding_add(finding, !batch->words[0].doubtful, "batch %u starts with %08X%s",
                           input->batch + i, batch->words[0].value, blame(&batch->words[0]));
        else if (bits == PB_BATCH_BITS)
            finding->good++;
        else if (!last || heard->end_seen)
            pb_finding_add(finding, !heard->noisy, "batch %u has %zu bits", input->batch + i, bits);
    }
    if (batches == 0 && heard->end_seen)
        pb_finding_add(finding, !heard->noisy, "a preamble with no batch after it");
    else if (!heard->end_seen && batches < 2)
        cannot_tell(input, finding, "the capture ends before a second sync word is due");
}

void pb_check_words(const PbRuleInput *input, PbFinding *finding)
{
    const PbHeard *heard = input->heard;
    if (heard->preamble_errors > 0)
        pb_finding_add(finding, !heard->noisy, "%u wrong bits in the preamble before batch %u",
                       heard->preamble_errors, input->batch);
    bool after_idle = heard->start_seen;
    for (guint i = 0; i < heard->batches->len; i++) {
        const PbHeardBatch *batch = pb_heard_batch(heard, i);
        for (uint32_t n = 0; n < batch->count; n++) {
            const PbHeardWord *word = &batch->words[n];
            if (word->errors != 0)
                pb_finding_add(finding, !word->doubtful, "word %u of batch %u, %08X, is wrong%s", n,
                               input->batch + i, word->value, blame(word));
            else if (n > 0 && after_idle && pb_is_message(word->value))
                pb_finding_add(finding, !heard->noisy,
                               "word %u of batch %u is a message with no address", n,
                               input->batch + i);
            else
                finding->good++;
            after_idle = n > 0 ? pb_heard_role(word) == PB_HEARD_IDLE : after_idle;
        }
    }
    if (heard->batches->len == 0 || (!heard->end_seen && heard->batches->len < 2))
        cannot_tell(input, finding, "the capture does not hold a whole batch and what follows");
}

/* The last word in a slot; NULL if there is none. */
static const PbHeardWord *last_word(const PbHeard *heard)
{
    for (guint i = heard->batches->len; i-- > 0;)
        if (pb_heard_batch(heard, i)->count > 1)
            return &pb_heard_batch(heard, i)->words[pb_heard_batch(heard, i)->count - 1];
    return NULL;
}

void pb_check_closing_idle(const PbRuleInput *input, PbFinding *finding)
{
    const PbHeardWord *word = last_word(input->heard);
    if (!input->heard->end_seen)
        cannot_tell(input, finding, "the capture stops too soon to show how the transmission ends");
    else if (!word)
        cannot_tell(input, finding, "the transmission has no codewords");
    else if (pb_heard_role(word) == PB_HEARD_IDLE)
        finding->good++;
    else
        pb_finding_add(finding, !word->doubtful && !input->heard->noisy,
                       "batch %u ends the transmission with %08X%s",
                       input->batch + input->heard->batches->len - 1, word->value, blame(word));
}
