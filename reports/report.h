/* Renderings of records. */
#pragma once

#include "reports/record.h"

/* The files that a run leaves beside its record; NULL ends the list. */
extern const char *const pb_run_report_files[];

/* Renders by the extension of `path`; several records give a comparison. */
bool pb_report_write(const PbRecord *const *records, size_t count, const char *path,
                     GError **error);
