/* The record as an SQLite file; docs/records.md describes the tables. */
#pragma once

#include "reports/record.h"

enum {
    PB_RECORD_FORMAT = 1
};

typedef struct PbStore PbStore;

/* SHA-256 in lower-case hex, or "". */
typedef struct {
    char computed[65]; /* from the content as it is now */
    char stored[65];   /* when the run ended; a run that is going on, or was killed, has none */
} PbSeal;

/* Reads a whole record, given its file or its folder, and changes nothing. Refuses one that was
 * altered after its run ended. */
PbRecord *pb_record_load(const char *path, GError **error);

/* The same, but takes an altered record. Fills in `seal` even if some rows then make no sense. */
PbRecord *pb_record_examine(const char *path, PbSeal *seal, GError **error);

/* Whether the content is not what was sealed. `record` is NULL if it could not be read. */
bool pb_seal_is_broken(const PbSeal *seal, const PbRecord *record);

/* Writes all of `record` to a new file, which appears whole or not at all. An existing file is
 * replaced only if `replace` is set. */
bool pb_record_save(const PbRecord *record, const char *path, bool replace, GError **error);

/* Opens the file that `record` was saved to or loaded from, to keep it up to date. */
PbStore *pb_store_open(const char *path, const PbRecord *record, GError **error);
void pb_store_close(PbStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbStore, pb_store_close)

/* In one transaction: the run, new log lines and, unless `test` is past the last, that test with
 * one of its points and the point's new trials. A run that has ended is sealed. */
bool pb_store_update(PbStore *store, guint test, guint point, GError **error);
