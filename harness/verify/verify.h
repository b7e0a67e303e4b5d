/* Checks that a record's results follow from its counts, and its counts from its plan and seed. */
#pragma once

#include "harness/config/settings.h"
#include "reports/record.h"

typedef struct {
    guint points;           /* that were compared */
    guint left_out;         /* that have counts, and could not be */
    GPtrArray *differences; /* in words */
} PbFindings;

PbFindings pb_findings_new(void);
void pb_findings_clear(PbFindings *findings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbFindings, pb_findings_clear)

/* Where a difference was found. `test` and `point` may be NULL. */
typedef struct {
    PbFindings *findings;
    const PbTestRecord *test;
    const PbPoint *point;
} PbSite;

void pb_differs(PbSite site, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Each notes a difference between what is stored and what was found. Real numbers may differ in
 * their last digits, as they do between releases of a maths library. */
void pb_compare_text(PbSite site, const char *what, const char *stored, const char *found);
void pb_compare_count(PbSite site, const char *what, uint64_t stored, uint64_t found);
void pb_compare_real(PbSite site, const char *what, double stored, double found);
void pb_compare_estimate(PbSite site, const PbEstimate *stored, const PbEstimate *found);
void pb_compare_conclusions(PbSite site, const PbPoint *found);

/* Concludes every point again, by the code that a run uses. `path` is for messages. */
bool pb_verify_conclusions(const PbRecord *record, const char *path, PbFindings *findings,
                           GError **error);

/* Measures again, with the record's DUT unless `options` has `dut`. Nothing that a record names
 * is started as a program or opened as a bench. */
bool pb_verify_rerun(const PbRecord *record, const char *path, const PbSettings *options,
                     uint32_t jobs, PbFindings *findings, GError **error);
