/* The USB audio outputs that are plugged in. */
#pragma once

#include "harness/bench/sources/uac_descriptors.h"
#include "harness/bench/transport/usb.h"

typedef struct {
    PbUsb *usb;
    PbUacDevice audio; /* has at least one setting */
    GError *refusal;   /* why it could not be opened; NULL if it is open */
} PbUsbOutput;

/* Of PbUsbOutput; the caller's. */
GPtrArray *pb_usb_outputs(void);

/* The one output, opened, that has `wanted` as its place, ID or serial number or in its name. With
 * NULL, the only output there is. */
PbUsbOutput *pb_usb_output_find(const char *wanted, GError **error);

void pb_usb_output_free(PbUsbOutput *output);

/* "USB Audio Device (0d8c:000c at 1-2)"; the caller's. */
char *pb_usb_output_title(const PbUsbOutput *output);

/* "class 1, 2 channels, 16 bits, 44100 48000 Hz", for each setting; the caller's. */
char *pb_usb_output_formats(const PbUsbOutput *output);
