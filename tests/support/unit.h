/* TEST(name) { ... } is a Check test that adds itself to its program's suite. Each file is a test
 * case, so CK_RUN_CASE=tests/encoder/codeword.c runs one. */
#pragma once

#include <check.h>

void unit_register(const char *file, const TTest *test, int loops);

/* Runs the body with _i from 0 to loops - 1. */
#define LOOP_TEST(name, loops)                                                                     \
    static void name##_body(int _i);                                                               \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        static const TTest test = {#name, name##_body, __FILE__, __LINE__};                        \
        unit_register(__FILE__, &test, (int)(loops));                                              \
    }                                                                                              \
    static void name##_body(int _i __attribute__((unused)))

#define TEST(name) LOOP_TEST(name, 1)

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* For inner loops: ck_assert() writes a mark to a pipe even when it holds. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

/* The path of a file in ../shared, valid until the next call; NULL, saying so, when it is absent.
 */
const char *unit_shared_file(const char *name);
