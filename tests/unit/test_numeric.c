#include "tests/unit/check.h"

#include <math.h>

#include "runtime/core/numeric.h"

static double cube_less(double x, void *data) {
    return x * x * x - *(double *)data;
}

static double parabola(double x, void *data) {
    return pow(x - *(double *)data, 2);
}

static double sine(double x, void *data) {
    (void)data;
    return sin(x);
}

static double inverse_power(double x, void *data) {
    return pow(x, -*(double *)data);
}

static void roots(void **state) {
    (void)state;
    double x;
    assert_ok(plas_root(cube_less, &(double){2}, 5, 0, 0, &x));
    assert_close(x, cbrt(2), 1e-15);
    assert_ok(plas_root(cube_less, &(double){0}, -1, 2, 0, &x)); /* a triple root at zero */
    assert_near(x, 0, 1e-15);
    assert_int_equal(plas_root(cube_less, &(double){2}, 2, 3, 0, &x), PLAS_INVALID);
    assert_int_equal(plas_root(cube_less, &(double){NAN}, 0, 3, 0, &x), PLAS_NO_CONVERGENCE);
}

static void minima(void **state) {
    (void)state;
    const double centres[] = {0.3, 0.001, 0.999, 0.125, 0.5, -1, 2};
    for (size_t i = 0; i < sizeof centres / sizeof *centres; i++) {
        double x, least, centre = centres[i];
        assert_ok(plas_minimize(parabola, &centre, 0, 1, 4, &x, &least));
        assert_near(x, fmin(1, fmax(0, centre)), 1e-7);
    }
}

static void integrals(void **state) {
    (void)state;
    double area;
    assert_ok(plas_integrate(sine, NULL, 0, 2 * PLAS_PI, 1e-10, &area));
    assert_near(area, 0, 1e-12);
    assert_ok(plas_integrate(inverse_power, &(double){0.5}, 0, 1, 1e-10, &area));
    assert_close(area, 2, 1e-10);
    assert_int_equal(plas_integrate(inverse_power, &(double){1}, 0, 1, 1e-10, &area),
                     PLAS_NO_CONVERGENCE);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(roots), cmocka_unit_test(minima),
                                       cmocka_unit_test(integrals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
