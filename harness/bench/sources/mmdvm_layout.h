/* A signal as an MMDVM modem sends it: the modem's own preamble, then blocks of 544 bits. */
#pragma once

#include "harness/stimulus/signal.h"

typedef struct {
    const PbBits *bits; /* the signal's, and valid as long */
    uint8_t delay;      /* the setting that gives the preamble */
    size_t first_bit;   /* of the first block */
    size_t batches;
} PbMmdvmLayout;

/* PB_ERROR_SKIP, with the reason, unless the modem would send exactly the signal's bits. */
bool pb_mmdvm_lay_out(PbSignal *signal, PbMmdvmLayout *layout, GError **error);
