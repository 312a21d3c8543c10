/* The bar is the paper's example: 120 cm^2, h 80 cm, L 20 m, e 5 cm. Expected values were derived
 * apart from this code, and are in the paper's units: cm, tf and s. */
#include "tests/unit/check.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "runtime/pulse/phases_internal.h"
#include "runtime/section/section.h"

#define CM 0.01
#define TF (1000 * PLAS_GRAVITY)
#define KGF_PER_CM2 (PLAS_GRAVITY / (CM * CM))
#define assert_digits(actual, expected) assert_close(actual, expected, 5e-6)

static plas_section *printed_section, *true_section;
static plas_bar printed, corrected; /* with I = 96000 and 192000 cm^4 */

static int make_bars(void **state) {
    (void)state;
    plas_material steel = {
        .law = PLAS_LAW_PLASTIC, .E = 2.1e6 * KGF_PER_CM2, .fy = 2500 * KGF_PER_CM2, .rho = 7850};
    plas_shape shape = {.kind = PLAS_SHAPE_TWO_POINT, .area = 0.012, .h = 0.8};
    assert_ok(plas_material_prepare(&steel, NULL));
    assert_ok(plas_section_create(&shape, &steel, &true_section, NULL));
    shape.I = 96000e-8;
    assert_ok(plas_section_create(&shape, &steel, &printed_section, NULL));
    printed = (plas_bar){printed_section, 20, 0.05, printed_section->mass, PLAS_ENDS_PINNED};
    corrected = printed;
    corrected.section = true_section;
    return 0;
}

static int free_bars(void **state) {
    (void)state;
    plas_section_free(printed_section);
    plas_section_free(true_section);
    return 0;
}

static plas_pulse solve(plas_bar bar, plas_axial_load load) {
    plas_pulse pulse;
    assert_ok(plas_pulse_solve(&bar, &load, &pulse, NULL));
    return pulse;
}

static plas_pulse step(plas_bar bar, double tonnes, double duration) {
    return solve(bar, (plas_axial_load){.P = tonnes * TF, .duration = duration});
}

static plas_pulse ramp(plas_bar bar, double tonnes_a_second, double duration) {
    return solve(bar, (plas_axial_load){PLAS_AXIAL_RAMP, .rate = tonnes_a_second * TF,
                                        .duration = duration});
}

static void the_example(void **state) {
    (void)state;
    const plas_pulse both[] = {step(printed, 250, 0.12), step(corrected, 250, 0.12)};
    for (int i = 0; i < 2; i++) {
        const plas_pulse *p = &both[i];
        const double rows[][3] = {{p->P_euler / TF, 497.428, 994.856},
                                  {p->N0 / TF, 300, 300},
                                  {p->M0 / TF / CM, 12000, 12000},
                                  {p->Mp / TF / CM, 2000, 2000},
                                  {p->P_min / TF, 209.509, 226.629},
                                  {p->P_min / p->P_euler, 0.421185, 0.227801},
                                  {p->t_min, 0.115521, 0.0707213},
                                  {p->t_hinge, 0.0541529, 0.0404663},
                                  {p->w_hinge / CM, 9.02068, 7.01034},
                                  {p->v_hinge / CM, 124.680, 71.9532},
                                  {p->w_end / CM, 24.9866, 15.1228},
                                  {p->v_end / CM, 489.921, 209.822},
                                  {p->w_perm / CM, 15.9659, 8.11246},
                                  {p->w_residual / CM, 20.9659, 13.11246},
                                  {p->w_phase2 / CM, 72, 72},
                                  {p->t_phase2, 0.166941, 0.197630},
                                  {p->energy_ratio_paper, 5.03730, 6.09751},
                                  {p->energy_ratio, 3.21873, 3.27094},
                                  {p->w_coast / CM, 3.20221, 0.587352},
                                  {p->t_coast, 0.0130724, 0.00559858},
                                  {p->w_coast_net, 0, 0}};
        for (size_t row = 0; row < sizeof rows / sizeof *rows; row++)
            assert_digits(rows[row][0], rows[row][1 + i]);
        assert_true(!p->phase2 && p->outcome == PLAS_PULSE_COMPLETE);
    }
    assert_int_equal(both[0].motion, PLAS_MOTION_ACCELERATED);
    assert_int_equal(both[1].motion, PLAS_MOTION_DECELERATED_ACCELERATED);
}

static plas_pulse_hinge hinge_under(const plas_bar *bar, double tonnes) {
    plas_pulse p = step(*bar, tonnes, INFINITY);
    plas_pulse_bar described;
    assert_ok(plas_pulse_describe(bar, &described, NULL));
    return plas_pulse_open_hinge(&described, p.P_hinge,
                                 (plas_pulse_state){p.t_hinge, p.w_hinge, p.v_hinge});
}

static double offset(double tonnes, void *bar) {
    plas_pulse_hinge hinge = hinge_under(bar, tonnes);
    return hinge.start.w - hinge.balance;
}

static double spare_velocity(double tonnes, void *bar) {
    plas_pulse_hinge hinge = hinge_under(bar, tonnes);
    return hinge.start.v + hinge.k * offset(tonnes, bar);
}

static double past_phase_one(double tonnes, void *bar) {
    return offset(tonnes, bar) - 8 * hinge_under(bar, tonnes).balance;
}

static void the_classes(void **state) {
    (void)state;
    plas_bar *bars[] = {&printed, &corrected};
    const double loads[][3] = {{219.834, 241.382, 295.604}, {241.814, 256.744, 295.752}};
    const double constants[][3] = {{1277.73, 1.02068, 28.5204}, {2555.46, -0.989659, -27.6536}};
    for (int i = 0; i < 2; i++) {
        plas_pulse_bar described;
        assert_ok(plas_pulse_describe(bars[i], &described, NULL));
        double k = hinge_under(bars[i], 250).k, critical, balanced, skipping;
        assert_digits(k * k, 780.784);
        assert_digits(pow(described.omega, 2), constants[i][0]);
        assert_digits(offset(250, bars[i]) / CM, constants[i][1]);
        assert_digits(k * offset(250, bars[i]) / CM, constants[i][2]);

        double least = step(*bars[i], 1, 1).P_min / TF + 1e-6;
        assert_ok(plas_root(spare_velocity, bars[i], least, 299, 0, &critical));
        assert_ok(plas_root(offset, bars[i], least, 299, 0, &balanced));
        assert_ok(plas_root(past_phase_one, bars[i], least, 299, 0, &skipping));
        assert_digits(critical, loads[i][0]);
        assert_digits(balanced, loads[i][1]);
        assert_digits(skipping, loads[i][2]);

        assert_int_equal(step(*bars[i], least - 0.001, 9).motion, PLAS_MOTION_ELASTIC);
        assert_int_equal(step(*bars[i], critical - 0.001, 9).motion, PLAS_MOTION_DECELERATED);
        assert_int_equal(step(*bars[i], critical + 0.001, 9).motion,
                         PLAS_MOTION_DECELERATED_ACCELERATED);
        assert_int_equal(step(*bars[i], balanced + 0.001, 9).motion, PLAS_MOTION_ACCELERATED);
        plas_pulse creeping = step(*bars[i], critical, INFINITY);
        assert_int_equal(creeping.motion, PLAS_MOTION_CRITICAL);
        assert_close(creeping.w_max, creeping.Mp / creeping.P_hinge, 1e-12);
        assert_close(step(*bars[i], critical, 1000).w_end, creeping.w_max, 1e-12);
    }
    plas_pulse barely = step(printed, step(printed, 1, 1).P_min / TF * (1 + 1e-12), 1);
    assert_close(barely.t_hinge, barely.t_min, 1e-5);
    assert_near(barely.energy_ratio_paper, 1.37, 0.005);
    assert_near(barely.energy_ratio, 0, 1e-9);
}

static void load_against_duration(void **state) {
    (void)state;
    plas_pulse p = step(printed, 200, 0.12);
    assert_true(p.motion == PLAS_MOTION_ELASTIC && isnan(p.t_needed) && p.w_perm == 0);
    assert_digits(p.w_end / CM, 11.6728);
    assert_digits(p.M_free / TF / CM, 3326.89);

    p = step(printed, 215, 0.12);
    assert_true(p.motion == PLAS_MOTION_DECELERATED && isnan(p.t_phase2) && p.v_end == 0);
    assert_digits(p.t_hinge, 0.0924857);
    assert_digits(p.t_stop, 0.119368);
    assert_digits(p.w_end / CM, 12.6375);
    assert_digits(p.w_perm / CM, 0.802334);
    assert_digits(step(printed, 215, INFINITY).w_perm / CM, 0.802334);

    p = step(printed, 230, 0.12);
    assert_digits(p.t_hinge, 0.0719179);
    assert_digits(p.t_phase2, 0.235130);
    assert_digits(p.w_perm / CM, 5.23325);

    p = step(printed, 270, 0.12);
    assert_true(p.phase2 && p.w_end > p.w_phase2 && isnan(p.w_coast));
    assert_digits(p.t_hinge, 0.0386959);
    assert_digits(p.t_phase2, 0.118856);

    p = step(printed, 298, 0.12);
    assert_true(p.outcome == PLAS_PULSE_SKIPS_PHASE_ONE && isnan(p.w_end) && isnan(p.w_perm));
    assert_digits(p.t_hinge, 0.00918394);
    assert_digits(p.t_phase2, 0.00918394);

    p = step(printed, 250, 0.05);
    assert_true(p.motion == PLAS_MOTION_ELASTIC && isnan(p.t_hinge));
    assert_digits(p.t_needed, 0.0541529);
}

static void beyond_the_paper(void **state) {
    (void)state;
    plas_bar slender = corrected;
    slender.L = 40;
    plas_pulse p = step(slender, 270, 0.15);
    assert_digits(p.P_euler / TF, 248.714);
    assert_digits(p.t_hinge, 0.104845);
    assert_digits(p.w_hinge / CM, 9.82482);
    assert_digits(p.v_hinge / CM, 93.1866);
    assert_digits(p.w_end / CM, 15.5390);

    /* At the Euler load, w = e (1 + omega^2 t^2/2), and its neighbours agree. */
    double omega2 = pow(PLAS_PI / 40, 2) * p.P_euler / slender.m;
    for (int i = -1; i <= 1; i++) {
        plas_axial_load load = {.P = p.P_euler * (1 + i * 1e-14), .duration = 0.1};
        plas_pulse near = solve(slender, load);
        assert_close(near.w_end, 0.05 * (1 + omega2 * 0.005), 1e-12);
        assert_close(near.t_needed, sqrt(2 * p.M0 * (1 / load.P - 1 / p.N0) / 0.05 / omega2),
                     1e-12);
    }

    p = step(corrected, 300, 0.12);
    assert_true(p.motion == PLAS_MOTION_SQUASH && isnan(p.w_end) && isnan(p.w_perm));

    p = step(corrected, 270, 0.12);
    assert_digits(p.w_perm / CM, 29.6251);
    assert_digits(p.v_end / CM, 913.100);
    assert_digits(p.w_coast / CM, 11.1233);
    assert_digits(p.w_coast_net / CM, 3.75726);

    slender.L = 200; /* far above the Euler load, the bar is let go too fast to stay elastic */
    p = step(slender, 100, 0.999 * step(slender, 100, 1).t_needed);
    assert_true(p.outcome == PLAS_PULSE_YIELDS_LATE && p.M_free > p.M0 && isnan(p.w_perm));
}

static void travelling_hinges(void **state) {
    (void)state;
    plas_pulse p = step(printed, 250, 0.18);
    assert_digits(p.w_end / CM, 101.124);
    assert_digits(p.x_hinge / CM, 565.390);
    p = step(printed, 250, INFINITY);
    assert_true(p.outcome == PLAS_PULSE_COLLAPSES && isnan(p.w_perm));
    assert_digits(p.t_collapse, 0.182528);
    assert_digits(p.w_collapse / CM, 108.616);
    assert_digits(p.x_hinge / CM, 576.345);

    plas_pulse onset = step(printed, 250, p.t_phase2),
               after = step(printed, 250, p.t_phase2 + 1e-7);
    assert_close(after.w_end, onset.w_end + 1e-7 * onset.v_end, 1e-10);
    assert_close(after.x_hinge - 5, p.P_hinge * onset.v_end * 10 * 1e-7 / (42 * p.Mp), 1e-4);
}

static double bessel(double y, void *order) {
    return gsl_sf_bessel_Jnu(*(double *)order, y);
}

/* (1.12) */
static double bessel_form(double Omega, double z) {
    double first = 2 * sqrt(Omega) / 3, y = first * pow(z, 1.5), plus, minus;
    assert_ok(plas_integrate(bessel, &(double){1.0 / 3}, first, y, 1e-12, &plus));
    assert_ok(plas_integrate(bessel, &(double){-1.0 / 3}, first, y, 1e-12, &minus));
    return 2 * PLAS_PI / sqrt(27) * sqrt(Omega * z) *
           ((gsl_sf_bessel_Jnu(2.0 / 3, first) + minus) * gsl_sf_bessel_Jnu(1.0 / 3, y) +
            (gsl_sf_bessel_Jnu(-2.0 / 3, first) - plus) * gsl_sf_bessel_Jnu(-1.0 / 3, y));
}

/* w/e of a bar too strong to yield. */
static double ramp_growth(double Omega, double z) {
    plas_pulse_bar bar = {.e = 1, .P_euler = 1, .N0 = 10, .M0 = 1e4, .omega = sqrt(Omega)};
    plas_pulse_state at = {.w = 1};
    bool yielded;
    assert_ok(plas_pulse_ramp(&bar, 1, 1 - z, &at, &yielded, NULL));
    assert_false(yielded);
    return at.w;
}

static void ramps(void **state) {
    (void)state;
    const double growth[][5] = {{1.02537, 1.19169, 1.61137, 2.41484, 3.87171},
                                {1.20061, 1.92255, 3.03757, 5.90042, 16.4659},
                                {1.29805, 1.94020, 3.72116, 12.8329, 199.161}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 5; j++)
            assert_digits(ramp_growth(pow(10, i + 1), 0.75 - 0.25 * j), growth[i][j]);
    for (int i = -1; i <= 4; i++)
        for (int j = 1; j < 10; j += 2)
            assert_close(ramp_growth(pow(10, i), j / 10.0), bessel_form(pow(10, i), j / 10.0),
                         1e-9);

    const double hinges[][3] = {{247.186, 9.24695, 71.4690}, {256.395, 6.75324, 8.98653}};
    for (int i = 0; i < 2; i++) {
        plas_pulse p = ramp(i ? corrected : printed, 2000, INFINITY);
        assert_digits(p.P_hinge / TF, hinges[i][0]);
        assert_digits(p.w_hinge / CM, hinges[i][1]);
        assert_digits(p.v_hinge / CM, hinges[i][2]);
        assert_true(p.outcome == PLAS_PULSE_RAMP_HINGE && isnan(p.w_perm));
    }
    plas_bar slender = corrected;
    slender.L = 40;
    assert_digits(ramp(slender, 2000, 1).P_hinge / TF, 282.042);
    assert_digits(ramp(slender, 2000, 1).w_hinge / CM, 7.88819);
    assert_close(ramp(printed, 1, INFINITY).P_hinge / TF, 241.382, 1e-5); /* static */
    assert_true(ramp(printed, 2000, 0.1).w_perm == 0);
}

static void refusals(void **state) {
    (void)state;
    plas_pulse p;
    plas_axial_load load = {.P = 260 * TF, .duration = 1};
    plas_bar bar = corrected;
    bar.ends = PLAS_ENDS_FIXED;
    assert_int_equal(plas_pulse_solve(&bar, &load, &p, NULL), PLAS_OUT_OF_RANGE);
    bar = corrected;
    bar.e = 0;
    p = solve(bar, load);
    assert_true(p.w_end == 0 && p.w_perm == 0 && isnan(p.t_min));
    assert_close(p.P_min, p.N0, 1e-15);
    assert_int_equal(ramp(bar, 1, INFINITY).motion, PLAS_MOTION_SQUASH);
    bar.L = 40;
    assert_int_equal(plas_pulse_solve(&bar, &load, &p, NULL), PLAS_OUT_OF_RANGE);
    bar.L = 1e300;
    assert_int_equal(plas_pulse_solve(&bar, &load, &p, NULL), PLAS_INVALID);
}

static void check_history(const plas_bar *bar, const plas_axial_load *load, const plas_pulse *p) {
    plas_pulse_sample *rows;
    int count;
    assert_ok(plas_pulse_history(bar, load, &rows, &count, NULL));
    assert_true(count > 100 && rows[0].w == bar->e);
    for (int i = 1; i < count; i++) {
        const plas_pulse_sample *now = &rows[i], *before = &rows[i - 1];
        assert_true(now->t > before->t && isfinite(now->w) && isfinite(now->v));
        if (now->t == load->duration)
            assert_close(now->w, p->w_end, 1e-8);
        if (now->t == p->t_hinge)
            assert_close(now->w, p->w_hinge, 1e-8);
        if (now->phase == PLAS_PHASE_THREE_HINGES)
            assert_close(now->w - before->w, (now->t - before->t) * (now->v + before->v) / 2, 0.02);
    }
    if (p->outcome == PLAS_PULSE_COLLAPSES)
        assert_close(rows[count - 1].w, p->w_collapse, 1e-6);
    free(rows);
}

/* Whatever the bar, the hinge obeys the yield condition, a longer load does more harm, and the
 * history runs through the scalar results. */
static void random_bars(void **state) {
    (void)state;
    uint64_t seed = 1965;
    for (int i = 0; i < 400; i++) {
        plas_bar bar = corrected;
        bar.L = pow(10, random_between(&seed, -0.5, 2));
        bar.e = bar.L * pow(10, random_between(&seed, -5, -1.5));
        plas_pulse least = step(bar, 1, 1);
        double P = random_between(&seed, 0.9 * least.P_min, least.N0);
        double duration = least.t_min * pow(10, random_between(&seed, -1, 1));
        plas_axial_load load = {i % 4 ? PLAS_AXIAL_STEP : PLAS_AXIAL_RAMP, P, P / duration,
                                i % 5 ? duration : INFINITY, .count = 0};
        plas_pulse p = solve(bar, load);
        if (p.motion != PLAS_MOTION_ELASTIC)
            assert_close(p.P_euler * (p.w_hinge - bar.e) / p.M0 + p.P_hinge / p.N0, 1, 1e-8);
        check_history(&bar, &load, &p);
        load.duration *= 1.1;
        assert_false(solve(bar, load).w_perm < p.w_perm);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_example),
                                       cmocka_unit_test(the_classes),
                                       cmocka_unit_test(load_against_duration),
                                       cmocka_unit_test(beyond_the_paper),
                                       cmocka_unit_test(travelling_hinges),
                                       cmocka_unit_test(ramps),
                                       cmocka_unit_test(refusals),
                                       cmocka_unit_test(random_bars)};
    return cmocka_run_group_tests(tests, make_bars, free_bars);
}
