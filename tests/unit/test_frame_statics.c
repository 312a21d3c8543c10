#include "runtime/frame/elastic.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static plas_fault refusal(test_frame *f, plas_status expected, const char *words) {
    plas_context context = {0};
    assert_int_equal(plas_frame_check(&f->frame, &context), expected);
    assert_non_null(strstr(context.fault.reason, words));
    free_frame(f);
    return context.fault;
}

static test_frame *beam(int members, double length, test_support left, test_support right) {
    return straight_frame(members, length, left, right, 0, 5e6, 1e9);
}

/* Solves by the linear route. The state has the nodes' displacements. */
static plas_frame_state *solve(test_frame *f) {
    plas_linear_frame *linear;
    plas_loading *loading;
    plas_frame_state *state;
    static plas_basic_forces forces[TEST_FRAME_ITEMS];
    static double u[PLAS_NODE_DOFS * TEST_FRAME_ITEMS],
        reactions[PLAS_NODE_DOFS * TEST_FRAME_ITEMS];
    assert_ok(plas_linear_frame_create(&f->frame, &linear, NULL));
    assert_ok(plas_loading_create(&f->frame, &loading));
    plas_loading_set(loading, 1, 1);
    assert_ok(plas_linear_frame_solve(linear, loading, forces, u, NULL));
    assert_near(plas_frame_reactions(loading, forces, reactions), 0, 1e-10);
    assert_ok(plas_frame_state_create(&f->frame, 1, 1, forces, &state));
    assert_ok(plas_frame_state_displace(state, u, NULL, 0));
    plas_loading_free(loading);
    plas_linear_frame_free(linear);
    return state;
}

static void finish(test_frame *f, plas_frame_state *state) {
    plas_frame_state_free(state);
    free_frame(f);
}

static void mechanisms_name_the_node_that_moves(void **unused) {
    (void)unused;
    for (int turned = 0; turned < 2; turned++) {
        test_frame *f = beam(4, 6, PINNED, turned ? PINNED : ROLLER);
        f->members[1].release_end = true;
        rotate_frame(f, 0.7 * turned);
        assert_int_equal(refusal(f, PLAS_UNSTABLE, turned ? "free to move" : "along y").node, 2);
    }
    refusal(beam(2, 6, ROLLER, ROLLER), PLAS_UNSTABLE, "along x");
    refusal(beam(2, 6, FREE_NODE, FREE_NODE), PLAS_UNSTABLE, "no supports");
    assert_int_equal(refusal(beam(2000, 6, PINNED, FREE_NODE), PLAS_UNSTABLE, "along y").node,
                     2000);
}

static test_frame *long_truss(int panels, int open_panel) {
    test_frame *f = new_frame();
    const plas_section *bar = generic_section(f, 0, 0, 0, 1e9);
    for (int i = 0; i <= panels; i++) {
        int low = add_node(f, i, 0, i ? FREE_NODE : PINNED);
        int high = add_node(f, i, 1, i ? FREE_NODE : PINNED);
        add_bar(f, low, high, bar, PLAS_MEMBER_TRUSS);
        for (int j = 0; i > 0 && j < (i == open_panel ? 2 : 3); j++)
            add_bar(f, j == 1 ? high - 2 : low - 2, j ? high : low, bar, PLAS_MEMBER_TRUSS);
    }
    rotate_frame(f, 0.3);
    return f;
}

static void a_slender_truss_is_told_from_a_mechanism(void **unused) {
    (void)unused;
    test_frame *f = long_truss(1500, 0);
    assert_ok(plas_frame_check(&f->frame, NULL));
    free_frame(f);
    assert_true(refusal(long_truss(1500, 1000), PLAS_UNSTABLE, "free to move").node >= 2000);
}

static void faulty_data_are_named(void **unused) {
    (void)unused;
    test_frame *f = beam(3, 6, FIXED, FIXED);
    f->nodes[2].x = f->nodes[1].x;
    assert_int_equal(refusal(f, PLAS_INVALID, "no length").member, 1);
    f = beam(3, 6, FIXED, FIXED);
    add_point_load(f, 2, 2.1, 0, -1);
    assert_int_equal(refusal(f, PLAS_INVALID, "lies off").member, 2);
    f = beam(3, 6, FIXED, FIXED);
    add_node(f, 1, 1, FIXED);
    assert_int_equal(refusal(f, PLAS_UNSTABLE, "no member meets").node, 4);
    f = beam(3, 6, FIXED, FIXED);
    add_node(f, 1, 1, FIXED);
    add_member(f, 4, add_node(f, 2, 1, FREE_NODE), f->sections[0]);
    assert_int_equal(refusal(f, PLAS_UNSTABLE, "not joined").node, 4);
    f = beam(2, 6, FIXED, FIXED);
    f->members[0].release_end = f->members[1].release_start = true;
    add_node_load(f, 1, 0, 0)->M = 1;
    assert_int_equal(refusal(f, PLAS_UNSTABLE, "every member is pinned").node, 1);
    f = beam(2, 6, FIXED, FIXED);
    add_node_load(f, 1, 1e300, 0);
    refusal(f, PLAS_INVALID, "impossible size");
}

static void a_cantilever_is_exact_in_any_number_of_members(void **unused) {
    (void)unused;
    const int counts[] = {1, 100, 2000, 8000};
    for (int i = 0; i < 4; i++) {
        test_frame *f = beam(counts[i], 10, FIXED, FREE_NODE);
        add_node_load(f, counts[i], 0, -10e3);
        plas_frame_state *state = solve(f);
        assert_close(state->displacements[PLAS_NODE_DOFS * counts[i] + PLAS_UY], -2.0 / 3, 1e-8);
        assert_close(state->reactions[PLAS_RZ], 100e3, 1e-8);
        assert_close(state->members[counts[i] / 2].end.V, 10e3, 1e-8);
        finish(f, state);
    }
}

static void moments_sag_whichever_way_a_member_is_entered(void **unused) {
    (void)unused;
    for (int i = 0; i < 4; i++) {
        bool upright = i / 2;
        test_frame *f = beam(1, 6, PINNED, PINNED);
        add_uniform_load(f, 0, 0, -10e3);
        rotate_frame(f, upright ? acos(0) : 0);
        if (i % 2)
            reverse_member(f, 0);
        plas_frame_state *state = solve(f);
        assert_close(state->members[0].M_max, 45e3, 1e-12);
        assert_close(state->members[0].at_max, 3, 1e-12);
        assert_close(i % 2 ? state->members[0].end.V : state->members[0].start.V, 30e3, 1e-12);
        finish(f, state);
    }
}

static void clamped_members_take_their_fixed_end_forces(void **unused) {
    (void)unused;
    const double L = 6, a = 2, b = 4;
    /* M at the start and at the end for: a unit force, a unit couple, and a unit load over a. */
    const double expected[3][2] = {{-a * b * b / (L * L), -a * a * b / (L * L)},
                                   {-b * (2 * a - b) / (L * L), a * (2 * b - a) / (L * L)},
                                   {-a * a * (6 * L * L - 8 * a * L + 3 * a * a) / (12 * L * L),
                                    -a * a * a * (4 * L - 3 * a) / (12 * L * L)}};
    for (int i = 0; i < 6; i++) {
        test_frame *f = beam(1, L, FIXED, FIXED);
        if (i / 2 == 2)
            add_uniform_load(f, 0, 1, -1)->to = a;
        else
            add_point_load(f, 0, a, 2, i < 2 ? -1 : 0)->M = i >= 2;
        if (i % 2)
            reverse_member(f, 0);
        plas_frame_state *state = solve(f);
        const plas_member_summary *ends = &state->members[0];
        assert_near(i % 2 ? ends->end.M : ends->start.M, expected[i / 2][0], 1e-13);
        assert_near(i % 2 ? ends->start.M : ends->end.M, expected[i / 2][1], 1e-13);
        assert_near(i % 2 ? ends->end.N : ends->start.N, i / 2 == 2 ? 5.0 / 3 : 4.0 / 3, 1e-13);
        finish(f, state);
    }
}

static void a_triangle_of_released_members_has_no_moments(void **unused) {
    (void)unused;
    test_frame *f = beam(1, 8, PINNED, ROLLER);
    int top = add_node(f, 4, 3, FREE_NODE);
    add_member(f, 0, top, f->sections[0]);
    add_member(f, top, 1, f->sections[0]);
    for (int m = 0; m < 3; m++)
        f->members[m].release_start = f->members[m].release_end = true;
    add_node_load(f, top, 0, -6);
    plas_frame_state *state = solve(f);
    for (int m = 0; m < 3; m++) {
        assert_near(state->members[m].M_max, 0, 0);
        assert_close(state->forces[m].N, m ? -5 : 4, 1e-12);
    }
    finish(f, state);
}

static void the_portal_of_the_limit_analysis_chapter(void **unused) {
    (void)unused;
    test_frame *f = portal_frame(PINNED, 2, 1);
    plas_frame_state *state = solve(f);
    const double expected[] = {35, 39, -115, -166};
    for (int m = 0; m < 4; m++)
        assert_close(state->members[m].end.M, expected[m] / 158, 1e-7);
    finish(f, state);
}

/* A lever on springs of stiffness 1 at 1, 2 and 3 from its pivot, loaded at 4. */
static void rigid_members_do_not_deform(void **unused) {
    (void)unused;
    test_frame *f = beam(4, 4, PINNED, FREE_NODE);
    for (int m = 0; m < 4; m++) {
        f->members[m].type = PLAS_MEMBER_RIGID;
        f->nodes[m].spring[PLAS_UY] = m > 0;
    }
    add_node_load(f, 4, 0, -14);
    plas_frame_state *state = solve(f);
    for (int node = 1; node <= 4; node++)
        assert_close(state->displacements[PLAS_NODE_DOFS * node + PLAS_UY], -4 * node, 1e-12);
    assert_close(state->reactions[PLAS_UY], -10, 1e-12);
    assert_close(state->reactions[PLAS_NODE_DOFS * 3 + PLAS_UY], 12, 1e-12);
    finish(f, state);
}

static void diagrams_hold_both_sides_of_a_jump_and_every_peak(void **unused) {
    (void)unused;
    test_frame *f = beam(1, 7, PINNED, ROLLER);
    add_uniform_load(f, 0, 0, -2);
    add_point_load(f, 0, 1, 0, -3.5);
    plas_frame_state *state = solve(f);
    plas_station *stations;
    int count, at_load = 0;
    assert_ok(plas_frame_diagram(state, &stations, &count));
    double peak = 0;
    for (int i = 0; i < count; i++) {
        assert_true(i == 0 || stations[i].at >= stations[i - 1].at);
        peak = fmax(peak, stations[i].M);
        if (stations[i].at == 1)
            assert_close(stations[i].V, at_load++ ? 4.5 : 8, 1e-12);
    }
    assert_int_equal(at_load, 2);
    assert_close(peak, 7.5 * 7.5 / 4, 1e-12);
    free(stations);
    finish(f, state);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mechanisms_name_the_node_that_moves),
        cmocka_unit_test(a_slender_truss_is_told_from_a_mechanism),
        cmocka_unit_test(faulty_data_are_named),
        cmocka_unit_test(a_cantilever_is_exact_in_any_number_of_members),
        cmocka_unit_test(moments_sag_whichever_way_a_member_is_entered),
        cmocka_unit_test(clamped_members_take_their_fixed_end_forces),
        cmocka_unit_test(a_triangle_of_released_members_has_no_moments),
        cmocka_unit_test(the_portal_of_the_limit_analysis_chapter),
        cmocka_unit_test(rigid_members_do_not_deform),
        cmocka_unit_test(diagrams_hold_both_sides_of_a_jump_and_every_peak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
