#include "tests/unit/check.h"

#include "runtime/core/numeric.h"
#include "runtime/material/curve_internal.h"
#include "runtime/material/uniaxial.h"

#include <math.h>
#include <stdlib.h>

#define MPA 1e6
#define STEEL .E = 200e9, .fy = 250e6

static const double STRAINS[] = {0.001, 0.004, 0.02}, STRESSES[] = {200e6, 260e6, 340e6};

static const plas_material LAWS[] = {
    {.law = PLAS_LAW_ELASTIC, .E = 200e9},
    {.law = PLAS_LAW_PLASTIC, STEEL, .fc = 400e6},
    {.law = PLAS_LAW_BILINEAR, STEEL, .Et = 10e9},
    {.law = PLAS_LAW_BILINEAR, STEEL, .Et = 10e9, .hardening = PLAS_HARDENING_ISOTROPIC},
    {.law = PLAS_LAW_MULTILINEAR, .count = 3, .strains = STRAINS, .stresses = STRESSES},
    {.law = PLAS_LAW_POWER, .K = 800e6, .n = 0.2, .E = 200e9},
    {.law = PLAS_LAW_ARCTAN, STEEL},
    {.law = PLAS_LAW_TANH, STEEL},
    {.law = PLAS_LAW_YLINEN, STEEL, .c = 0.9},
    {.law = PLAS_LAW_RAMBERG_OSGOOD, STEEL, .n = 10},
    {.law = PLAS_LAW_OVERSTRESS, STEEL, .theta = 10},
    {.law = PLAS_LAW_POWER, .K = 800e6, .n = 0.2},
    {.law = PLAS_LAW_RIGID_PLASTIC, .fy = 250e6},
};
enum { LAW_COUNT = sizeof LAWS / sizeof *LAWS, LAWS_WITH_E = LAW_COUNT - 2 };

static plas_material prepared(plas_material material) {
    assert_ok(plas_material_prepare(&material, NULL));
    return material;
}

static plas_uniaxial_point after(const plas_material *m, plas_control control, int count,
                                 const double *targets) {
    plas_uniaxial_point end;
    assert_ok(plas_uniaxial_end(&(plas_uniaxial){m, control, count, targets}, &end, NULL));
    return end;
}

static void a_cycle_matches_the_spring_and_slider_models(void **state) {
    (void)state;
    const double cycle[] = {0.005, 0.002, -0.005, 0};
    const double perfect[] = {250, -250, -250, 250}, hardening[] = {400, -120, -400, 200};
    const double plastic[] = {0.003, 0.0026, -0.003, -0.001};
    plas_material a = prepared((plas_material){.law = PLAS_LAW_PLASTIC, STEEL});
    plas_material b = prepared((plas_material){.law = PLAS_LAW_BILINEAR, STEEL, .Et = 40e9});
    for (int i = 0; i < 4; i++) {
        assert_close(after(&a, PLAS_CONTROL_STRAIN, i + 1, cycle).stress, perfect[i] * MPA, 1e-13);
        plas_uniaxial_point end = after(&b, PLAS_CONTROL_STRAIN, i + 1, cycle);
        assert_close(end.stress, hardening[i] * MPA, 1e-13);
        assert_close(end.plastic_strain, plastic[i], 1e-13);
    }
    assert_close(after(&b, PLAS_CONTROL_STRAIN, 4, cycle).dissipated, 250e6 * 0.011, 1e-13);
    b.hardening = PLAS_HARDENING_ISOTROPIC;
    /* Reverse yield at -400 MPa and a strain of 0.001, then 0.006 further at 40 GPa. */
    assert_close(after(&b, PLAS_CONTROL_STRAIN, 3, cycle).stress, -640e6, 1e-13);
}

static void smooth_curves_match_their_formulas(void **state) {
    (void)state;
    double tangent;
    plas_material m = prepared(
        (plas_material){.law = PLAS_LAW_RAMBERG_OSGOOD, .E = 186200e6, .fy = 344.8e6, .n = 4.58});
    assert_close(plas_material_tangent_at(&m, 159.3e6), 141952.2e6, 1e-6);
    assert_close(plas_material_stress(&m, 0.002 + 344.8 / 186200, NULL), 344.8e6, 1e-14);
    m = prepared((plas_material){.law = PLAS_LAW_YLINEN, STEEL, .c = 0.977});
    assert_close(plas_material_tangent_at(&m, 200e6), 200e9 * 50 / (250 - 0.977 * 200), 1e-12);
    m = prepared((plas_material){.law = PLAS_LAW_ARCTAN, STEEL});
    assert_close(plas_material_stress(&m, 0.0025 / PLAS_PI, &tangent), 125e6, 1e-14);
    assert_close(tangent, 100e9, 1e-14);
    m = prepared((plas_material){.law = PLAS_LAW_TANH, STEEL});
    assert_close(plas_material_stress(&m, -0.00125 * log(3) / 2, NULL), -125e6, 1e-14);
}

static double virgin_stress(double strain, void *material) {
    return plas_material_stress(material, strain, NULL);
}

static void each_curve_agrees_with_its_inverse_slope_and_area(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int law = 0; law < LAW_COUNT - 1; law++) {
        plas_material m = prepared(LAWS[law]);
        for (int i = 0; i < 40; i++) {
            double e = random_between(&seed, -0.006, 0.006), tangent, area = 0, part;
            double s = plas_material_stress(&m, e, &tangent);
            assert_near(tangent, (virgin_stress(e + 1e-9, &m) - virgin_stress(e - 1e-9, &m)) / 2e-9,
                        1e-6 * 200e9);
            if (tangent > 1e6) /* on a plateau the stress does not fix the strain */
                assert_close(plas_material_strain(&m, s), e, 1e-10);
            double from = fmin(e, 0);
            while (from < fmax(e, 0)) {
                double to = fmin(plas_material_next_corner(&m, from), fmax(e, 0));
                assert_ok(plas_integrate(virgin_stress, &m, from, to, 1e-11, &part));
                area += fabs(part);
                from = to;
            }
            assert_close(plas_material_energy(&m, e), area, 1e-9);
            assert_close(plas_material_update(&m, (plas_material_state){0}, e, INFINITY).stress, s,
                         1e-13);
        }
    }
}

static void one_step_equals_many_and_its_tangent_is_exact(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int law = 0; law < LAWS_WITH_E; law++) {
        plas_material m = prepared(LAWS[law]);
        plas_material_state coarse = {0}, fine = {0};
        double strain = 0;
        for (int leg = 0; leg < 60; leg++) {
            double next = random_between(&seed, -0.005, 0.005), dt = random_between(&seed, 0, 30);
            plas_material_response one = plas_material_update(&m, coarse, next, dt), many = {0};
            double nudged = plas_material_update(&m, coarse, next + 1e-10, dt).stress;
            assert_near(one.tangent, (nudged - one.stress) / 1e-10, 1e-5 * m.E);
            for (int i = 1; i <= 16; i++) {
                many = plas_material_update(&m, fine, strain + (next - strain) * i / 16, dt / 16);
                fine = many.state;
            }
            assert_near(one.stress, many.stress, 1e-2);
            coarse = one.state;
            strain = next;
        }
    }
}

static void the_fused_update_sums_the_single_ones(void **state) {
    (void)state;
    enum { N = 3 * PLAS_FIBRE_LANES };
    uint64_t seed = 10;
    for (int law = 0; law < LAWS_WITH_E; law++) {
        plas_material m = prepared(LAWS[law]);
        double y[N], area[N], prestrain[N], plastic[N], memory[N], new_plastic[N], new_memory[N];
        for (int i = 0; i < N; i++) {
            y[i] = random_between(&seed, -0.1, 0.1);
            area[i] = random_between(&seed, 1e-4, 1e-3);
            prestrain[i] = random_between(&seed, -5e-4, 5e-4);
            plastic[i] = random_between(&seed, -0.002, 0.002);
            memory[i] = 2 * fabs(plastic[i]);
        }
        plas_section_response sum = {.N = 1000}, expected = sum;
        plas_section_fibre_arrays arrays = {y,      area,        prestrain, plastic,
                                            memory, new_plastic, new_memory};
        plas_material_sum_fibres(&m, N, &arrays, 0.001, 0.03, 1, &sum);
        for (int i = 0; i < N; i++) {
            plas_material_response r =
                plas_material_update(&m, (plas_material_state){plastic[i], memory[i]},
                                     prestrain[i] + 0.001 - 0.03 * y[i], 1);
            assert_close(new_plastic[i], r.state.plastic, 1e-14);
            assert_close(new_memory[i], r.state.memory, 1e-14);
            expected.N += r.stress * area[i];
            expected.M -= r.stress * area[i] * y[i];
            expected.EA += r.tangent * area[i];
            expected.ES -= r.tangent * area[i] * y[i];
            expected.EI += r.tangent * area[i] * y[i] * y[i];
        }
        assert_close(sum.N, expected.N, 1e-12);
        assert_close(sum.M, expected.M, 1e-12);
        assert_close(sum.EA, expected.EA, 1e-12);
        assert_close(sum.ES, expected.ES, 1e-12);
        assert_close(sum.EI, expected.EI, 1e-12);
    }
}

static void implicit_laws_invert_for_any_constants(void **state) {
    (void)state;
    uint64_t seed = 11;
    for (int i = 0; i < 20000; i++) {
        plas_material m =
            prepared((plas_material){.law = i % 2 ? PLAS_LAW_RAMBERG_OSGOOD : PLAS_LAW_YLINEN,
                                     .E = 250e6 * pow(10, random_between(&seed, 1, 6)),
                                     .fy = 250e6,
                                     .n = 1 + pow(10, random_between(&seed, -2, 2.9)),
                                     .c = 1 - pow(10, random_between(&seed, -6, 0))});
        double stress = m.fy * (random_between(&seed, 0, 1) + (i % 4 == 3 ? 10 / m.n : 0));
        assert_close(plas_material_stress(&m, plas_material_strain(&m, stress), NULL), stress,
                     1e-14);
    }
}

static void overstress_relaxes_exponentially(void **state) {
    (void)state;
    plas_material m = prepared((plas_material){.law = PLAS_LAW_OVERSTRESS, STEEL, .theta = 10});
    plas_material_response r = plas_material_update(&m, (plas_material_state){0}, -0.002, 0);
    assert_close(r.stress, -400e6, 1e-14);
    r = plas_material_update(&m, r.state, -0.002, 20);
    assert_close(r.stress, -250e6 - 150e6 * exp(-2), 1e-14);
}

/* The work done on the specimen is what it stores elastically plus the plastic work. */
static void dissipation_never_falls_and_energy_balances(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int law = 0; law < LAW_COUNT; law++) {
        plas_material m = prepared(LAWS[law]);
        double targets[12], work = 0;
        for (int i = 0; i < 12; i++)
            targets[i] = random_between(&seed, -0.006, 0.006);
        plas_uniaxial_point *p;
        int count;
        assert_ok(plas_uniaxial_path(&(plas_uniaxial){&m, PLAS_CONTROL_STRAIN, 12, targets}, &p,
                                     &count, NULL));
        for (int i = 1; i < count; i++) {
            assert_true(p[i].dissipated >= p[i - 1].dissipated);
            work += (p[i].stress + p[i - 1].stress) / 2 * (p[i].strain - p[i - 1].strain);
        }
        plas_uniaxial_point end = p[count - 1];
        double stored = isnan(m.E) ? 0 : end.stress * end.stress / (2 * m.E);
        assert_close(end.plastic_work + stored, work,
                     plas_material_is_piecewise_linear(&m) ? 1e-11 : 5e-4);
        free(p);
    }
}

static void stress_control_inverts_strain_control(void **state) {
    (void)state;
    const double stresses[] = {230e6, -100e6, -240e6, 245e6, 0};
    for (int law = 0; law < LAWS_WITH_E; law++) {
        plas_material m = prepared(LAWS[law]);
        if (m.law == PLAS_LAW_BILINEAR)
            m.fy = m.fc = 150e6;
        double strains[5];
        for (int i = 0; i < 5; i++) {
            strains[i] = after(&m, PLAS_CONTROL_STRESS, i + 1, stresses).strain;
            assert_near(after(&m, PLAS_CONTROL_STRAIN, i + 1, strains).stress, stresses[i], 1e-2);
        }
    }
}

static void an_unreachable_stress_gives_the_limit(void **state) {
    (void)state;
    const int laws[] = {1, 4, 6, 12};
    const double limits[] = {-400e6, -340e6, -250e6, -250e6}, stresses[] = {100e6, -500e6};
    for (int i = 0; i < 4; i++) {
        plas_material m = prepared(LAWS[laws[i]]);
        plas_context context = {0};
        plas_uniaxial_point end;
        assert_int_equal(plas_uniaxial_end(&(plas_uniaxial){&m, PLAS_CONTROL_STRESS, 2, stresses},
                                           &end, &context),
                         PLAS_COLLAPSE);
        assert_int_equal(context.fault.index, 1);
        assert_close(context.fault.value, limits[i], 0);
    }
}

static void a_measured_curve_yields_at_its_knee_or_its_proof_stress(void **state) {
    (void)state;
    assert_close(prepared(LAWS[4]).fy, 200e6, 0);
    enum { N = 400 };
    double strains[N], stresses[N];
    plas_material smooth = prepared(LAWS[9]);
    for (int i = 0; i < N; i++) {
        stresses[i] = 280e6 * (i + 1) / N;
        strains[i] = plas_material_strain(&smooth, stresses[i]);
    }
    plas_material m = prepared((plas_material){
        .law = PLAS_LAW_MULTILINEAR, .count = N, .strains = strains, .stresses = stresses});
    assert_close(m.fy, 250e6, 1e-5);
    assert_close(m.E, 200e9, 1e-12);
}

static void bad_data_are_refused(void **state) {
    (void)state;
    const double falling[] = {0.002, 0.001}, stiffening[] = {100e6, 150e6, 1800e6};
    const plas_material bad[] = {
        {.law = PLAS_LAW_PLASTIC, .E = 200e9},
        {.law = PLAS_LAW_PLASTIC, .E = 1e300, .fy = 1},
        {.law = PLAS_LAW_PLASTIC, STEEL, .fp = 300e6},
        {.law = PLAS_LAW_BILINEAR, STEEL, .Et = 200e9},
        {.law = PLAS_LAW_TANH, STEEL, .fc = 1e6},
        {.law = PLAS_LAW_POWER, .K = 1e9, .n = 5},
        {.law = PLAS_LAW_RAMBERG_OSGOOD, STEEL, .n = 0.2},
        {.law = PLAS_LAW_OVERSTRESS, STEEL},
        {.law = PLAS_LAW_MULTILINEAR, .count = 2, .strains = falling, .stresses = STRESSES},
        {.law = PLAS_LAW_MULTILINEAR, .count = 3, .strains = STRAINS, .stresses = stiffening},
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        plas_material m = bad[i];
        plas_context context = {0};
        assert_int_equal(plas_material_prepare(&m, &context), PLAS_INVALID);
        assert_non_null(context.fault.reason);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cycle_matches_the_spring_and_slider_models),
        cmocka_unit_test(smooth_curves_match_their_formulas),
        cmocka_unit_test(each_curve_agrees_with_its_inverse_slope_and_area),
        cmocka_unit_test(one_step_equals_many_and_its_tangent_is_exact),
        cmocka_unit_test(the_fused_update_sums_the_single_ones),
        cmocka_unit_test(implicit_laws_invert_for_any_constants),
        cmocka_unit_test(overstress_relaxes_exponentially),
        cmocka_unit_test(dissipation_never_falls_and_energy_balances),
        cmocka_unit_test(stress_control_inverts_strain_control),
        cmocka_unit_test(an_unreachable_stress_gives_the_limit),
        cmocka_unit_test(a_measured_curve_yields_at_its_knee_or_its_proof_stress),
        cmocka_unit_test(bad_data_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
