#include "harness/config/driver_table.h"

const void *pb_driver_find(const void *const *drivers, const PbSettings *spec, const char *what,
                           GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (; *drivers; drivers++) {
        const char *name = *(const char *const *)*drivers;
        if (g_str_equal(name, pb_spec_name(spec)))
            return *drivers;
        g_ptr_array_add(names, (gpointer)name);
    }
    pb_spec_refuse_name(spec, what, names, error);
    return NULL;
}

bool pb_driver_bind(PbSettings *spec, const PbKey *common, PbKeyTables own, GError **error)
{
    g_autoptr(GPtrArray) tables = g_ptr_array_new_null_terminated(4, NULL, TRUE);
    pb_key_tables_add(tables, (const PbKey *const[]){pb_spec_keys, common, NULL});
    pb_key_tables_add(tables, own);
    return pb_settings_bind(spec, (PbKeyTables)tables->pdata, error);
}
