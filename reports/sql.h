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

/* The tables that hold the content, in the order in which they are read and hashed. */
typedef enum {
    PB_SQL_RUN,
    PB_SQL_TESTS,
    PB_SQL_POINTS,
    PB_SQL_COUNTS,
    PB_SQL_ESTIMATES,
    PB_SQL_TRIALS,
    PB_SQL_LOG,
    PB_SQL_TABLES,
} PbSqlTable;

const char *pb_sql_table_name(PbSqlTable table);

/* All the table's rows, in order; NULL on an error. */
sqlite3_stmt *pb_sql_select(sqlite3 *db, PbSqlTable table);

/* The content's SHA-256 as docs/records.md defines it, the caller's; NULL on an error. */
char *pb_sql_sha256(sqlite3 *db);
