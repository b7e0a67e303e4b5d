/* Where the bench meets the rest of the harness. A pager with its source and generators is one DUT
 * whose driver takes whole trials. */
#pragma once

#include "harness/dut/dut.h"

/* Options of `run` and `measure` that describe the bench. */
extern const PbKey pb_bench_option_keys[];

/* Keys of a test that only a bench can carry out, such as an RF level. */
extern const PbKey pb_bench_test_keys[];

/* Adds what the profile under the option `bench` says, where the command line is silent. */
bool pb_bench_load_profile(PbSettings *options, GError **error);

/* The driver of the real pager that a SPEC means; NULL if it means none. */
const PbDutDriver *pb_bench_driver_for(const PbSettings *spec);

void pb_bench_add_drivers(GPtrArray *drivers);

/* Whether one call can keep this DUT from showing another in the same transmission. */
bool pb_bench_hides_calls(const PbDut *dut);

/* Refuses bench options given with a DUT that is not on a bench. */
bool pb_bench_options_suit(const PbDut *dut, GError **error);
