#include "harness/verify/verify.h"
#include "reports/words/results.h"

#include <math.h>

#define RELATIVE_TOLERANCE 1e-9

PbFindings pb_findings_new(void)
{
    return (PbFindings){.differences = g_ptr_array_new_with_free_func(g_free)};
}

void pb_findings_clear(PbFindings *findings)
{
    g_ptr_array_unref(findings->differences);
}

void pb_differs(PbSite site, const char *format, ...)
{
    GString *words = g_string_new(site.test ? site.test->name : "the run");
    g_autofree char *swept = site.point ? pb_swept_in_words(site.point, NULL) : NULL;
    if (swept && *swept)
        g_string_append_printf(words, " [%s]", swept);
    g_string_append(words, ": ");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(words, format, arguments);
    va_end(arguments);
    g_ptr_array_add(site.findings->differences, g_string_free(words, FALSE));
}

void pb_compare_text(PbSite site, const char *what, const char *stored, const char *found)
{
    found = found ? found : "";
    if (!g_str_equal(stored, found))
        pb_differs(site, "%s is stored as '%s' and comes out as '%s'", what, stored, found);
}

void pb_compare_count(PbSite site, const char *what, uint64_t stored, uint64_t found)
{
    if (stored != found)
        pb_differs(site,
                   "%s is stored as %" G_GUINT64_FORMAT " and comes out as %" G_GUINT64_FORMAT,
                   what, stored, found);
}

void pb_compare_real(PbSite site, const char *what, double stored, double found)
{
    const bool near = fabs(stored - found) <= RELATIVE_TOLERANCE * MIN(fabs(stored), fabs(found));
    if (!near && stored != found && !(isnan(stored) && isnan(found)))
        pb_differs(site, "%s is stored as %.12g and comes out as %.12g", what, stored, found);
}

void pb_compare_estimate(PbSite site, const PbEstimate *stored, const PbEstimate *found)
{
    const struct {
        const char *name;
        double stored, found;
    } numbers[] = {{"", stored->value, found->value},
                   {"the low end of ", stored->low, found->low},
                   {"the high end of ", stored->high, found->high},
                   {"the lower limit of ", stored->at_least, found->at_least},
                   {"the upper limit of ", stored->at_most, found->at_most}};
    pb_compare_text(site, "a quantity", stored->name, found->name);
    pb_compare_text(site, "a unit", stored->unit, found->unit);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        g_autofree char *what = g_strconcat(numbers[i].name, stored->name, NULL);
        pb_compare_real(site, what, numbers[i].stored, numbers[i].found);
    }
}

/* A later release may give more estimates than the record has, but not none, and none that the
 * verdict rests on may be missing. */
void pb_compare_conclusions(PbSite site, const PbPoint *found)
{
    const PbPoint *stored = site.point;
    pb_compare_text(site, "the verdict", pb_verdict_name(stored->verdict),
                    pb_verdict_name(found->verdict));
    for (guint i = 0; i < stored->estimates->len; i++) {
        const PbEstimate *estimate = &g_array_index(stored->estimates, PbEstimate, i);
        const PbEstimate *again =
            i == 0 ? pb_point_headline(found) : pb_point_estimate(found, estimate->name);
        if (again)
            pb_compare_estimate(site, estimate, again);
        else
            pb_differs(site, "%s is stored, and does not follow from the counts", estimate->name);
    }
    for (guint i = 0; i < found->estimates->len; i++) {
        const PbEstimate *estimate = &g_array_index(found->estimates, PbEstimate, i);
        if ((i == 0 || pb_estimate_has_limit(estimate)) &&
            !pb_point_estimate(stored, estimate->name))
            pb_differs(site, "%s is not stored", estimate->name);
    }
}
