#include "runtime/core/numeric.h"
#include "runtime/frame/hinges.h"
#include "tests/unit/check.h"
#include "tests/unit/random_frames.h"

#include <math.h>

typedef struct {
    plas_event_kind kind;
    double factor, x, y, displacement; /* NAN for any */
} expected_event;

static plas_hinges trace(test_frame *f, plas_hinges_options options) {
    plas_hinges hinges;
    assert_ok(plas_trace_hinges(&f->frame, &options, &hinges, NULL));
    return hinges;
}

static void finish(test_frame *f, plas_hinges *hinges) {
    plas_hinges_free(hinges);
    free_frame(f);
}

static void check_events(const plas_hinges *hinges, const expected_event *expected, int count) {
    assert_int_equal(hinges->event_count, count);
    for (int i = 0; i < count; i++) {
        const plas_event *event = &hinges->events[i];
        assert_int_equal(event->kind, expected[i].kind);
        assert_near(event->factor, expected[i].factor, 1e-7);
        if (!isnan(expected[i].x))
            assert_near(hypot(event->x - expected[i].x, event->y - expected[i].y), 0, 1e-7);
        if (!isnan(expected[i].displacement))
            assert_near(event->displacement, expected[i].displacement, 1e-7);
    }
}

static void check_collapse(test_frame *f, plas_hinges_options options, double factor,
                           double within) {
    plas_hinges hinges = trace(f, options);
    assert_close(hinges.factor, factor, within);
    finish(f, &hinges);
}

static void portals_form_their_hinges_in_order(void **unused) {
    (void)unused;
    test_frame *f = portal_frame(PINNED, 2, 1);
    plas_hinges hinges = trace(f, (plas_hinges_options){0});
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_HINGE, 79.0 / 83, 2, 0, 217.0 / 996},
                                    {PLAS_EVENT_HINGE, 23.0 / 19, 2, 1, 89.0 / 228},
                                    {PLAS_EVENT_HINGE, 1.5, 0, 1, 25.0 / 24}},
                 3);
    assert_true(hinges.mechanism);
    finish(f, &hinges);
    f = portal_frame(FIXED, 1, 1);
    hinges = trace(f, (plas_hinges_options){0});
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_HINGE, 80.0 / 33, 2, 0, 35.0 / 198},
                                    {PLAS_EVENT_HINGE, 172.0 / 67, 2, 1, 79.0 / 402},
                                    {PLAS_EVENT_HINGE, 68.0 / 23, 1, 1, 41.0 / 138},
                                    {PLAS_EVENT_HINGE, 3, 0, 0, 1.0 / 3}},
                 4);
    finish(f, &hinges);
}

static void a_false_mechanism_is_passed(void **unused) {
    (void)unused;
    test_frame *f = straight_frame(3, 3, FIXED, FIXED, 1, 1, 1);
    f->nodes[3].x = 4;
    f->members[0].section = generic_section(f, 2, 0, 1, 1);
    f->members[2].section = generic_section(f, 3, 0, 1, 1);
    add_node_load(f, 1, 0, -2);
    add_node_load(f, 2, 0, -1);
    plas_hinges hinges = trace(f, (plas_hinges_options){0});
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_HINGE, 16.0 / 13, 0, 0, NAN},
                                    {PLAS_EVENT_HINGE, 48.0 / 37, 2, 0, NAN},
                                    {PLAS_EVENT_HINGE, 1.5, 1, 0, NAN},
                                    {PLAS_EVENT_CLOSE, 1.5, 2, 0, NAN},
                                    {PLAS_EVENT_HINGE, 13.0 / 8, 4, 0, 49.0 / 12}},
                 5);
    assert_close(hinges.hinges[1].rotation, 1.25, 1e-9);
    assert_close(hinges.hinges[1].M, 0.75, 1e-9);
    assert_false(hinges.hinges[1].open);
    finish(f, &hinges);
}

static void span_hinges_form_at_the_peak(void **unused) {
    (void)unused;
    test_frame *f = straight_frame(1, 1, FIXED, ROLLER, 1, 1, 1);
    add_uniform_load(f, 0, 0, -1);
    plas_hinges hinges = trace(f, (plas_hinges_options){0});
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_HINGE, 8, 0, 0, 8.0 / 192},
                                    {PLAS_EVENT_HINGE, 6 + 4 * sqrt(2), 2 - sqrt(2), 0, NAN}},
                 2);
    finish(f, &hinges);
    f = portal_frame(FIXED, 1, 0);
    add_uniform_load(f, 1, 0, -1);
    add_uniform_load(f, 2, 0, -1);
    hinges = trace(f, (plas_hinges_options){0});
    assert_close(hinges.factor_first, 240.0 / 109, 1e-7);
    assert_close(hinges.factor, (14 + 4 * sqrt(10)) / 9, 1e-8);
    finish(f, &hinges);
}

/* A simple span of 1 with a weak spring k at its right end, so that the span yields first, at
 * a = sqrt(2/q) from the left. The end moment is then q/2 - sqrt(2 q), and compatibility gives
 * a d(theta) = dM (1/k + 1/3) - dq/24, which integrates in closed form. */
static void a_span_hinge_moves_and_leaves_its_rotation_behind(void **unused) {
    (void)unused;
    const double k = 0.3, flexibility = 1 / k + 1.0 / 3, elastic = 1 / (24 * flexibility);
    const double first = 2 / pow(0.5 - elastic, 2), last = 6 + 4 * sqrt(2);
    double rotation =
        (flexibility / 2 - 1.0 / 24) * sqrt(2) / 3 * (pow(last, 1.5) - pow(first, 1.5)) -
        flexibility * (last - first) / 2;
    const int counts[] = {1, 9, 50};
    for (int i = 0; i < 3; i++) {
        test_frame *f = straight_frame(counts[i], 1, PINNED, ROLLER, 1, 1, 1);
        f->nodes[counts[i]].spring[PLAS_RZ] = k;
        for (int m = 0; m < counts[i]; m++)
            add_uniform_load(f, m, 0, -1);
        plas_hinges hinges = trace(f, (plas_hinges_options){0});
        check_events(&hinges,
                     (expected_event[]){{PLAS_EVENT_HINGE, first, sqrt(2 / first), 0, NAN},
                                        {PLAS_EVENT_HINGE, last, 1, 0, NAN}},
                     2);
        assert_near(hinges.hinges[0].x, sqrt(2) - 1, 1e-8);
        assert_close(hinges.hinges[0].rotation, rotation, 3e-5);
        finish(f, &hinges);
    }
}

static void a_gable_with_pinned_bases(void **unused) {
    (void)unused;
    test_frame *f = straight_frame(4, 12, PINNED, PINNED, 100, 1e4, 1e6);
    f->nodes[1] = (plas_node){.x = 0, .y = 4};
    f->nodes[2].y = 6;
    f->nodes[3] = (plas_node){.x = 12, .y = 4};
    add_node_load(f, 1, 10, 0);
    add_uniform_load(f, 1, 0, -5);
    add_uniform_load(f, 2, 0, -5);
    check_collapse(f, (plas_hinges_options){0}, 2.083877130, 1e-9);
}

static void constant_loads_go_on_first(void **unused) {
    (void)unused;
    const double loads[] = {1, 3, 4, 5}, factors[] = {3, 2, 1};
    for (int i = 0; i < 4; i++) {
        test_frame *f = portal_frame(PINNED, 1, loads[i]);
        f->loads[1].constant = true;
        if (i < 3) {
            check_collapse(f, (plas_hinges_options){0}, factors[i], 1e-8);
            continue;
        }
        plas_hinges hinges;
        plas_context context = {0};
        assert_int_equal(plas_trace_hinges(&f->frame, &(plas_hinges_options){0}, &hinges, &context),
                         PLAS_COLLAPSE);
        assert_close(context.fault.value, 0.8, 1e-8);
        free_frame(f);
    }
}

static void a_fixed_beam_keeps_a_residual_moment(void **unused) {
    (void)unused;
    for (int q = 15; q <= 16; q++) {
        test_frame *f = straight_frame(1, 1, FIXED, FIXED, 1, 1, 1);
        add_uniform_load(f, 0, 0, -1);
        plas_hinges hinges = trace(f, (plas_hinges_options){.unload_at = q});
        assert_close(hinges.factor, 16, 1e-9);
        assert_close(hinges.state->members[0].start.M, q / 12.0 - 1, 1e-9);
        assert_close(hinges.state->members[0].end.M, q / 12.0 - 1, 1e-9);
        assert_close(hinges.events[hinges.event_count - 1].displacement, (q / 12.0 - 1) / 8, 1e-9);
        finish(f, &hinges);
    }
}

/* A rigid bar pinned at 0, hung at 3, 2 and 1, and loaded at 4. */
static test_frame *lever(plas_member_type type) {
    test_frame *f = straight_frame(4, 4, PINNED, FREE_NODE, 0, 1, 1);
    const plas_section *hanger = generic_section(f, 0, 1, 0, 1);
    for (int m = 0; m < 4; m++)
        f->members[m].type = PLAS_MEMBER_RIGID;
    for (int node = 3; node >= 1; node--)
        add_bar(f, node, add_node(f, node, 1, PINNED), hanger, type);
    add_node_load(f, 4, 0, -1);
    return f;
}

static void cables_yield_and_go_slack(void **unused) {
    (void)unused;
    test_frame *f = lever(PLAS_MEMBER_CABLE);
    plas_hinges hinges = trace(f, (plas_hinges_options){.unload_at = 1.5});
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_YIELD, 7.0 / 6, 3, 0.5, 4.0 / 3},
                                    {PLAS_EVENT_YIELD, 11.0 / 8, 2, 0.5, 2},
                                    {PLAS_EVENT_YIELD, 1.5, 1, 0.5, 4},
                                    {PLAS_EVENT_REVERSE, 1.5, NAN, NAN, 4},
                                    {PLAS_EVENT_CLOSE, 1.5, 3, 0.5, 4},
                                    {PLAS_EVENT_CLOSE, 1.5, 2, 0.5, 4},
                                    {PLAS_EVENT_CLOSE, 1.5, 1, 0.5, 4},
                                    {PLAS_EVENT_SLACK, 1.0 / 3, 3, 0.5, 8.0 / 3},
                                    {PLAS_EVENT_SLACK, 1.0 / 8, 2, 0.5, 2},
                                    {PLAS_EVENT_UNLOADED, 0, NAN, NAN, 0}},
                 10);
    finish(f, &hinges);
    f = lever(PLAS_MEMBER_TRUSS);
    hinges = trace(f, (plas_hinges_options){.unload_at = 1.5});
    for (int i = 0; i < 3; i++)
        assert_close(hinges.state->forces[4 + i].N, (3 * i - 2) / 7.0, 1e-9);
    assert_close(hinges.events[hinges.event_count - 1].displacement, 16.0 / 7, 1e-9);
    finish(f, &hinges);
}

static test_frame *interacting_portal(plas_shape shape) {
    test_frame *f = portal_frame(PINNED, 2, 1);
    const plas_section *section = shaped_section(f, shape, 1000, 1);
    for (int m = 0; m < 4; m++)
        f->members[m].section = section;
    return f;
}

static void axial_force_lowers_the_plastic_moment(void **unused) {
    (void)unused;
    /* Each has Mp = 1 and Np = 10. */
    const plas_shape rectangle = {PLAS_SHAPE_RECT, .h = 0.4, .b = 25};
    const plas_shape two_points = {PLAS_SHAPE_TWO_POINT, .h = 0.2, .area = 10};
    const struct {
        plas_shape shape;
        plas_interaction interaction;
        double portal, cantilever;
    } cases[] = {{rectangle, PLAS_INTERACTION_LINEAR, 112.0 / 89, 2.0 / 3},
                 {two_points, PLAS_INTERACTION_EXACT, 112.0 / 89, 2.0 / 3},
                 {rectangle, PLAS_INTERACTION_I_SECTION, 1.443029126, 118.0 / 159},
                 {rectangle, PLAS_INTERACTION_EXACT, 1.448365037, 2 * sqrt(2) - 2}};
    for (int i = 0; i < 4; i++) {
        plas_hinges_options options = {.interaction = cases[i].interaction};
        check_collapse(interacting_portal(cases[i].shape), options, cases[i].portal, 1e-8);
        test_frame *f = interacting_portal(cases[i].shape);
        f->frame = (plas_frame){f->nodes, f->members, f->loads, 2, 1, 1};
        f->nodes[0].held[PLAS_RZ] = true;
        f->loads[0].Fx = 1;
        f->loads[0].Fy = -5;
        check_collapse(f, options, cases[i].cantilever, 1e-8);
    }
}

static double base_moment_excess(double factor, void *unused) {
    (void)unused;
    return factor * tan(sqrt(factor)) / sqrt(factor) - 1;
}

static void second_order_ends_at_a_mechanism_or_at_buckling(void **unused) {
    (void)unused;
    plas_hinges_options second = {.second_order = true};
    double factor;
    assert_ok(plas_root(base_moment_excess, NULL, 0.1, 2, 0, &factor));
    test_frame *f = straight_frame(1, 1, FIXED, FREE_NODE, 1, 1, 1e4);
    add_node_load(f, 1, -1, -1);
    check_collapse(f, second, factor, 1e-8);

    /* With hinges at both ends and the middle, Mp = q (sec u - 1)/P - Mp sec u, u = sqrt(P)/2. */
    for (int P = -4; P <= 4; P += 8) {
        f = straight_frame(1, 1, FIXED, FIXED, 1, 1, 1e4);
        f->nodes[1].held[PLAS_UX] = false;
        add_node_load(f, 1, -P, 0)->constant = true;
        add_uniform_load(f, 0, 0, -1);
        double secant = 1 / (P > 0 ? cos(1) : cosh(1));
        check_collapse(f, second, P * (secant + 1) / (secant - 1), 1e-8);
    }

    f = straight_frame(2, 1, PINNED, ROLLER, 1, 1, 1e4);
    add_node_load(f, 2, -1, 0);
    plas_hinges hinges = trace(f, second);
    check_events(&hinges,
                 (expected_event[]){{PLAS_EVENT_COLLAPSE, PLAS_PI * PLAS_PI, NAN, NAN, NAN}}, 1);
    assert_false(hinges.mechanism);
    finish(f, &hinges);
}

static void regular_frames_end_at_their_limit_load(void **unused) {
    (void)unused;
    check_collapse(regular_frame(3, 10), (plas_hinges_options){0}, 4.647873681, 1e-7);
    check_collapse(regular_frame(10, 40), (plas_hinges_options){0}, 3.436752974, 1e-7);
}

/* The peak that is reported must be a state in which no section is past yield. */
static void second_order_paths_of_random_frames_stay_within_yield(void **unused) {
    (void)unused;
    for (int seed = 0; seed < 40; seed++) {
        test_frame *f = random_frame(seed, 3, WITH_ANYTHING & ~(WITH_TEES | WITH_BRACES));
        plas_hinges hinges = trace(f, (plas_hinges_options){.second_order = true});
        double pull = 0;
        for (int m = 0; m < f->frame.member_count; m++)
            if (f->members[m].type == PLAS_MEMBER_FRAME)
                assert_true(fabs(hinges.state->members[m].M_max) <=
                            1.01 * f->members[m].section->Mp);
        for (int i = 0; i < PLAS_NODE_DOFS * f->frame.node_count; i += PLAS_NODE_DOFS)
            pull += hinges.state->reactions[i] + hinges.state->loading->nodal[i];
        assert_near(pull, 0, 1e-8 * hinges.factor * fabs(f->loads[0].Fx));
        finish(f, &hinges);
    }
}

static void a_frame_that_cannot_collapse_says_so(void **unused) {
    (void)unused;
    test_frame *f = straight_frame(3, 1, FIXED, FREE_NODE, 1, 1, 1e4);
    add_node_load(f, 3, -1, 0);
    rotate_frame(f, 1);
    plas_hinges hinges;
    assert_int_equal(plas_trace_hinges(&f->frame, &(plas_hinges_options){0}, &hinges, NULL),
                     PLAS_OUT_OF_RANGE);
    free_frame(f);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(portals_form_their_hinges_in_order),
        cmocka_unit_test(a_false_mechanism_is_passed),
        cmocka_unit_test(span_hinges_form_at_the_peak),
        cmocka_unit_test(a_span_hinge_moves_and_leaves_its_rotation_behind),
        cmocka_unit_test(a_gable_with_pinned_bases),
        cmocka_unit_test(constant_loads_go_on_first),
        cmocka_unit_test(a_fixed_beam_keeps_a_residual_moment),
        cmocka_unit_test(cables_yield_and_go_slack),
        cmocka_unit_test(axial_force_lowers_the_plastic_moment),
        cmocka_unit_test(second_order_ends_at_a_mechanism_or_at_buckling),
        cmocka_unit_test(regular_frames_end_at_their_limit_load),
        cmocka_unit_test(second_order_paths_of_random_frames_stay_within_yield),
        cmocka_unit_test(a_frame_that_cannot_collapse_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
