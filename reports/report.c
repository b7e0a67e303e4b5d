#include "reports/report.h"

#include "reports/point_json.h"

const char *const pb_run_report_files[] = {"report.json", NULL};

bool pb_report_write(const PbRecord *const *records, size_t count, const char *path, GError **error)
{
    json_auto_t *points = json_array();
    for (size_t i = 0; i < count; i++) {
        for (guint j = 0; j < records[i]->tests->len; j++) {
            const PbTestRecord *test = pb_record_test(records[i], j);
            for (guint k = 0; k < test->points->len; k++)
                json_array_append_new(points,
                                      pb_point_json(records[i], test, pb_test_point(test, k)));
        }
    }
    g_autofree char *text = json_dumps(points, JSON_INDENT(1));
    return g_file_set_contents(path, text, -1, error);
}
