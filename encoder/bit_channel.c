#include "encoder/bit_channel.h"

#include <math.h>

/* Beyond this exponent the chance of an error is below the smallest random number. */
#define SAFE_EXPONENT 37.0
#define LONGEST_RUN 1e15

typedef struct {
    const PbBursts *bursts;
    PbRandom random;
    bool bad;
    uint64_t bits_left;
} BurstState;

double pb_fsk_ber(double ebn0)
{
    return 0.5 * pb_exp(-ebn0 / 2);
}

/* How many tries fail before the first that succeeds. */
static uint64_t geometric(PbRandom *random, double chance)
{
    if (chance >= 1)
        return 0;
    const double rate = chance < 1e-6 ? chance * (1 + chance / 2) : -pb_log(1 - chance);
    const double wait = -pb_log(pb_random_unit(random));
    return (uint64_t)(wait < rate * LONGEST_RUN ? wait / rate : LONGEST_RUN);
}

static void start_bursts(BurstState *state, const PbBursts *bursts, PbTrialKey key)
{
    *state = (BurstState){.bursts = bursts};
    pb_random_init(&state->random, key, PB_DRAW_BURSTS);
    /* The first bit changes the state, and so finds each with its long-run share. */
    state->bad =
        pb_random_unit(&state->random) * (bursts->good_bits + bursts->bad_bits) >= bursts->bad_bits;
}

static double next_burst_ber(BurstState *state)
{
    const PbBursts *bursts = state->bursts;
    if (state->bits_left == 0) {
        state->bad = !state->bad;
        state->bits_left =
            1 + geometric(&state->random, 1 / (state->bad ? bursts->bad_bits : bursts->good_bits));
    }
    state->bits_left--;
    return state->bad ? bursts->bad_ber : bursts->good_ber;
}

static bool is_exposed(const PbSentWord *word, uint32_t roles)
{
    return (roles >> word->role & 1U) != 0;
}

void pb_path_apply_bursts(const PbPath *path, uint32_t roles, const PbTransmission *truth,
                          PbTrialKey key, PbBits *bits)
{
    if (path->bursts.bad_bits == 0)
        return;
    BurstState state;
    start_bursts(&state, &path->bursts, key);
    /* Bursts and fades never come together, so the errors may use the fade's numbers. */
    PbRandom random;
    pb_random_init(&random, key, PB_DRAW_FADING);
    for (size_t i = 0, bit = 0; i < truth->count; i++) {
        for (const size_t end = bit + truth->words[i].width; bit < end; bit++) {
            const double ber = next_burst_ber(&state);
            if (ber > 0 && is_exposed(&truth->words[i], roles) && pb_random_unit(&random) < ber)
                pb_bit_flip(bits->words, bit);
        }
    }
}

static void start_fader(PbFader *fader, const PbPath *path, PbTrialKey key)
{
    PbRandom random;
    pb_random_init(&random, key, PB_DRAW_FADING);
    pb_fader_init(fader, &path->fading, &random);
}

static double faded_ebn0(const PbPath *path, PbFader *fader, size_t bit, double bit_s)
{
    const double power = pb_complex_power(pb_fader_gain(fader, ((double)bit + 0.5) * bit_s));
    return power > 0 ? power * path->ebn0 : 0;
}

/* The series of the exponential settles most draws without working it out. */
static bool errs(double ebn0, PbRandom *random)
{
    const double x = ebn0 / 2;
    if (x > SAFE_EXPONENT)
        return false;
    const double draw = pb_random_unit(random);
    return draw * (1 + x * (1 + x * (0.5 + x * (1.0 / 6)))) < 0.5 && draw < pb_fsk_ber(ebn0);
}

static void apply_steady_noise(double ber, uint32_t roles, const PbTransmission *truth,
                               PbRandom *random, PbBits *bits)
{
    uint64_t next = geometric(random, ber);
    for (size_t i = 0, end = 0; i < truth->count; i++)
        for (end += truth->words[i].width; next < end; next += 1 + geometric(random, ber))
            if (is_exposed(&truth->words[i], roles))
                pb_bit_flip(bits->words, next);
}

void pb_path_apply_noise(const PbPath *path, uint32_t baud, uint32_t roles,
                         const PbTransmission *truth, PbTrialKey key, PbBits *bits)
{
    if (path->fading.kind == PB_FADING_NONE && isinf(path->ebn0))
        return;
    PbRandom random;
    pb_random_init(&random, key, PB_DRAW_NOISE);
    if (path->fading.kind == PB_FADING_NONE) {
        apply_steady_noise(pb_fsk_ber(path->ebn0), roles, truth, &random, bits);
        return;
    }
    PbFader fader;
    start_fader(&fader, path, key);
    const double bit_s = 1.0 / baud;
    for (size_t i = 0, start = 0; i < truth->count; start += truth->words[i++].width) {
        const size_t end = is_exposed(&truth->words[i], roles) ? start + truth->words[i].width : 0;
        for (size_t bit = start; bit < end; bit++)
            if (errs(faded_ebn0(path, &fader, bit, bit_s), &random))
                pb_bit_flip(bits->words, bit);
    }
}

void pb_path_error_chances(const PbPath *path, uint32_t baud, uint32_t roles,
                           const PbTransmission *truth, PbTrialKey key, double *chances)
{
    PbFader fader;
    start_fader(&fader, path, key);
    BurstState state;
    start_bursts(&state, &path->bursts, key);
    const double steady_ber = pb_fsk_ber(path->ebn0);
    const double bit_s = 1.0 / baud;
    for (size_t i = 0, bit = 0; i < truth->count; i++) {
        for (const size_t end = bit + truth->words[i].width; bit < end; bit++) {
            const double burst_ber = path->bursts.bad_bits > 0 ? next_burst_ber(&state) : 0;
            if (!is_exposed(&truth->words[i], roles))
                chances[bit] = 0;
            else if (path->fading.kind == PB_FADING_NONE)
                chances[bit] = pb_either_error(steady_ber, burst_ber);
            else
                chances[bit] = pb_fsk_ber(faded_ebn0(path, &fader, bit, bit_s));
        }
    }
}
