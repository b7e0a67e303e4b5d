#include "reports/verdict.h"

#include <string.h>

static const char *const names[] = {"SKIPPED", "MEASURED", "PASS", "INCONCLUSIVE", "FAIL", "ERROR"};

const char *pb_verdict_name(PbVerdict verdict)
{
    return names[verdict];
}

bool pb_verdict_parse(const char *name, PbVerdict *verdict)
{
    for (*verdict = PB_VERDICT_ERROR; strcmp(name, names[*verdict]) != 0; (*verdict)--)
        if (*verdict == PB_VERDICT_SKIPPED)
            return false;
    return true;
}
