/* What the two files of the USB transport share. */
#pragma once

#include "harness/bench/transport/usb.h"

#include <libusb.h>

struct PbUsb {
    PbUsbInfo info;
    libusb_context **context; /* a GRcBox, shared by the devices of one listing */
    libusb_device *device;
    libusb_device_handle *handle;
    uint32_t claimed;  /* bit n for interface n */
    uint32_t detached; /* from the kernel's drivers */
    uint64_t transfers_ended;
    bool unplugged;
};

/* True if `status` is no error of libusb's. `doing` completes "cannot ...". */
bool pb_usb_succeeded(const PbUsb *usb, int status, const char *doing, GError **error);
