#include "tests/unit/check.h"
#include "tests/unit/shapes.h"

#include "runtime/core/numeric.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FY 250e6
#define EXACT 1e-12

static const plas_section *steel(plas_shape shape) {
    return shapes_make(shape, shapes_steel(FY));
}

static const plas_section *polygon(int count, const plas_point *points) {
    return steel(SHAPE(POLYGON, .count = 1, .rings = &(plas_ring){count, points}));
}

static void assert_properties(const plas_section *s, double A, double I, double Wpl) {
    assert_close(s->A, A * 1e-6, EXACT);
    assert_close(s->I, I * 1e-12, EXACT);
    assert_close(s->Wpl, Wpl * 1e-9, EXACT);
    assert_close(s->Mp, FY * Wpl * 1e-9, EXACT);
}

static void simple_shapes_match_closed_forms(void **state) {
    (void)state;
    assert_properties(steel(SHAPE(RECT, .b = 50, .h = 100)), 5000, 50e6 / 12, 125000);
    assert_properties(steel(SHAPE(RECT, .b = 100, .h = 50, .weak = true)), 5000, 50e6 / 12, 125000);
    assert_properties(steel(SHAPE(CIRCLE, .d = 10)), 25 * PLAS_PI, PLAS_PI * 1e4 / 64, 1000.0 / 6);
    assert_properties(steel(SHAPE(TUBE, .d = 100, .t = 1)), PLAS_PI * 99,
                      PLAS_PI * (1e8 - pow(98, 4)) / 64, (1e6 - pow(98, 3)) / 6);
    assert_properties(steel(SHAPE(BOX, .b = 10, .h = 20, .t = 1)), 56, (80000 - 8 * 5832) / 12.0,
                      (4000 - 8 * 324) / 4.0);
    assert_properties(steel(SHAPE(I, .h = 100, .b = 20, .tw = 20, .tf = 10)), 2000, 20e6 / 12, 5e4);
    assert_properties(steel(SHAPE(TWO_POINT, .area = 2e-4, .h = 30)), 200, 45000, 3000);
    const plas_section *tee = steel(SHAPE(T, .h = 8, .b = 5, .tw = 1, .tf = 1));
    assert_properties(tee, 12, 227.0 / 3, 26);
    assert_close(tee->top, 17.0 / 6 * MM, EXACT);
    assert_close(tee->y_pna, 6 * MM, EXACT);
    assert_close(tee->Mel, FY * 454 / 31 * 1e-9, EXACT);
    const plas_section *triangle = polygon(3, (plas_point[]){{0, 0}, {0.006, 0}, {0.003, 0.009}});
    assert_properties(triangle, 27, 6 * 729 / 36.0, 6 * 81 * (2 - sqrt(2)) / 6);
    assert_close(triangle->I_other, 9 * 216 / 48.0 * 1e-12, EXACT);
}

static void root_fillets_are_true_arcs(void **state) {
    (void)state;
    double h = 300, b = 150, tw = 7.1, tf = 10.7, r = 15, web = h - 2 * tf;
    /* One fillet: its area, and its moments about a straight side. */
    double a = (1 - PLAS_PI / 4) * r * r, s = (5.0 / 6 - PLAS_PI / 4) * pow(r, 3);
    double j = (1 - 5 * PLAS_PI / 16) * pow(r, 4), area = 2 * b * tf + web * tw + 4 * a;
    double weak = (2 * tf * pow(b, 3) + web * pow(tw, 3)) / 12 + a * tw * tw + 4 * s * tw + 4 * j;
    for (int residual = 0; residual < 2; residual++) {
        plas_shape shape =
            SHAPE(I, .h = h, .b = b, .tw = tw, .tf = tf, .r = r, .residual = residual);
        assert_properties(steel(shape), area,
                          (b * pow(h, 3) - (b - tw) * pow(web, 3)) / 12 + a * web * web -
                              4 * s * web + 4 * j,
                          b * tf * (h - tf) + tw * web * web / 4 + 2 * a * web - 4 * s);
        assert_close(steel(shape)->I_other, weak * 1e-12, EXACT);
        shape.weak = true;
        assert_properties(steel(shape), area, weak,
                          tf * b * b / 2 + web * tw * tw / 4 + 2 * a * tw + 4 * s);
    }
}

static void unequal_materials_move_the_plastic_axis(void **state) {
    (void)state;
    plas_shape layer = SHAPE(RECT, .b = 100, .h = 50);
    plas_part parts[] = {{shapes_make(layer, shapes_steel(400e6)), 0, 0.025},
                         {shapes_make(layer, shapes_steel(200e6)), 0, 0.075}};
    const plas_section *s = steel(SHAPE(BUILT, .count = 2, .parts = parts));
    assert_close(s->y_pna, 0.0375, EXACT);
    assert_close(s->Mp, 68750, EXACT);
    assert_close(s->Mel, 200e6 * 1e-3 / 6, EXACT);
    assert_true(s->closed && s->symmetric && !s->symmetric_in_depth);

    plas_material unequal = shapes_steel(100e6);
    unequal.fc = 300e6;
    s = shapes_make(SHAPE(RECT, .b = 100, .h = 100), unequal);
    assert_close(s->y_pna, 0.075, EXACT);
    assert_close(s->Mp, 100e6 * 0.0075 * 0.05, EXACT);

    unequal.E = 600e9;
    parts[1].section = shapes_make(layer, unequal);
    assert_close(steel(SHAPE(BUILT, .count = 2, .parts = parts))->yc, 0.0625, EXACT);
}

static void the_rectangle_has_a_parabolic_interaction(void **state) {
    (void)state;
    const plas_section *s = steel(SHAPE(RECT, .b = 50, .h = 100));
    for (int i = -10; i <= 10; i++) {
        double n = i / 10.0, axis;
        assert_near(plas_section_plastic_moment(s, n * s->Np, 1, &axis), s->Mp * (1 - n * n), 1e-8);
        assert_near(axis, n * 0.05, 1e-15);
        assert_near(plas_section_yield_moment(s, n * s->Np, -1), -s->Mel * (1 - fabs(n)), 1e-8);
    }
    assert_true(isnan(plas_section_plastic_moment(s, 1.001 * s->Np, 1, NULL)));
    assert_true(isnan(plas_section_yield_moment(s, -1.001 * s->Np, 1)));
}

static void the_interaction_is_convex_and_meets_its_support_function(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < SHAPES_VARIED; i++) {
        const plas_section *s = shapes_varied(i, shapes_steel(FY));
        assert_true(s->Mel <= s->Mp && (s->material_count > 1 || s->Wel <= s->Wpl));
        for (int k = 0; k < 60; k++) {
            int sign = k % 2 ? 1 : -1;
            double a = random_between(&seed, -s->Np_compression, s->Np), axis;
            double b = random_between(&seed, -s->Np_compression, s->Np);
            double M = plas_section_plastic_moment(s, a, sign, &axis);
            double chord = (M + plas_section_plastic_moment(s, b, sign, NULL)) / 2;
            assert_true(sign * (plas_section_plastic_moment(s, (a + b) / 2, sign, NULL) - chord) >
                        -1e-12 * s->Mp);
            assert_false(sign * (plas_section_yield_moment(s, a, sign) - M) > 0);
            plas_forces support = plas_section_plastic_forces(s, sign * axis, sign);
            assert_near(support.N, a, 1e-11 * s->Np);
            assert_near(support.M, M, 1e-11 * s->Mp);
        }
    }
}

static void polygons_survive_moving_mirroring_and_scaling(void **state) {
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < 100; trial++) {
        enum { MOST = 24 };
        plas_point p[MOST], moved[MOST + 1], mirrored[MOST], scaled[MOST];
        int n = 4 + random_below(&seed, MOST - 4);
        double k = pow(10, random_between(&seed, -3, 3));
        for (int i = 0; i < n; i++) {
            double angle = 2 * PLAS_PI * (i + random_between(&seed, 0, 0.9)) / n;
            double radius = random_between(&seed, 0.05, 0.2);
            p[i] = (plas_point){radius * cos(angle), radius * sin(angle)};
            moved[n - 1 - i] = (plas_point){p[i].x + 1000, p[i].y - 2000};
            mirrored[i] = (plas_point){p[i].x, -p[i].y};
            scaled[i] = (plas_point){k * p[i].x, k * p[i].y};
        }
        moved[n] = moved[0];
        const plas_section *s = polygon(n, p), *far = polygon(n + 1, moved);
        const plas_section *flipped = polygon(n, mirrored), *big = polygon(n, scaled);
        assert_true(s->Wel <= s->Wpl);
        assert_close(far->I, s->I, 1e-10);
        assert_close(far->Wpl, s->Wpl, 1e-10);
        assert_close(far->yc, s->yc, 1e-10);
        assert_close(flipped->yc, s->top, EXACT);
        assert_near(flipped->Ixy, -s->Ixy, EXACT * s->I);
        assert_close(plas_section_plastic_moment(flipped, 0.3 * s->Np, 1, NULL),
                     -plas_section_plastic_moment(s, 0.3 * s->Np, -1, NULL), EXACT);
        assert_close(big->I, pow(k, 4) * s->I, EXACT);
        assert_close(big->Wpl, pow(k, 3) * s->Wpl, EXACT);
        plas_shape turned = SHAPE(POLYGON, .count = 1, .rings = &(plas_ring){n, p}, .weak = true);
        assert_close(steel(turned)->I, s->I_other, EXACT);
    }
}

static void symmetry_is_recognised(void **state) {
    (void)state;
    for (int i = 0; i < SHAPES_VARIED; i++) {
        const plas_section *s = shapes_varied(i, shapes_steel(FY));
        assert_int_equal(s->symmetric, i != 11);
        assert_int_equal(s->symmetric_in_depth, i < 8);
        assert_int_equal(s->closed, i < 4 || i == 11);
    }
    plas_shape shape = SHAPE(CHANNEL, .h = 200, .b = 80, .tw = 6, .tf = 11);
    assert_true(!steel(shape)->symmetric && steel(shape)->symmetric_in_depth);
    shape.kind = PLAS_SHAPE_T;
    shape.weak = true;
    assert_true(!steel(shape)->symmetric && steel(shape)->symmetric_in_depth);
}

static plas_fault refusal(plas_shape shape, const char *words) {
    plas_material material = shapes_steel(FY);
    plas_context context = {0};
    plas_section *section;
    assert_ok(plas_material_prepare(&material, NULL));
    assert_int_equal(plas_section_create(&shape, &material, &section, &context), PLAS_INVALID);
    assert_null(section);
    assert_non_null(strstr(context.fault.reason, words));
    return context.fault;
}

static void flawed_outlines_are_refused_with_the_place(void **state) {
    (void)state;
    plas_ring rings[] = {{4, (plas_point[]){{0, 0}, {4, 2}, {4, 0}, {0, 2}}},
                         {3, (plas_point[]){{5, 1}, {6, 1}, {6, 1.5}}}};
    plas_fault fault = refusal(SHAPE(POLYGON, .count = 1, .rings = rings), "crosses itself");
    assert_near(fault.x, 2, 1e-6);
    assert_near(fault.y, 1, 1e-6);
    rings[0].points = (plas_point[]){{0, 0}, {4, 0}, {4, 2}, {0, 2}};
    fault = refusal(SHAPE(POLYGON, .count = 2, .rings = rings), "outside");
    assert_true(fault.index == 1 && fault.x > 5 && fault.x < 6);
    rings[0].points = (plas_point[]){{0, 0}, {1, 1}, {2, 2}, {3, 3}};
    refusal(SHAPE(POLYGON, .count = 1, .rings = rings), "no area");
    rings[0] = (plas_ring){5, (plas_point[]){{0, 0}, {1, 0}, {1, 2}, {1, 1}, {0, 1}}};
    refusal(SHAPE(POLYGON, .count = 1, .rings = rings), "no width");

    const plas_section *bar = steel(SHAPE(CIRCLE, .d = 100));
    plas_part parts[] = {{bar, 0, 0}, {bar, 0.0705, 0.0705}};
    fault = refusal(SHAPE(BUILT, .count = 2, .parts = parts), "overlaps");
    assert_near(hypot(fault.x, fault.y), 0.05, 0.001);
    parts[1] = (plas_part){bar, 0, 0};
    refusal(SHAPE(BUILT, .count = 2, .parts = parts), "overlaps");
    parts[1].section = steel(SHAPE(TUBE, .d = 120, .t = 10));
    assert_close(steel(SHAPE(BUILT, .count = 2, .parts = parts))->Wpl, pow(0.12, 3) / 6, EXACT);
}

/* Squares on a coarse grid often touch, and overlap exactly when their corners are too close. */
static void parts_may_touch_but_not_overlap(void **state) {
    (void)state;
    enum { PARTS = 5 };
    uint64_t seed = 9;
    const plas_section *square = steel(SHAPE(RECT, .b = 200, .h = 200));
    for (int trial = 0; trial < 2000; trial++) {
        plas_part parts[PARTS];
        bool overlap = false;
        for (int i = 0; i < PARTS; i++) {
            parts[i].section = square;
            parts[i].dx = 0.1 * random_below(&seed, 8);
            parts[i].dy = 0.1 * random_below(&seed, 8);
            for (int k = 0; k < i; k++)
                overlap |=
                    fmax(fabs(parts[i].dx - parts[k].dx), fabs(parts[i].dy - parts[k].dy)) < 0.15;
        }
        plas_section *built;
        assert_int_equal(
            plas_section_create(&SHAPE(BUILT, .count = PARTS, .parts = parts), NULL, &built, NULL),
            overlap ? PLAS_INVALID : PLAS_OK);
        plas_section_free(built);
    }
}

static void impossible_dimensions_are_refused(void **state) {
    (void)state;
    refusal(SHAPE(RECT, .b = 1e300, .h = 1), "absurdly");
    refusal(SHAPE(CIRCLE, .d = 1e-300), "absurdly");
    refusal(SHAPE(TUBE, .d = 1, .t = 0.5), "no hole");
    refusal(SHAPE(TUBE, .d = 1, .t = 1e-11), "too little");
    refusal(SHAPE(I, .h = 1, .b = 1, .tw = 2, .tf = 0.1), "thicker");
    refusal(SHAPE(I, .h = 1, .b = 1, .tw = 0.1, .tf = 0.5), "no web");
    refusal(SHAPE(I, .h = 1, .b = 1, .tw = 0.1, .tf = 0.1, .r = 0.42), "does not fit");
    refusal(SHAPE(RECT, .b = 1, .h = 1, .residual = true), "I-sections only");
    refusal(SHAPE(POINTS, .count = 1, .layers = &(plas_layer){1, 1}), "no depth");
    refusal(SHAPE(GENERIC, .Mp = -1), "negative");
}

static void missing_data_give_nan(void **state) {
    (void)state;
    const plas_section *s = steel(SHAPE(GENERIC, .Mp = 5, .area = 2));
    assert_true(s->Mp == 5 && s->Np == 2 * FY && isnan(s->EI) && !s->has_shape);
    plas_shape shape = SHAPE(RECT, .b = 60, .h = 100);
    s = shapes_make(shape, (plas_material){.law = PLAS_LAW_ELASTIC, .E = 1e9});
    assert_true(isnan(s->Mp) && isnan(s->Mel) && isnan(s->mass) && s->EI > 0);
    s = shapes_make(shape, (plas_material){.law = PLAS_LAW_RIGID_PLASTIC, .fy = 1e6});
    assert_true(isnan(s->EI));
    assert_close(s->Mp, 150, EXACT);
}

static void the_outline_encloses_the_area(void **state) {
    (void)state;
    for (int i = 0; i < SHAPES_VARIED; i++) {
        const plas_section *s = shapes_varied(i, shapes_steel(FY));
        plas_outline outline;
        double area = 0;
        assert_ok(plas_section_outline(s, &outline));
        for (const plas_ring *r = outline.rings; r < outline.rings + outline.count; r++)
            for (int k = 0; k < r->count; k++) {
                plas_point a = r->points[k], b = r->points[(k + 1) % r->count];
                area += (a.x * b.y - b.x * a.y) / 2;
            }
        assert_close(area, s->A, 2e-3);
        plas_outline_free(&outline);
    }
}

static void the_largest_polygon_is_accepted_and_no_larger(void **state) {
    (void)state;
    enum { N = PLAS_MAX_VERTICES };
    plas_point *points = calloc(N + 1, sizeof *points);
    for (int i = 0; points && i < N; i++)
        points[i] = (plas_point){cos(2 * PLAS_PI * i / N), sin(2 * PLAS_PI * i / N)};
    const plas_section *s = polygon(N, points);
    assert_close(s->Wpl, 8.0 / 6, 1e-8);
    plas_section *none;
    assert_int_equal(
        plas_section_create(&SHAPE(POLYGON, .count = 1, .rings = &(plas_ring){N + 1, points}),
                            s->materials, &none, NULL),
        PLAS_TOO_LARGE);
    free(points);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simple_shapes_match_closed_forms),
        cmocka_unit_test(root_fillets_are_true_arcs),
        cmocka_unit_test(unequal_materials_move_the_plastic_axis),
        cmocka_unit_test(the_rectangle_has_a_parabolic_interaction),
        cmocka_unit_test(the_interaction_is_convex_and_meets_its_support_function),
        cmocka_unit_test(polygons_survive_moving_mirroring_and_scaling),
        cmocka_unit_test(symmetry_is_recognised),
        cmocka_unit_test(flawed_outlines_are_refused_with_the_place),
        cmocka_unit_test(parts_may_touch_but_not_overlap),
        cmocka_unit_test(impossible_dimensions_are_refused),
        cmocka_unit_test(missing_data_give_nan),
        cmocka_unit_test(the_outline_encloses_the_area),
        cmocka_unit_test(the_largest_polygon_is_accepted_and_no_larger),
    };
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
