/* Falsing by importance sampling. A transmission is drawn with its fade and errors as usual. One
 * slot, chosen by how likely it is to turn into an own address, is then made to, and the chip's
 * state machine says whether it calls. The sample's weight is the chance that was forced. */
#include "harness/kinds/falsing.h"
#include "harness/kinds/tally.h"
#include "harness/methods/method.h"
#include "harness/methods/probe.h"
#include "harness/stats/weighted.h"
#include "harness/stimulus/stretch.h"

enum {
    ALIKE_BATCHES = 16,
    CHUNK_SAMPLES = 64,
};

static const char *const count_names[] = {"samples", NULL};

typedef struct {
    PbStretchPlan plan;
    PbAddressRules rules;
    uint32_t first_batch; /* those before it only bring the chip into its usual state */
} Design;

typedef struct {
    const Design *design;
    PbChip *chip;
    PbStretch *stretch;
    double *chances; /* of an error, for each bit */
    double *risks;   /* for each batch and target; then for each accepted pattern */
    uint64_t forced_bit;
    bool called;
} Sampler;

/* For each bit of word `index`, the LSB first: the chance that it arrives as the target's, then the
 * chance that it does not. */
static void mismatches(const Sampler *sampler, uint32_t index, uint32_t target, double *chances)
{
    const bool random = sampler->design->plan.background.kind == PB_BACKGROUND_RANDOM_WORDS;
    const uint32_t differs = sampler->stretch->truth->words[index].value ^ target;
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        const double error = random ? 0.5 : sampler->chances[(index + 1) * PB_WORD_BITS - 1 - bit];
        /* Kept apart, because 1 - (1 - p) loses a small p. */
        chances[2 * bit] = differs >> bit & 1U ? error : 1 - error;
        chances[2 * bit + 1] = differs >> bit & 1U ? 1 - error : error;
    }
}

static double chance_within(const double *bits, uint32_t radius)
{
    double by_distance[PB_WORD_BITS + 1] = {1};
    for (uint32_t bit = 0; bit < PB_WORD_BITS; bit++) {
        for (uint32_t distance = radius; distance > 0; distance--)
            by_distance[distance] = by_distance[distance] * bits[2 * bit] +
                                    by_distance[distance - 1] * bits[2 * bit + 1];
        by_distance[0] *= bits[2 * bit];
    }
    double chance = 0;
    for (uint32_t distance = 0; distance <= radius; distance++)
        chance += by_distance[distance];
    return chance;
}

static void pattern_chances(const double *bits, const GArray *patterns, double *chances)
{
    double by_nibble[PB_WORD_BITS / 4][16];
    for (uint32_t nibble = 0; nibble < PB_WORD_BITS / 4; nibble++) {
        const double *four = &bits[8 * nibble];
        for (uint32_t value = 0; value < 16; value++)
            by_nibble[nibble][value] = four[value & 1U] * four[2 + (value >> 1 & 1U)] *
                                       four[4 + (value >> 2 & 1U)] * four[6 + (value >> 3)];
    }
    for (guint i = 0; i < patterns->len; i++) {
        const uint32_t pattern = g_array_index(patterns, uint32_t, i);
        double chance = 1;
        for (uint32_t nibble = 0; nibble < PB_WORD_BITS / 4; nibble++)
            chance *= by_nibble[nibble][pattern >> (4 * nibble) & 15U];
        chances[i] = chance;
    }
}

/* Picks in proportion to the weights, and gives their sum, which may be 0. */
static size_t pick(const double *weights, size_t count, PbRandom *random, double *sum)
{
    *sum = 0;
    for (size_t i = 0; i < count; i++)
        *sum += weights[i];
    double left = *sum * pb_random_unit(random);
    size_t picked = 0;
    for (size_t i = 0; i < count && left > 0; left -= weights[i++])
        picked = weights[i] > 0 ? i : picked;
    return picked;
}

static uint32_t word_of(const Design *design, size_t candidate, const PbTarget **target)
{
    const GArray *targets = design->rules.targets;
    *target = &g_array_index(targets, PbTarget, candidate % targets->len);
    const uint32_t batch = design->first_batch + (uint32_t)(candidate / targets->len);
    return pb_stretch_word_of(&design->plan, batch) + 1 + (*target)->slot;
}

static uint32_t measured_batches(const Design *design)
{
    return design->plan.stretch_batches - design->first_batch;
}

static void on_call(void *context, const PbCall *call)
{
    Sampler *sampler = context;
    sampler->called |= call->start_bit == sampler->forced_bit;
}

static bool is_called(Sampler *sampler, uint32_t index, uint32_t word)
{
    const PbBits *bits = pb_signal_bits(sampler->stretch->signal);
    bits->words[index] = word;
    PbChip *chip = sampler->chip;
    const PbObserver usual = chip->observer;
    chip->observer = (PbObserver){.context = sampler, .on_call = on_call};
    sampler->forced_bit = (uint64_t)index * PB_WORD_BITS;
    sampler->called = false;
    pb_chip_reset(chip);
    pb_chip_feed(chip, bits->words, sampler->forced_bit + PB_WORD_BITS);
    pb_chip_finish(chip);
    chip->observer = usual;
    return sampler->called;
}

/* An unbiased estimate of the false calls a batch. */
static double draw_sample(Sampler *sampler, PbTrialKey key)
{
    const Design *design = sampler->design;
    pb_stretch_draw(sampler->stretch, key);
    pb_channel_error_chances(&design->plan.channel, &design->plan.faults, sampler->stretch->truth,
                             key, sampler->chances);
    const size_t candidates = measured_batches(design) * design->rules.targets->len;
    const PbTarget *target = NULL;
    double bits[2 * PB_WORD_BITS];
    for (size_t i = 0; i < candidates; i++) {
        const uint32_t index = word_of(design, i, &target);
        mismatches(sampler, index, target->word, bits);
        sampler->risks[i] = chance_within(bits, sampler->chip->address_radius);
    }
    PbRandom random;
    pb_random_init(&random, key, PB_DRAW_IMPORTANCE);
    double all_risks = 0;
    const size_t chosen = pick(sampler->risks, candidates, &random, &all_risks);
    if (all_risks == 0)
        return 0;
    const double chosen_share = sampler->risks[chosen] / all_risks;

    const uint32_t index = word_of(design, chosen, &target);
    const GArray *accepted = design->rules.accepted;
    mismatches(sampler, index, target->word, bits);
    pattern_chances(bits, accepted, sampler->risks);
    double forced = 0;
    const size_t pattern = pick(sampler->risks, accepted->len, &random, &forced);
    return is_called(sampler, index, target->word ^ g_array_index(accepted, uint32_t, pattern))
               ? forced / chosen_share / measured_batches(design)
               : 0;
}

static void *worker_new(const PbPointRun *run, PbDut *dut, void *context, GError **error)
{
    (void)run;
    const Design *design = context;
    PbStretch *stretch = pb_stretch_new(&design->plan, error);
    if (!stretch)
        return NULL;
    Sampler *sampler = g_new(Sampler, 1);
    *sampler =
        (Sampler){.design = design,
                  .chip = dut->chip,
                  .stretch = stretch,
                  .chances = g_new(double, stretch->truth->capacity *PB_WORD_BITS),
                  .risks = g_new(double, measured_batches(design) * design->rules.targets->len +
                                             design->rules.accepted->len)};
    return sampler;
}

static void worker_free(void *worker)
{
    Sampler *sampler = worker;
    pb_stretch_free(sampler->stretch);
    g_free(sampler->chances);
    g_free(sampler->risks);
    g_free(sampler);
}

static bool work(void *worker, PbTrialKey key, uint64_t count, PbTally *tally, GError **error)
{
    (void)error;
    Sampler *sampler = worker;
    for (const uint64_t end = key.trial + count; key.trial < end; key.trial++) {
        const double weight = draw_sample(sampler, key);
        pb_weights_add(tally->sums, weight);
        tally->counts[0]++;
        tally->events += weight > 0;
        tally->trials += measured_batches(sampler->design);
        tally->air_bits += measured_batches(sampler->design) * PB_BATCH_BITS;
    }
    return true;
}

/* Cuts the long stretches of a plain channel down to what it takes to stand for them. */
static uint64_t shorten(Design *design)
{
    PbStretchPlan *plan = &design->plan;
    if (plan->stretch_batches > plan->transmission_batches) {
        design->first_batch = plan->transmission_batches;
        plan->stretch_batches = 2 * plan->transmission_batches;
    } else if (plan->bits_to_a_chip && !(plan->faults.roles >> PB_ROLE_SYNC & 1U)) {
        plan->stretch_batches = plan->transmission_batches = ALIKE_BATCHES;
    }
    const uint64_t samples = (plan->batches - 1) / measured_batches(design) + 1;
    plan->batches = samples * plan->stretch_batches;
    return samples;
}

static bool measure(PbPointRun *run, GError **error)
{
    Design design = {0};
    bool good = pb_stretch_plan_from(run->settings, run->dut, &design.plan, error) &&
                pb_channel_suits_bits(&design.plan.channel, error) &&
                pb_address_rules_probe(&design.rules, run->dut, design.plan.channel.baud, error);
    if (good) {
        const PbTallyJob job = {.units = shorten(&design),
                                .chunk_units = CHUNK_SAMPLES,
                                .count_names = count_names,
                                .context = &design,
                                .worker_new = worker_new,
                                .worker_free = worker_free,
                                .work = work};
        pb_set_text(&run->point->method, "importance");
        good = pb_tally_run(run, &job, error);
    }
    pb_address_rules_clear(&design.rules);
    return good;
}

static bool check(const PbSettings *settings, const PbDut *dut, GError **error)
{
    PbStretchPlan plan;
    return pb_stretch_plan_from(settings, dut, &plan, error) &&
           pb_method_suits(settings, dut, &plan.channel, error) &&
           (plan.background.kind != PB_BACKGROUND_NOISE ||
            PB_REFUSE(settings, "method", error, "needs a transmitter's batches; count noise"));
}

static PbVerdict conclude(const PbSettings *settings, PbPoint *point)
{
    pb_add_weighted_rate(settings, point, "rate", 0, pb_point_count(point, count_names[0]),
                         PB_SLOTS);
    pb_falsing_add_rates_in_time(settings, point);
    return PB_VERDICT_MEASURED;
}

const PbMethod pb_importance_falsing = {"falsing", "importance", NULL, check, measure, conclude};
