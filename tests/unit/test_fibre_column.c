#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/fibre/bar_internal.h"
#include "runtime/fibre/column.h"
#include "tests/unit/fibre_models.h"

static double peak_load(plas_bar bar, double tolerance) {
    plas_fibre_column column;
    assert_ok(plas_fibre_column_solve(&bar, tolerance, &column, NULL));
    assert_true(column.accuracy.error <= (tolerance > 0 ? tolerance : PLAS_FIBRE_TOLERANCE));
    assert_true(column.path[0].P == 0 && column.path[column.count - 1].w >= column.peak.w);
    double P = column.peak.P;
    plas_fibre_column_free(&column);
    return P;
}

static plas_status status_of(plas_bar bar, double tolerance) {
    plas_fibre_column column;
    plas_status status = plas_fibre_column_solve(&bar, tolerance, &column, NULL);
    plas_fibre_column_free(&column);
    return status;
}

static plas_bar pinned_bar(const plas_section *section, double slenderness) {
    double L = slenderness * PLAS_PI * sqrt(section->EI / section->Np);
    return (plas_bar){.section = section, .L = L, .e = L / 1000};
}

static const plas_section *wide_flange(bool residual) {
    return shapes_make(SHAPE(I, .h = 300, .b = 300, .tw = 11, .tf = 19, .residual = residual),
                       STEEL(210e9, 235e6));
}

static void matches_opensees(void **state) {
    (void)state;
    const double slenderness[] = {0.4, 0.8, 1.0, 1.4, 2.0};
    const double strengths[2][5] = {{0.9568, 0.8496, 0.7276, 0.4498, 0.2341},
                                    {0.9371, 0.7583, 0.6361, 0.4123, 0.2237}};
    for (int residual = 0; residual < 2; residual++) {
        const plas_section *section = wide_flange(residual);
        for (int i = 0; i < 5; i++)
            assert_close(peak_load(pinned_bar(section, slenderness[i]), 0) / section->Np,
                         strengths[residual][i], 0.005);
    }
}

/* Two flanges have no reserve after first yield. The yield strain is small, as Perry's formula
 * leaves out the shortening. */
static void two_flanges_fail_at_the_perry_load(void **state) {
    (void)state;
    const plas_section *section =
        shapes_make(SHAPE(TWO_POINT, .h = 400, .area = 0.01), STEEL(200e9, 2e6));
    for (int i = 1; i <= 8; i++) {
        double slenderness = 0.25 * i;
        plas_bar bar = pinned_bar(section, slenderness);
        bar.e = 0.03;
        double phi = (1 + bar.e / 0.2 + slenderness * slenderness) / 2;
        assert_close(peak_load(bar, 1e-4) / section->Np,
                     1 / (phi + sqrt(phi * phi - slenderness * slenderness)), 1e-4);
    }
}

/* The long-term load of the reference bar of the overstress theory. */
static void slow_overstress_is_perfect_plasticity(void **state) {
    (void)state;
    plas_material material = {.law = PLAS_LAW_OVERSTRESS, .E = 210e9, .fy = 210e6, .theta = 10};
    plas_bar bar = {
        .section = shapes_make(SHAPE(RECT, .b = 40, .h = 60), material), .L = 0.6, .e = 1e-3};
    assert_close(peak_load(bar, 0), 475.807e3, 0.005);
}

static void other_ends_act_as_their_buckling_length(void **state) {
    (void)state;
    plas_bar pinned = pinned_bar(wide_flange(true), 1), other = pinned;
    double P = peak_load(pinned, 5e-4);
    other.ends = PLAS_ENDS_CANTILEVER;
    other.L = pinned.L / 2;
    assert_close(peak_load(other, 5e-4), P, 1e-3);
    other = (plas_bar){
        .section = pinned.section, .L = 2 * pinned.L, .e = 2 * pinned.e, .ends = PLAS_ENDS_FIXED};
    assert_close(peak_load(other, 5e-4), P, 1e-3);
    /* Only roughly here: the clamp and the span do not yield together. */
    other.ends = PLAS_ENDS_FIXED_PINNED;
    other.L = pinned.L / plas_effective_length_factor(other.ends);
    other.e = pinned.e / plas_mode_amplitude(other.ends);
    assert_close(peak_load(other, 0), P, 0.01);
}

static void a_nearly_straight_column_reaches_the_euler_load(void **state) {
    (void)state;
    for (int ends = 0; ends < 4; ends++) {
        plas_bar bar = pinned_bar(wide_flange(false), 3);
        bar.ends = (plas_ends)ends;
        bar.L /= plas_effective_length_factor(bar.ends);
        bar.e = 1e-8 * bar.L;
        assert_close(peak_load(bar, 0), plas_euler_load(&bar), 0.002);
    }
}

static void a_stub_reaches_the_squash_load(void **state) {
    (void)state;
    for (int i = 0; i < SHAPES_VARIED - 1; i++) {
        plas_bar bar = pinned_bar(shapes_varied(i, shapes_steel(300e6)), 0.03);
        bar.e = 1e-5 * bar.L;
        assert_close(peak_load(bar, 0), bar.section->Np, 0.005);
    }
}

/* Three point areas, and the same upside down. */
static void an_unsymmetric_section_is_bowed_its_weaker_way(void **state) {
    (void)state;
    const plas_layer layers[2][3] = {{{0, 1e-3}, {0.15, 1e-3}, {0.2, 4e-3}},
                                     {{0.2, 1e-3}, {0.05, 1e-3}, {0, 4e-3}}};
    double P[2];
    for (int i = 0; i < 2; i++)
        P[i] = peak_load(pinned_bar(shapes_make(SHAPE(POINTS, .count = 3, .layers = layers[i]),
                                                shapes_steel(300e6)),
                                    1),
                         0);
    assert_close(P[0], P[1], 1e-6);
}

static void held_loads_bend_an_elastic_bar_as_theory_says(void **state) {
    (void)state;
    plas_material elastic = {.law = PLAS_LAW_ELASTIC, .E = 200e9};
    for (int ends = 0; ends < 4; ends++) {
        plas_bar bar = {shapes_make(SHAPE(RECT, .b = 50, .h = 50), elastic), 3, 0.003, NAN,
                        (plas_ends)ends};
        plas_fibre_bar *model;
        assert_ok(plas_fibre_bar_create(&bar, 2, true, &model, NULL));
        assert_true(plas_fibre_bar_load(model, 0.75 * plas_euler_load(&bar), 0));
        assert_close(plas_fibre_bar_offset(model), 4 * bar.e, 1e-5);
        assert_false(plas_fibre_bar_load(model, 1.1 * plas_euler_load(&bar), 0));
        assert_true(plas_fibre_bar_deflect(model, 2 * bar.e, 0));
        assert_close(plas_fibre_bar_force(model), plas_euler_load(&bar) / 2, 1e-5);
        plas_fibre_bar_free(model);
    }
}

static void refuses_what_has_no_answer(void **state) {
    (void)state;
    plas_bar sound = pinned_bar(wide_flange(false), 1), bar = sound;
    assert_int_equal(status_of(bar, 1e-9), PLAS_INVALID);
    assert_int_equal(status_of(bar, NAN), PLAS_INVALID);
    bar.e = 0;
    assert_int_equal(status_of(bar, 0), PLAS_INVALID);
    bar.e = bar.L;
    assert_int_equal(status_of(bar, 0), PLAS_OUT_OF_RANGE);
    bar = sound;
    bar.section = shapes_make(SHAPE(RECT, .b = 50, .h = 50),
                              (plas_material){.law = PLAS_LAW_ELASTIC, .E = 2e11});
    assert_int_equal(status_of(bar, 0), PLAS_OUT_OF_RANGE);
    bar.section = shapes_make(SHAPE(RECT, .b = 50, .h = 50),
                              (plas_material){.law = PLAS_LAW_RIGID_PLASTIC, .fy = 2e8});
    assert_int_equal(status_of(bar, 0), PLAS_INVALID);
    bar.section = shapes_make(SHAPE(GENERIC, .area = 1e-2, .I = 1e-5), shapes_steel(2e8));
    assert_int_equal(status_of(bar, 0), PLAS_INVALID);
    const double strains[] = {0.001, 0.01}, stresses[] = {200e6, 100e6};
    bar.section = shapes_make(
        SHAPE(RECT, .b = 50, .h = 50),
        (plas_material){
            .law = PLAS_LAW_MULTILINEAR, .count = 2, .strains = strains, .stresses = stresses});
    assert_int_equal(status_of(bar, 0), PLAS_OUT_OF_RANGE);
}

/* Every fifth is checked against a run ten times as exact. */
static void random_columns_converge(void **state) {
    uint64_t seed = 7;
    for (int i = 0; i < 200; i++) {
        plas_bar bar = random_bar(&seed);
        double P = peak_load(bar, 0);
        if (i % 5 == 0)
            assert_close(P, peak_load(bar, 5e-4), 0.005);
        shapes_free_all(state);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_opensees),
        cmocka_unit_test(two_flanges_fail_at_the_perry_load),
        cmocka_unit_test(slow_overstress_is_perfect_plasticity),
        cmocka_unit_test(other_ends_act_as_their_buckling_length),
        cmocka_unit_test(a_nearly_straight_column_reaches_the_euler_load),
        cmocka_unit_test(a_stub_reaches_the_squash_load),
        cmocka_unit_test(an_unsymmetric_section_is_bowed_its_weaker_way),
        cmocka_unit_test(held_loads_bend_an_elastic_bar_as_theory_says),
        cmocka_unit_test(refuses_what_has_no_answer),
        cmocka_unit_test(random_columns_converge)};
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
