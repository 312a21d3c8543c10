#include "runtime/limit/shakedown.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"

#include <math.h>

/* The portals' members stretch by a part in 1e9 of what the closed forms neglect. */
static plas_shakedown expect(const test_frame *f, double factor, double collapse,
                             plas_shakedown_mode mode) {
    plas_shakedown result;
    assert_ok(plas_shake_down(&f->frame, &result, NULL));
    assert_close(result.factor, factor, 1e-7);
    assert_close(result.lower, result.upper, 1e-8);
    assert_close(result.factor_limit, collapse, 1e-9);
    assert_int_equal(result.mode, mode);
    return result;
}

static test_frame *two_spans(void) {
    test_frame *f = new_frame();
    const plas_section *section = generic_section(f, 1, 0, 1, 1);
    add_node(f, 0, 0, PINNED);
    for (int i = 0; i < 2; i++)
        add_member(f, i, add_node(f, i + 1, 0, ROLLER), section);
    return f;
}

static void two_spans_under_point_loads(void **state) {
    (void)state;
    test_frame *f = two_spans();
    for (int i = 0; i < 2; i++)
        add_point_load(f, i, 0.5, 0, -1);
    plas_shakedown result = expect(f, 96.0 / 19, 6, PLAS_SHAKEDOWN_INCREMENTAL);
    assert_close(result.factor_first, 64.0 / 13, 1e-10);
    assert_close(result.residual->members[0].end.M, -1.0 / 19, 1e-9);
    plas_shakedown_free(&result);

    f->loads[1].group = 0; /* together: the support yields once, and that is all */
    result = expect(f, 6, 6, PLAS_SHAKEDOWN_COLLAPSE);
    plas_shakedown_free(&result);
    free_frame(f);
}

/* The support needs r = q/8 - 1, and then the loaded span has the reaction 7 q/16 + r. */
static void two_spans_under_uniform_loads(void **state) {
    (void)state;
    test_frame *f = two_spans();
    for (int i = 0; i < 2; i++)
        add_uniform_load(f, i, 0, -1);
    double root = (sqrt(2) + sqrt(2 + 4 * 9.0 / 16)) / (2 * 9.0 / 16);
    plas_shakedown result = expect(f, root * root, 6 + 4 * sqrt(2), PLAS_SHAKEDOWN_INCREMENTAL);
    plas_shakedown_free(&result);
    free_frame(f);
}

static void portals(void **state) {
    (void)state;
    test_frame *f = portal_frame(FIXED, 1, 1);
    plas_shakedown result = expect(f, 20.0 / 7, 3, PLAS_SHAKEDOWN_INCREMENTAL);
    assert_close(result.factor_first, 80.0 / 33, 1e-7);
    plas_shakedown_free(&result);
    free_frame(f);

    f = portal_frame(PINNED, 2, 1);
    result = expect(f, 474.0 / 349, 1.5, PLAS_SHAKEDOWN_INCREMENTAL);
    plas_shakedown_free(&result);
    f->loads[0].min = -1;
    result = expect(f, 158.0 / 163, 1.5, PLAS_SHAKEDOWN_ALTERNATING);
    assert_near(hypot(result.x - 2, result.y), 0, 1e-12);
    plas_shakedown_free(&result);
    free_frame(f);
}

static void a_real_section_alternates_at_twice_first_yield(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_shape rectangle = {.kind = PLAS_SHAPE_RECT, .b = 1, .h = 2};
    add_node(f, 0, 0, PINNED);
    add_member(f, 0, add_node(f, 1, 0, ROLLER), shaped_section(f, rectangle, 1000, 1));
    add_uniform_load(f, 0, 0, -1)->min = -1;
    plas_shakedown result = expect(f, 16.0 / 3, 8, PLAS_SHAKEDOWN_ALTERNATING);
    assert_close(result.at, 0.5, 1e-9);
    plas_shakedown_free(&result);

    add_uniform_load(f, 0, 0, -4)->constant = true;
    result = expect(f, 4, 4, PLAS_SHAKEDOWN_COLLAPSE);
    assert_near(result.residual->members[0].M_max, 0, 1e-12);
    plas_shakedown_free(&result);
    free_frame(f);
}

static void three_bars_and_cables(void **state) {
    (void)state;
    test_frame *f = new_frame();
    add_node(f, 0, 0, FREE_NODE);
    for (int x = -1; x <= 1; x++)
        add_bar(f, 0, add_node(f, x, 1, PINNED), generic_section(f, 0, 1, 0, 1), PLAS_MEMBER_TRUSS);
    add_node_load(f, 0, 0, -1)->min = -1;
    plas_shakedown result = expect(f, 1 + sqrt(0.5), 1 + sqrt(2), PLAS_SHAKEDOWN_ALTERNATING);
    assert_int_equal(result.member, 1);
    plas_shakedown_free(&result);

    plas_context context = {0};
    f->members[2].type = PLAS_MEMBER_CABLE;
    assert_int_equal(plas_shake_down(&f->frame, &result, &context), PLAS_OUT_OF_RANGE);
    assert_int_equal(context.fault.member, 2);
    free_frame(f);
}

static void many_loads_leave_collapse_unknown(void **state) {
    (void)state;
    test_frame *f = regular_frame(3, 10);
    plas_shakedown result;
    assert_ok(plas_shake_down(&f->frame, &result, NULL));
    assert_true(isnan(result.factor_limit));
    assert_true(result.factor_first < result.factor && result.factor < 4.647873681);
    plas_shakedown_free(&result);
    free_frame(f);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_spans_under_point_loads),
        cmocka_unit_test(two_spans_under_uniform_loads),
        cmocka_unit_test(portals),
        cmocka_unit_test(a_real_section_alternates_at_twice_first_yield),
        cmocka_unit_test(three_bars_and_cables),
        cmocka_unit_test(many_loads_leave_collapse_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
