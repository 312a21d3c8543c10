/* The reference bar is a 40 x 60 mm rectangle, 600 mm long with a 1 mm bow; E 210 GPa, fy 210 MPa,
 * theta 10 s. Expected values were derived apart from this code, the fibre ones by a model of
 * 128 stations and 400 layers. */
#include "tests/unit/check.h"

#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/creep/spreading.h"
#include "runtime/section/section.h"

#define assert_digits(actual, expected) assert_close(actual, expected, 5e-6)

static const plas_shape RECTANGLE = {.kind = PLAS_SHAPE_RECT, .b = 0.04, .h = 0.06};

static plas_section *make_section(plas_shape shape, double crack_strain) {
    plas_material material = {.law = PLAS_LAW_OVERSTRESS,
                              .E = 210e9,
                              .fy = 210e6,
                              .theta = 10,
                              .crack_strain = crack_strain};
    plas_section *section;
    assert_ok(plas_material_prepare(&material, NULL));
    assert_ok(plas_section_create(&shape, &material, &section, NULL));
    return section;
}

static plas_bar reference_bar(const plas_section *section) {
    return (plas_bar){.section = section, .L = 0.6, .e = 0.001};
}

static plas_creep_bar describe(plas_bar bar) {
    plas_creep_bar described;
    assert_ok(plas_creep_describe(&bar, &described, NULL));
    return described;
}

static plas_creep theory(const plas_creep_bar *bar, double P) {
    plas_creep creep;
    assert_ok(plas_creep_solve(bar, P, &creep, NULL));
    return creep;
}

static plas_creep_spreading fibre(plas_bar bar, double P, double tolerance) {
    plas_creep_spreading result;
    assert_ok(plas_creep_spreading_solve(&bar, P, tolerance, &result, NULL));
    plas_creep_spreading_free(&result);
    return result;
}

static double long_term_load(plas_bar bar, double tolerance) {
    double P;
    plas_fibre_accuracy accuracy;
    assert_ok(plas_creep_long_term_load(&bar, tolerance, &P, &accuracy, NULL));
    return P;
}

/* The paper's figures have Ymu = 0.02. */
static plas_creep_bar figure_bar(double M, double xi) {
    plas_section *section = make_section(RECTANGLE, M / 1000);
    double L = fmax(xi, 1e-9) * PLAS_PI * sqrt(1000 * section->I / section->A);
    plas_creep_bar bar = describe((plas_bar){.section = section, .L = L, .e = 0.0002});
    plas_section_free(section);
    return bar;
}

/* `zones` has a letter for each point: elastic, plastic or mixed. */
static void check_curve(double M, double time, const double *phi, const char *zones) {
    const double xi[] = {0, 0.25, 0.5, 0.75, 1, 1.5};
    for (int i = 0; zones[i]; i++) {
        plas_creep_bar bar = figure_bar(M, xi[i]);
        double P;
        assert_ok(plas_creep_load_for(&bar, time * bar.theta, &P, NULL));
        plas_creep creep = theory(&bar, P);
        assert_digits(creep.phi, phi[i]);
        assert_int_equal("epm"[creep.zone], zones[i]);
        if (creep.zone != PLAS_CREEP_ZONE_ELASTIC)
            assert_close(fmin(creep.t_crack, creep.t_estimate), time * bar.theta, 1e-10);
    }
}

static void figure_three(void **state) {
    (void)state;
    check_curve(0.01, 0.005, (double[]){2.94118, 2.92827, 2.80998, 1.72545, 0.987878, 0.441966},
                "pppmmm");
    check_curve(0.01, 0.02, (double[]){1.47059, 1.46765, 1.45405, 1.37456, 0.955985, 0.437283},
                "ppppme");
    check_curve(0.01, 0.1, (double[]){1.07843, 1.07683, 1.07024, 1.04544, 0.880917, 0.424704},
                "pppmme");
    const double bounds[][4] = {
        {0, 0.980392, 1.02041, NAN},       {0.25, 0.979141, 1.02218, 15.6528},
        {0.5, 0.974241, 1.02943, 3.88564}, {0.75, 0.958411, 1.05960, 1.67778},
        {1, 0.868226, NAN, NAN},           {1.5, 0.437530, NAN, NAN}};
    for (int i = 0; i < 6; i++) {
        plas_creep_bar bar = figure_bar(0.01, bounds[i][0]);
        assert_digits(bar.P_safe / bar.N0, bounds[i][1]);
        if (i < 4)
            assert_digits(bar.P_plastic_min / bar.N0, bounds[i][2]);
        else
            assert_true(isnan(bar.P_plastic_min) && isnan(bar.P_plastic_max));
        if (i > 0 && i < 4)
            assert_digits(bar.P_plastic_max / bar.N0, bounds[i][3]);
    }
    plas_creep_bar tip = figure_bar(0.01, 0.8468805);
    assert_digits(sqrt(tip.P_plastic_min * tip.P_plastic_max) / tip.N0, 1.18080);
    assert_close(tip.P_plastic_min, tip.P_plastic_max, 0.002);
    assert_true(isnan(figure_bar(0.01, 0.8468815).P_plastic_min));
}

static void figure_four(void **state) {
    (void)state;
    const struct {
        double time, phi[5];
        const char *zones;
    } curves[] = {{0.005, {2.94118, 2.92827, 2.80998, 1.72545, 0.987878}, "pppmm"},
                  {0.02, {2.94118, 2.92816, 2.80722, 1.71474, 0.982215}, "pppmm"},
                  {0.1, {2.94118, 2.92753, 2.79199, 1.67042, 0.960251}, "pppmm"},
                  {0.5, {2.94118, 2.92428, 2.70521, 1.52924, 0.888518}, "pppmm"},
                  {1, {2.94118, 2.91996, 2.58392, 1.40917, 0.824513}, "pppme"},
                  {5, {2.94118, 2.87284, 1.84738, 0.944703, 0.561953}, "ppmee"},
                  {10, {2.94118, 2.77187, 1.38751, 0.698655, 0.417391}, "ppmee"}};
    for (int i = 0; i < 7; i++)
        check_curve(2 * curves[i].time, curves[i].time, curves[i].phi, curves[i].zones);
}

static void the_reference_bar_by_formula(void **state) {
    (void)state;
    plas_section *section = make_section(RECTANGLE, 0.002);
    plas_creep_bar bar = describe(reference_bar(section));
    assert_digits(bar.P_euler, 4145.23e3);
    assert_digits(bar.xi, 0.348691);
    assert_digits(bar.P_safe, 453.126e3);
    assert_digits(bar.P_plastic_min, 663.245e3);
    assert_digits(bar.P_plastic_max, 3149.96e3);
    plas_creep creep = theory(&bar, 750e3);
    assert_digits(creep.t_crack, 27.1384);
    assert_digits(creep.w_crack, 2.22347e-3);
    assert_close(plas_creep_at(&bar, &creep, creep.t_crack).plastic_strain, 0.002, 1e-12);
    const double mixed[][2] = {{600, 49.0845}, {530, 74.1721}, {490, 98.9115}, {465, 120.120}};
    for (int i = 0; i < 4; i++) {
        creep = theory(&bar, mixed[i][0] * 1e3);
        assert_true(creep.zone == PLAS_CREEP_ZONE_MIXED && isnan(creep.t_crack));
        assert_digits(creep.t_estimate, mixed[i][1]);
    }
    creep = theory(&bar, bar.P_plastic_min * (1 + 1e-10));
    assert_close(plas_creep_at(&bar, &creep, creep.t_crack).stress_min, bar.fy, 1e-8);
    creep = theory(&bar, bar.P_safe);
    assert_close(plas_creep_at(&bar, &creep, 100).stress_max, bar.fy, 1e-12);
    assert_int_equal(theory(&bar, bar.P_euler).zone, PLAS_CREEP_ZONE_EULER);

    plas_creep_bar straight = describe((plas_bar){.section = section, .L = 0.6});
    assert_close(theory(&straight, 1.5 * 504e3).t_crack, 40, 1e-12);
    assert_int_equal(theory(&straight, 503e3).zone, PLAS_CREEP_ZONE_ELASTIC);
    plas_section_free(section);
}

static void the_reference_bar_by_fibres(void **state) {
    (void)state;
    plas_section *section = make_section(RECTANGLE, 0.002);
    plas_bar bar = reference_bar(section);
    const double cracks[][3] = {{750, 27.1384, 2.22347},
                                {600, 49.4283, 2.65554},
                                {530, 94.8076, 2.82083},
                                {490, 289.582, 2.51987}};
    for (int i = 0; i < 4; i++) {
        plas_creep_spreading result = fibre(bar, cracks[i][0] * 1e3, 0);
        assert_close(result.t_crack, cracks[i][1], 0.005);
        assert_close(result.w_crack * 1e3, cracks[i][2], 0.005);
    }
    plas_creep_spreading contained = fibre(bar, 465e3, 0);
    assert_true(isnan(contained.t_crack));
    assert_close(contained.w_settled, 1.1327e-3, 0.001);
    assert_close(fibre(bar, 400e3, 0).w_settled, 0.001 / (1 - 400 / 4145.23), 0.001);

    plas_creep_spreading life;
    assert_ok(plas_creep_spreading_life(&bar, 94.8076, 0, &life, NULL));
    assert_close(life.P, 530e3, 0.001);
    assert_close(life.t_crack, 94.8076, 1e-4);
    plas_creep_spreading_free(&life);
    plas_section_free(section);
}

static void the_long_term_load(void **state) {
    (void)state;
    plas_section *section = make_section(RECTANGLE, 0.002),
                 *brittle = make_section(RECTANGLE, 1e-5);
    plas_bar bar = reference_bar(section);
    assert_close(long_term_load(bar, 0.001), 475.807e3, 0.001);
    assert_close(long_term_load(reference_bar(brittle), 0.001), 457.164e3, 0.001);
    assert_true(isnan(fibre(bar, 0.998 * 475.807e3, 0).t_crack));
    assert_close(fibre(bar, 1.002 * 475.807e3, 0).t_crack, 1908, 0.005);
    plas_section_free(section);
    plas_section_free(brittle);
}

/* In the plastic zone the formula is exact for any section and ends, so the two must agree. */
static void formula_and_fibres_agree(void **state) {
    (void)state;
    const plas_shape shapes[] = {
        {.kind = PLAS_SHAPE_CIRCLE, .d = 0.07},
        {.kind = PLAS_SHAPE_T, .h = 0.06, .b = 0.06, .tw = 0.01, .tf = 0.01},
        {.kind = PLAS_SHAPE_TWO_POINT, .area = 0.002, .h = 0.04}};
    for (int i = 0; i < 12; i++) {
        plas_section *section = make_section(shapes[i % 3], 0.002);
        plas_bar bar = {.section = section, .e = 0.0003, .ends = (plas_ends)(i % 4)};
        bar.L = 0.6 / plas_effective_length_factor(bar.ends);
        plas_creep_bar described = describe(bar);
        plas_creep exact = theory(&described, 2 * described.N0);
        plas_creep_spreading result = fibre(bar, exact.P, 0);
        assert_close(result.t_crack, exact.t_crack, 0.005);
        assert_close(result.w_crack, exact.w_crack, 0.005);
        double P_long = long_term_load(bar, 0);
        assert_true(P_long > 0.999 * described.P_safe && P_long < described.N0);
        plas_section_free(section);
    }
}

/* The bow of a nearly straight bar grows 75 times while the overstress hardly changes. */
static void a_nearly_straight_bar(void **state) {
    (void)state;
    plas_section *section = make_section(RECTANGLE, 0.002);
    plas_bar bar = {.section = section, .L = 0.6, .e = 1e-7};
    plas_creep_bar described = describe(bar);
    assert_close(fibre(bar, 540e3, 0).w_crack, theory(&described, 540e3).w_crack, 0.005);
    plas_section_free(section);
}

/* From stocky to slender, the load found for a life gives that life back. */
static void random_lives(void **state) {
    (void)state;
    uint64_t seed = 1955;
    for (int i = 0; i < 24; i++) {
        plas_section *section = make_section(RECTANGLE, pow(10, random_between(&seed, -3.5, -2)));
        double length = pow(10, random_between(&seed, -0.7, 0.6));
        plas_bar bar = {.section = section, .ends = (plas_ends)(i % 4)};
        bar.L = length / plas_effective_length_factor(bar.ends);
        bar.e = length * pow(10, random_between(&seed, -3.5, -2));
        double life = pow(10, random_between(&seed, -1, 0.5));
        plas_creep_spreading found;
        assert_ok(plas_creep_spreading_life(&bar, life, 0, &found, NULL));
        assert_true(found.P > long_term_load(bar, 0) && found.P < plas_euler_load(&bar));
        assert_close(fibre(bar, found.P, 0).t_crack, life, 0.02);
        plas_creep_spreading_free(&found);
        plas_section_free(section);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(figure_three),
                                       cmocka_unit_test(figure_four),
                                       cmocka_unit_test(the_reference_bar_by_formula),
                                       cmocka_unit_test(the_reference_bar_by_fibres),
                                       cmocka_unit_test(the_long_term_load),
                                       cmocka_unit_test(formula_and_fibres_agree),
                                       cmocka_unit_test(a_nearly_straight_bar),
                                       cmocka_unit_test(random_lives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
