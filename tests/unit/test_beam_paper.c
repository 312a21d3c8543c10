/* The examples of Orkisz and Zyczkowski, and indeterminate beams solved by quadrature. */
#include <math.h>
#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "tests/unit/beams.h"
#include "tests/unit/check.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define SIX_DIGITS 5e-6

enum { LOADS = 30 };

static void test_cantilever_with_inclined_force(void **state) {
    (void)state;
    static const struct {
        double P, angle, length, w[2][3];
        int zones;
    } cases[] = {
        {28e3, 0, 1, {{14.2119, 14.2119, 14.2119}, {11.7872, 11.7872, 11.7872}}, 1 << 3},
        {52e3, 60, 1, {{12.7659, 12.7660, 12.1052}, {10.6467, 10.6468, 10.3007}}, 1 << 1 | 1 << 3},
        {220e3, 85, 1, {{8.60976, 8.60995, 7.47433}, {8.22623, 8.22627, 7.32621}}, 1 << 1},
        {600e3, 85, 0.35, {{1.09774, 1.09782, 1.02187}, {1.10617, 1.10630, 1.01865}}, 3 << 1}};
    for (int i = 0; i < COUNT(cases); i++) {
        test_frame *f = steel_span(BEAM_RECT, cases[i].length, FIXED, FREE_NODE);
        double angle = cases[i].angle * PLAS_PI / 180;
        add_node_load(f, 1, -cases[i].P * sin(angle), -cases[i].P * cos(angle));
        for (int k = 0; k < 6; k++) {
            int level = k % 3 + 1, exact = k / 3, count, kinds = 0;
            plas_deflection r = deflect(
                f, BEAM_OPTIONS(.points = exact ? 0 : 4, .level = level, .ignore_history = !exact));
            assert_close(1e3 * r.loaded.w_max, cases[i].w[exact][level - 1], SIX_DIGITS);
            plas_beam_zone *zones;
            assert_ok(plas_deflection_zones(&r, &zones, &count));
            for (int z = 0; z < count; z++)
                kinds |= 1 << zones[z].kind;
            if (!exact && level == 2)
                assert_int_equal(kinds, cases[i].zones);
            free(zones);
            plas_deflection_free(&r);
        }
        free_frame(f);
    }
}

static void test_table_four(void **state) {
    (void)state;
    const double loads[] = {1.1, 1.2, 1.3, 1.4, 1.433, 1.45, 1.4985, 1.5 - 1e-6};
    test_frame *f = steel_span(BEAM_RECT, 1, FIXED, FREE_NODE);
    double first_yield = BEAM_RECT_MP / 1.5, f0 = first_yield / (3 * BEAM_RECT_EI);
    add_node_load(f, 1, 0, -first_yield);
    for (int i = 0; i < COUNT(loads); i++) {
        double t = loads[i];
        assert_close(deflection_of(f, BEAM_OPTIONS(.factor = t)) / f0,
                     (5 - (3 + t) * sqrt(3 - 2 * t)) / (t * t), i < 7 ? 2e-6 : 1e-4);
        assert_close(deflection_of(f, BEAM_OPTIONS(.factor = t, .points = 4)) / f0,
                     (3 - 9 * t * t + 8 * t * t * t) / (2 * t * t), 2e-6);
    }
    free_frame(f);
}

static void test_round_bar_under_uniform_load(void **state) {
    (void)state;
    const double shares[] = {0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999};
    const double exact[] = {1.20003, 1.44070, 1.86424, 2.31916, 3.48727, 5.32393, 7.24029};
    const double four[] = {1.42281, 1.90383, 2.41688, 2.68004, 2.89275, 2.94083, 2.94564};
    const double f0 = 0.2 / 21;
    test_frame *f = steel_span(BEAM_CIRCLE, 2, PINNED, ROLLER);
    add_uniform_load(f, 0, 0, -80e3);
    for (int i = 0; i < COUNT(shares); i++) {
        assert_close(deflection_of(f, BEAM_OPTIONS(.factor = shares[i])) / f0, exact[i],
                     SIX_DIGITS);
        assert_close(deflection_of(f, BEAM_OPTIONS(.factor = shares[i], .points = 4)) / f0, four[i],
                     SIX_DIGITS);
    }
    assert_close(deflection_of(f, BEAM_OPTIONS(.factor = 1 - 2e-7, .points = 4)) / f0, 2.94617,
                 SIX_DIGITS);
    assert_close(limit_of(f, BEAM_OPTIONS(.factor = 1)), 1, 1e-6);
    assert_close(limit_of(f, BEAM_OPTIONS(.factor = 1, .points = 4)), 1, 1e-6);
    free_frame(f);
}

/* Variants: the true section, then four points; each without history, then with it. */
static void check_variants(test_frame *f, const double w[4], const double kink[4], double hinge,
                           void (*check)(const plas_beam_state *)) {
    for (int k = 0; k < 4; k++) {
        bool history = k % 2;
        plas_deflection r =
            deflect(f, BEAM_OPTIONS(.points = k / 2 * 4, .ignore_history = !history));
        assert_close(1e3 * plas_beam_at(&r.loaded, 1, 1).w, w[k], history ? 2e-4 : SIX_DIGITS);
        assert_int_equal(r.loaded.hinge_count, 1);
        assert_near(r.loaded.hinges[0].x, hinge, 1e-5);
        assert_close(1e3 * r.loaded.hinges[0].rotation, kink[k], history ? 2e-3 : 5e-4);
        assert_false(isnan(r.x_reversal));
        check(&r.loaded);
        plas_deflection_free(&r);
    }
    free_frame(f);
}

static void check_propped(const plas_beam_state *loaded) {
    assert_close(loaded->M_max, -30e3, 1e-8);
    assert_close(loaded->reactions[1].Fy, 68.0551e3, SIX_DIGITS);
    assert_close(plas_beam_at(loaded, 2 - 68.0551 / 83.0551, 1).M, 27.8821e3, SIX_DIGITS);
}

static void test_propped_cantilever(void **state) {
    (void)state;
    test_frame *f = steel_span(BEAM_RECT, 2, FIXED, ROLLER);
    add_uniform_load(f, 0, 0, -0.95 * (6 + 4 * sqrt(2)) * BEAM_RECT_MP / 4);
    check_variants(f, (double[]){13.8184, 13.8133, 17.3103, 17.2945},
                   (double[]){-9.69660, -9.312, -13.4440, -13.06}, 0, check_propped);
}

static void check_two_spans(const plas_beam_state *loaded) {
    assert_close(plas_beam_at(loaded, 2, 1).M, -25.5e3, 1e-8);
    for (int i = 0; i < 3; i++)
        assert_close(loaded->reactions[i].Fy, ((double[]){30e3, 68.25e3, -12.75e3})[i], 1e-8);
}

static void test_two_spans(void **state) {
    (void)state;
    test_frame *f = steel_span(BEAM_RECT, 2, PINNED, ROLLER);
    add_member(f, 1, add_node(f, 4, 0, ROLLER), f->sections[0]);
    add_point_load(f, 0, 1, 0, -85.5e3);
    check_variants(f, (double[]){24.0569, 24.0337, 27.9214, 27.8532},
                   (double[]){21.5873, 21.04, 29.8909, 29.30}, 1, check_two_spans);
}

/* In per cent, at `along` (0 to 1) of the way from first yield to 99% of collapse. */
static double substitute_error(const test_frame *f, int points, double along, double *exact) {
    double first = 1 - f->sections[0]->Mel / f->sections[0]->Mp;
    plas_deflection_options options = {
        .factor = 1 - first * pow(0.01 / first, along), .ignore_history = true, .tolerance = 0.005};
    if (*exact == 0)
        *exact = deflection_of(f, options);
    options.points = points;
    return 100 * (deflection_of(f, options) / *exact - 1);
}

/* On a grid of loads, and then closer in, since the worst may lie on a cusp. */
static double worst_error(const test_frame *f, int points, double exact[LOADS + 1]) {
    double worst = 0, where = 0;
    for (int j = 1; j <= LOADS; j++) {
        double error = substitute_error(f, points, (double)j / LOADS, &exact[j]);
        where = fabs(error) > fabs(worst) ? (double)j / LOADS : where;
        worst = fabs(error) > fabs(worst) ? error : worst;
    }
    for (int j = 0; j < 8; j++) {
        double along = fmin(where + (j % 2 ? 0.5 : -0.5) / LOADS / (1 << j / 2), 1);
        double error = substitute_error(f, points, along, &(double){0});
        where = fabs(error) > fabs(worst) ? along : where;
        worst = fabs(error) > fabs(worst) ? error : worst;
    }
    return worst;
}

/* The worst error of each substitute, in per cent, at any load up to 99% of collapse. */
static void test_worst_errors_of_substitutes(void **state) {
    (void)state;
    enum { KINDS = 7 };
    static const int points[KINDS] = {2, 4, 5, 6, 8, 12, 16};
    static const double expected[][KINDS] = {
        {-22, 21, -11, 8.4, 2.7, 0.6, -0.2},     {-26, 25, -15, 10, 4.4, 0.8, 0.4},
        {-8.2, 9.0, -2.1, 2.5, -0.5, -0.1, 0.1}, {-49, 31, -36, 23, 18, 2.9, -2.3},
        {-52, 34, -41, 25, 20, -6.8, 2.7},       {-30, 22, -16, 17, -6.2, -1.7, 0.7}};
    const plas_shape shapes[] = {
        BEAM_RECT,
        BEAM_CIRCLE,
        {.kind = PLAS_SHAPE_I, .h = 0.3, .b = 0.15, .tw = 0.0071, .tf = 0.0107}};
    for (int i = 0; i < COUNT(expected); i++) {
        test_frame *f =
            steel_span(shapes[i % 3], 2, i < 3 ? FIXED : PINNED, i < 3 ? FREE_NODE : ROLLER);
        const plas_section *section = f->sections[0];
        if (i < 3)
            add_node_load(f, 1, 0, -section->Mp / 2);
        else
            add_uniform_load(f, 0, 0, -2 * section->Mp);
        double exact[LOADS + 1] = {0};
        for (int k = 0; k < KINDS; k++) /* to the digits given */
            assert_near(worst_error(f, points[k], exact), expected[i][k],
                        fabs(expected[i][k]) < 10 ? 0.06 : 0.51);
        free_frame(f);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_cantilever_with_inclined_force),
                                       cmocka_unit_test(test_table_four),
                                       cmocka_unit_test(test_round_bar_under_uniform_load),
                                       cmocka_unit_test(test_propped_cantilever),
                                       cmocka_unit_test(test_two_spans),
                                       cmocka_unit_test(test_worst_errors_of_substitutes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
