/* What every unit test includes: cmocka, comparisons that a NaN cannot pass, and seeded chance. */
#ifndef TESTS_UNIT_CHECK_H
#define TESTS_UNIT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "runtime/core/status.h"

#define assert_ok(call) assert_int_equal(call, PLAS_OK)
#define assert_near(actual, expected, absolute)                                                    \
    check_close(actual, expected, absolute, 0, #actual, __FILE__, __LINE__)
#define assert_close(actual, expected, relative)                                                   \
    check_close(actual, expected, 0, relative, #actual, __FILE__, __LINE__)

void check_close(double actual, double expected, double absolute, double relative, const char *what,
                 const char *file, int line);

/* The same sequence on every platform. */
double random_between(uint64_t *seed, double low, double high);
int random_below(uint64_t *seed, int count);

#endif
