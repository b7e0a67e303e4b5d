/* The record as an SQLite file; docs/records.md describes the tables. */
#pragma once

#include "reports/record.h"

enum {
    PB_RECORD_FORMAT = 1
};

typedef struct PbStore PbStore;

/* Reads a whole record, given its file or its folder, and changes nothing. */
PbRecord *pb_record_load(const char *path, GError **error);

/* Writes all of `record` to a new file, which appears whole or not at all. An existing file is
 * replaced only if `replace` is set. */
bool pb_record_save(const PbRecord *record, const char *path, bool replace, GError **error);

/* Opens the file that `record` was saved to or loaded from, to keep it up to date. */
PbStore *pb_store_open(const char *path, const PbRecord *record, GError **error);
void pb_store_close(PbStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbStore, pb_store_close)

/* In one transaction: the run, new log lines and, unless `test` is past the last, that test with
 * one of its points and the point's new trials. */
bool pb_store_update(PbStore *store, guint test, guint point, GError **error);
