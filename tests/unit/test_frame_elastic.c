#include "runtime/core/numeric.h"
#include "runtime/frame/buckling.h"
#include "runtime/frame/elastic.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>

#define EULER (PLAS_PI * PLAS_PI)

/* Of unit length and EI, with P pushing on its right end, which is free to slide along it. */
static test_frame *strut(int members, test_support left, test_support right, double P) {
    test_frame *f = straight_frame(members, 1, left, right, 1, 1, 1e4);
    f->nodes[members].held[PLAS_UX] = false;
    add_node_load(f, members, -P, 0);
    return f;
}

static plas_frame_state *solve(test_frame *f, bool second_order) {
    plas_frame_state *state;
    assert_ok(plas_elastic(&f->frame, second_order, 1, &state, NULL));
    return state;
}

static void finish(test_frame *f, plas_frame_state *state) {
    plas_frame_state_free(state);
    free_frame(f);
}

static double largest_displacement(const plas_frame_state *state) {
    plas_station station;
    assert_ok(plas_frame_largest_displacement(state, &station));
    return hypot(station.ux, station.uy);
}

static void deflections_are_exact_along_a_member(void **unused) {
    (void)unused;
    test_frame *f = straight_frame(1, 1, FIXED, ROLLER, 0, 1, 1);
    add_uniform_load(f, 0, 0, -1);
    plas_frame_state *state = solve(f, false);
    assert_close(largest_displacement(state), (39 + 55 * sqrt(33)) / 65536, 1e-12);
    finish(f, state);
}

static void a_beam_column_follows_the_secant_formulas(void **unused) {
    (void)unused;
    const double forces[] = {1, 9.8, -10, -4e4};
    for (int i = 0; i < 8; i++) {
        double P = forces[i / 2], u = sqrt(fabs(P)) / 2, secant = 1 / (P > 0 ? cos(u) : cosh(u));
        int members = i % 2 ? 3 : 1;
        test_frame *f = strut(members, PINNED, ROLLER, P);
        for (int m = 0; m < members; m++)
            add_uniform_load(f, m, 0, -1);
        plas_frame_state *state = solve(f, true);
        assert_close(state->members[members / 2].M_max, (secant - 1) / P, 1e-9);
        assert_close(state->reactions[PLAS_UY], 0.5, 1e-9);
        finish(f, state);
    }
}

static void a_bow_is_amplified(void **unused) {
    (void)unused;
    test_frame *f = strut(1, PINNED, ROLLER, 0.75 * EULER);
    f->members[0].bow = 0.001;
    plas_frame_state *state = solve(f, true);
    assert_close(state->members[0].M_max, 0.75 * EULER * 0.004, 1e-10);
    assert_close(state->members[0].at_max, 0.5, 1e-9);
    finish(f, state);
}

static void a_cantilever_sways_by_the_tangent_formula(void **unused) {
    (void)unused;
    const int counts[] = {1, 7, 500};
    for (int i = 0; i < 3; i++) {
        test_frame *f = strut(counts[i], FIXED, FREE_NODE, 2);
        add_node_load(f, counts[i], 0, -1);
        rotate_frame(f, 0.4);
        plas_frame_state *state = solve(f, true);
        assert_close(state->reactions[PLAS_RZ], tan(sqrt(2)) / sqrt(2), 1e-9);
        finish(f, state);
    }
}

static void second_order_past_buckling_is_refused(void **unused) {
    (void)unused;
    for (int loaded = 0; loaded < 2; loaded++) {
        test_frame *f = strut(1, PINNED, ROLLER, 5 * EULER);
        add_uniform_load(f, 0, 0, -loaded);
        plas_frame_state *state;
        plas_context context = {0};
        assert_int_equal(plas_elastic(&f->frame, true, 1, &state, &context), PLAS_COLLAPSE);
        assert_close(context.fault.value, 0.2, 1e-5);
        free_frame(f);
    }
}

/* Perry's formula: (fy - s)(sE - s) = eta s sE. */
static void first_yield_counts_axial_force_and_second_order(void **unused) {
    (void)unused;
    const double E = 210e9, fy = 300e6, b = 0.1, h = 0.06, bow = 0.003, L = 2;
    test_frame *f = straight_frame(1, L, PINNED, ROLLER, 0, 1, 1);
    f->members[0].section = shaped_section(f, (plas_shape){PLAS_SHAPE_RECT, .b = b, .h = h}, E, fy);
    f->members[0].bow = bow;
    add_node_load(f, 1, -b * h, 0);
    plas_elastic_limits limits;
    assert_ok(plas_elastic_find_limits(&f->frame, true, &limits, NULL));
    double euler = EULER * E * h * h / (12 * L * L), half = (fy + (1 + 6 * bow / h) * euler) / 2;
    assert_close(limits.yield, half - sqrt(half * half - fy * euler), 1e-8);
    assert_close(limits.hinge, 1 / (1 / euler + 4 * bow / (fy * h)), 1e-8);
    assert_ok(plas_elastic_find_limits(&f->frame, false, &limits, NULL));
    assert_close(limits.yield, fy, 1e-8);
    assert_true(isnan(limits.hinge));
    free_frame(f);
}

static void first_hinges_of_regular_frames(void **unused) {
    (void)unused;
    const struct {
        int bays, storeys;
        double factor;
    } cases[] = {{3, 10, 2.329000162}, {10, 40, 1.658253905}};
    for (int i = 0; i < 2; i++) {
        test_frame *f = regular_frame(cases[i].bays, cases[i].storeys);
        plas_elastic_limits limits;
        assert_ok(plas_elastic_find_limits(&f->frame, false, &limits, NULL));
        assert_near(limits.hinge, cases[i].factor, 1e-9);
        assert_true(isnan(limits.yield));
        free_frame(f);
    }
}

/* A pinned panel, 4 by 3, with a cable on each diagonal. */
static test_frame *braced_panel(void) {
    test_frame *f = new_frame();
    const plas_section *bar = generic_section(f, 0, 0, 0, 1e4);
    for (int i = 0; i < 4; i++)
        add_node(f, 4 * (i % 2), i < 2 ? 0 : 3, i < 2 ? PINNED : FREE_NODE);
    const int ends[][2] = {{0, 2}, {1, 3}, {2, 3}, {0, 3}, {1, 2}};
    for (int m = 0; m < 5; m++)
        add_bar(f, ends[m][0], ends[m][1], bar, m < 3 ? PLAS_MEMBER_TRUSS : PLAS_MEMBER_CABLE);
    return f;
}

static void cables_go_slack(void **unused) {
    (void)unused;
    for (int i = 0; i < 6; i++) {
        double H = 4 * (i % 3 - 1);
        test_frame *f = braced_panel();
        add_node_load(f, 2, H, 0);
        add_node_load(f, 2, 0, -10)->constant = true;
        add_node_load(f, 3, 0, -10)->constant = true;
        plas_frame_state *state = solve(f, i >= 3);
        assert_near(state->forces[3].N, H > 0 ? 5 : 0, i >= 3 ? 0.2 : 1e-10);
        assert_near(state->forces[4].N, H < 0 ? 5 : 0, i >= 3 ? 0.2 : 1e-10);
        finish(f, state);
    }
    test_frame *f = braced_panel();
    f->frame.member_count--;
    add_node_load(f, 2, -1, 0);
    plas_context context = {0};
    plas_frame_state *state;
    assert_int_equal(plas_elastic(&f->frame, false, 1, &state, &context), PLAS_UNSTABLE);
    assert_int_equal(context.fault.member, 3);
    free_frame(f);
}

/* Frees the frame, and returns the member that buckles alone. */
static int check_buckling(test_frame *f, double expected, double tolerance) {
    plas_buckling buckling;
    assert_ok(plas_buckle(&f->frame, &buckling, NULL));
    assert_close(buckling.factor, expected, tolerance);
    double largest = 0;
    for (int i = 0; i < buckling.station_count; i++)
        largest = fmax(largest, hypot(buckling.stations[i].ux, buckling.stations[i].uy));
    assert_close(largest, 1, 2e-6);
    int member = buckling.member;
    plas_buckling_free(&buckling);
    free_frame(f);
    return member;
}

static void the_four_euler_struts(void **unused) {
    (void)unused;
    const double root = 4.493409457909064; /* tan x = x */
    for (int members = 1; members <= 3; members++) {
        check_buckling(strut(members, PINNED, ROLLER, 1), EULER, 1e-9);
        check_buckling(strut(members, FIXED, FREE_NODE, 1), EULER / 4, 1e-9);
        check_buckling(strut(members, FIXED, ROLLER, 1), root * root, 1e-9);
        check_buckling(strut(members, FIXED, FIXED, 1), 4 * EULER, 1e-9);
    }
    check_buckling(strut(1, PINNED, ROLLER, 1000), EULER / 1000, 1e-9);
    check_buckling(strut(2000, FIXED, FREE_NODE, 1), EULER / 4, 1e-8);
}

static void the_mode_of_a_pinned_strut_is_a_sine(void **unused) {
    (void)unused;
    for (int kind = 0; kind < 3; kind++) {
        test_frame *f = strut(1, PINNED, ROLLER, 1);
        f->members[0].release_start = f->members[0].release_end = kind == 1;
        f->members[0].type = kind == 2 ? PLAS_MEMBER_TRUSS : PLAS_MEMBER_FRAME;
        plas_buckling mode;
        assert_ok(plas_buckle(&f->frame, &mode, NULL));
        assert_true(mode.station_count > 10);
        for (int i = 0; i < mode.station_count; i++) {
            assert_near(mode.stations[i].uy, sin(PLAS_PI * mode.stations[i].x), 1e-6);
            assert_near(mode.stations[i].ux, 0, 1e-6);
        }
        plas_buckling_free(&mode);
        assert_int_equal(check_buckling(f, EULER, 1e-9), kind ? 0 : -1);
    }
}

static double bessel_minus_third(double x, void *unused) {
    (void)unused;
    return gsl_sf_bessel_Jnu(1.0 / 3, x) / 2 - gsl_sf_bessel_Ynu(1.0 / 3, x) * sqrt(3) / 2;
}

static void greenhills_column_buckles_under_its_own_weight(void **unused) {
    (void)unused;
    double zero;
    assert_ok(plas_root(bessel_minus_third, NULL, 1, 3, 0, &zero));
    test_frame *f = strut(1, FIXED, FREE_NODE, 0);
    add_uniform_load(f, 0, -1, 0);
    check_buckling(f, 9 * zero * zero / 4, 1e-9);
}

static double sway_condition(double k, void *unused) {
    (void)unused;
    return k * tan(k) - 3; /* 6 (EI/L) of the beam over that of a column */
}

static void a_portal_sways(void **unused) {
    (void)unused;
    double k;
    assert_ok(plas_root(sway_condition, NULL, 0.1, 1.5, 0, &k));
    for (int rigid = 0; rigid < 2; rigid++) {
        test_frame *f = portal_frame(PINNED, 0, 0);
        f->nodes[4].held[PLAS_RZ] = false;
        f->members[1].type = f->members[2].type = rigid ? PLAS_MEMBER_RIGID : PLAS_MEMBER_FRAME;
        add_node_load(f, 1, 0, -1);
        add_node_load(f, 3, 0, -1);
        check_buckling(f, rigid ? EULER / 4 : k * k, 1e-7);
    }
}

static void a_rigid_strut_on_a_spring(void **unused) {
    (void)unused;
    test_frame *f = strut(2, PINNED, FREE_NODE, 1);
    f->members[0].type = f->members[1].type = PLAS_MEMBER_RIGID;
    f->nodes[0].spring[PLAS_RZ] = 5;
    add_node_load(f, 2, -2, 0)->constant = true;
    check_buckling(f, 3, 1e-9);
}

static void a_wholly_rigid_frame_neither_moves_nor_buckles(void **unused) {
    (void)unused;
    test_frame *f = strut(2, FIXED, FREE_NODE, 1e9);
    f->members[0].type = f->members[1].type = PLAS_MEMBER_RIGID;
    add_node_load(f, 2, 0, -1e8);
    plas_frame_state *state = solve(f, true);
    assert_close(state->reactions[PLAS_RZ], 1e8, 1e-12);
    assert_near(largest_displacement(state), 0, 0);
    double factor;
    assert_ok(plas_critical_factor(&f->frame, INFINITY, 1e-6, &factor, NULL));
    assert_true(isinf(factor));
    finish(f, state);
}

static void what_does_not_buckle_says_so(void **unused) {
    (void)unused;
    double factor;
    test_frame *f = strut(2, FIXED, FREE_NODE, -1);
    assert_ok(plas_critical_factor(&f->frame, INFINITY, 1e-3, &factor, NULL));
    assert_true(isinf(factor));
    f->loads[0].Fx = -1;
    assert_ok(plas_critical_factor(&f->frame, 2.4, 1e-3, &factor, NULL));
    assert_true(isinf(factor));
    assert_ok(plas_critical_factor(&f->frame, 2.5, 1e-3, &factor, NULL));
    assert_close(factor, EULER / 4, 1e-3);
    add_node_load(f, 2, -2.5, 0)->constant = true;
    assert_int_equal(plas_critical_factor(&f->frame, INFINITY, 1e-3, &factor, NULL), PLAS_COLLAPSE);
    free_frame(f);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(deflections_are_exact_along_a_member),
        cmocka_unit_test(a_beam_column_follows_the_secant_formulas),
        cmocka_unit_test(a_bow_is_amplified),
        cmocka_unit_test(a_cantilever_sways_by_the_tangent_formula),
        cmocka_unit_test(second_order_past_buckling_is_refused),
        cmocka_unit_test(first_yield_counts_axial_force_and_second_order),
        cmocka_unit_test(first_hinges_of_regular_frames),
        cmocka_unit_test(cables_go_slack),
        cmocka_unit_test(the_four_euler_struts),
        cmocka_unit_test(the_mode_of_a_pinned_strut_is_a_sine),
        cmocka_unit_test(greenhills_column_buckles_under_its_own_weight),
        cmocka_unit_test(a_portal_sways),
        cmocka_unit_test(a_rigid_strut_on_a_spring),
        cmocka_unit_test(a_wholly_rigid_frame_neither_moves_nor_buckles),
        cmocka_unit_test(what_does_not_buckle_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
