#include "decoder/call.h"

const char *pb_end_name(PbEnd end)
{
    static const char *const names[] = {"idle",      "address", "bad-words",
                                        "sync-lost", "forced",  "end-of-input"};
    return names[end];
}
