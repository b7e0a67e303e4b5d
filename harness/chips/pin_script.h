/* The keys that choose a device's pins and drive its inputs. */
#pragma once

#include "decoder/device.h"
#include "harness/config/settings.h"

typedef struct {
    uint64_t time_ns;
    uint32_t pin;
    bool level;
} PbDrive;

/* The key `pins` as a bit for each pin; all of them when it is not given. */
bool pb_pins_from(const PbSettings *options, const PbDeviceOps *ops, uint32_t *pins,
                  GError **error);

/* The key `drive` as an array of PbDrive in time order, the caller's. */
GArray *pb_drives_from(const PbSettings *options, const PbDeviceOps *ops, GError **error);
