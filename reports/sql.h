/* What reading and writing the record share. */
#pragma once

#include "reports/store.h"

#include <sqlite3.h>

enum {
    PB_SQL_APPLICATION_ID = 0x50474252, /* "PGBR" */
    PB_SQL_BUSY_MS = 10000,
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3, sqlite3_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)
