/* The keys that plant errors: flip, errors, burst, dropout, slip, ber and on. */
#pragma once

#include "encoder/faults.h"
#include "harness/config/settings.h"

extern const PbKey pb_fault_keys[];

/* Refuses a place that `truth` lacks, so that no test runs without the errors it asked for. */
bool pb_faults_from(const PbSettings *settings, const PbTransmission *truth, PbFaults *faults,
                    GError **error);

const char *pb_role_name(PbRole role);
