/* What makes a chip model a DUT. A chip's file here maps its keys to its configuration. */
#pragma once

#include "decoder/access.h"
#include "harness/dut/dut.h"

typedef struct {
    /* A chip set up by dut->spec and dut->rics for `baud`; PB_ERROR_SKIP for a rate it lacks. The
     * first call comes when the DUT is opened, and may set dut->rics and dut->baud. */
    PbChip *(*create)(PbDut *dut, uint32_t baud, GError **error);
} PbChipModel;

bool pb_model_open(PbDut *dut, GError **error);
void pb_model_close(PbDut *dut);
bool pb_model_prepare(PbDut *dut, const PbSettings *point, GError **error);
bool pb_model_begin(PbDut *dut, const PbInput *input, GError **error);
bool pb_model_bits(PbDut *dut, const uint32_t *words, size_t count, GError **error);
bool pb_model_samples(PbDut *dut, const float *samples, size_t count, GError **error);
bool pb_model_end(PbDut *dut, GError **error);

/* The rest of a PbDutDriver row. */
#define PB_MODEL_DRIVER(model)                                                                     \
    .variant = (model), .open = pb_model_open, .close = pb_model_close,                            \
    .prepare = pb_model_prepare, .begin = pb_model_begin, .bits = pb_model_bits,                   \
    .samples = pb_model_samples, .end = pb_model_end

/* Passes a new chip on, or reports that memory ran out. */
PbChip *pb_model_created(PbChip *chip, GError **error);

/* The ACCESS algorithm's limits as keys, for asking what a chip with other rules would do. */
extern const PbKey pb_access_keys[];

/* Changes those of `rules` that the SPEC gives. */
void pb_access_rules_from(const PbSettings *spec, PbAccessRules *rules);
