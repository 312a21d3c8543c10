/* The deflection solver as a library: sizes, extreme values, faults and interruption. */
#include <math.h>
#include <stdlib.h>

#include "tests/unit/beams.h"
#include "tests/unit/check.h"

static plas_status attempt(const test_frame *f, plas_deflection_options options) {
    plas_deflection result;
    plas_context context = {0};
    plas_status status = plas_deflection_solve(&f->frame, &options, &result, &context);
    assert_true(status == PLAS_OK || context.fault.reason);
    plas_deflection_free(&result);
    return status;
}

static void test_dividing_a_beam_changes_nothing(void **state) {
    (void)state;
    const int counts[] = {1, 100, 2000};
    for (int k = 0; k < 3; k++) {
        test_frame *f = new_frame();
        const plas_section *section = shaped_section(f, BEAM_RECT, BEAM_E, BEAM_FY);
        add_node(f, 0, 0, FIXED);
        for (int i = 1; i <= counts[k]; i++)
            add_member(f, i - 1, add_node(f, (double)i / counts[k], 0, FREE_NODE), section);
        add_node_load(f, counts[k], 0, -28e3);
        reverse_member(f, counts[k] / 2);
        double t = 1.4, f0 = 20e3 / (3 * BEAM_RECT_EI);
        assert_close(deflection_of(f, BEAM_OPTIONS(0)),
                     f0 * (5 - (3 + t) * sqrt(3 - 2 * t)) / (t * t), 2e-6);
        free_frame(f);
    }
}

/* Each of many equal spans between two clamps behaves as one with fixed ends. */
static void test_many_spans(void **state) {
    (void)state;
    enum { SPANS = 30 };
    test_frame *one = steel_span(BEAM_RECT, 2, FIXED, FIXED), *f = new_frame();
    double q = -15 * BEAM_RECT_MP / 4;
    add_uniform_load(one, 0, 0, q);
    add_node(f, 0, 0, FIXED);
    for (int i = 1; i <= SPANS; i++) {
        add_node(f, 2 * i, 0, i < SPANS ? ROLLER : FIXED);
        add_uniform_load(f, add_member(f, i - 1, i, one->sections[0]), 0, q);
    }
    plas_deflection r = deflect(f, BEAM_OPTIONS(.points = 4, .ignore_history = true));
    assert_close(r.loaded.w_max,
                 deflection_of(one, BEAM_OPTIONS(.points = 4, .ignore_history = true)), 1e-5);
    assert_int_equal(r.loaded.hinge_count, SPANS + 1);
    assert_true(r.held_twice);
    plas_deflection_free(&r);
    free_frame(f);
    free_frame(one);
}

static void test_loads_of_any_size(void **state) {
    (void)state;
    test_frame *f = steel_span(BEAM_RECT, 2, PINNED, ROLLER);
    plas_load *load = add_uniform_load(f, 0, 0, 0);
    assert_true(deflection_of(f, BEAM_OPTIONS(.unload = true)) == 0);
    for (int power = 5; power <= 25; power += 10) {
        load->qy = -pow(10, -power);
        assert_close(deflection_of(f, BEAM_OPTIONS(.level = PLAS_LEVEL_FULL)),
                     -load->qy * 80 / (384 * BEAM_RECT_EI), 1e-9);
    }
    load->qy = -1;
    assert_close(deflection_of(f, BEAM_OPTIONS(.factor = 1e-250)),
                 1e-250 * 80 / (384 * BEAM_RECT_EI), 1e-9);
    assert_close(limit_of(f, BEAM_OPTIONS(.factor = 1e30)), 60e3, 1e-6);
    assert_close(limit_of(f, BEAM_OPTIONS(.factor = 1e300)), 60e3, 1e-6);
    assert_close(limit_of(f, BEAM_OPTIONS(.factor = -1e9)), -60e3, 1e-6);
    free_frame(f);
}

/* A straight strut stays straight, so only the test of stability can tell that it has buckled: in
 * its lowest mode, and also when two modes are passed together. */
static void test_buckling_of_straight_struts(void **state) {
    (void)state;
    const test_support ends[][2] = {{PINNED, ROLLER}, {FIXED, FREE_NODE}, {FIXED, ROLLER}};
    const double euler[] = {9.869604401, 2.467401100, 20.19072856};
    for (int i = 0; i < 3; i++) {
        test_frame *f = steel_span(BEAM_RECT, 10, ends[i][0], ends[i][1]);
        add_node_load(f, 1, -BEAM_RECT_EI / 100, 0);
        for (int level = 1; level <= 2; level++)
            assert_close(limit_of(f, BEAM_OPTIONS(.level = level, .factor = 70)), euler[i], 2e-6);
        assert_close(limit_of(f, BEAM_OPTIONS(0)), BEAM_FY * 0.005 * 100 / BEAM_RECT_EI, 1e-6);
        free_frame(f);
    }
}

static void test_faults(void **state) {
    (void)state;
    test_frame *f = steel_span(BEAM_RECT, 2, PINNED, ROLLER);
    add_uniform_load(f, 0, 0, -1e3);
    assert_int_equal(attempt(f, BEAM_OPTIONS(.factor = NAN)), PLAS_INVALID);
    assert_int_equal(attempt(f, BEAM_OPTIONS(.tolerance = 1e-12)), PLAS_INVALID);
    assert_int_equal(attempt(f, BEAM_OPTIONS(.level = 4)), PLAS_INVALID);
    assert_int_not_equal(attempt(f, BEAM_OPTIONS(.points = 1)), PLAS_OK);
    f->members[0].bow = 0.01;
    assert_int_equal(attempt(f, BEAM_OPTIONS(0)), PLAS_OUT_OF_RANGE);
    f->members[0].bow = 0;
    add_member(f, 1, 0, f->sections[0]);
    assert_int_equal(attempt(f, BEAM_OPTIONS(0)), PLAS_OUT_OF_RANGE);
    f->frame.member_count = 1;
    for (int i = 1; i < PLAS_DEFLECTION_MAX_CELLS / 2 + 2; i++) {
        plas_load *strip = add_uniform_load(f, 0, 0, -1);
        strip->from = i * 9e-5;
        strip->to = strip->from + 4e-5;
    }
    assert_int_equal(attempt(f, BEAM_OPTIONS(0)), PLAS_TOO_LARGE);
    free_frame(f);
}

static bool count_down(void *calls, double done) {
    assert_true(done >= 0 && done <= 1);
    return --*(int *)calls > 0;
}

static void test_interruption(void **state) {
    (void)state;
    test_frame *f = steel_span(BEAM_RECT, 2, FIXED, ROLLER);
    add_uniform_load(f, 0, 0, -83e3);
    for (int after = 1; after < 22; after += 5) {
        int calls = after;
        plas_deflection result;
        plas_context context = {.progress = count_down, .data = &calls};
        assert_int_equal(plas_deflection_solve(&f->frame,
                                               &BEAM_OPTIONS(.factor = 1, .unload = true), &result,
                                               &context),
                         PLAS_INTERRUPTED);
        plas_deflection_free(&result);
    }
    free_frame(f);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_dividing_a_beam_changes_nothing),
                                       cmocka_unit_test(test_many_spans),
                                       cmocka_unit_test(test_loads_of_any_size),
                                       cmocka_unit_test(test_buckling_of_straight_struts),
                                       cmocka_unit_test(test_faults),
                                       cmocka_unit_test(test_interruption)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
