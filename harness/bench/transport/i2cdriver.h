/* One I2C device with indexed registers, behind an Excamera I2CDriver on a serial port.
 *
 * Transfers are queued and then pumped, so that a slow port never holds up a transmission. The
 * adapter has no input buffer: each command goes out only when the last was answered. */
#pragma once

#include "harness/bench/transport/serial.h"

enum {
    PB_I2CDRIVER_BAUD = 1000000,
    PB_I2C_MAX_WRITE = 63,
    PB_I2C_MAX_READ = 255,
};

typedef struct PbI2c PbI2c;

/* Finds the adapter and frees the bus. `serial` must outlive the result; `address` has 7 bits. */
PbI2c *pb_i2c_connect(PbSerial *serial, uint8_t address, GError **error);
void pb_i2c_free(PbI2c *i2c);

/* What the adapter says it is, such as "i2cdriver1 DO01JUOO". */
const char *pb_i2c_adapter(const PbI2c *i2c);

void pb_i2c_write(PbI2c *i2c, uint8_t index, const uint8_t *bytes, size_t count);

/* `bytes` must last until the queue is empty. A device that is not there reads as 0xFF. */
void pb_i2c_read(PbI2c *i2c, uint8_t index, uint8_t *bytes, size_t count);

/* Works on the queue for at most `budget_s`. A write that is not acknowledged, a reply that is not
 * due, and one that is a second overdue are faults; the queue is then empty. */
bool pb_i2c_pump(PbI2c *i2c, double budget_s, GError **error);
bool pb_i2c_is_idle(const PbI2c *i2c);

/* Pumps until the queue is empty. */
bool pb_i2c_finish(PbI2c *i2c, GError **error);
