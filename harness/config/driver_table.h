/* What DUTs, sources and generators share: a SPEC names a row of a table, and takes that row's
 * keys. */
#pragma once

#include "harness/config/spec.h"

/* `drivers` ends with NULL, and each of its rows starts with its name. A name that none has is
 * refused as no known `what`. */
const void *pb_driver_find(const void *const *drivers, const PbSettings *spec, const char *what,
                           GError **error);

/* Binds to `name`, the keys `common` to the table, which may be NULL, and the driver's `own`. */
bool pb_driver_bind(PbSettings *spec, const PbKey *common, PbKeyTables own, GError **error);
