#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static Suite *suite;

void unit_register(const char *file, const TTest *test, int loops)
{
    static TCase *current;
    static const char *current_file;
    if (!suite)
        suite = suite_create("pagerbench");
    if (!current || strcmp(file, current_file) != 0) {
        const char *from_root = strstr(file, "tests/");
        current = tcase_create(from_root ? from_root : file);
        current_file = file;
        tcase_set_timeout(current, 300);
        suite_add_tcase(suite, current);
    }
    tcase_add_loop_test(current, test, 0, loops);
}

const char *unit_shared_file(const char *name)
{
    static char path[4096];
    const char *source = getenv("PB_SOURCE");
    snprintf(path, sizeof path, "%s/../shared/%s", source ? source : "..", name);
    if (access(path, R_OK) == 0)
        return path;
    printf("SKIP: ../shared/%s is absent\n", name);
    fflush(stdout);
    return NULL;
}

int main(void)
{
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    const int run = srunner_ntests_run(runner);
    srunner_free(runner);
    return failed == 0 && run > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
