/* The whole S-7037AF, with its ID-ROM attached. */
#pragma once

#include "decoder/device.h"
#include "decoder/s7037af/id_rom.h"

/* The inputs other than SIG_IN have pull-ups and act when low. */
typedef enum {
    PB_S7037AF_PIN_SIG_IN,
    PB_S7037AF_PIN_RST,
    PB_S7037AF_PIN_STOP,
    PB_S7037AF_PIN_BLD,
    PB_S7037AF_PIN_TNOF,
    PB_S7037AF_PIN_TST,
    PB_S7037AF_PIN_TCK,
    PB_S7037AF_PIN_BS1,
    PB_S7037AF_PIN_BS2,
    PB_S7037AF_PIN_TONE_OUT,
    PB_S7037AF_PIN_TSTOUT,
    PB_S7037AF_PIN_SY_VALID,
    PB_S7037AF_PIN_ADDR_DET,
    PB_S7037AF_PIN_URGENT,
    PB_S7037AF_PIN_FUNC1,
    PB_S7037AF_PIN_FUNC0,
    PB_S7037AF_PIN_DATA_VALID,
    PB_S7037AF_PIN_ERROR_FLAG,
    PB_S7037AF_PIN_RX_CLK,
    PB_S7037AF_PIN_RX_DATA,
    PB_S7037AF_PIN_ROM_CE,
    PB_S7037AF_PIN_ROM_RST,
    PB_S7037AF_PIN_ROMCLK,
    PB_S7037AF_PIN_ROM_DATA,
    PB_S7037AF_PINS,
} PbS7037afPin;

/* A started device, or NULL when memory runs out. Free with pb_device_destroy(). `bs2_bits` is the
 * length of BS2's pulse once in sync: 8 or 16 (IF 1.2). */
PbDevice *pb_s7037af_device_create(const PbS7037afConfig *config, uint32_t bs2_bits);
