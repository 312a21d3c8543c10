#include "runtime/limit/glpk_internal.h"
#include "runtime/limit/limit.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

static plas_limit solve(const test_frame *f, plas_interaction interaction) {
    plas_limit limit;
    assert_ok(plas_limit_load(&f->frame, interaction, &limit, NULL));
    assert_true(limit.lower <= limit.factor && limit.factor <= limit.upper);
    assert_close(limit.lower, limit.upper, 1e-8);
    return limit;
}

static double factor_of(const test_frame *f, plas_interaction interaction) {
    plas_limit limit = solve(f, interaction);
    double factor = limit.factor;
    plas_limit_free(&limit);
    return factor;
}

static void expect_factor(test_frame *f, double expected) {
    assert_close(factor_of(f, PLAS_INTERACTION_NONE), expected, 1e-9);
    free_frame(f);
}

static plas_fault expect_failure(test_frame *f, plas_interaction interaction, plas_status status) {
    plas_context context = {0};
    plas_limit limit;
    assert_int_equal(plas_limit_load(&f->frame, interaction, &limit, &context), status);
    assert_non_null(context.fault.reason);
    assert_null(limit.state);
    free_frame(f);
    return context.fault;
}

/* Which member of a joint takes the hinge is not fixed, so hinges are found by their place. */
static plas_plastic_hinge hinge_near(const plas_limit *limit, double x, double y) {
    for (int i = 0; i < limit->hinge_count; i++)
        if (hypot(limit->hinges[i].x - x, limit->hinges[i].y - y) < 1e-4)
            return limit->hinges[i];
    fail_msg("no hinge at (%g, %g)", x, y);
    return (plas_plastic_hinge){0};
}

static test_frame *span(test_support left, test_support right, double length, double Mp) {
    test_frame *f = new_frame();
    add_node(f, 0, 0, left);
    add_member(f, 0, add_node(f, length, 0, right), generic_section(f, Mp, 0, 0, 0));
    return f;
}

static void lever_hung_from_three_cables(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_section *cable = generic_section(f, 0, 1, 0, 0);
    add_node(f, 0, 0, PINNED);
    for (int i = 1; i <= 4; i++)
        add_bar(f, i - 1, add_node(f, i, 0, FREE_NODE), NULL, PLAS_MEMBER_RIGID);
    for (int i = 1; i <= 3; i++)
        add_bar(f, i, add_node(f, i, 1, PINNED), cable, PLAS_MEMBER_CABLE);
    add_node_load(f, 4, 0, -1);
    plas_limit limit = solve(f, PLAS_INTERACTION_NONE);
    assert_close(limit.factor, 1.5, 1e-12);
    assert_close(limit.state->reactions[PLAS_UY], -1.5, 1e-12);
    assert_int_equal(limit.hinge_count, 3);
    for (int i = 0; i < 3; i++) {
        assert_close(limit.hinges[i].N, 1, 1e-12);
        assert_close(limit.hinges[i].extension, (i + 1) / 3.0, 1e-12);
    }
    plas_limit_free(&limit);
    free_frame(f);
}

static void three_cables_in_parallel(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const double lengths[] = {4.0 / 3, 2, 4};
    f->nodes[add_node(f, 0, 0, FREE_NODE)].held[PLAS_UX] = true;
    for (int i = 0; i < 3; i++)
        add_bar(f, 0, add_node(f, 0, lengths[i], PINNED), generic_section(f, 0, 1, 0, 0),
                PLAS_MEMBER_CABLE);
    add_node_load(f, 0, 0, -1);
    expect_factor(f, 3);
}

static void fixed_portal_and_its_mechanism(void **state) {
    (void)state;
    test_frame *f = portal_frame(FIXED, 1, 1);
    plas_limit limit = solve(f, PLAS_INTERACTION_NONE);
    assert_close(limit.factor, 3, 1e-12);
    assert_int_equal(limit.hinge_count, 4);
    assert_close(hinge_near(&limit, 0, 0).rotation, -0.5, 1e-12);
    assert_close(hinge_near(&limit, 1, 1).rotation, 1, 1e-12);
    assert_close(fabs(hinge_near(&limit, 2, 1).rotation), 1, 1e-12);
    assert_close(hinge_near(&limit, 2, 0).rotation, -0.5, 1e-12);
    assert_close(hinge_near(&limit, 1, 1).M, 1, 1e-12);
    assert_near(limit.state->members[1].start.M, 0, 1e-12);
    assert_close(limit.state->displacements[PLAS_NODE_DOFS * 1 + PLAS_UX], 0.5, 1e-12);
    assert_close(limit.state->displacements[PLAS_NODE_DOFS * 2 + PLAS_UY], -0.5, 1e-12);
    plas_limit_free(&limit);
    free_frame(f);
}

static void partial_and_tied_mechanisms(void **state) {
    (void)state;
    expect_factor(portal_frame(PINNED, 2, 1), 1.5);
    expect_factor(portal_frame(FIXED, 1, 3), 4.0 / 3);
    expect_factor(portal_frame(FIXED, 1, 2), 2);
}

static test_frame *gable(test_support bases) {
    test_frame *f = new_frame();
    const plas_section *section = generic_section(f, 100, 0, 0, 0);
    const double heights[] = {0, 4, 6, 4, 0}, places[] = {0, 0, 6, 12, 12};
    for (int i = 0; i < 5; i++)
        add_node(f, places[i], heights[i], i % 4 ? FREE_NODE : bases);
    for (int i = 0; i < 4; i++)
        add_member(f, i, i + 1, section);
    return f;
}

static void gables(void **state) {
    (void)state;
    test_frame *f = gable(FIXED);
    add_node_load(f, 1, 20, 0);
    add_node_load(f, 2, 0, -50);
    plas_limit limit = solve(f, PLAS_INTERACTION_NONE);
    assert_close(limit.factor, 2, 1e-12);
    assert_close(fabs(limit.state->members[0].start.M), 60, 1e-10);
    for (int i = 1; i < 5; i++)
        assert_close(fabs(hinge_near(&limit, f->nodes[i].x, f->nodes[i].y).M), 100, 1e-12);
    plas_limit_free(&limit);
    free_frame(f);

    f = gable(PINNED);
    add_node_load(f, 1, 10, 0);
    add_uniform_load(f, 1, 0, -5);
    add_uniform_load(f, 2, 0, -5);
    limit = solve(f, PLAS_INTERACTION_NONE);
    assert_near(limit.factor, 2.083877130, 1e-9);
    assert_int_equal(limit.hinge_count, 2);
    assert_near(limit.hinges[0].x / 6, 0.76814, 1e-5);
    hinge_near(&limit, 12, 4);
    plas_limit_free(&limit);
    free_frame(f);
}

static test_frame *portal_under_constant(double V) {
    test_frame *f = portal_frame(PINNED, 1, V);
    f->loads[1].constant = true;
    return f;
}

static void constant_loads(void **state) {
    (void)state;
    expect_factor(portal_under_constant(1), 3);
    expect_factor(portal_under_constant(3), 2);
    expect_factor(portal_under_constant(4), 1);
    plas_fault fault = expect_failure(portal_under_constant(5), 0, PLAS_COLLAPSE);
    assert_close(fault.value, 0.8, 1e-10);

    /* Factors from 1 to 3 are carried, but there is no safe way to reach them. */
    test_frame *f = span(PINNED, ROLLER, 4, 1);
    add_point_load(f, 0, 2, 0, -2)->constant = true;
    add_point_load(f, 0, 2, 0, 1);
    assert_close(expect_failure(f, 0, PLAS_COLLAPSE).value, 0.5, 1e-10);

    f = span(FIXED, ROLLER, 1, 1);
    add_uniform_load(f, 0, 0, -10)->constant = true;
    add_uniform_load(f, 0, 0, -1);
    expect_factor(f, 4 * sqrt(2) - 4);

    f = span(FIXED, ROLLER, 1, 1);
    add_uniform_load(f, 0, 0, -10)->constant = true;
    add_uniform_load(f, 0, 0, 1);
    expect_factor(f, 16 + 4 * sqrt(2));
}

static void hinges_inside_spans(void **state) {
    (void)state;
    test_frame *f = span(FIXED, ROLLER, 1, 1);
    add_uniform_load(f, 0, 0, -1);
    plas_limit limit = solve(f, PLAS_INTERACTION_NONE);
    assert_close(limit.factor, 6 + 4 * sqrt(2), 1e-12);
    assert_int_equal(limit.hinge_count, 2);
    assert_close(limit.hinges[1].x, 2 - sqrt(2), 1e-9);
    plas_station station;
    assert_ok(plas_frame_largest_displacement(limit.state, &station));
    assert_close(station.uy, -(2 - sqrt(2)) * (sqrt(2) - 1), 1e-8);
    plas_limit_free(&limit);
    free_frame(f);

    f = new_frame();
    const plas_section *section = generic_section(f, 1, 0, 0, 0);
    add_node(f, 0, 0, FIXED);
    add_member(f, 0, add_node(f, 0, 1, FREE_NODE), section);
    add_uniform_load(f, add_member(f, 1, add_node(f, 2, 1, FREE_NODE), section), 0, -1);
    add_member(f, 2, add_node(f, 2, 0, FIXED), section);
    add_node_load(f, 1, 1, 0);
    limit = solve(f, PLAS_INTERACTION_NONE);
    assert_close(limit.factor, (14 + 4 * sqrt(10)) / 9, 1e-12);
    assert_int_equal(limit.hinge_count, 4);
    assert_close(hinge_near(&limit, 4 - sqrt(10), 1).x, 4 - sqrt(10), 1e-9);
    plas_limit_free(&limit);
    free_frame(f);
}

static void loads_on_members(void **state) {
    (void)state;
    test_frame *f = span(FIXED, FIXED, 6, 90e3);
    add_uniform_load(f, 0, 0, -10e3);
    expect_factor(f, 4);

    f = span(PINNED, ROLLER, 4, 1);
    add_uniform_load(f, 0, 0, -1)->to = 2; /* M = 9 q L^2/128 */
    expect_factor(f, 8.0 / 9);

    f = span(FIXED, FIXED, 4, 1);
    add_point_load(f, 0, 1, 0, 0)->M = 1; /* both sides yield and the point spins */
    expect_factor(f, 2);

    f = span(FIXED, FIXED, 4, 1);
    f->members[0].release_end = true;
    add_point_load(f, 0, 2, 0, -1);
    expect_factor(f, 1.5);

    f = span(FIXED, FREE_NODE, 4, 1);
    f->nodes[1].spring[PLAS_UY] = 1;
    add_point_load(f, 0, 2, 0, -1);
    expect_factor(f, 1.5);
}

/* A rectangle 0.4 deep has Np = 10 Mp. */
static void use_rectangles(test_frame *f) {
    const plas_section *section =
        shaped_section(f, (plas_shape){.kind = PLAS_SHAPE_RECT, .b = 1, .h = 0.4}, 1e4, 25);
    for (int m = 0; m < f->frame.member_count; m++)
        f->members[m].section = section;
}

static void axial_force_with_moment(void **state) {
    (void)state;
    test_frame *f = span(FIXED, FREE_NODE, 1, 1);
    add_node_load(f, 1, -5, -1);
    use_rectangles(f);
    assert_close(factor_of(f, PLAS_INTERACTION_LINEAR), 2.0 / 3, 1e-10);
    assert_close(factor_of(f, PLAS_INTERACTION_I_SECTION), 118.0 / 159, 1e-10);
    plas_limit limit = solve(f, PLAS_INTERACTION_EXACT);
    assert_close(limit.factor, 2 * sqrt(2) - 2, 1e-10);
    /* Normality: the hinge turns about the neutral axis, n h/2 from the centroid. */
    assert_close(limit.hinges[0].extension / limit.hinges[0].rotation, 0.1 * limit.factor, 1e-7);
    plas_limit_free(&limit);
    free_frame(f);

    f = portal_frame(PINNED, 2, 1);
    use_rectangles(f);
    assert_close(factor_of(f, PLAS_INTERACTION_LINEAR), 112.0 / 89, 1e-10);
    assert_near(factor_of(f, PLAS_INTERACTION_I_SECTION), 1.443029126, 1e-9);
    assert_near(factor_of(f, PLAS_INTERACTION_EXACT), 1.448365037, 1e-9);
    expect_factor(f, 1.5);

    /* N falls along the span, so m + n^2 = 4 t (1 - t) z/8 + ((1 - t) z/10)^2 peaks off centre. */
    f = span(PINNED, ROLLER, 1, 1);
    add_uniform_load(f, 0, 1, -1);
    use_rectangles(f);
    limit = solve(f, PLAS_INTERACTION_EXACT);
    double z = limit.factor, bend = z / 2 - z * z / 100;
    assert_close(z * z / 16 / bend, 1, 1e-10);
    assert_close(1 - limit.hinges[0].at, z / 4 / bend, 1e-6);
    plas_limit_free(&limit);
    free_frame(f);
}

static test_frame *strut(void) {
    test_frame *f = span(FIXED, FREE_NODE, 1, 1);
    add_node_load(f, 1, -1, 0);
    rotate_frame(f, 0.3);
    return f;
}

static void axial_force_alone(void **state) {
    (void)state;
    expect_failure(strut(), PLAS_INTERACTION_NONE, PLAS_OUT_OF_RANGE);
    expect_failure(strut(), PLAS_INTERACTION_LINEAR, PLAS_INVALID);
    expect_failure(strut(), PLAS_INTERACTION_EXACT, PLAS_INVALID);
    test_frame *f = strut();
    use_rectangles(f);
    assert_close(factor_of(f, PLAS_INTERACTION_EXACT), 10, 1e-9);
    free_frame(f);

    f = span(FIXED, FIXED, 1, 1);
    add_node_load(f, 1, 0, -1);
    expect_failure(f, PLAS_INTERACTION_NONE, PLAS_OUT_OF_RANGE);
}

static test_frame *three_bars(plas_member_type type, double Fx, double Fy) {
    test_frame *f = new_frame();
    add_node(f, 0, 0, FREE_NODE);
    for (int x = -1; x <= 1; x++)
        add_bar(f, 0, add_node(f, x, 1, PINNED), generic_section(f, 0, 1, 0, 0), type);
    add_node_load(f, 0, Fx, Fy);
    return f;
}

static test_frame *braced_panel(plas_member_type type, double compression) {
    test_frame *f = new_frame();
    const plas_section *chord = generic_section(f, 0, 10, 0, 0);
    plas_material steel = {.law = PLAS_LAW_RIGID_PLASTIC, .fy = 1, .fc = compression};
    plas_section **diagonal = &f->sections[f->section_count++];
    assert_ok(plas_material_prepare(&steel, NULL));
    assert_ok(plas_section_create(&(plas_shape){.kind = PLAS_SHAPE_RECT, .b = 1, .h = 1}, &steel,
                                  diagonal, NULL));
    add_node(f, 0, 0, PINNED);
    add_node(f, 4, 0, PINNED);
    add_bar(f, 0, add_node(f, 0, 3, FREE_NODE), chord, PLAS_MEMBER_TRUSS);
    add_bar(f, 1, add_node(f, 4, 3, FREE_NODE), chord, PLAS_MEMBER_TRUSS);
    add_bar(f, 2, 3, chord, PLAS_MEMBER_TRUSS);
    add_bar(f, 0, 3, *diagonal, type);
    add_bar(f, 1, 2, *diagonal, type);
    add_node_load(f, 2, 1, 0);
    return f;
}

static void trusses_and_cables(void **state) {
    (void)state;
    expect_factor(three_bars(PLAS_MEMBER_TRUSS, 0, -1), 1 + sqrt(2));
    expect_factor(three_bars(PLAS_MEMBER_TRUSS, 1, 0), sqrt(2));
    expect_factor(three_bars(PLAS_MEMBER_CABLE, 1, 0), 0);
    expect_factor(braced_panel(PLAS_MEMBER_TRUSS, 1), 1.6);
    expect_factor(braced_panel(PLAS_MEMBER_TRUSS, 0.25), 1);
    expect_factor(braced_panel(PLAS_MEMBER_CABLE, 1), 0.8);
}

static void regular_frames(void **state) {
    (void)state;
    expect_factor(regular_frame(3, 10), 4.647873681);
    expect_factor(regular_frame(10, 40), 3.436752974);
}

/* Dividing members more finely makes the equations ill-conditioned, but must change nothing. */
static void finely_divided_arch(void **state) {
    (void)state;
    double factors[2];
    for (int fine = 0; fine < 2; fine++) {
        test_frame *f = new_frame();
        const plas_section *section = generic_section(f, 1, 0, 0, 0);
        int count = fine ? 2000 : 4;
        add_node(f, -1, 0, PINNED);
        for (int i = 1; i <= count; i++) {
            double angle = acos(-1) * i / count;
            add_member(f, i - 1,
                       add_node(f, -cos(angle), sin(angle), i < count ? FREE_NODE : PINNED),
                       section);
        }
        add_node_load(f, count / 2, 0, -1);
        factors[fine] = factor_of(f, PLAS_INTERACTION_NONE);
        free_frame(f);
    }
    /* The thrust is P/2 - 1, and the haunches hinge where P/2 - |reaction| = -1. */
    assert_close(factors[1], 8, 1e-6);
    assert_close(factors[0], (1 + sqrt(0.5)) / (sqrt(0.5) - 0.5), 1e-10);
}

static void units_cannot_matter(void **state) {
    (void)state;
    for (int length = -6; length <= 6; length += 6)
        for (int force = -12; force <= 12; force += 12)
            for (int load = -24; load <= 24; load += 24) {
                double L = pow(10, length), Mp = pow(10, force), q = pow(10, load);
                test_frame *f = span(FIXED, ROLLER, L, Mp);
                add_uniform_load(f, 0, 0, -q);
                expect_factor(f, (6 + 4 * sqrt(2)) * Mp / (q * L * L));
            }
}

static void caveats(void **state) {
    (void)state;
    test_frame *f = span(FIXED, FREE_NODE, 1, 1);
    plas_load *load = add_node_load(f, 1, -5, -1);
    use_rectangles(f);
    plas_limit limit = solve(f, PLAS_INTERACTION_NONE);
    plas_limit_caveats found;
    assert_ok(plas_limit_review(&limit, PLAS_INTERACTION_NONE, &found, NULL));
    assert_int_equal(found.axial_member, 0);
    assert_close(found.axial_ratio, 0.5, 1e-9);
    assert_true(isinf(found.critical));
    plas_limit_free(&limit);

    load->Fx = -1;
    f->members[0].section = generic_section(f, 1, 10, 2, 1e6);
    limit = solve(f, PLAS_INTERACTION_NONE);
    assert_ok(plas_limit_review(&limit, PLAS_INTERACTION_NONE, &found, NULL));
    double euler = pow(acos(-1), 2) * 2 / 4;
    assert_int_equal(found.axial_member, -1);
    assert_close(found.critical, euler, 1e-3);
    assert_close(found.merchant_rankine, euler / (1 + euler), 1e-3);
    plas_limit_free(&limit);
    free_frame(f);
}

static bool count_down(void *calls, double done) {
    (void)done;
    return --*(int *)calls > 0;
}

static void stops_whenever_asked(void **state) {
    (void)state;
    test_frame *f = regular_frame(2, 3);
    plas_status status = PLAS_INTERRUPTED;
    plas_limit limit;
    int allowed = 0;
    while (status == PLAS_INTERRUPTED) {
        int calls = ++allowed;
        status = plas_limit_load(&f->frame, 0, &limit, &(plas_context){count_down, &calls, {0}});
    }
    assert_ok(status);
    assert_true(allowed > 3);
    plas_limit_free(&limit);
    free_frame(f);
}

static plas_status misuse(glp_prob *problem, void *data) {
    (void)data;
    glp_add_rows(problem, -1);
    return PLAS_OK;
}

static plas_status exhaust(glp_prob *problem, void *data) {
    (void)data;
    glp_mem_limit(1);
    glp_add_rows(problem, 1000000);
    return PLAS_OK;
}

static plas_status report_progress(glp_prob *problem, void *data) {
    (void)problem, (void)data;
    glp_printf("a line of progress\n");
    return PLAS_OK;
}

static void glpk_is_contained(void **state) {
    (void)state;
    int calls = 1;
    assert_int_equal(plas_glpk_run(misuse, NULL, NULL), PLAS_NO_CONVERGENCE);
    assert_int_equal(plas_glpk_run(exhaust, NULL, NULL), PLAS_NO_MEMORY);
    assert_int_equal(plas_glpk_run(report_progress, NULL, &(plas_context){count_down, &calls, {0}}),
                     PLAS_INTERRUPTED);
    expect_factor(portal_frame(FIXED, 1, 1), 3);
    assert_int_equal(glp_free_env(), 1); /* there was none left */

    glp_prob *hosts = glp_create_prob();
    expect_factor(portal_frame(FIXED, 1, 1), 3);
    assert_int_equal(glp_add_rows(hosts, 2), 1);
    assert_int_equal(glp_free_env(), 0);
}

typedef struct {
    const plas_frame *frame;
    double sum;
} worker;

static void *solve_often(void *data) {
    worker *w = data;
    for (int i = 0; i < 10; i++) {
        plas_limit limit;
        w->sum += plas_limit_load(w->frame, 0, &limit, NULL) == PLAS_OK ? limit.factor : NAN;
        plas_limit_free(&limit);
    }
    return NULL;
}

static void threads_do_not_meet(void **state) {
    (void)state;
    test_frame *f = regular_frame(3, 10);
    pthread_t threads[3];
    worker workers[3];
    for (int i = 0; i < 3; i++) {
        workers[i] = (worker){&f->frame, 0};
        assert_int_equal(pthread_create(&threads[i], NULL, solve_often, &workers[i]), 0);
    }
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < 3; i++)
        assert_close(workers[i].sum, 46.47873681, 1e-9);
    free_frame(f);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lever_hung_from_three_cables),
        cmocka_unit_test(three_cables_in_parallel),
        cmocka_unit_test(fixed_portal_and_its_mechanism),
        cmocka_unit_test(partial_and_tied_mechanisms),
        cmocka_unit_test(gables),
        cmocka_unit_test(constant_loads),
        cmocka_unit_test(hinges_inside_spans),
        cmocka_unit_test(loads_on_members),
        cmocka_unit_test(axial_force_with_moment),
        cmocka_unit_test(axial_force_alone),
        cmocka_unit_test(trusses_and_cables),
        cmocka_unit_test(regular_frames),
        cmocka_unit_test(finely_divided_arch),
        cmocka_unit_test(units_cannot_matter),
        cmocka_unit_test(caveats),
        cmocka_unit_test(stops_whenever_asked),
        cmocka_unit_test(glpk_is_contained),
        cmocka_unit_test(threads_do_not_meet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
