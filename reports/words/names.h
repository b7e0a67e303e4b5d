/* What a report calls keys and quantities. Returned strings are the caller's. */
#pragma once

#include "reports/record.h"

/* "Eb/N0 (dB)". A key that is not known here keeps its name, with the unit that ends it. `unit`
 * may be NULL. */
char *pb_key_label(const char *key, const char *unit);

/* "Success rate", without a unit. */
char *pb_quantity_name(const PbTestRecord *test, const PbEstimate *estimate);

/* "Success rate (share of calls)" */
char *pb_quantity_label(const PbTestRecord *test, const PbEstimate *estimate);

/* What a kind of test or a method does, as a sentence that is not to be freed; NULL if unknown. */
const char *pb_kind_in_words(const char *kind);
const char *pb_method_in_words(const char *method);
