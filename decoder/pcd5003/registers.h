/* The PCD5003 as its I2C master sees it (7.22 to 7.25).
 *
 * A write is the index and then data; a read takes the index last written. The index never steps
 * on, so a block read of RAM_DATA or EEPROM_DATA streams that memory. */
#pragma once

enum {
    PB_PCD5003_I2C_ADDRESS = 0x27
};

/* Table 13 */
typedef enum {
    PB_PCD5003_STATUS = 0x0,  /* read */
    PB_PCD5003_CONTROL = 0x0, /* write */
    PB_PCD5003_SECONDS = 0x1,
    PB_PCD5003_HUNDREDTHS = 0x2,
    PB_PCD5003_CADENCE = 0x3,           /* write */
    PB_PCD5003_ALERT_SETUP = 0x4,       /* write */
    PB_PCD5003_PERIODIC = 0x5,          /* write the modulus, read the counter */
    PB_PCD5003_RAM_WRITE_POINTER = 0x6, /* read */
    PB_PCD5003_EEPROM_POINTER = 0x7,
    PB_PCD5003_RAM_READ_POINTER = 0x8,
    PB_PCD5003_RAM_DATA = 0x9, /* read */
    PB_PCD5003_EEPROM_DATA = 0xA,
} PbPcd5003Register;

/* Table 14 */
enum {
    PB_PCD5003_NEW_CALL = 0x01,
    PB_PCD5003_RAM_HAS_DATA = 0x04,
    PB_PCD5003_POINTERS_MET = 0x08, /* with RAM_HAS_DATA the RAM is full, without it empty */
    PB_PCD5003_ALERT_EXPIRED = 0x10,
    PB_PCD5003_OUT_OF_RANGE = 0x20,
    PB_PCD5003_BAT_OR_RXE = 0x40,
    PB_PCD5003_PERIOD_EXPIRED = 0x80,
};

/* Table 15 */
enum {
    PB_PCD5003_FORCE_END = 0x01,
    PB_PCD5003_PROGRAM = 0x02,
    PB_PCD5003_MONITOR_RXE = 0x04,
    PB_PCD5003_RECEIVER_ALWAYS_ON = 0x08,
    PB_PCD5003_ON = 0x10,
};

/* Table 18 */
enum {
    PB_PCD5003_ALERT_STANDARD = 0x01,
    PB_PCD5003_ALERT_HIGH = 0x02,
    PB_PCD5003_ALERT_WARBLE = 0x04,
    PB_PCD5003_ALERT_ACOUSTIC = 0x08,
    PB_PCD5003_ALERT_VIBRATOR = 0x10,
    PB_PCD5003_ALERT_LED = 0x20,
    PB_PCD5003_ALERT_FUNCTION_SHIFT = 6,
};
