#include "decoder/monitor/word.h"

#include "decoder/monitor/quad.h"

#include <math.h>
#include <stddef.h>

enum {
    WEAK_BITS = 5, /* every combination of them is tried */
    MAX_SYNC_ERRORS = 6,
    MAX_ANCHOR_ERRORS = 3,
    MAX_IDLE_ERRORS = 8,
    DISTURBANCE_PENALTY = 6,
};

/* Costs are sums of the reliabilities of the bits changed, where an average bit has 1. */
static const float most_soft_cost = 1.8F; /* three bits that were plainly sent wrong stay so */
static const float least_margin = 0.25F;  /* over the next best codeword */
static const float idle_allowance = 2.2F; /* idle is a million times likelier than any address */
static const float garbage_cost = 3;

typedef struct {
    float of_bit[PB_WORD_BITS]; /* from the LSB */
    float mean;
    float spread; /* variance over squared mean: 0 when clean, 0.57 for Gaussian noise */
} Reliability;

static void measure(Reliability *reliability, const float *levels)
{
    PbQuad sums = {0};
    PbQuad squares = {0};
    for (uint32_t i = 0; i < PB_WORD_BITS; i += 4) {
        const PbQuad quad = pb_quad_at(levels + i);
        sums += pb_quad_size(quad);
        squares += quad * quad;
    }
    const float mean = pb_quad_sum(sums) / PB_WORD_BITS + 1e-9F;
    const float power = pb_quad_sum(squares) / PB_WORD_BITS;
    reliability->mean = mean;
    reliability->spread = power / (mean * mean) - 1;
}

static void rate_bits(Reliability *reliability, const float *levels)
{
    /* A click from the discriminator is large, and no more to be trusted for that. */
    const float scale = 1 / reliability->mean;
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        const float size = levels ? fabsf(levels[PB_WORD_BITS - 1 - bit]) * scale : 1;
        reliability->of_bit[bit] = size < 1.5F ? size : 1.5F;
    }
}

static float cost_of(const Reliability *reliability, uint32_t errors)
{
    float cost = 0;
    for (; errors != 0; errors &= errors - 1)
        cost += reliability->of_bit[__builtin_ctz(errors)];
    return cost;
}

static uint32_t weakest_bits(const Reliability *reliability)
{
    uint32_t weakest = 0;
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        uint32_t weaker = 0;
        for (uint32_t other = 0; other < PB_WORD_BITS; other++)
            weaker += reliability->of_bit[other] < reliability->of_bit[bit];
        weakest |= (uint32_t)(weaker < WEAK_BITS) << bit;
    }
    while (pb_weight(weakest) > WEAK_BITS)
        weakest &= weakest - 1;
    return weakest;
}

/* Chase's second algorithm: the errors of least cost; with `soft`, only if they win clearly. */
static uint32_t likeliest_errors(const PbWordJudge *judge, const Reliability *reliability,
                                 uint32_t bits)
{
    const uint32_t weakest = weakest_bits(reliability);
    uint32_t best = PB_UNCORRECTABLE;
    float best_cost = INFINITY;
    float next_cost = INFINITY;
    uint32_t flips = 0;
    do {
        const uint32_t rest = pb_errors_in(judge->corrector, bits ^ flips);
        if (rest != PB_UNCORRECTABLE && (rest ^ flips) != best) {
            const float cost = cost_of(reliability, rest ^ flips);
            if (cost < best_cost) {
                next_cost = best_cost;
                best_cost = cost;
                best = rest ^ flips;
            } else if (cost < next_cost) {
                next_cost = cost;
            }
        }
        flips = (flips - weakest) & weakest;
    } while (flips != 0);
    return !judge->soft || next_cost - best_cost >= least_margin ? best : PB_UNCORRECTABLE;
}

/* Without `soft` the levels never add a correction, but they do refuse a wrong one. */
static uint32_t errors_by_levels(const PbWordJudge *judge, const Reliability *reliability,
                                 const PbHeardWord *word)
{
    if (!judge->soft && pb_weight(word->errors) != 2)
        return word->errors;
    const uint32_t errors = likeliest_errors(judge, reliability, word->bits);
    if (errors == word->errors || (judge->soft && errors != PB_UNCORRECTABLE &&
                                   cost_of(reliability, errors) < most_soft_cost))
        return errors;
    return PB_UNCORRECTABLE;
}

static bool is_damaged_idle(const Reliability *reliability, const PbHeardWord *word)
{
    const uint32_t errors = word->bits ^ PB_IDLE_WORD;
    const float rival =
        word->errors == PB_UNCORRECTABLE ? garbage_cost : cost_of(reliability, word->errors);
    return pb_weight(errors) <= MAX_IDLE_ERRORS &&
           cost_of(reliability, errors) <= rival + idle_allowance;
}

static void take_as_known(PbHeardWord *word, PbHeardKind kind, uint32_t errors)
{
    const int32_t evidence = pb_known_word_evidence(errors);
    word->kind = kind;
    word->evidence = evidence > 0 ? evidence : 0;
    word->anchor = pb_weight(errors) <= MAX_ANCHOR_ERRORS;
}

static void take_as_codeword(PbHeardWord *word)
{
    static const int32_t evidence[] = {PB_EVIDENCE_EXACT, 6, 2};
    const uint32_t codeword = word->bits ^ word->errors;
    const uint32_t weight = pb_weight(word->errors);
    if (word->errors == PB_UNCORRECTABLE || codeword == PB_SYNC_WORD)
        return;
    const bool steady = codeword == 0 || codeword == UINT32_MAX;
    word->kind = steady ? PB_HEARD_STEADY : PB_HEARD_CODEWORD;
    word->evidence = steady ? 0 : weight <= 2 ? evidence[weight] : -1;
}

/* Noise that has taken the signal's place has another level than it, or a wider spread. */
static void weigh_disturbance(PbWordJudge *judge, const Reliability *reliability, PbHeardWord *word)
{
    const float spread = reliability->spread;
    const bool other_level = reliability->mean < 0.6F || reliability->mean > 1.6F;
    const bool rough = judge->usual_spread > 0 && spread > 3 * judge->usual_spread;
    if (spread > 0.28F && (other_level || rough))
        word->evidence -= word->kind == PB_HEARD_CODEWORD ? DISTURBANCE_PENALTY : 0;
    else if (word->evidence >= PB_EVIDENCE_EXACT)
        judge->usual_spread +=
            (spread + 0.001F - judge->usual_spread) * (judge->usual_spread > 0 ? 0.125F : 1);
}

static void read_slot(PbWordJudge *judge, Reliability *reliability, const float *levels,
                      PbHeardWord *word)
{
    const uint32_t idle_errors = word->bits ^ PB_IDLE_WORD;
    if (pb_weight(idle_errors) <= MAX_ANCHOR_ERRORS) {
        take_as_known(word, PB_HEARD_IDLE, idle_errors);
        return;
    }
    if (word->errors != 0) {
        rate_bits(reliability, levels);
        if (levels)
            word->errors = errors_by_levels(judge, reliability, word);
        if (is_damaged_idle(reliability, word)) {
            take_as_known(word, PB_HEARD_IDLE, idle_errors);
            return;
        }
    }
    take_as_codeword(word);
}

PbHeardWord pb_word_judge(PbWordJudge *judge, uint32_t bits, const float *levels, bool sync_slot)
{
    PbHeardWord word = {PB_HEARD_GARBAGE, bits, pb_errors_in(judge->corrector, bits),
                        PB_EVIDENCE_GARBAGE, false};
    Reliability reliability;
    reliability.mean = 1;
    reliability.spread = 0;
    if (levels)
        measure(&reliability, levels);
    const uint32_t from_preamble = pb_weight(pb_preamble_errors(bits));
    const bool silent =
        reliability.mean < 0.1F && (reliability.spread > 0.28F || bits == 0 || bits == UINT32_MAX);
    if (silent)
        word.kind = PB_HEARD_SILENCE;
    else if (from_preamble <= 2 && from_preamble < pb_weight(word.errors))
        word.kind = PB_HEARD_PREAMBLE;
    else if (!sync_slot)
        read_slot(judge, &reliability, levels, &word);
    else if (pb_weight(bits ^ PB_SYNC_WORD) <= MAX_SYNC_ERRORS)
        take_as_known(&word, PB_HEARD_SYNC, bits ^ PB_SYNC_WORD);
    if (levels)
        weigh_disturbance(judge, &reliability, &word);
    return word;
}
