/* The test framework, which is cmocka. A cross build has no cmocka, so this header then defines the few
 * macros that the library's tests use. */
#ifndef BITFLOOR_CHECK_H
#define BITFLOOR_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/message.h"

#include "common/integers.h"

#ifdef WITHOUT_CMOCKA

struct CMUnitTest {
    void (*run)(void **state);
};

#define cmocka_unit_test(function) \
    { function }
#define fail_msg(...) (fprintf(stderr, "%s:%d: ", __FILE__, __LINE__), fprintf(stderr, __VA_ARGS__), exit(1))
#define assert_true(condition) ((condition) ? (void)0 : fail_msg("%s\n", #condition))
#define assert_int_equal(a, b) assert_true((uint64_t)(a) == (uint64_t)(b))
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)
#define assert_string_equal(a, b) assert_true(strcmp(a, b) == 0)
#define assert_in_range(value, least, most) \
    assert_true((uint64_t)(value) - (uint64_t)(least) <= (uint64_t)(most) - (uint64_t)(least))
#define print_message(...) printf(__VA_ARGS__)
#define cmocka_run_group_tests(tests, setup, teardown) run_each_test(tests, COUNT_OF(tests))

/* Runs the tests in order and returns 0. A failed assertion exits the process. */
static inline int run_each_test(const struct CMUnitTest *tests, size_t count) {
    for (size_t i = 0; i < count; i++) tests[i].run(NULL);
    return 0;
}

#else

#undef fail /* cmocka has a macro of the same name, which the tests use through fail_msg */
#include <cmocka.h>
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), fail(), abort())

/* cmocka 2 deprecates assert_in_range, and cmocka 1.1 lacks its replacement. */
#ifdef assert_uint_in_range
#undef assert_in_range
#define assert_in_range(value, least, most) \
    _assert_uint_in_range((uintmax_t)(value), (uintmax_t)(least), (uintmax_t)(most), __FILE__, __LINE__)
#endif

#endif

/* Skips the test on systems other than Linux. Use it in a test that needs /proc, ELF tools, or resource
 * limits that only Linux enforces. */
#ifdef __linux__
#define skip_off_linux() ((void)0)
#else
#define skip_off_linux() skip()
#endif

/* Starts the definition of a test function. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
