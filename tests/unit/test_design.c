#include "runtime/limit/design.h"
#include "tests/unit/check.h"
#include "tests/unit/random_frames.h"

#include <math.h>

static void expect(const test_frame *f, const plas_load_cases *cases, double weight, double first,
                   double second) {
    plas_design design;
    assert_ok(plas_design_frame(&f->frame, cases, &design, NULL));
    assert_int_equal(design.group_count, 2);
    assert_close(design.weight, weight, 1e-9);
    assert_close(design.lower, weight, 1e-9);
    assert_close(design.groups[0].Mp, first, 1e-9);
    assert_close(design.groups[1].Mp, second, 1e-9);
    plas_design_free(&design);
}

static test_frame *two_spans(void) {
    test_frame *f = new_frame();
    add_node(f, 0, 0, PINNED);
    for (int i = 0; i < 2; i++)
        add_member(f, i, add_node(f, 2 * i + 2, 0, ROLLER), generic_section(f, 1, 0, 0, 0));
    return f;
}

static void continuous_beams(void **state) {
    (void)state;
    test_frame *f = two_spans();
    add_point_load(f, 0, 1, 0, -3);
    add_point_load(f, 1, 1, 0, -1)->constant = true;
    expect(f, NULL, 10.0 / 3, 4.0 / 3, 1.0 / 3);
    free_frame(f);

    f = two_spans();
    add_uniform_load(f, 0, 0, -1);
    expect(f, NULL, 1, 0.5, 0);
    add_uniform_load(f, 1, 0, -1);
    f->members[1].section = f->members[0].section;
    plas_design design;
    assert_ok(plas_design_frame(&f->frame, NULL, &design, NULL));
    assert_close(design.groups[0].Mp, 4 / (6 + 4 * sqrt(2)), 1e-9);
    plas_design_free(&design);
    free_frame(f);
}

static void portal_with_one_case_and_two(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_section *column = generic_section(f, 1, 0, 0, 0),
                       *beam = generic_section(f, 1, 0, 0, 0);
    add_node(f, 0, 0, FIXED);
    add_member(f, 0, add_node(f, 0, 3, FREE_NODE), column);
    add_member(f, 1, add_node(f, 8, 3, FREE_NODE), beam);
    add_member(f, 2, add_node(f, 8, 0, FIXED), column);
    add_node_load(f, 1, 1, 0);
    add_point_load(f, 1, 4, 0, -2);
    expect(f, NULL, 28, 2, 2);
    expect(f, &(plas_load_cases){2, (double[]){1, 1, 3, 0}}, 31, 2.5, 2);
    free_frame(f);
}

static void a_weak_tie_cannot_be_designed_away(void **state) {
    (void)state;
    test_frame *f = new_frame();
    add_node(f, 0, 0, PINNED);
    add_member(f, 0, add_node(f, 2, 0, FREE_NODE), generic_section(f, 1, 0, 0, 0));
    add_bar(f, 1, add_node(f, 2, 1, PINNED), generic_section(f, 0, 1, 0, 0), PLAS_MEMBER_CABLE);
    add_point_load(f, 0, 1, 0, -4);
    plas_context context = {0};
    plas_design design;
    assert_int_equal(plas_design_frame(&f->frame, NULL, &design, &context), PLAS_COLLAPSE);
    assert_int_equal(context.fault.member, 1);
    assert_close(context.fault.value, 0.5, 1e-10);
    free_frame(f);
}

enum { SIZES = 5, MOST_GROUPS = 4 };

static void make_sizes(test_frame *f, double smallest, const plas_section **sizes) {
    plas_material steel = {.law = PLAS_LAW_PLASTIC, .E = 210e9, .fy = 250e6, .rho = 7850};
    assert_ok(plas_material_prepare(&steel, NULL));
    for (int i = 0; i < SIZES; i++) {
        double h = smallest * pow(1.3, 2 * i % SIZES); /* in no order */
        plas_section **section = &f->sections[f->section_count++];
        assert_ok(plas_section_create(&(plas_shape){.kind = PLAS_SHAPE_RECT, .b = h / 4, .h = h},
                                      &steel, section, NULL));
        for (int j = 0; j < MOST_GROUPS; j++)
            sizes[SIZES * j + i] = *section;
    }
}

static double lightest_by_trying_all(const test_frame *f, const plas_design *design,
                                     const plas_section *const sizes[SIZES]) {
    plas_member members[64];
    plas_frame frame = f->frame;
    frame.members = members;
    double least = INFINITY;
    for (int code = 0; code < pow(SIZES, design->group_count); code++) {
        double mass = 0;
        for (int j = 0, rest = code; j < design->group_count; j++, rest /= SIZES) {
            mass += design->groups[j].length * sizes[rest % SIZES]->mass;
            for (int m = 0; m < frame.member_count; m++)
                if (f->members[m].section == design->groups[j].section) {
                    members[m] = f->members[m];
                    members[m].section = sizes[rest % SIZES];
                }
        }
        if (mass >= least)
            continue;
        plas_limit limit;
        assert_ok(plas_limit_load(&frame, PLAS_INTERACTION_NONE, &limit, NULL));
        least = limit.factor >= 1 ? mass : least;
        plas_limit_free(&limit);
    }
    return least;
}

static void the_choice_is_the_lightest_of_all(void **state) {
    (void)state;
    for (int seed = 1; seed <= 10; seed++) {
        test_frame *f = random_frame(seed, 2, WITH_RELEASES);
        const plas_section *sizes[SIZES * MOST_GROUPS];
        make_sizes(f, 0.07, sizes);
        plas_design design;
        assert_ok(plas_design_frame(&f->frame, NULL, &design, NULL));
        assert_ok(plas_choose_sections(&f->frame, NULL, sizes, SIZES, &design, NULL));
        assert_true(design.lightest && design.factor >= 1);
        assert_close(design.mass, lightest_by_trying_all(f, &design, sizes), 1e-12);
        make_sizes(f, 0.001, sizes);
        assert_int_equal(plas_choose_sections(&f->frame, NULL, sizes, SIZES, &design, NULL),
                         PLAS_OUT_OF_RANGE);
        plas_design_free(&design);
        free_frame(f);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(continuous_beams),
        cmocka_unit_test(portal_with_one_case_and_two),
        cmocka_unit_test(a_weak_tie_cannot_be_designed_away),
        cmocka_unit_test(the_choice_is_the_lightest_of_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
