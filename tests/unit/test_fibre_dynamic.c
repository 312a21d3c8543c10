#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/fibre/dynamic.h"
#include "runtime/pulse/pulse.h"
#include "tests/unit/fibre_models.h"

#define STEP(force, time) ((plas_axial_load){.P = (force), .duration = (time)})
#define OPTIONS(...) ((plas_fibre_dynamic_options){__VA_ARGS__})

/* The history is released; its last point is kept. */
typedef struct {
    plas_fibre_dynamic result;
    plas_motion_point last;
} motion;

static motion follow(plas_bar bar, plas_axial_load load, plas_fibre_dynamic_options options) {
    motion m;
    assert_ok(plas_fibre_dynamic_solve(&bar, &load, &options, &m.result, NULL));
    m.last = m.result.history[m.result.count - 1];
    plas_fibre_dynamic_free(&m.result);
    if (!m.result.collapsed) {
        assert_true(m.result.accuracy.error <= (options.tolerance > 0 ? options.tolerance : 0.005));
        assert_true(m.result.energy_error < 0.005);
    }
    return m;
}

static plas_bar long_bar(plas_shape shape) {
    const plas_section *section = shapes_make(shape, STEEL(206e9, 245e6));
    return (plas_bar){.section = section, .L = 20, .e = 0.05, .m = 7850 * section->A};
}

static plas_bar two_flanges(void) {
    return long_bar(SHAPE(TWO_POINT, .h = 565.686, .area = 0.012));
}

static double first_frequency(const plas_bar *bar) {
    return PLAS_PI / bar->L * sqrt(plas_euler_load(bar) / bar->m);
}

/* These also meet a singular tangent at first yield, and a load removed while fibres flow. */
static void matches_opensees(void **state) {
    (void)state;
    plas_fibre_dynamic r = follow(two_flanges(), STEP(2.3e6, 0.08), OPTIONS(.until = 0.6)).result;
    assert_close(r.w_max, 0.1527, 0.01);
    assert_close(r.t_yield, 0.05392, 0.01);
    assert_close(r.w_residual, 0.0992, 0.01);
    assert_close(r.w_perm, r.w_residual - 0.05, 1e-12);
    r = follow(long_bar(SHAPE(RECT, .b = 200, .h = 600)), STEP(15e6, 0.1), OPTIONS(.until = 0.6))
            .result;
    assert_close(r.w_max, 0.1698, 0.01);
    assert_close(r.t_yield, 0.09228, 0.01);
    assert_close(r.w_residual, 0.05055, 0.01);
    assert_false(r.collapsed);
}

/* With a small yield strain, since the theory leaves out the shortening. */
static void elastic_motion_is_that_of_the_pulse_theory(void **state) {
    (void)state;
    const plas_section *section =
        shapes_make(SHAPE(TWO_POINT, .h = 565.686, .area = 0.012), STEEL(206e9, 2.45e6));
    plas_bar bar = {.section = section, .L = 200, .e = 0.05, .m = 94.2};
    plas_axial_load loads[] = {
        STEP(1.5e4, 7), STEP(2.3e4, 8), {PLAS_AXIAL_RAMP, .rate = 2e3, .duration = 13}};
    for (int i = 0; i < 3; i++) {
        plas_pulse theory;
        assert_ok(plas_pulse_solve(&bar, &loads[i], &theory, NULL));
        plas_fibre_dynamic r =
            follow(bar, loads[i],
                   OPTIONS(.tolerance = 5e-4, .until = i > 0 ? 1.05 * theory.t_hinge : 0))
                .result;
        if (i > 0) {
            assert_close(r.t_yield, theory.t_hinge, 1e-3);
            continue;
        }
        assert_close(r.w_end, theory.w_end, 1e-3);
        assert_close(r.v_end, theory.v_end, 2e-3);
        assert_true(isnan(r.t_yield) && r.w_perm == 0);
        assert_near(r.dissipated, 0, 1e-9 * r.work);
    }
}

static void a_held_load_doubles_the_static_deflection(void **state) {
    (void)state;
    plas_bar bar = two_flanges();
    plas_fibre_dynamic r =
        follow(bar, STEP(0.25 * plas_euler_load(&bar), INFINITY), OPTIONS(0)).result;
    assert_close(r.w_max, bar.e * (2 / 0.75 - 1), 0.005);
    assert_close(r.t_max, PLAS_PI / (first_frequency(&bar) * sqrt(0.75)), 0.01);
    assert_true(isnan(r.w_residual) && isnan(r.w_end));
}

static void damping_settles_every_kind_of_end_at_its_static_deflection(void **state) {
    (void)state;
    for (int ends = 0; ends < 4; ends++) {
        plas_bar bar = two_flanges();
        bar.ends = (plas_ends)ends;
        bar.L /= plas_effective_length_factor(bar.ends);
        motion m = follow(bar, STEP(0.25 * plas_euler_load(&bar), INFINITY),
                          OPTIONS(.until = 2, .damping = 0.5));
        assert_close(m.last.w, bar.e / 0.75, 0.002);
        assert_near(m.result.kinetic, 0, 1e-6 * m.result.work);
        assert_true(m.result.dissipated > 0);
    }
}

static void a_history_is_followed_through_its_corners_and_jumps(void **state) {
    (void)state;
    const double times[] = {0.05, 0.05, 0.07, 0.13}, forces[] = {0, 2.3e6, 2.3e6, 2.3e6};
    plas_axial_load late = {PLAS_AXIAL_HISTORY, .count = 4, .times = times, .forces = forces};
    plas_fibre_dynamic r = follow(two_flanges(), late, OPTIONS(0)).result;
    assert_close(r.w_max, 0.1527, 0.01);
    assert_close(r.t_yield, 0.05 + 0.05392, 0.005);
    assert_close(r.w_residual, 0.0992, 0.01);
}

static void a_jump_lost_in_rounding_is_no_jump(void **state) {
    (void)state;
    double times[] = {0, 0.05, 0.1}, forces[] = {0, 5e6, 0};
    plas_axial_load load = {PLAS_AXIAL_HISTORY, .count = 3, .times = times, .forces = forces};
    plas_bar bar = long_bar(SHAPE(RECT, .b = 200, .h = 600));
    double w_max = follow(bar, load, OPTIONS(0)).result.w_max;
    forces[2] = 1e-30;
    assert_close(follow(bar, load, OPTIONS(0)).result.w_max, w_max, 1e-3);
}

static void the_energy_account_closes(void **state) {
    (void)state;
    plas_bar bar = long_bar(SHAPE(I, .h = 600, .b = 300, .tw = 12, .tf = 20, .residual = true));
    plas_fibre_dynamic r =
        follow(bar, STEP(0.8 * bar.section->Np, 0.08), OPTIONS(.damping = 0.02)).result;
    assert_true(r.dissipated > 0.1 * r.work && r.strain_energy > 0);
    assert_close(r.kinetic + r.strain_energy + r.dissipated, r.work, 1e-3);
}

static void collapse_is_an_answer(void **state) {
    (void)state;
    plas_bar bar = two_flanges();
    double longest = INFINITY;
    for (int i = 0; i < 5; i++) {
        plas_axial_load load = STEP((0.83 + 0.03 * i) * bar.section->Np, INFINITY);
        plas_pulse theory;
        assert_ok(plas_pulse_solve(&bar, &load, &theory, NULL));
        plas_fibre_dynamic r = follow(bar, load, OPTIONS(0)).result;
        assert_true(r.collapsed && !r.squashed && isnan(r.w_residual));

        assert_close(r.t_yield, theory.t_hinge, 0.01);
        assert_true(r.t_collapse > r.t_yield && r.t_collapse < longest);
        longest = r.t_collapse;
    }
    plas_fibre_dynamic r = follow(bar, STEP(1.01 * bar.section->Np, 0.01), OPTIONS(0)).result;
    assert_true(r.collapsed && r.squashed && r.t_collapse == 0);
}

/* The bar then gives way at Perry's load. */
static void a_slow_ramp_is_static(void **state) {
    (void)state;
    plas_bar bar = two_flanges();
    double ratio = bar.section->Np / plas_euler_load(&bar),
           phi = (1 + bar.e / bar.section->top + ratio) / 2;
    plas_axial_load ramp = {PLAS_AXIAL_RAMP, .rate = 1e3, .duration = INFINITY};
    plas_fibre_dynamic r = follow(bar, ramp, OPTIONS(0)).result;
    assert_true(r.collapsed);
    assert_close(r.t_collapse * ramp.rate, bar.section->Np / (phi + sqrt(phi * phi - ratio)),
                 0.005);
}

/* A wave doubles the force at the far end, and so yields a bar at half of its squash load. */
static void axial_inertia_sends_a_wave(void **state) {
    (void)state;
    plas_bar bar = two_flanges();
    double crossing = bar.L / sqrt(bar.section->EA / bar.m);
    plas_axial_load load = STEP(0.6 * bar.section->Np, 0.05);
    assert_true(isnan(follow(bar, load, OPTIONS(0)).result.t_yield));
    assert_close(
        follow(bar, load, OPTIONS(.axial_inertia = true, .until = 1.5 * crossing)).result.t_yield,
        crossing, 0.15);
    load.P = 0.2 * bar.section->Np;
    assert_close(follow(bar, load, OPTIONS(.axial_inertia = true)).result.w_max,
                 follow(bar, load, OPTIONS(0)).result.w_max, 0.02);
}

static void overstress_lies_between_elastic_and_plastic(void **state) {
    (void)state;
    const double thetas[] = {1e-7, 0.01, 1e4};
    double sets[3];
    for (int i = 0; i < 3; i++) {
        plas_bar bar = two_flanges();
        bar.section = shapes_make(
            SHAPE(TWO_POINT, .h = 565.686, .area = 0.012),
            (plas_material){
                .law = PLAS_LAW_OVERSTRESS, .E = 206e9, .fy = 245e6, .theta = thetas[i]});
        sets[i] = follow(bar, STEP(2.3e6, 0.08), OPTIONS(0)).result.w_residual;
    }
    assert_close(sets[0], 0.0992, 0.01);
    assert_true(sets[1] < 0.9 * sets[0] && sets[1] > 1.001 * sets[2]);
    assert_close(sets[2], 0.05, 0.005);
}

static void a_hardening_section_is_not_squashed(void **state) {
    (void)state;
    plas_bar bar = two_flanges();
    plas_material hardening = {.law = PLAS_LAW_BILINEAR, .E = 206e9, .fy = 245e6, .Et = 206e5};
    bar.section = shapes_make(SHAPE(TWO_POINT, .h = 565.686, .area = 0.012), hardening);
    plas_fibre_dynamic r = follow(bar, STEP(2.3e6, 0.08), OPTIONS(0)).result;
    assert_false(r.collapsed);
    assert_close(r.w_residual, 0.0992, 0.02);
}

static void refuses_wrong_data(void **state) {
    (void)state;
    plas_axial_load load = STEP(1e6, 0.1);
    for (int i = 0; i < 5; i++) {
        plas_bar bar = two_flanges();
        plas_fibre_dynamic_options options = {
            .until = i == 0 ? -1 : 0, .damping = i == 1 ? 2 : 0, .tolerance = i == 2 ? 1 : 0};
        bar.m = i == 3 ? NAN : bar.m;
        bar.e = i == 4 ? 0 : bar.e;
        plas_fibre_dynamic r;
        assert_int_equal(plas_fibre_dynamic_solve(&bar, &load, &options, &r, NULL), PLAS_INVALID);
        plas_fibre_dynamic_free(&r);
    }
}

static void random_pulses_converge(void **state) {
    uint64_t seed = 11;
    for (int i = 0; i < 30; i++) {
        plas_bar bar = random_bar(&seed);
        double euler = plas_euler_load(&bar), length = plas_buckling_length(&bar);
        double period = 2 * length * sqrt(bar.m / euler);
        follow(bar,
               STEP(fmin(0.8 * bar.section->Np, 1.5 * euler) * random_between(&seed, 0.5, 1),
                    period * random_between(&seed, 0.1, 1)),
               OPTIONS(0));
        shapes_free_all(state);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_opensees),
        cmocka_unit_test(elastic_motion_is_that_of_the_pulse_theory),
        cmocka_unit_test(a_held_load_doubles_the_static_deflection),
        cmocka_unit_test(damping_settles_every_kind_of_end_at_its_static_deflection),
        cmocka_unit_test(a_history_is_followed_through_its_corners_and_jumps),
        cmocka_unit_test(a_jump_lost_in_rounding_is_no_jump),
        cmocka_unit_test(the_energy_account_closes),
        cmocka_unit_test(collapse_is_an_answer),
        cmocka_unit_test(a_slow_ramp_is_static),
        cmocka_unit_test(axial_inertia_sends_a_wave),
        cmocka_unit_test(overstress_lies_between_elastic_and_plastic),
        cmocka_unit_test(a_hardening_section_is_not_squashed),
        cmocka_unit_test(refuses_wrong_data),
        cmocka_unit_test(random_pulses_converge)};
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
