/* Runs a model's stream through the whole device, to record its pins and drive its inputs. */
#pragma once

#include "harness/dut/dut.h"

typedef struct PbProbe PbProbe;

/* `vcd`, `pins`, `drive` and `run_on`. */
extern const PbKey pb_probe_keys[];

/* Whether `options` gives any of those keys. */
bool pb_probe_is_wanted(const PbSettings *options);

/* The DUT's next stream goes through the probe. `options` and `dut` must outlive it. */
PbProbe *pb_probe_attach(PbDut *dut, const PbSettings *options, GError **error);
void pb_probe_free(PbProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbProbe, pb_probe_free)
