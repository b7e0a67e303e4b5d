#include "harness/tuned/kernels.h"

const PbKernels *const pb_all_kernels[] = {
#ifdef __x86_64__
    &pb_avx512_kernels,
    &pb_avx2_kernels,
#endif
    &pb_portable_kernels,
    NULL,
};

bool pb_kernels_choose(const PbKernels **kernels, GError **error)
{
    const char *name = g_getenv(PB_PATH_VARIABLE);
    *kernels = NULL;
    if (g_strcmp0(name, "plain") == 0)
        return true;
    g_autoptr(GString) usable = g_string_new(NULL);
    for (size_t i = 0; pb_all_kernels[i]; i++) {
        if (!pb_all_kernels[i]->is_supported())
            continue;
        if (!name || !*name || g_str_equal(name, pb_all_kernels[i]->name)) {
            *kernels = pb_all_kernels[i];
            return true;
        }
        g_string_append_printf(usable, "%s, ", pb_all_kernels[i]->name);
    }
    return PB_FAIL(error, PB_ERROR_INPUT, "%s is '%s'; this processor takes %sor plain",
                   PB_PATH_VARIABLE, name, usable->str);
}
