/* SCAFFOLD: no bench driver exists yet. */
#include "harness/bench/bench.h"

const PbKey pb_bench_option_keys[] = {{0}};
const PbKey pb_bench_test_keys[] = {{0}};

bool pb_bench_load_profile(PbSettings *options, GError **error)
{
    (void)options;
    (void)error;
    return true;
}

const PbDutDriver *pb_bench_driver_for(const PbSettings *spec)
{
    (void)spec;
    return NULL;
}

void pb_bench_add_drivers(GPtrArray *drivers)
{
    (void)drivers;
}

bool pb_bench_options_suit(const PbDut *dut, GError **error)
{
    (void)dut;
    (void)error;
    return true;
}
