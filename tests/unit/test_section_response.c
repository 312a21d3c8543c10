#include "tests/unit/check.h"
#include "tests/unit/shapes.h"

#include "runtime/core/numeric.h"
#include "runtime/section/curves.h"

#include <math.h>
#include <stdlib.h>

#define FY 250e6
#define STEEL .E = 200e9, .fy = FY
#define RECTANGLE SHAPE(RECT, .b = 50, .h = 100)
#define CIRCLE SHAPE(CIRCLE, .d = 100)

static const double STRAINS[] = {0.001, 0.004, 0.02}, STRESSES[] = {200e6, 260e6, 340e6};

static const plas_material LAWS[] = {
    {.law = PLAS_LAW_PLASTIC, STEEL},
    {.law = PLAS_LAW_PLASTIC, STEEL, .fc = 400e6},
    {.law = PLAS_LAW_BILINEAR, STEEL, .Et = 4e9},
    {.law = PLAS_LAW_MULTILINEAR, .count = 3, .strains = STRAINS, .stresses = STRESSES},
    {.law = PLAS_LAW_TANH, STEEL},
    {.law = PLAS_LAW_RAMBERG_OSGOOD, STEEL, .n = 12},
};
enum { LAW_COUNT = sizeof LAWS / sizeof *LAWS };

static double moment_at(const plas_section *s, double N, double kappa) {
    plas_curvature_point point = {0};
    assert_ok(plas_section_curvature_at(s, N, kappa, &point));
    return point.M;
}

static void the_rectangle_follows_its_three_branches(void **state) {
    (void)state;
    const plas_section *s = shapes_make(RECTANGLE, LAWS[0]);
    double unit = plas_section_yield_curvature(s);
    for (int i = 0; i < 10; i++) {
        double n = i / 10.0, second = (1 - n) * (1 + 2 * n);
        assert_close(plas_section_second_yield_moment(s, -n * s->Np, 1, NULL), second * s->Mel,
                     1e-10);
        for (int j = 1; j <= 100; j++) {
            double m = 1.5 * (1 - n * n) * (j < 100 ? j / 100.0 : 0.99999), eps = 0, kappa = 0;
            double k = m <= 1 - n    ? m
                       : m <= second ? 4 * (1 - n) / pow(3 - m / (1 - n), 2)
                                     : 1 / sqrt(3 * (1 - n * n) - 2 * m);
            assert_ok(
                plas_section_strains(s, (plas_forces){n * s->Np, m * s->Mel}, &eps, &kappa, NULL));
            assert_close(kappa, k * unit, j < 100 ? 1e-9 : 1e-6);
        }
    }
    double eps = 0, kappa = 0;
    assert_int_equal(plas_section_strains(s, (plas_forces){0, 1.0001 * s->Mp}, &eps, &kappa, NULL),
                     PLAS_COLLAPSE);
    assert_int_equal(plas_section_bend(s, 1.0001 * s->Np, unit, &eps, NULL), PLAS_COLLAPSE);
}

static void the_circle_matches_its_closed_form(void **state) {
    (void)state;
    const plas_section *s = shapes_make(CIRCLE, LAWS[0]);
    for (int i = 0; i < 20; i++) {
        double k = pow(1.7, i);
        double m = 2 / PLAS_PI * (k * asin(1 / k) + (5 - 2 / (k * k)) * sqrt(1 - 1 / (k * k)) / 3);
        assert_close(moment_at(s, 0, k * s->Mel / s->EI), m * s->Mel, 1e-12);
    }
}

static void smooth_laws_match_closed_forms(void **state) {
    (void)state;
    const plas_section *power =
        shapes_make(RECTANGLE, (plas_material){.law = PLAS_LAW_POWER, .K = 800e6, .n = 0.25});
    const plas_section *arctan =
        shapes_make(RECTANGLE, (plas_material){.law = PLAS_LAW_ARCTAN, STEEL});
    for (int i = -3; i <= 2; i++) {
        double kappa = pow(10, i), x = PLAS_PI / 2 * 800 * kappa * 0.05, eps = 0, found = 0;
        double M = 2 * 0.05 * 800e6 * pow(kappa, 0.25) * pow(0.05, 2.25) / 2.25;
        assert_close(moment_at(power, 0, kappa), M, 1e-10);
        assert_ok(plas_section_strains(power, (plas_forces){0, M}, &eps, &found, NULL));
        assert_close(found, kappa, 1e-9);
        assert_close(moment_at(arctan, 0, kappa),
                     arctan->Mp * 2 / PLAS_PI * ((1 + 1 / (x * x)) * atan(x) - 1 / x), 1e-10);
    }
}

/* The flange tips start at -fy/2, so the flanges lose stiffness linearly from half the strain. */
static void residual_stresses_bring_yield_forward(void **state) {
    (void)state;
    for (int weak = 0; weak < 2; weak++) {
        plas_shape shape =
            SHAPE(I, .h = 300, .b = 300, .tw = 11, .tf = 19, .residual = true, .weak = weak);
        const plas_section *s = shapes_make(shape, LAWS[0]);
        assert_close(s->Mel, FY / 2 * s->Wel, 1e-12);
        assert_near(plas_section_respond(s, 0, 0).N, 0, 1e-13 * s->Np);
        plas_section_response r = plas_section_respond(s, -FY / 200e9, 0);
        assert_close(r.N, -0.875 * s->Np, 1e-12);
        assert_close(r.EA, s->EA / 2, 1e-12);
        assert_close(moment_at(s, 0, 1e5 * s->Mel / s->EI), s->Mp, 1e-8);
        shape.b = 150;
        s = shapes_make(shape, LAWS[0]);
        assert_close(s->Mel, 0.7 * FY * s->Wel, 1e-12);
    }
}

static plas_forces sum_fibres(const plas_section *s, const plas_fibre *fibres, int count,
                              double eps, double kappa) {
    plas_forces sum = {0};
    for (const plas_fibre *f = fibres; f < fibres + count; f++) {
        double strain = eps - kappa * f->y + f->prestrain;
        double force = f->area * plas_material_stress(&s->materials[f->material], strain, NULL);
        sum.N += force;
        sum.M -= force * f->y;
    }
    return sum;
}

static void check_tangents(const plas_section *s, double eps, double kappa) {
    double step = 1e-8, turn = step / s->top;
    plas_section_response r = plas_section_respond(s, eps, kappa);
    plas_section_response a = plas_section_respond(s, eps + step, kappa);
    plas_section_response b = plas_section_respond(s, eps, kappa + turn);
    assert_near(r.EA, (a.N - r.N) / step, 1e-4 * s->EA);
    assert_near(r.ES, (a.M - r.M) / step, 1e-4 * s->EA * s->top);
    assert_near(r.EI, (b.M - r.M) / turn, 1e-4 * s->EI);
}

static void the_response_agrees_with_fine_fibres_and_inverts(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (int i = 0; i < SHAPES_VARIED * LAW_COUNT; i++) {
        const plas_section *s = shapes_varied(i % SHAPES_VARIED, LAWS[i / SHAPES_VARIED]);
        plas_fibre *fibres;
        int count;
        assert_ok(plas_section_fibres(s, PLAS_MAX_REFINEMENT, &fibres, &count, NULL));
        for (int k = 0; k < 6; k++) {
            double kappa = random_between(&seed, -0.006, 0.006) / s->top;
            double eps = kappa * random_between(&seed, s->bottom, s->top), e = 0, c = 0;
            plas_section_response r = plas_section_respond(s, eps, kappa);
            plas_forces sum = sum_fibres(s, fibres, count, eps, kappa);
            assert_near(sum.N, r.N, 2e-5 * s->Np);
            assert_near(sum.M, r.M, 2e-5 * s->Mp);
            check_tangents(s, eps, kappa);
            assert_ok(plas_section_strains(s, (plas_forces){r.N, r.M}, &e, &c, NULL));
            assert_close(c, kappa, 1e-7);
            assert_near(e, eps, 1e-9);
        }
        free(fibres);
    }
}

static void coarse_fibres_keep_stiffness_and_strength(void **state) {
    (void)state;
    for (int i = 0; i < SHAPES_VARIED * 3; i++) {
        const plas_section *s = shapes_varied(i % SHAPES_VARIED, LAWS[i % 2]);
        plas_fibre *fibres;
        int count;
        assert_ok(plas_section_fibres(s, 1 + i / SHAPES_VARIED, &fibres, &count, NULL));
        assert_true(i >= SHAPES_VARIED || count <= 20);
        double kappa = 0.1 * s->Mel / s->EI, axis = s->y_pna + s->bottom;
        plas_forces sum = sum_fibres(s, fibres, count, 1e-5, kappa);
        assert_close(sum.N, s->EA * 1e-5, 1e-11);
        assert_close(sum.M, s->EI * kappa, 1e-11);
        sum = sum_fibres(s, fibres, count, 1e6 * axis, 1e6);
        assert_near(sum.N, 0, 1e-11 * s->Np);
        assert_close(sum.M, s->Mp, 1e-11);
        free(fibres);
    }
}

static const plas_section *substitute_of(const plas_section *s, int points) {
    plas_section *substitute;
    assert_ok(plas_section_substitute(s, points, &substitute, NULL));
    return shapes_keep(substitute);
}

static void substitutes_keep_the_properties(void **state) {
    (void)state;
    for (int i = 0; i < SHAPES_VARIED; i++) {
        const plas_section *s = shapes_varied(i, LAWS[0]);
        for (int points = s->material_count + 1; points <= PLAS_MAX_SUBSTITUTE; points++) {
            const plas_section *t = substitute_of(s, points);
            assert_close(t->Mp, s->Mp, 1e-10);
            if (s->material_count == 1)
                assert_int_equal(t->shape.count, points);
            if (points != 3)
                assert_close(t->EI, s->EI, 1e-10);
            if (points > 2) {
                assert_close(t->A, s->A, 1e-10);
                assert_close(t->yc, s->yc, 1e-10);
                assert_close(t->top, s->top, 1e-10);
            }
        }
    }
}

static void point_areas_can_be_thinned_too(void **state) {
    (void)state;
    plas_layer layers[9];
    for (int i = 0; i < 9; i++)
        layers[i] = (plas_layer){0.01 * i * i, 1e-4 * (1 + i % 4)};
    const plas_section *s = shapes_make(SHAPE(POINTS, .count = 9, .layers = layers), LAWS[0]);
    for (int points = 4; points <= 10; points++) {
        const plas_section *t = substitute_of(s, points);
        assert_in_range(t->shape.count, 4, points);
        assert_close(t->I, s->I, 1e-10);
        assert_close(t->Wpl, s->Wpl, 1e-10);
    }
}

/* The outermost point but one, or of two: its share of the half depth and of the area. */
static void substitutes_match_the_tabulated_rules(void **state) {
    (void)state;
    const plas_shape shapes[] = {RECTANGLE, CIRCLE,
                                 SHAPE(I, .h = 300, .b = 150, .tw = 7.1, .tf = 10.7)};
    const int counts[] = {2, 4, 5, 6, 8};
    const double expected[5][3][2] = {{{.666667, .375}, {.589049, .360253}, {.885679, .436782}},
                                      {{.333333, .375}, {.303018, .412914}, {.390849, .185752}},
                                      {{.5, .333333}, {.460027, .351070}, {.602493, .184659}},
                                      {{.644949, .256243}, {.602643, .250876}, {.777996, .181258}},
                                      {{.787659, .164422}, {.751303, .139667}, {.905211, .213361}}};
    for (int i = 0; i < 5; i++)
        for (int k = 0; k < 3; k++) {
            const plas_section *s = shapes_make(shapes[k], LAWS[0]);
            plas_fibre *fibres;
            int count;
            assert_ok(plas_section_fibres(substitute_of(s, counts[i]), 1, &fibres, &count, NULL));
            const plas_fibre *f = &fibres[i ? count - 2 : 1];
            assert_near(f->y / s->top, expected[i][k][0], 5.1e-7);
            assert_near(f->area / s->A, expected[i][k][1], 5.1e-7);
            free(fibres);
        }
}

/* The zone formulas must give the curvature of the four points themselves. */
static void four_point_constants_describe_the_substitute(void **state) {
    (void)state;
    uint64_t seed = 8;
    for (int i = 0; i < 2; i++) {
        const plas_section *s = shapes_varied(i, LAWS[0]), *t = substitute_of(s, 4);
        plas_four_point c;
        assert_ok(plas_section_four_point(s, &c, NULL));
        assert_near(c.n_meet, i ? 0.441734 : 0.375, 5e-7);
        assert_close(plas_section_plastic_moment(t, c.n_meet * s->Np, 1, NULL), c.m_meet * s->Mel,
                     1e-12);
        assert_close(plas_section_plastic_moment(t, c.n_corner * s->Np, 1, NULL),
                     c.m_corner * s->Mel, 1e-12);
        for (int k = 0; k < 300; k++) {
            double n = random_between(&seed, 0, 1), eps = 0, kappa = 0;
            double M =
                random_between(&seed, 0, 1) * plas_section_plastic_moment(t, n * s->Np, 1, NULL);
            double largest = 0;
            for (int zone = 0; zone < 4; zone++)
                largest = fmax(largest,
                               c.alpha[zone] * M / s->Mel + c.beta[zone] * (zone < 3 ? n - 1 : -1));
            assert_ok(plas_section_strains(t, (plas_forces){n * s->Np, M}, &eps, &kappa, NULL));
            assert_close(kappa * 0.1 * 200e9 / FY, largest, 1e-9);
        }
    }
}

static void the_curvature_table_rises_to_the_plastic_moment(void **state) {
    (void)state;
    for (int i = 0; i < 2 * SHAPES_VARIED; i++) {
        const plas_section *s = shapes_varied(i / 2, LAWS[0]);
        plas_curvature_point points[PLAS_CURVATURE_POINTS];
        int count, sign = i % 2 ? 1 : -1;
        double N = -0.3 * s->Np, limit = plas_section_plastic_moment(s, N, sign, NULL);
        assert_ok(plas_section_curvature(s, N, sign * 100 * s->Mel / s->EI, points, &count, NULL));
        for (int k = 1; k < count; k++) {
            assert_true(sign * (points[k].M - points[k - 1].M) > 0);
            if (points[k].yielded && !points[k - 1].yielded)
                assert_close(points[k - 1].M, plas_section_yield_moment(s, N, sign), 1e-9);
        }
        assert_close(points[count - 1].M, limit, 2e-3);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rectangle_follows_its_three_branches),
        cmocka_unit_test(the_circle_matches_its_closed_form),
        cmocka_unit_test(smooth_laws_match_closed_forms),
        cmocka_unit_test(residual_stresses_bring_yield_forward),
        cmocka_unit_test(the_response_agrees_with_fine_fibres_and_inverts),
        cmocka_unit_test(coarse_fibres_keep_stiffness_and_strength),
        cmocka_unit_test(substitutes_keep_the_properties),
        cmocka_unit_test(point_areas_can_be_thinned_too),
        cmocka_unit_test(substitutes_match_the_tabulated_rules),
        cmocka_unit_test(four_point_constants_describe_the_substitute),
        cmocka_unit_test(the_curvature_table_rises_to_the_plastic_moment),
    };
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
