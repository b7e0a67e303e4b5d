#pragma once

#include "harness/bench/sources/source.h"

extern const PbSourceDriver pb_usb_dac_source;
extern const PbSourceDriver pb_mmdvm_source;
extern const PbSourceDriver pb_uart_source;
