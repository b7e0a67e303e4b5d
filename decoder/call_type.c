#include "decoder/call_type.h"

PbCallType pb_call_guess_type(const PbCall *call)
{
    if (call->word_count == 0)
        return PB_TYPE_TONE;
    if (call->converted_as != PB_TYPE_TONE)
        return call->converted_as;
    return call->function == 0 ? PB_TYPE_NUMERIC : PB_TYPE_ALPHA;
}
