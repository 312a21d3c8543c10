#include "runtime/column/odorowicz.h"
#include "runtime/core/numeric.h"
#include "tests/unit/check.h"

#include <math.h>

static const double MPA = 1e6, MM = 1e-3, E = 210e9, FY = 235e6;
static const plas_material STEEL = {.law = PLAS_LAW_PLASTIC, .E = 210e9, .fy = 235e6};
static const plas_shape RECT = {.kind = PLAS_SHAPE_RECT, .b = 0.2, .h = 0.1};
static const plas_shape CIRCLE = {.kind = PLAS_SHAPE_CIRCLE, .d = 0.1};
static const plas_shape FLANGES = {.kind = PLAS_SHAPE_TWO_POINT, .area = 0.01, .h = 0.2};

/* The section lives until the next call, or the end of the tests. */
static plas_section *section;

static int release(void **state) {
    (void)state;
    plas_section_free(section);
    section = NULL;
    return 0;
}

static plas_column column_of(plas_shape shape, plas_material material, double slenderness) {
    release(NULL);
    assert_ok(plas_material_prepare(&material, NULL));
    assert_ok(plas_section_create(&shape, &material, &section, NULL));
    plas_bar bar = {.section = section, .L = slenderness * sqrt(section->I / section->A)};
    plas_column column;
    assert_ok(plas_column_describe(&bar, &column, NULL));
    return column;
}

static double tangent_stress(plas_column column) {
    plas_bifurcation result;
    assert_ok(plas_column_tangent(&column, &result, NULL));
    return result.P / section->A;
}

static double reduced_stress(plas_column column) {
    plas_bifurcation result;
    assert_ok(plas_column_reduced(&column, &result, NULL));
    return result.P / section->A;
}

static double euler_stress(double modulus, double slenderness) {
    return modulus * pow(PLAS_PI / slenderness, 2);
}

static plas_material bilinear(double Et) {
    return (plas_material){.law = PLAS_LAW_BILINEAR, .E = E, .fy = FY, .Et = Et};
}

static void reduced_modulus_of_known_shapes(void **state) {
    (void)state;
    const double shares[] = {0.5, 0.1}, circle[] = {0.6887, 0.2390};
    for (int i = 0; i < 2; i++) {
        plas_material law = bilinear(shares[i] * E);
        double euler = euler_stress(E, 25), t = shares[i];
        assert_close(tangent_stress(column_of(CIRCLE, law, 25)), t * euler, 1e-9);
        assert_close(reduced_stress(column_of(RECT, law, 25)) / euler, 4 * t / pow(1 + sqrt(t), 2),
                     1e-9);
        assert_close(reduced_stress(column_of(FLANGES, law, 25)) / euler, 2 * t / (1 + t), 1e-9);
        assert_near(reduced_stress(column_of(CIRCLE, law, 25)) / euler, circle[i], 5e-5);
    }
}

/* Two springs in series: E_r/E = 1/(a + (1 - a) E/Et), where a is the loading flange's share. */
static void unequal_flanges_buckle_the_weaker_way(void **state) {
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        plas_layer layers[] = {{0, 0.003}, {sign * 0.2, 0.001}};
        plas_shape shape = {.kind = PLAS_SHAPE_POINTS, .count = 2, .layers = layers};
        assert_close(reduced_stress(column_of(shape, bilinear(E / 10), 25)),
                     euler_stress(E / (0.25 + 0.75 * 10), 25), 1e-9);
    }
}

static void tangent_load_has_closed_forms(void **state) {
    (void)state;
    plas_material ylinen = {.law = PLAS_LAW_YLINEN, .E = E, .fy = FY, .c = 0.9};
    plas_material power = {.law = PLAS_LAW_POWER, .K = 600 * MPA, .n = 0.2};
    for (int slenderness = 10; slenderness < 400; slenderness += 23) {
        double s = euler_stress(E, slenderness), B = FY + s;
        assert_close(tangent_stress(column_of(RECT, STEEL, slenderness)), fmin(s, FY), 1e-9);
        assert_close(reduced_stress(column_of(RECT, STEEL, slenderness)), fmin(s, FY), 1e-9);
        assert_close(tangent_stress(column_of(RECT, ylinen, slenderness)),
                     2 * FY * s / (B + sqrt(B * B - 4 * ylinen.c * FY * s)), 1e-9);
        assert_close(tangent_stress(column_of(RECT, power, slenderness)),
                     power.K * pow(euler_stress(power.n, slenderness), power.n), 1e-9);
    }
}

static void a_plateau_ends_stability_though_hardening_follows(void **state) {
    (void)state;
    const double strains[] = {FY / E, 0.002, 0.05}, stresses[] = {FY, FY, 900 * MPA};
    plas_material law = {
        .law = PLAS_LAW_MULTILINEAR, .count = 3, .strains = strains, .stresses = stresses};
    assert_close(tangent_stress(column_of(RECT, law, 15)), FY, 1e-9);
    assert_close(reduced_stress(column_of(RECT, law, 15)), FY, 1e-9);
}

/* With a linear residual stress of fy/2 and an elastic core of x times the flange's width, the mean
 * stress is fy (1 - x^2/2), and the stiffness x EI about the strong axis, x^3 EI about the weak. */
static void residual_stresses_give_the_column_research_council_curve(void **state) {
    (void)state;
    plas_shape shape = {
        .kind = PLAS_SHAPE_I, .h = 0.3, .b = 0.3, .tw = 1e-6, .tf = 0.02, .residual = true};
    for (int weak = 0; weak < 2; weak++) {
        double x = 0.6, stress = FY * (1 - x * x / 2);
        double slenderness = PLAS_PI * sqrt(E * (weak ? x * x * x : x) / stress);
        shape.weak = weak;
        assert_close(tangent_stress(column_of(shape, STEEL, slenderness)), stress, 1e-4);
        double reduced = reduced_stress(column_of(shape, STEEL, slenderness));
        assert_true(reduced > 1.01 * stress && reduced < FY);
    }
}

static void perry_load_brings_a_face_to_yield(void **state) {
    (void)state;
    plas_material brittle = {.law = PLAS_LAW_PLASTIC, .E = E, .fy = 20 * MPA, .fc = FY};
    plas_column column = column_of(RECT, brittle, 60);
    const double etas[] = {0.05, 3}, sides[] = {1, -1}, limits[] = {FY, 20 * MPA};
    for (int i = 0; i < 2; i++) {
        double P;
        assert_ok(plas_column_perry(&column, etas[i], &P, NULL));
        assert_close(P / section->A * (etas[i] / (1 - P / column.P_euler) + sides[i]), limits[i],
                     1e-12);
    }
}

static void curves_follow_table_6_2(void **state) {
    (void)state;
    enum { A0, A, B, C, D };
    const struct {
        double h, tf, r;
        int curves[4]; /* strong and weak for S235, then for S460 */
    } rows[] = {{600, 40, 20, {A, B, A0, A0}}, {600, 41, 20, {B, C, A, A}},
                {360, 100, 20, {B, C, A, A}},  {360, 101, 20, {D, D, C, C}},
                {600, 40, 0, {B, C, B, C}},    {600, 41, 0, {C, D, C, D}}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        for (int j = 0; j < 4; j++) {
            plas_shape shape = {.kind = PLAS_SHAPE_I,
                                .h = rows[i].h * MM,
                                .b = 0.3,
                                .tw = 0.02,
                                .tf = rows[i].tf * MM,
                                .r = rows[i].r * MM,
                                .weak = j % 2,
                                .rolled = rows[i].r > 0};
            plas_material steel = {.law = PLAS_LAW_PLASTIC, .E = E, .fy = j < 2 ? FY : 460 * MPA};
            plas_column column = column_of(shape, steel, 80);
            plas_buckling_curve curve;
            const char *row;
            assert_ok(plas_ec3_curve(&column, &curve, &row, NULL));
            assert_int_equal(curve, rows[i].curves[j]);
        }
}

static void an_angle_buckles_about_its_principal_axis(void **state) {
    (void)state;
    const double t = 1e-5;
    plas_point points[] = {{0, 0}, {0.1, 0}, {0.1, t}, {t, t}, {t, 0.1}, {0, 0.1}};
    plas_shape angle = {.kind = PLAS_SHAPE_POLYGON, .count = 1, .rings = &(plas_ring){6, points}};
    plas_column column = column_of(angle, STEEL, 100);
    /* Thin equal legs: t b^3/12 against 5 t b^3/24. */
    assert_close(plas_column_least_euler_load(&column) / column.P_euler, 0.4, 1e-3);
}

static void slender_plates_are_found(void **state) {
    (void)state;
    plas_shape shape = {
        .kind = PLAS_SHAPE_I, .h = 0.6, .b = 0.22, .tw = 0.012, .tf = 0.019, .r = 0.024};
    plas_column column = column_of(shape, STEEL, 50);
    plas_plate plate = plas_column_slenderest_plate(&column);
    assert_string_equal(plate.name, "web");
    assert_close(plate.ratio, 514.0 / 12, 1e-12);
    assert_close(plate.limit, 42, 1e-12);
    column = column_of((plas_shape){.kind = PLAS_SHAPE_TUBE, .d = 0.5, .t = 0.005}, STEEL, 50);
    plate = plas_column_slenderest_plate(&column);
    assert_close(plate.ratio / plate.limit, 100.0 / 90, 1e-12);
    column = column_of(RECT, STEEL, 50);
    assert_null(plas_column_slenderest_plate(&column).name);
}

static void odorowicz_is_continuous_at_the_dividing_slenderness(void **state) {
    (void)state;
    plas_material steel = STEEL;
    steel.fp = 200 * MPA;
    plas_odorowicz_shape shape;
    assert_ok(plas_odorowicz_constants(0.5, &shape, NULL));
    double lambda_H = PLAS_PI * sqrt(E / steel.fp);
    const double at[] = {1, shape.chi_r * (1 - 1e-12), shape.chi_r * (1 + 1e-12)};
    plas_odorowicz r[3];
    for (int i = 0; i < 3; i++) {
        plas_column column = column_of(CIRCLE, steel, lambda_H * at[i]);
        assert_ok(plas_column_odorowicz(&column, &r[i], NULL));
    }
    assert_true(!r[1].elastic && r[2].elastic);
    assert_close(r[1].P, r[2].P, 1e-10);
    assert_close(r[1].w, r[2].w, 2e-4);
    assert_close(r[1].sigma_concave, steel.fp, 1e-9); /* (2.10) */
    assert_close(r[0].radius, r[1].radius, 1e-9);     /* (4.1) */
}

static void random_columns_keep_the_order_of_the_theories(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < 300; i++) {
        plas_material law = {.law = PLAS_LAW_RAMBERG_OSGOOD,
                             .E = random_between(&seed, 60e9, 220e9),
                             .fy = random_between(&seed, 100e6, 700e6),
                             .n = random_between(&seed, 3, 30)};
        law.fp = law.fy * random_between(&seed, 0.3, 1);
        plas_shape shape = {.kind = i % 2 ? PLAS_SHAPE_T : PLAS_SHAPE_BOX,
                            .h = random_between(&seed, 0.1, 0.5),
                            .b = random_between(&seed, 0.1, 0.5)};
        if (i % 2)
            shape.tw = shape.tf = random_between(&seed, 0.003, 0.04);
        else
            shape.t = random_between(&seed, 0.003, 0.04);
        plas_column column = column_of(shape, law, exp(random_between(&seed, log(10), log(3000))));
        double tangent = tangent_stress(column), reduced = reduced_stress(column);
        assert_close(
            euler_stress(plas_material_tangent_at(column.material, tangent), column.slenderness),
            tangent, 1e-8);
        assert_true(tangent <= reduced * (1 + 1e-10));
        assert_true(reduced <= column.P_euler / section->A * (1 + 1e-10));
        plas_odorowicz r;
        bool holds = i % 2 == 0 && column.P_euler <= law.fp * section->A;
        assert_int_equal(plas_column_odorowicz(&column, &r, NULL),
                         holds ? PLAS_OK : PLAS_OUT_OF_RANGE);
        if (holds)
            assert_close(r.sigma_concave, r.sigma + r.P * r.w / section->Wel, 1e-10);
    }
}

static void absurd_data_are_refused(void **state) {
    (void)state;
    plas_column column = column_of(RECT, STEEL, 100), other;
    const double lengths[] = {1e-300, 1e300, 0, NAN};
    for (int i = 0; i < 4; i++)
        assert_int_equal(
            plas_column_describe(&(plas_bar){.section = section, .L = lengths[i]}, &other, NULL),
            PLAS_INVALID);
    double P;
    assert_int_equal(plas_column_perry(&column, -1, &P, NULL), PLAS_INVALID);
    assert_int_equal(plas_column_rankine(&column, FY, 1e306, &P, NULL), PLAS_INVALID);
    assert_int_equal(plas_column_tetmajer(&column, 100 * MPA, 5 * MPA, &P, NULL),
                     PLAS_OUT_OF_RANGE);
    column = column_of(RECT, (plas_material){.law = PLAS_LAW_ELASTIC, .E = E}, 5);
    assert_int_equal(plas_column_tangent(&column, &(plas_bifurcation){0}, NULL), PLAS_OUT_OF_RANGE);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reduced_modulus_of_known_shapes),
        cmocka_unit_test(unequal_flanges_buckle_the_weaker_way),
        cmocka_unit_test(tangent_load_has_closed_forms),
        cmocka_unit_test(a_plateau_ends_stability_though_hardening_follows),
        cmocka_unit_test(residual_stresses_give_the_column_research_council_curve),
        cmocka_unit_test(perry_load_brings_a_face_to_yield),
        cmocka_unit_test(curves_follow_table_6_2),
        cmocka_unit_test(an_angle_buckles_about_its_principal_axis),
        cmocka_unit_test(slender_plates_are_found),
        cmocka_unit_test(odorowicz_is_continuous_at_the_dividing_slenderness),
        cmocka_unit_test(random_columns_keep_the_order_of_the_theories),
        cmocka_unit_test(absurd_data_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
