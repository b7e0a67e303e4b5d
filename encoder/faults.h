/* Errors planted on purpose at chosen places of a transmission. */
#pragma once

#include "encoder/bits.h"
#include "encoder/random.h"
#include "encoder/transmission.h"

typedef enum {
    PB_PLACE_ROLE, /* the words of one role */
    PB_PLACE_END,  /* the words that end calls */
    PB_PLACE_WORD, /* all words */
    PB_PLACE_BIT,  /* one bit, `first`; for dropouts and slips only */
} PbPlaceKind;

#define PB_PLACE_LAST UINT32_MAX

/* Words `first` to `last` of their kind, counted from 0. Either may be PB_PLACE_LAST. */
typedef struct {
    PbPlaceKind kind;
    PbRole role;
    uint32_t first;
    uint32_t last;
} PbPlace;

typedef enum {
    PB_FAULT_FLIP,    /* `amount` is the mask */
    PB_FAULT_ERRORS,  /* `amount` different bits at random */
    PB_FAULT_BURST,   /* `amount` bits in a row: both ends wrong, the rest at random */
    PB_FAULT_PATTERN, /* the pattern `amount` at a random offset */
    PB_FAULT_DROPOUT, /* `amount` random bits from the start of the place on */
    PB_FAULT_SLIP,    /* `amount` bits added before the place, or lost from it when negative */
} PbFaultKind;

typedef struct {
    PbFaultKind kind;
    PbPlace place;
    int64_t amount;
} PbFault;

enum {
    PB_MAX_FAULTS = 64
};

typedef struct {
    PbFault faults[PB_MAX_FAULTS];
    size_t count;
    double ber;
    uint32_t roles; /* where random channels act: bit n stands for PbRole n */
} PbFaults;

typedef enum {
    PB_FAULT_FITS,
    PB_FAULT_PLACE_MISSING,
    PB_FAULT_WORD_TOO_SHORT,
} PbFaultFit;

PbFaultFit pb_fault_fit(const PbFault *fault, const PbTransmission *transmission);

/* The most bits that pb_faults_apply() and pb_faults_slip() make of `bit_count`. */
size_t pb_faults_capacity(const PbFaults *faults, size_t bit_count);

/* The length of the transmission with its slips. */
size_t pb_faults_air_bits(const PbFaults *faults, const PbTransmission *truth);

/* Writes the transmission to `out` with every fault but the slips, so that bit n of `out` is still
 * bit n of the truth. Every fault must fit. */
void pb_faults_apply(const PbFaults *faults, const PbTransmission *transmission, PbTrialKey key,
                     PbBits *out);

/* Copies `in`, which is aligned with the truth, to `out` with the slips. An added bit repeats the
 * one before it. */
void pb_faults_slip(const PbFaults *faults, const PbTransmission *transmission, const PbBits *in,
                    PbBits *out);
