/* Puts words together into calls. An address counts only if the words round it bear it out. */
#pragma once

#include "decoder/call.h"
#include "decoder/monitor/word.h"

typedef struct {
    /* `start` is as pb_assembler_take() got it for the address word. */
    void (*on_call)(void *context, const PbCall *call, double start);
    void *context;
    int32_t support;         /* from the words before */
    uint32_t recent_garbage; /* a bit for each of them, the last in the LSB */
    bool in_call;
    bool last_word_bad;
    double start;
    PbCall call;
} PbAssembler;

/* Keeps the callback. */
void pb_assembler_reset(PbAssembler *assembler);

/* Takes words[0], which lay in `slot` (PB_SLOTS for the sync word); the others came after it. */
void pb_assembler_take(PbAssembler *assembler, const PbHeardWord *words, uint32_t count,
                       uint32_t slot, double start);

/* Bits were lost or gained, so the call in hand cannot be whole. */
void pb_assembler_note_slip(PbAssembler *assembler);

/* Ends the call in hand, if there is one. */
void pb_assembler_end_call(PbAssembler *assembler, PbEnd end);
