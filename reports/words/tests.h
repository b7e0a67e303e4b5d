/* A whole test in words, on the terms of results.h. */
#pragma once

#include "reports/words/results.h"

char *pb_test_result_in_words(const PbTestRecord *test);
char *pb_test_limit_in_words(const PbTestRecord *test);
char *pb_test_stimulus_in_words(const PbTestRecord *test);
char *pb_test_method_in_words(const PbTestRecord *test);

/* What to show where there is no limit; not to be freed. */
const char *pb_absent_limit(const PbTestRecord *test);
