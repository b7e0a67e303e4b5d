#include "harness/dut/drivers.h"

#include "harness/bench/bench.h"

static const PbDutDriver *const drivers[] = {
    &pb_monitor_driver, &pb_rpc1_driver,    &pb_pcd5003_driver,
    &pb_pcf5001_driver, &pb_s7037af_driver, &pb_exec_driver,
};

bool pb_spec_is_model(const PbSettings *spec)
{
    for (size_t i = 0; i < G_N_ELEMENTS(drivers); i++)
        if (g_str_equal(drivers[i]->name, pb_spec_name(spec)))
            return drivers[i] != &pb_exec_driver && !pb_bench_driver_for(spec);
    return false;
}

GPtrArray *pb_dut_drivers(void)
{
    GPtrArray *all = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(drivers); i++)
        g_ptr_array_add(all, (gpointer)drivers[i]);
    pb_bench_add_drivers(all);
    return all;
}
