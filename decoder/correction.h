/* Error correction by syndrome table. */
#pragma once

#include "encoder/codeword.h"

#define PB_UNCORRECTABLE UINT32_MAX
#define PB_PARITY_BIT UINT32_C(1)

enum {
    PB_SYNDROMES = 2048
};

typedef struct {
    uint16_t byte_syndromes[4][256];
    uint32_t errors[PB_SYNDROMES];
} PbCorrector;

/* Corrects up to `random_errors` (0 to 2) of the 32 bits. */
void pb_corrector_init(PbCorrector *corrector, uint32_t random_errors);

/* Also corrects `pattern`, whose LSB is set, at every offset within the word, unless a pattern
 * added earlier has the same syndrome. */
void pb_corrector_add_burst(PbCorrector *corrector, uint32_t pattern);

/* pb_syndrome(), faster. */
static inline uint32_t pb_corrector_syndrome(const PbCorrector *corrector, uint32_t word)
{
    return (uint32_t)(corrector->byte_syndromes[0][word & 0xFFU] ^
                      corrector->byte_syndromes[1][(word >> 8) & 0xFFU] ^
                      corrector->byte_syndromes[2][(word >> 16) & 0xFFU] ^
                      corrector->byte_syndromes[3][word >> 24]);
}

/* The bits to flip to make `word` a codeword, or PB_UNCORRECTABLE. */
static inline uint32_t pb_errors_in(const PbCorrector *corrector, uint32_t word)
{
    return corrector->errors[pb_corrector_syndrome(corrector, word)];
}

/* `word` corrected, or as it came when that cannot be done. */
static inline uint32_t pb_corrected(uint32_t word, uint32_t errors)
{
    return errors == PB_UNCORRECTABLE ? word : word ^ errors;
}
