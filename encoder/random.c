#include "encoder/random.h"

#include <Random123/philox.h>

void pb_random_init(PbRandom *random, PbTrialKey key, PbDraw purpose)
{
    const philox4x64_key_t philox_key = {{key.seed, key.stream}};
    const philox4x64_ctr_t counter = {{key.trial, (uint64_t)purpose, 0, 0}};
    const philox4x64_ctr_t block = philox4x64(counter, philox_key);
    for (uint32_t i = 0; i < 4; i++)
        random->state[i] = block.v[i];
}
