/* The whole PCD5003: its pins, and its I2C port a byte at a time. */
#pragma once

#include "decoder/device.h"
#include "decoder/pcd5003/block.h"
#include "decoder/pcd5003/eeprom.h"
#include "decoder/pcd5003/registers.h"

typedef enum {
    PB_PCD5003_PIN_RDI,
    PB_PCD5003_PIN_DON, /* starts high, so the chip starts ON */
    PB_PCD5003_PIN_RST,
    PB_PCD5003_PIN_BAT,
    PB_PCD5003_PIN_ALC,
    PB_PCD5003_PIN_RXE,
    PB_PCD5003_PIN_ROE,
    PB_PCD5003_PIN_INT,
    PB_PCD5003_PIN_REF,
    PB_PCD5003_PIN_ATL, /* open drain: high stands for high impedance */
    PB_PCD5003_PIN_ATH,
    PB_PCD5003_PIN_LED,
    PB_PCD5003_PIN_VIB,
    PB_PCD5003_PIN_ZSD,
    PB_PCD5003_PIN_ZSC,
    PB_PCD5003_PIN_ZLE,
    PB_PCD5003_PIN_VPO, /* high while the voltage converter runs */
    PB_PCD5003_PINS,
} PbPcd5003Pin;

/* A started device, or NULL when memory runs out. Free with pb_device_destroy(). The functions
 * below take no other device. device->baud follows the EEPROM at each reset. */
PbDevice *pb_pcd5003_device_create(const uint8_t image[PB_PCD5003_EEPROM_BYTES],
                                   const PbPcd5003Rules *rules);

/* A start or repeated start, and the address with its R/W bit. Returns the acknowledge. A transfer
 * takes no time, except that the chip holds SCL until an EEPROM row is written: device->now_ns
 * then jumps ahead. */
bool pb_pcd5003_i2c_start(PbDevice *device, uint8_t address_byte);
bool pb_pcd5003_i2c_write(PbDevice *device, uint8_t byte);
/* Undefined bits read as 1, as does everything when the chip is not addressed for reading. */
uint8_t pb_pcd5003_i2c_read(PbDevice *device);
void pb_pcd5003_i2c_stop(PbDevice *device);

/* Stands in for a controller that reads the status and empties the RAM this long after each
 * interrupt. PB_NEVER, the default, for none. */
void pb_pcd5003_serve_interrupts(PbDevice *device, uint64_t delay_ns);

/* The EEPROM as it is now; lives as long as the device. */
const uint8_t *pb_pcd5003_device_image(const PbDevice *device);
