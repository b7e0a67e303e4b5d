/* Random numbers that can be drawn in any order, so that those nobody looks at cost nothing.
 * Number n of a sequence is SplitMix64's output n (Steele, Lea and Flood, 2014). */
#pragma once

#include "encoder/random.h"

#define PB_COUNTER_STEP UINT64_C(0x9E3779B97F4A7C15)
#define PB_MIX_FIRST UINT64_C(0xBF58476D1CE4E5B9)
#define PB_MIX_SECOND UINT64_C(0x94D049BB133111EB)

static inline uint64_t pb_mix(uint64_t counter)
{
    counter = (counter ^ counter >> 30) * PB_MIX_FIRST;
    counter = (counter ^ counter >> 27) * PB_MIX_SECOND;
    return counter ^ counter >> 31;
}

static inline uint64_t pb_sequence_at(uint64_t sequence, uint64_t index)
{
    return pb_mix(sequence + index * PB_COUNTER_STEP);
}

/* Word `index` of a sequence read as random bits: each number's low half, then its high half. */
static inline uint32_t pb_random_word(uint64_t sequence, uint64_t index)
{
    return (uint32_t)(pb_sequence_at(sequence, index / 2) >> (index % 2 * 32));
}

/* The sequence whose number n is trial n's sequence; key.trial is not used. */
static inline uint64_t pb_point_sequence(PbTrialKey key, PbDraw purpose)
{
    PbRandom random;
    pb_random_init(&random, (PbTrialKey){key.seed, key.stream, 0}, purpose);
    return random.state[0];
}

static inline uint64_t pb_trial_sequence(PbTrialKey key, PbDraw purpose)
{
    return pb_sequence_at(pb_point_sequence(key, purpose), key.trial);
}
