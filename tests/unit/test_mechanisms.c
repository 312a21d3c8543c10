#include "runtime/limit/mechanisms.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"

#include <math.h>

typedef struct {
    double upper, correction;
} entry;

static void expect_table(test_frame *f, const entry *expected, int count) {
    plas_mechanisms list;
    assert_ok(plas_list_mechanisms(&f->frame, 100, &list, NULL));
    assert_int_equal(list.count, count);
    for (int i = 0; i < count; i++) {
        assert_close(list.items[i].upper, expected[i].upper, 1e-10);
        if (isnan(expected[i].correction)) {
            assert_true(isnan(list.items[i].lower));
            continue;
        }
        assert_close(list.items[i].correction, expected[i].correction, 1e-9);
        assert_close(list.items[i].lower, expected[i].correction * expected[i].upper, 1e-9);
    }
    plas_mechanisms_free(&list);
    free_frame(f);
}

static void stepped_propped_beam(void **state) {
    (void)state;
    test_frame *f = new_frame();
    add_node(f, 0, 0, ROLLER);
    for (int i = 1; i <= 3; i++)
        add_member(f, i - 1, add_node(f, i, 0, i == 3 ? FIXED : FREE_NODE),
                   generic_section(f, i == 3 ? 2 : 1, 0, 0, 0));
    add_node_load(f, 1, 0, -1);
    add_node_load(f, 2, 0, -2);
    expect_table(f, (entry[]){{1.25, 1}, {1.4, 5.0 / 6}, {3, 2.0 / 9}}, 3);
}

static void portal(void **state) {
    (void)state;
    expect_table(portal_frame(PINNED, 2, 1),
                 (entry[]){{1.5, 1}, {5.0 / 3, 0.75}, {4, 0.125}, {5, 0.125}}, 4);
}

/* The beam mechanism leaves the bases open: at 4 they share 4 Mp of sway moment, 2 each at best. */
static void partial_mechanism_takes_the_best_moments(void **state) {
    (void)state;
    test_frame *f = portal_frame(FIXED, 1, 1);
    plas_mechanisms list;
    assert_ok(plas_list_mechanisms(&f->frame, 3, &list, NULL));
    assert_int_equal(list.count, 3);
    assert_int_equal(list.total, 3);
    const plas_mechanism *beam = &list.items[list.items[1].hinge_count == 3 ? 1 : 2];
    assert_int_equal(beam->hinge_count, 3);
    assert_close(beam->upper, 4, 1e-10);
    assert_close(beam->lower, 2, 1e-9);
    plas_mechanisms_free(&list);
    assert_ok(plas_list_mechanisms(&f->frame, 1, &list, NULL));
    assert_int_equal(list.count, 1);
    assert_int_equal(list.total, 3);
    plas_mechanisms_free(&list);
    free_frame(f);
}

/* Two spans: each fails as a propped cantilever, with its hinge at the best place. */
static void hinges_under_uniform_load(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_section *section = generic_section(f, 1, 0, 0, 0);
    add_node(f, 0, 0, PINNED);
    add_uniform_load(f, add_member(f, 0, add_node(f, 1, 0, ROLLER), section), 0, -2);
    add_uniform_load(f, add_member(f, 1, add_node(f, 2, 0, ROLLER), section), 0, -1);
    plas_mechanisms list;
    assert_ok(plas_list_mechanisms(&f->frame, 2, &list, NULL));
    assert_close(list.items[0].upper, 3 + 2 * sqrt(2), 1e-10);
    assert_close(list.items[0].hinges[0].x, sqrt(2) - 1, 1e-9);
    assert_close(list.items[1].upper, 6 + 4 * sqrt(2), 1e-10);
    assert_close(list.items[1].hinges[1].x, 3 - sqrt(2), 1e-9);
    double q = 2 * list.items[1].upper;
    assert_close(list.items[1].correction, 2 * q / pow(q / 2 - 1, 2), 1e-8);
    plas_mechanisms_free(&list);
    free_frame(f);
}

static void constant_loads_cannot_be_corrected(void **state) {
    (void)state;
    test_frame *f = portal_frame(PINNED, 1, 3);
    f->loads[1].constant = true;
    expect_table(f, (entry[]){{2, 1}, {3, NAN}, {8, NAN}}, 3);
}

static void refuses_a_large_frame(void **state) {
    (void)state;
    for (int storeys = 4; storeys <= 400; storeys *= 10) {
        test_frame *f = regular_frame(2, storeys);
        plas_context context = {0};
        plas_mechanisms list;
        assert_int_equal(plas_list_mechanisms(&f->frame, 5, &list, &context), PLAS_TOO_LARGE);
        assert_non_null(context.fault.remedy);
        free_frame(f);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stepped_propped_beam),
        cmocka_unit_test(portal),
        cmocka_unit_test(partial_mechanism_takes_the_best_moments),
        cmocka_unit_test(hinges_under_uniform_load),
        cmocka_unit_test(constant_loads_cannot_be_corrected),
        cmocka_unit_test(refuses_a_large_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
