#include <gsl/gsl_sf_ellint.h>
#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/frame/buckling.h"
#include "runtime/frame/elastic.h"
#include "tests/unit/fibre_models.h"

#define PUSH(where, direction, distance, ...)                                                      \
    ((plas_pushover_options){.node = (where), .dof = (direction), .to = distance, __VA_ARGS__})

static plas_pushover push(const test_frame *f, plas_pushover_options options) {
    plas_pushover result;
    assert_ok(plas_pushover_solve(&f->frame, &options, &result, NULL));
    assert_true(result.accuracy.error <= (options.tolerance > 0 ? options.tolerance : 0.005));
    assert_true(isnan(options.to) || fabs(result.u_end - options.to) <= 1e-14 * fabs(options.to));
    assert_true(isnan(result.unstable_from));
    return result;
}

static void finish(test_frame *f, plas_pushover *result) {
    plas_pushover_free(result);
    free_frame(f);
}

static double peak_of(const test_frame *f, plas_pushover_options options) {
    plas_pushover result = push(f, options);
    double factor = result.factor;
    plas_pushover_free(&result);
    return factor;
}

/* Node 1 is the tip, at (x, y); EI is 1. */
static test_frame *slender_cantilever(double x, double y) {
    test_frame *f = new_frame();
    int base = add_node(f, 0, 0, FIXED);
    add_member(f, base, add_node(f, x, y, FREE_NODE), generic_section(f, 0, 0, 1, 1e7));
    return f;
}

static void vogels_portal_matches_opensees(void **state) {
    (void)state;
    for (int fillets = 0; fillets < 2; fillets++) {
        plas_pushover_options options;
        test_frame *f = vogel_portal(fillets, &options);
        plas_pushover r = push(f, options);
        assert_close(r.factor, fillets ? 1.023 : 0.980, 0.005);
        assert_true(r.factor_end <= 0.8 * r.factor && !r.rising && !r.nudged);
        finish(f, &r);
    }
}

static void check_tall_frame(int bays, int storeys, double gravity, int steps,
                             const double shears[3]) {
    plas_pushover_options options;
    test_frame *f = tall_frame(bays, storeys, gravity, &options);
    options.steps = steps;
    plas_pushover r = push(f, options);
    for (int i = 0; i < 3; i++)
        assert_close(storeys * factor_at(&r, options.to / (4 >> i)), shears[i], 0.005);
    assert_true(r.count > steps);
    for (int i = 1; steps > 0 && i < r.count; i++)
        assert_true(r.path[i].u - r.path[i - 1].u < 1.001 * options.to / steps);
    finish(f, &r);
}

static void tall_frames_match_opensees(void **state) {
    (void)state;
    check_tall_frame(3, 10, 100e3, 0, (double[]){647.2, 1100.0, 1235.0});
    check_tall_frame(3, 10, 100e3, 200, (double[]){647.2, 1100.0, 1235.0});
    check_tall_frame(10, 40, 50e3, 0, (double[]){1824.1, 2714.4, 2071.1});
}

/* With two elements of eight points a member, OpenSees peaks at 2216 kN, and its displacement
 * control fails beyond 1.19 m. */
static void a_heavy_frame_is_followed_where_its_roof_turns_back(void **state) {
    (void)state;
    plas_pushover_options options;
    test_frame *f = tall_frame(10, 40, 100e3, &options);
    plas_pushover r;
    assert_int_equal(plas_pushover_solve(&f->frame, &options, &r, NULL), PLAS_NO_CONVERGENCE);
    double furthest = 0;
    for (int i = 0; i < r.count; i++)
        furthest = fmax(furthest, r.path[i].u);
    assert_close(furthest, 1.19, 0.01);
    assert_close(40 * r.factor, 2216, 0.005);
    assert_true(r.factor_end < 0 && r.u_end < furthest);
    options.to = NAN;
    assert_close(peak_of(f, options), r.factor, 0.005);
    finish(f, &r);
}

/* With the tip turned by a, k = sin(a/2): P L^2/EI = K^2, the sway is 2k/K, the height 2E/K - 1. */
static void a_perfect_column_follows_the_elastica(void **state) {
    (void)state;
    for (int side = -1; side <= 1; side += 2) {
        test_frame *f = slender_cantilever(0, 1);
        add_node_load(f, 1, 0, -1);
        double k = sin(PLAS_PI / 4), K = gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
        plas_pushover r = push(f, PUSH(1, PLAS_UX, side * 2 * k / K, .tolerance = 5e-4));
        assert_true(r.nudged && r.rising);
        assert_close(r.factor_end, K * K, 5e-4);
        assert_close(r.displacements[3 + PLAS_RZ], -side * PLAS_PI / 2, 1e-3);
        assert_near(r.displacements[3 + PLAS_UY],
                    2 * gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE) / K - 2, 1e-3);
        finish(f, &r);
    }
}

static void a_couple_rolls_a_cantilever_into_a_circle(void **state) {
    (void)state;
    test_frame *f = slender_cantilever(1, 0);
    add_node_load(f, 1, 0, 0)->M = 1;
    plas_pushover r = push(f, PUSH(1, PLAS_UX, -1, .steps = 8));
    assert_close(r.factor_end, PLAS_PI, 1e-3);
    assert_close(r.displacements[3 + PLAS_UY], 2 / PLAS_PI, 1e-3);
    finish(f, &r);
}

/* Greenhill: q L^3/EI = 7.837. */
static void a_column_buckles_under_its_own_weight(void **state) {
    (void)state;
    test_frame *f = slender_cantilever(0, 1);
    add_uniform_load(f, 0, 0, -1);
    assert_close(peak_of(f, PUSH(1, PLAS_UX, 0.02, .steps = 0)), 7.837, 0.005);
    free_frame(f);
}

/* Half of a shallow truss, pushed down through a soft bar. The bar is so soft that its top comes
 * back up as the truss snaps through. */
static void an_elastic_snap_back_is_traced(void **state) {
    (void)state;
    const double rise = 0.1, EA = 1e3, soft = 0.5, L = hypot(1, rise);
    test_frame *f = new_frame();
    int apex = add_node(f, 1, rise, FREE_NODE), top = add_node(f, 1, rise + 10, FREE_NODE);
    f->nodes[apex].held[PLAS_UX] = f->nodes[top].held[PLAS_UX] = true;
    add_bar(f, add_node(f, 0, 0, PINNED), apex, generic_section(f, 0, 0, 0, EA), PLAS_MEMBER_TRUSS);
    add_bar(f, apex, top, generic_section(f, 0, 0, 0, soft * 10), PLAS_MEMBER_TRUSS);
    add_node_load(f, top, 0, -1);
    plas_pushover r = push(f, PUSH(top, PLAS_UY, -0.8, .steps = 0));
    double lowest = 0;
    for (int i = 0; i < r.count; i++) {
        double height = rise + r.path[i].u + r.path[i].factor / soft, length = hypot(1, height);
        assert_near(r.path[i].factor, EA * (1 - length / L) * height / length, 1e-3);
        lowest = fmin(lowest, r.path[i].factor);
    }
    assert_close(lowest, -EA * pow(rise, 3) / (3 * sqrt(3)), 0.02);
    finish(f, &r);
}

static void a_perfect_frame_sways_at_its_critical_load(void **state) {
    (void)state;
    test_frame *f = portal_frame(FIXED, 0, 0);
    const plas_section *elastic = generic_section(f, 0, 0, 1, 1e6);
    for (int m = 0; m < f->frame.member_count; m++)
        f->members[m].section = elastic;
    add_node_load(f, 1, 0, -1);
    add_node_load(f, 3, 0, -1);
    double critical;
    assert_ok(plas_critical_factor(&f->frame, INFINITY, 1e-8, &critical, NULL));
    assert_close(peak_of(f, PUSH(1, PLAS_UX, 0.01, .tolerance = 1e-3)), critical, 1e-3);
    free_frame(f);
}

static void a_straight_strut_buckles_between_its_nodes(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_section *rod = shapes_make(SHAPE(CIRCLE, .d = 50), shapes_steel(300e6));
    int end = add_node(f, 3, 0, ROLLER);
    add_bar(f, add_node(f, 0, 0, PINNED), end, rod, PLAS_MEMBER_TRUSS);
    add_node_load(f, end, -1, 0);
    assert_close(peak_of(f, PUSH(end, PLAS_UX, NAN, .steps = 0)), PLAS_PI * PLAS_PI * rod->EI / 9,
                 0.005);
    assert_close(peak_of(f, PUSH(end, PLAS_UX, NAN, .first_order = true)), rod->Np, 1e-4);
    free_frame(f);
}

/* Every kind of member, support and load, with one member entered backwards. */
static test_frame *medley(void) {
    test_frame *f = new_frame();
    const plas_section *beam = generic_section(f, 0, 0, 2e7, 2e9),
                       *rod = generic_section(f, 0, 0, 0, 5e7);
    int a = add_node(f, 0, 0, PINNED), b = add_node(f, 0, 4, FREE_NODE),
        c = add_node(f, 5, 5, FREE_NODE);
    int d = add_node(f, 6, 5, FREE_NODE), e = add_node(f, 6, 0, FIXED),
        g = add_node(f, 10, 5, ROLLER);
    f->nodes[a].spring[PLAS_RZ] = 1e7;
    f->nodes[g].spring[PLAS_UX] = 2e5;
    add_uniform_load(f, add_member(f, a, b, beam), 2e3, -1e3);
    int rafter = add_member(f, c, b, beam);
    add_uniform_load(f, rafter, 0, -8e3)->from = 1;
    add_point_load(f, rafter, 2, 5e3, -2e4)->M = 7e3;
    add_point_load(f, add_bar(f, c, d, NULL, PLAS_MEMBER_RIGID), 0.5, 0, -3e5)->constant = true;
    add_member(f, d, e, beam);
    int span = add_member(f, d, g, beam);
    f->members[span].release_start = true;
    add_uniform_load(f, span, 0, -5e3)->constant = true;
    add_point_load(f, span, 0, 0, -1e3)->M = 2e3;
    add_bar(f, a, c, rod, PLAS_MEMBER_CABLE);
    add_bar(f, b, e, rod, PLAS_MEMBER_CABLE);
    add_uniform_load(f, add_bar(f, e, g, rod, PLAS_MEMBER_TRUSS), 0, -200);
    add_node_load(f, b, 3e4, -2e5);
    return f;
}

static void an_elastic_frame_matches_elastic_analysis(void **state) {
    (void)state;
    for (int second = 0; second < 2; second++) {
        test_frame *f = medley();
        plas_frame_state *exact;
        assert_ok(plas_elastic(&f->frame, second, 1, &exact, NULL));
        plas_pushover r =
            push(f, PUSH(1, PLAS_UX, exact->displacements[3], .first_order = !second));
        double share =
            second ? 0.005 : 0.001; /* the exact one leaves out some terms of large displacement */
        assert_close(r.factor_end, 1, share);
        for (int m = 0; m < f->frame.member_count; m++) {
            const plas_member_summary *ours = &r.members[m], *theirs = &exact->members[m];
            assert_near(ours->start.N, theirs->start.N, share * 2e5);
            assert_near(ours->end.V, theirs->end.V, share * 2e5);
            assert_near(ours->start.M, f->members[m].release_start ? 0 : theirs->start.M,
                        share * 5e4);
            assert_near(ours->end.M, theirs->end.M, share * 5e4);
            assert_near(ours->M_max, theirs->M_max, share * 5e4);
        }
        for (int i = 0; i < PLAS_NODE_DOFS * f->frame.node_count; i++) {
            assert_near(r.reactions[i], exact->reactions[i], share * 3e5);
            assert_near(r.displacements[i], exact->displacements[i], share * 0.01);
        }
        plas_frame_state_free(exact);
        finish(f, &r);
    }
}

/* An elastic-plastic rectangle: w/wy = (5 - (3 + m) sqrt(3 - 2m))/m^2, with m = P/Py. */
static void plasticity_spreads_as_in_closed_form(void **state) {
    (void)state;
    test_frame *f = slender_cantilever(2, 0);
    const plas_section *section = shapes_make(SHAPE(RECT, .b = 50, .h = 100), shapes_steel(300e6));
    f->members[0].section = section;
    add_node_load(f, 1, 0, -section->Mel / 2);
    double first_yield = section->Mel * 4 / (3 * section->EI);
    for (int i = 1; i <= 4; i++) {
        double m = 1 + 0.12 * i, w = first_yield * (5 - (3 + m) * sqrt(3 - 2 * m)) / (m * m);
        assert_close(peak_of(f, PUSH(1, PLAS_UY, -w, .first_order = true)), m, 0.005);
        assert_close(peak_of(f, PUSH(1, PLAS_UY, -w, .first_order = true, .tolerance = 1e-4)), m,
                     1e-4);
    }
    free_frame(f);
}

static void bows_and_sections_keep_their_side_whichever_way_a_member_runs(void **state) {
    (void)state;
    double factors[2];
    for (int reversed = 0; reversed < 2; reversed++) {
        test_frame *f = slender_cantilever(0, 3);
        f->members[0].section =
            shapes_make(SHAPE(T, .h = 120, .b = 120, .tw = 10, .tf = 15), shapes_steel(300e6));
        f->members[0].bow = 0.02;
        add_node_load(f, 1, 1e3, -1e5);
        if (reversed)
            reverse_member(f, 0);
        factors[reversed] = peak_of(f, PUSH(1, PLAS_UX, NAN, .steps = 0));
        free_frame(f);
    }
    assert_close(factors[0], factors[1], 1e-9);
}

static void a_cable_sags_until_it_yields(void **state) {
    (void)state;
    test_frame *f = new_frame();
    const plas_section *wire = shapes_make(SHAPE(CIRCLE, .d = 10), shapes_steel(500e6));
    int middle = add_node(f, 5, -0.2, FREE_NODE);
    add_bar(f, add_node(f, 0, 0, PINNED), middle, wire, PLAS_MEMBER_CABLE);
    add_bar(f, add_node(f, 10, 0, PINNED), middle, wire, PLAS_MEMBER_CABLE);
    add_node_load(f, middle, 0, -1);
    assert_close(peak_of(f, PUSH(middle, PLAS_UY, -0.8, .steps = 0)), 2 * wire->Np / hypot(5, 1),
                 1e-3);
    free_frame(f);
}

static plas_status failure(const test_frame *f, plas_pushover_options options, plas_fault *fault,
                           int *count) {
    plas_context context = {0};
    plas_pushover r;
    plas_status status = plas_pushover_solve(&f->frame, &options, &r, &context);
    *fault = context.fault;
    *count = r.count;
    plas_pushover_free(&r);
    return status;
}

static void failures_are_said_and_keep_the_path(void **state) {
    (void)state;
    plas_fault fault;
    int count;
    /* The beam collapses at a factor of 4, and the frame hardly sways. */
    test_frame *f = portal_frame(FIXED, 0.01, 1);
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, 0.5, .first_order = true), &fault, &count),
                     PLAS_NO_CONVERGENCE);
    assert_true(fault.node == 1 && count > 2);
    assert_close(fault.value, 4, 0.005);
    assert_int_equal(failure(f, PUSH(0, PLAS_UX, 0.5, .steps = 0), &fault, &count), PLAS_INVALID);
    assert_int_equal(failure(f, PUSH(9, PLAS_UX, 0.5, .steps = 0), &fault, &count), PLAS_INVALID);
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, 1e300, .steps = 0), &fault, &count), PLAS_INVALID);
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, 0.5, .steps = 1 << 30), &fault, &count),
                     PLAS_INVALID);
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, 0.5, .lean = NAN), &fault, &count), PLAS_INVALID);
    add_node_load(f, 2, 0, -8)->constant = true;
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, NAN, .first_order = true), &fault, &count),
                     PLAS_COLLAPSE);
    assert_close(fault.value, 50, 0.005);
    free_frame(f);
    f = slender_cantilever(1, 0);
    add_node_load(f, 1, 0, -1);
    assert_int_equal(failure(f, PUSH(1, PLAS_UX, NAN, .first_order = true), &fault, &count),
                     PLAS_INVALID);
    free_frame(f);
}

static bool give_up(void *data, double done) {
    (void)done;
    return --*(int *)data > 0;
}

static void can_be_interrupted(void **state) {
    (void)state;
    int calls = 3;
    plas_pushover_options options;
    test_frame *f = vogel_portal(false, &options);
    plas_pushover r;
    assert_int_equal(plas_pushover_solve(&f->frame, &options, &r,
                                         &(plas_context){.progress = give_up, .data = &calls}),
                     PLAS_INTERRUPTED);
    finish(f, &r);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vogels_portal_matches_opensees),
        cmocka_unit_test(tall_frames_match_opensees),
        cmocka_unit_test(a_heavy_frame_is_followed_where_its_roof_turns_back),
        cmocka_unit_test(a_perfect_column_follows_the_elastica),
        cmocka_unit_test(a_couple_rolls_a_cantilever_into_a_circle),
        cmocka_unit_test(a_column_buckles_under_its_own_weight),
        cmocka_unit_test(an_elastic_snap_back_is_traced),
        cmocka_unit_test(a_perfect_frame_sways_at_its_critical_load),
        cmocka_unit_test(a_straight_strut_buckles_between_its_nodes),
        cmocka_unit_test(an_elastic_frame_matches_elastic_analysis),
        cmocka_unit_test(plasticity_spreads_as_in_closed_form),
        cmocka_unit_test(bows_and_sections_keep_their_side_whichever_way_a_member_runs),
        cmocka_unit_test(a_cable_sags_until_it_yields),
        cmocka_unit_test(failures_are_said_and_keep_the_path),
        cmocka_unit_test(can_be_interrupted)};
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
