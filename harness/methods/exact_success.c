/* Call success in closed form. Errors in different words are independent, and a correct call has no
 * word that the chip failed on, so the chance is a product over the words. Only the sync words act
 * together, and the chip is asked about each combination of them. */
#include "harness/kinds/caller.h"
#include "harness/methods/method.h"
#include "harness/methods/probe.h"
#include "harness/methods/spectrum.h"

#include <math.h>

enum {
    MOST_SYNC_WORDS = 12,
    PROBED_ERRORS = 3,
};

#define WIDEST_BOUND 0.001

static GArray *patterns_for(PbProbe *probe, size_t index)
{
    return pb_probe_patterns(probe, index, MAX(probe->dut->chip->address_radius, PROBED_ERRORS));
}

/* Whether the patterns are those of a corrector, which has one for each syndrome at most. */
static bool are_corrections(const GArray *accepted)
{
    bool seen[PB_SYNDROMES] = {false};
    for (guint i = 0; i < accepted->len; i++) {
        bool *syndrome = &seen[pb_syndrome(g_array_index(accepted, uint32_t, i))];
        if (*syndrome)
            return false;
        *syndrome = true;
    }
    return true;
}

static double chance_of(const GArray *accepted, double ber)
{
    PbSpectrum spectrum = {0};
    pb_spectrum_add(&spectrum, 0, 0, accepted, 1);
    return pb_spectrum_chance(&spectrum, ber);
}

/* Saves trying most fills: every whole character in one must be a control code or a space. */
static bool could_be_padding(PbCallType type, uint32_t fill, uint32_t bits)
{
    const uint32_t payload = fill << (PB_PAYLOAD_BITS - bits);
    uint8_t symbols[5] = {0};
    pb_unpack(type, &payload, 1, symbols);
    for (uint32_t i = 0; i < bits / pb_symbol_bits(type); i++)
        if (type == PB_TYPE_NUMERIC || (symbols[i] > PB_ALPHA_EOT && symbols[i] != ' '))
            return false;
    return true;
}

/* The last word may also turn into one that differs only in its padding. */
static double chance_of_last_word(PbProbe *probe, size_t index, const GArray *accepted)
{
    const PbStimulus *stimulus = probe->stimulus;
    const PbPage *page = pb_stimulus_page(stimulus, 0);
    const uint32_t width = pb_symbol_bits(page->type);
    const uint32_t spare =
        (uint32_t)(pb_page_word_count(page) * PB_PAYLOAD_BITS - page->length * width);
    const uint32_t sent = stimulus->truth->words[index].value;
    PbSpectrum spectrum = {0};
    for (uint32_t fill = 0; fill < 1U << spare; fill++) {
        const uint32_t other = pb_message_word((pb_payload(sent) >> spare << spare) | fill);
        if (other != sent && !could_be_padding(page->type, fill, spare))
            continue;
        pb_probe_flip(probe, index, sent ^ other);
        if (pb_probe_arrives(probe))
            pb_spectrum_add(&spectrum, sent, other, accepted, 1);
        pb_probe_flip(probe, index, sent ^ other);
    }
    return pb_spectrum_chance(&spectrum,
                              pb_ber_on(&stimulus->channel, &stimulus->faults, PB_ROLE_MESSAGE));
}

static double chance_of_message(PbProbe *probe, bool *closed_form)
{
    const PbTransmission *truth = probe->stimulus->truth;
    const size_t words = pb_page_word_count(pb_stimulus_page(probe->stimulus, 0));
    const double ber =
        pb_ber_on(&probe->stimulus->channel, &probe->stimulus->faults, PB_ROLE_MESSAGE);
    if (words == 0 || ber == 0)
        return 1;
    g_autoptr(GArray) accepted = patterns_for(probe, pb_find_word(truth, PB_ROLE_MESSAGE, 0));
    *closed_form &= are_corrections(accepted);
    return pow(chance_of(accepted, ber), (double)words - 1) *
           chance_of_last_word(probe, pb_find_word(truth, PB_ROLE_MESSAGE, words - 1), accepted);
}

/* Any address word ends the call as well as the idle word does. */
static double chance_of_ending(PbProbe *probe, size_t index, bool *closed_form)
{
    const double ber = pb_ber_on(&probe->stimulus->channel, &probe->stimulus->faults, PB_ROLE_IDLE);
    if (ber == 0)
        return 1;
    g_autoptr(GArray) accepted = patterns_for(probe, index);
    *closed_form &= are_corrections(accepted);
    PbSpectrum to_address;
    PbSpectrum to_message;
    pb_spectrum_of_cosets(accepted, &to_address, &to_message);
    return pb_spectrum_chance(&to_address, ber);
}

static void ruin_sync_words(PbProbe *probe, uint32_t ruined)
{
    for (; ruined != 0; ruined &= ruined - 1)
        pb_probe_flip(
            probe,
            pb_find_word(probe->stimulus->truth, PB_ROLE_SYNC, (size_t)__builtin_ctz(ruined)),
            PB_RUINED);
}

static double chance_of_sync(PbProbe *probe, size_t end, uint32_t tolerance, bool *closed_form)
{
    const double missed = pb_chance_of_more(
        tolerance, pb_ber_on(&probe->stimulus->channel, &probe->stimulus->faults, PB_ROLE_SYNC));
    uint32_t count = 0;
    while (missed > 0 && pb_find_word(probe->stimulus->truth, PB_ROLE_SYNC, count) < end)
        count++;
    *closed_form &= count <= MOST_SYNC_WORDS;
    double chance = 0;
    for (uint32_t ruined = 0; *closed_form && ruined < 1U << count; ruined++) {
        ruin_sync_words(probe, ruined);
        if (pb_probe_arrives(probe))
            chance += pow(missed, pb_weight(ruined)) * pow(1 - missed, count - pb_weight(ruined));
        ruin_sync_words(probe, ruined);
    }
    return chance;
}

static void ruin_preamble(PbProbe *probe)
{
    for (size_t i = 0; i < probe->stimulus->truth->count; i++) {
        const PbSentWord *word = &probe->stimulus->truth->words[i];
        if (word->role == PB_ROLE_PREAMBLE)
            pb_probe_flip(probe, i, word->value);
    }
}

/* A bound on the chance that a chip takes some other stretch of bits for a sync word. */
static double chance_of_false_sync(const PbProbe *probe, uint32_t tolerance)
{
    const PbStimulus *stimulus = probe->stimulus;
    const double ber = pb_channel_steady_ber(&stimulus->channel, &stimulus->faults);
    const bool hunts = pb_ber_on(&stimulus->channel, &stimulus->faults, PB_ROLE_PREAMBLE) > 0 ||
                       pb_ber_on(&stimulus->channel, &stimulus->faults, PB_ROLE_SYNC) > 0;
    const PbBits *bits = &probe->signal->aligned;
    double chance = 0;
    for (size_t at = 0; hunts && at + PB_WORD_BITS <= bits->count; at++) {
        const uint32_t distance =
            pb_weight(pb_bits_at(bits->words, at, PB_WORD_BITS) ^ PB_SYNC_WORD);
        double ways = 1;
        for (uint32_t i = 0; i < tolerance; i++)
            ways = ways * (distance - i) / (i + 1);
        if (distance > tolerance)
            chance += ways * pow(ber, distance - tolerance);
    }
    return chance;
}

static bool work_out(PbProbe *probe, PbPoint *point, GError **error)
{
    const PbStimulus *stimulus = probe->stimulus;
    const PbTransmission *truth = stimulus->truth;
    g_auto(PbAddressRules) rules = {0};
    if (!pb_address_rules_probe(&rules, probe->dut, stimulus->channel.baud, error))
        return false;
    if (!pb_probe_arrives(probe))
        return pb_method_lacks_formula(point, "no closed form: the call fails even without errors");
    if (pb_ber_on(&stimulus->channel, &stimulus->faults, PB_ROLE_PREAMBLE) > 0) {
        ruin_preamble(probe);
        const bool needs_preamble = !pb_probe_arrives(probe);
        ruin_preamble(probe);
        if (needs_preamble)
            return pb_method_lacks_formula(
                point, "no closed form with errors in a preamble that the chip needs; keep "
                       "them off it with 'on'");
    }
    size_t end = 0;
    while (end < truth->count && !truth->words[end].ends_call)
        end++;
    bool closed_form = end < truth->count;
    double chance = chance_of(rules.accepted,
                              pb_ber_on(&stimulus->channel, &stimulus->faults, PB_ROLE_ADDRESS));
    chance *= chance_of_message(probe, &closed_form);
    chance *= closed_form ? chance_of_ending(probe, end, &closed_form) : 1;
    chance *= chance_of_sync(probe, end, rules.sync_tolerance, &closed_form);
    const double bound = chance_of_false_sync(probe, rules.sync_tolerance);
    if (!closed_form || bound > WIDEST_BOUND)
        return pb_method_lacks_formula(point,
                                       "no closed form for this call on this chip; count it");
    pb_method_store_exact(point, chance, MAX(chance - bound, 0), MIN(chance + bound, 1));
    return true;
}

static bool measure(PbPointRun *run, GError **error)
{
    g_autoptr(PbStimulus) stimulus = pb_stimulus_new(run->settings, error);
    if (!stimulus)
        return false;
    g_auto(PbProbe) probe = {0};
    pb_probe_init(&probe, run->dut, stimulus);
    return work_out(&probe, run->point, error);
}

static bool check(const PbSettings *settings, const PbDut *dut, GError **error)
{
    g_autoptr(PbStimulus) stimulus = pb_stimulus_new(settings, error);
    if (!stimulus || !pb_method_suits(settings, dut, &stimulus->channel, error))
        return false;
    if (!pb_channel_is_steady(&stimulus->channel))
        return PB_REFUSE(settings, "method", error, "fading has no closed form; use importance");
    return (stimulus->faults.count == 0 && stimulus->pages->len == 1 &&
            stimulus->framing.lead_in_bits == 0 && stimulus->framing.sync_word == PB_SYNC_WORD) ||
           PB_REFUSE(settings, "method", error,
                     "the closed form is for one page with no planted errors, lead-in or other "
                     "sync word");
}

static PbVerdict conclude(const PbSettings *settings, PbPoint *point)
{
    (void)settings;
    if (!pb_method_add_exact(point))
        return PB_VERDICT_INCONCLUSIVE;
    const PbEstimate rate = *pb_point_estimate(point, "rate");
    pb_point_add_estimate(point, "not_correct", "", 1 - rate.value, 1 - rate.high, 1 - rate.low);
    return PB_VERDICT_MEASURED;
}

const PbMethod pb_exact_success = {"success", "exact", "rate|not_correct",
                                   check,     measure, conclude};
