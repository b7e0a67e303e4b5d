/* Tables as spreadsheets save them. */
#pragma once

#include "harness/config/settings.h"

/* One unbound PbSettings for each row, in an array that owns them. The header is the first line
 * that names the first of `columns`; it shows the delimiter (comma, semicolon, tab or bar), and
 * lines above it are a title. Blank rows and empty cells are left out. A column that `columns`
 * lacks is ignored, with a message, unless one of `columns` is missing. */
GPtrArray *pb_csv_parse(const char *name, const char *text, const PbKey *columns, guint max_rows,
                        GError **error);
