#pragma once

#include "harness/dut/dut.h"

/* SCAFFOLD: weak until every row exists. */
#define PB_ROW extern __attribute__((weak)) const PbDutDriver

PB_ROW pb_monitor_driver;
PB_ROW pb_exec_driver;
PB_ROW pb_rpc1_driver;
PB_ROW pb_pcd5003_driver;
PB_ROW pb_pcf5001_driver;
PB_ROW pb_s7037af_driver;
