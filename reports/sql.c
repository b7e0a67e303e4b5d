#include "reports/sql.h"

#include <string.h>

static const struct {
    const char *name;
    const char *order;
} tables[PB_SQL_TABLES] = {
    {"run", "1"},          {"tests", "1"},           {"points", "1, 2"},
    {"counts", "1, 2, 3"}, {"estimates", "1, 2, 3"}, {"trials", "1, 2, 3"},
    {"log", "1"},
};

const char *pb_sql_table_name(PbSqlTable table)
{
    return tables[table].name;
}

sqlite3_stmt *pb_sql_select(sqlite3 *db, PbSqlTable table)
{
    g_autofree char *sql =
        g_strdup_printf("SELECT * FROM %s ORDER BY %s", tables[table].name, tables[table].order);
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
    return statement;
}

static void append_hex(GString *line, const void *data, size_t size)
{
    static const char digits[] = "0123456789ABCDEF";
    const uint8_t *bytes = data;
    for (size_t i = 0; i < size; i++) {
        g_string_append_c(line, digits[bytes[i] >> 4]);
        g_string_append_c(line, digits[bytes[i] & 15]);
    }
}

/* A real is its IEEE 754 bits, because its decimal form differs between versions of SQLite. */
static void append_value(GString *line, sqlite3_stmt *row, int column)
{
    if (sqlite3_column_type(row, column) == SQLITE_FLOAT) {
        const double value = sqlite3_column_double(row, column);
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        bits = GUINT64_TO_BE(bits);
        append_hex(line, &bits, sizeof bits);
    } else {
        const void *bytes = sqlite3_column_blob(row, column);
        append_hex(line, bytes, (size_t)sqlite3_column_bytes(row, column));
    }
}

char *pb_sql_sha256(sqlite3 *db)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autoptr(GString) line = g_string_new(NULL);
    for (PbSqlTable table = 0; table < PB_SQL_TABLES; table++) {
        g_autoptr(sqlite3_stmt) rows = pb_sql_select(db, table);
        int status = SQLITE_ERROR;
        while (rows && (status = sqlite3_step(rows)) == SQLITE_ROW) {
            g_string_assign(line, tables[table].name);
            for (int column = 0; column < sqlite3_column_count(rows); column++) {
                g_string_append_c(line, '|');
                append_value(line, rows, column);
            }
            g_string_append_c(line, '\n');
            g_checksum_update(sum, (const guchar *)line->str, (gssize)line->len);
        }
        if (status != SQLITE_DONE)
            return NULL;
    }
    return g_strdup(g_checksum_get_string(sum));
}
