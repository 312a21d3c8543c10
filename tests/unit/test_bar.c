#include "tests/unit/check.h"

#include <math.h>

#include "runtime/column/bar.h"
#include "runtime/core/numeric.h"
#include "runtime/section/section.h"

static void euler_loads(void **state) {
    (void)state;
    const plas_section section = {.EI = 3};
    const double coefficients[] = {9.8696044, 2.4674011, 39.4784176, 20.1907286};
    for (int ends = 0; ends < 4; ends++) {
        plas_bar bar = {.section = &section, .L = 2, .ends = (plas_ends)ends};
        assert_ok(plas_bar_check(&bar, NULL));
        assert_close(plas_euler_load(&bar), coefficients[ends] * 3 / 4, 1e-8);
    }
    assert_int_equal(plas_bar_check(&(plas_bar){.section = &section}, NULL), PLAS_INVALID);
    assert_int_equal(plas_bar_check(&(plas_bar){&section, 1, NAN, 1, 0}, NULL), PLAS_INVALID);
    assert_int_equal(plas_bar_check(&(plas_bar){.L = 1}, NULL), PLAS_INVALID);
}

static double curvature(plas_ends ends, double s) {
    return (plas_mode_slope(ends, s + 1e-5) - plas_mode_slope(ends, s - 1e-5)) / 2e-5;
}

static void modes(void **state) {
    (void)state;
    for (plas_ends ends = 0; ends <= PLAS_ENDS_FIXED_PINNED; ends++) {
        double k = PLAS_PI / plas_effective_length_factor(ends), sharpest = 0;
        assert_near(plas_mode_shape(ends, 0), 0, 1e-15);
        assert_near(plas_mode_shape(ends, 1), ends == PLAS_ENDS_CANTILEVER, 1e-15);
        assert_near(plas_mode_shape(ends, plas_mode_peak(ends)), 1, 1e-15);
        assert_near(plas_mode_slope(ends, 0), ends == PLAS_ENDS_PINNED ? PLAS_PI : 0, 1e-15);
        assert_near(ends == PLAS_ENDS_FIXED ? plas_mode_slope(ends, 1) : curvature(ends, 1), 0,
                    1e-8);
        for (int i = 0; i <= 1000; i++) {
            double s = i / 1000.0;
            double rise = plas_mode_shape(ends, s + 1e-6) - plas_mode_shape(ends, s - 1e-6);
            assert_near(plas_mode_slope(ends, s), rise / 2e-6, 1e-8);
            assert_true(plas_mode_shape(ends, s) <= 1 + 1e-15);
            sharpest = fmax(sharpest, fabs(curvature(ends, s)));
        }
        assert_close(sharpest, k * k * plas_mode_amplitude(ends), 1e-5);
    }
}

static void steps_and_ramps(void **state) {
    (void)state;
    plas_axial_load step = {.kind = PLAS_AXIAL_STEP, .P = 5, .duration = 2};
    assert_ok(plas_axial_check(&step, NULL));
    assert_true(plas_axial_force(&step, 0) == 5 && plas_axial_force_before(&step, 0) == 0);
    assert_true(plas_axial_force(&step, 2) == 0 && plas_axial_force_before(&step, 2) == 5);
    assert_true(plas_axial_next_corner(&step, 0) == 2 && isinf(plas_axial_next_corner(&step, 2)));
    plas_axial_load ramp = {.kind = PLAS_AXIAL_RAMP, .rate = 3, .duration = INFINITY};
    assert_true(plas_axial_force(&ramp, 4) == 12 && isinf(plas_axial_peak(&ramp)));
    ramp.rate = -1;
    assert_int_equal(plas_axial_check(&ramp, NULL), PLAS_INVALID);
}

static void histories(void **state) {
    (void)state;
    double times[] = {1, 2, 2, 4}, forces[] = {2, 6, -2, 4};
    plas_axial_load load = {
        .kind = PLAS_AXIAL_HISTORY, .count = 4, .times = times, .forces = forces};
    assert_ok(plas_axial_check(&load, NULL));
    const double expected[][3] = {{0.5, 0, 0}, {1, 0, 2}, {1.5, 4, 4}, {2, 6, -2},
                                  {3, 1, 1},   {4, 4, 0}, {5, 0, 0}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_near(plas_axial_force_before(&load, expected[i][0]), expected[i][1], 0);
        assert_near(plas_axial_force(&load, expected[i][0]), expected[i][2], 0);
    }
    assert_true(plas_axial_end(&load) == 4 && plas_axial_peak(&load) == 6);
    assert_true(plas_axial_next_corner(&load, 0) == 1 && plas_axial_next_corner(&load, 2) == 4);
    times[2] = 1.5;
    plas_context context = {0};
    assert_int_equal(plas_axial_check(&load, &context), PLAS_INVALID);
    assert_int_equal(context.fault.index, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(euler_loads), cmocka_unit_test(modes),
                                       cmocka_unit_test(steps_and_ramps),
                                       cmocka_unit_test(histories)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
