/* Requests to an MMDVM modem and their replies. A reply that is lost or damaged is asked for again,
 * for three seconds. */
#pragma once

#include "harness/bench/sources/mmdvm_frames.h"
#include "harness/bench/sources/source.h"

typedef struct {
    PbSerial *port;
    PbMeanwhile meanwhile; /* called while waiting */
    PbMmdvmVersion version;
    uint8_t most_free;     /* a status with more free batches is damaged; 0 while unknown */
    uint8_t batch_refusal; /* the reason of the last NAK to a batch; the caller clears it */
    PbMmdvmParser parser;
} PbMmdvmLink;

/* Finds the modem at one of `speeds`, which ends with 0, and sets `version`. */
bool pb_mmdvm_greet(PbMmdvmLink *link, const uint32_t *speeds, GError **error);

/* The status as it was at some moment after everything written so far had arrived. */
bool pb_mmdvm_status(PbMmdvmLink *link, PbMmdvmStatus *status, GError **error);

/* Sends a request that is answered by ACK. `what` is for the error. */
bool pb_mmdvm_command(PbMmdvmLink *link, const PbMmdvmFrame *request, const char *what,
                      GError **error);

/* Goes on listening for so long. */
bool pb_mmdvm_idle(PbMmdvmLink *link, double seconds, GError **error);

const char *pb_mmdvm_reason(uint8_t reason);
