/* What the shim in the program under test asks of the bench emulator, over a socket that the
 * variable WIRE_VARIABLE names as "descriptor,process id". Each message gets one back. */
#pragma once

#include <stdint.h>

#define WIRE_VARIABLE "PB_TEST_WIRE"

typedef enum {
    WIRE_WAIT,        /* let time run to `value` ns; returns sooner if a device has spoken */
    WIRE_GET_LINES,   /* TIOCM_ bits */
    WIRE_RAISE_LINES, /* those in `value` */
    WIRE_DROP_LINES,
    WIRE_UNSENT, /* bytes written that have not crossed the line yet */
    WIRE_DISCARD_UNSENT,
} WireRequest;

typedef struct {
    WireRequest request;
    uint64_t port; /* st_rdev of the pseudo-terminal */
    int64_t value; /* in the answer: the time now, the lines or the count */
} WireMessage;
