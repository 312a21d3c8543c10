#include "tests/unit/check.h"

#include <math.h>

void check_close(double actual, double expected, double absolute, double relative, const char *what,
                 const char *file, int line) {
    if (actual == expected ||
        (isfinite(expected) && fabs(actual - expected) <= absolute + relative * fabs(expected)))
        return;
    print_error("%s is %.12g, expected %.12g\n", what, actual, expected);
    _fail(file, line);
}

double random_between(uint64_t *seed, double low, double high) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX constants */
    return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}

int random_below(uint64_t *seed, int count) {
    return (int)random_between(seed, 0, count);
}
