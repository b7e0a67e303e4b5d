#include "harness/transmitter/expected.h"

#include <string.h>

enum {
    SHOWN_CHARACTERS = 200
};

typedef struct {
    uint32_t address_word;
    uint32_t frame;
    GArray *payloads;
    bool doubtful; /* the capture cuts it off, or noise has made a word unreadable */
    bool noisy;    /* its place or a word's correction may be wrong */
    bool used;     /* it has answered an earlier page */
} Call;

typedef struct {
    GArray *calls;
    bool may_hide_calls;
} Calls;

static void clear_call(gpointer call)
{
    g_array_unref(((Call *)call)->payloads);
}

static Call *call_at(const Calls *calls, guint index)
{
    return &g_array_index(calls->calls, Call, index);
}

/* Returns whether a call is open after this word. */
static bool take_word(Calls *calls, const PbHeardWord *word, uint32_t frame, bool open, bool noisy)
{
    const PbHeardRole role = pb_heard_role(word);
    const uint32_t value = pb_corrected(word->value, word->errors);
    const bool lost = role == PB_HEARD_UNREADABLE && word->doubtful;
    calls->may_hide_calls |= lost;
    if (role == PB_HEARD_ADDRESS) {
        const Call call = {value, frame, .payloads = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                           .noisy = noisy || word->doubtful};
        g_array_append_val(calls->calls, call);
    } else if (role != PB_HEARD_IDLE && open) {
        Call *call = call_at(calls, calls->calls->len - 1);
        g_array_append_vals(call->payloads, &(uint32_t){pb_payload(value)}, 1);
        call->doubtful |= lost;
        call->noisy |= word->doubtful;
    }
    return role == PB_HEARD_ADDRESS || (open && role != PB_HEARD_IDLE);
}

static Calls find_calls(const PbAnalysis *analysis)
{
    Calls calls = {g_array_new(FALSE, FALSE, sizeof(Call)), false};
    g_array_set_clear_func(calls.calls, clear_call);
    for (guint i = 0; i < analysis->transmissions->len; i++) {
        const PbHeard *heard = pb_analysis_heard(analysis, i);
        bool open = false;
        for (guint j = 0; j < heard->batches->len; j++)
            for (uint32_t n = 1; n < pb_heard_batch(heard, j)->count; n++)
                open = take_word(&calls, &pb_heard_batch(heard, j)->words[n], (n - 1) / 2, open,
                                 heard->noisy);
        if (open && (heard->noisy || !heard->end_seen))
            call_at(&calls, calls.calls->len - 1)->doubtful = true;
        calls.may_hide_calls |= heard->noisy || !heard->end_seen || !heard->polarity_known ||
                                (!heard->start_seen && heard->preamble_bits.low < PB_WORD_BITS);
    }
    return calls;
}

/* The bits of one symbol, as many as the message has; *mask shows which. */
static uint32_t symbol_at(const Call *call, PbCallType type, size_t index, uint32_t *mask)
{
    const size_t width = pb_symbol_bits(type);
    uint32_t symbol = 0;
    *mask = 0;
    for (size_t i = 0, bit = index * width;
         i < width && bit / PB_PAYLOAD_BITS < call->payloads->len; i++, bit++) {
        const uint32_t payload = g_array_index(call->payloads, uint32_t, bit / PB_PAYLOAD_BITS);
        symbol |= (payload >> (PB_PAYLOAD_BITS - 1 - bit % PB_PAYLOAD_BITS) & 1U) << i;
        *mask |= 1U << i;
    }
    return symbol;
}

static GByteArray *symbols_of(const Call *call, PbCallType type)
{
    GByteArray *symbols = g_byte_array_set_size(g_byte_array_new(), call->payloads->len * 5 + 1);
    const size_t length =
        pb_unpack(type, (const uint32_t *)call->payloads->data, call->payloads->len, symbols->data);
    return g_byte_array_set_size(symbols, (guint)length);
}

static bool has_text_of(const Call *call, const PbPage *page)
{
    if (page->type == PB_TYPE_TONE)
        return call->payloads->len == 0;
    g_autoptr(GByteArray) symbols = symbols_of(call, page->type);
    return symbols->len == pb_unpadded_length(page->type, page->symbols, page->length) &&
           memcmp(symbols->data, page->symbols, symbols->len) == 0;
}

static bool has_function_of(const PbExpected *expected, const Call *call, const PbPage *page)
{
    return !expected->function_given || pb_function(call->address_word) == page->function;
}

/* Of the calls with the page's address word, the one most like it; NULL if there is none. */
static Call *match(const PbExpected *expected, const Calls *calls, const PbPage *page)
{
    Call *best = NULL;
    int32_t best_score = -1;
    for (guint i = 0; i < calls->calls->len; i++) {
        Call *call = call_at(calls, i);
        if (call->used || pb_ric(call->address_word, pb_frame(page->ric)) != page->ric)
            continue;
        const int32_t score = 4 * has_text_of(call, page) +
                              2 * (call->frame == pb_frame(page->ric)) +
                              has_function_of(expected, call, page);
        if (score > best_score) {
            best = call;
            best_score = score;
        }
    }
    if (best)
        best->used = true;
    return best;
}

typedef void Judge(const PbExpected *expected, const PbPage *page, const Call *call,
                   PbFinding *finding);

/* A missing call is a fault of the checks that ask for it, and leaves the others in doubt. */
static void judge_pages(const PbExpected *expected, Judge *judge, bool asks_for_call,
                        PbFinding *finding)
{
    const Calls calls = find_calls(expected->analysis);
    for (guint i = 0; i < expected->pages->len; i++) {
        const PbPage *page = &g_array_index(expected->pages, PbPage, i);
        const Call *call = match(expected, &calls, page);
        if (call)
            judge(expected, page, call, finding);
        else
            pb_finding_add(finding, asks_for_call && !calls.may_hide_calls, "no call to RIC %u%s",
                           page->ric, calls.may_hide_calls ? " in the words that can be read" : "");
    }
    g_array_unref(calls.calls);
}

static void judge_frame(const PbExpected *expected, const PbPage *page, const Call *call,
                        PbFinding *finding)
{
    if (call->frame != pb_frame(page->ric))
        pb_finding_add(finding, !call->noisy, "the address of RIC %u in frame %u, not %u",
                       page->ric, call->frame, pb_frame(page->ric));
    else if (!has_function_of(expected, call, page))
        pb_finding_add(finding, !call->noisy, "RIC %u with function %u, not %u", page->ric,
                       pb_function(call->address_word), page->function);
    else
        finding->good++;
}

static bool is_in_doubt(const Call *call, const PbPage *page)
{
    return call->doubtful || (call->noisy && !has_text_of(call, page));
}

static void judge_text(const PbExpected *expected, const PbPage *page, const Call *call,
                       PbFinding *finding)
{
    if (is_in_doubt(call, page)) {
        pb_finding_add(finding, false, "part of the call to RIC %u is cut off or lost in noise",
                       page->ric);
    } else if (has_text_of(call, page)) {
        finding->good++;
    } else if (page->type == PB_TYPE_TONE) {
        pb_finding_add(finding, true, "%u message words in the tone call to RIC %u",
                       call->payloads->len, page->ric);
    } else {
        g_autoptr(GByteArray) symbols = symbols_of(call, page->type);
        g_autofree char *text = pb_symbols_text(page->type, expected->charset, symbols->data,
                                                MIN(symbols->len, SHOWN_CHARACTERS));
        const bool cut =
            symbols->len < page->length && memcmp(symbols->data, page->symbols, symbols->len) == 0;
        if (cut)
            pb_finding_add(finding, true, "\"%s\" to RIC %u, cut after %u of %zu characters", text,
                           page->ric, symbols->len, page->length);
        else
            pb_finding_add(finding, true, "\"%s\" to RIC %u", text, page->ric);
    }
}

static bool is_padding(PbCallType type, uint32_t symbol, uint32_t mask)
{
    if (type == PB_TYPE_NUMERIC)
        return symbol == PB_NUMERIC_SPACE;
    return symbol == PB_ALPHA_NUL || symbol == (PB_ALPHA_ETX & mask) ||
           symbol == (PB_ALPHA_EOT & mask);
}

static void judge_padding(const PbExpected *expected, const PbPage *page, const Call *call,
                          PbFinding *finding)
{
    if (is_in_doubt(call, page)) {
        judge_text(expected, page, call, finding);
        return;
    }
    g_autoptr(GByteArray) symbols = symbols_of(call, page->type);
    uint32_t mask = page->type != PB_TYPE_TONE;
    for (size_t i = MIN(symbols->len, page->length); mask != 0; i++) {
        const uint32_t symbol = symbol_at(call, page->type, i, &mask);
        if (mask != 0 && !is_padding(page->type, symbol, mask)) {
            /* After a wrong text, the same bits may be more of that text. */
            const size_t length = pb_unpadded_length(page->type, page->symbols, page->length);
            const bool text_first =
                symbols->len >= length && memcmp(symbols->data, page->symbols, length) == 0;
            pb_finding_add(finding, text_first, "the text to RIC %u filled up with 0x%02X",
                           page->ric, symbol);
            return;
        }
    }
    finding->good++;
}

void pb_check_frame(const PbExpected *expected, PbFinding *finding)
{
    judge_pages(expected, judge_frame, true, finding);
}

void pb_check_text(const PbExpected *expected, PbFinding *finding)
{
    judge_pages(expected, judge_text, true, finding);
}

void pb_check_padding(const PbExpected *expected, PbFinding *finding)
{
    judge_pages(expected, judge_padding, false, finding);
}
