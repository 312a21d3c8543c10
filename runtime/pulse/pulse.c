#include "runtime/pulse/pulse.h"

#include <math.h>

#include "runtime/column/bar_internal.h"
#include "runtime/core/numeric.h"
#include "runtime/pulse/phases_internal.h"
#include "runtime/section/section.h"

static const plas_pulse NOTHING_KNOWN = {.t_min = NAN,
                                         .t_needed = NAN,
                                         .t_hinge = NAN,
                                         .P_hinge = NAN,
                                         .w_hinge = NAN,
                                         .v_hinge = NAN,
                                         .Mp = NAN,
                                         .w_phase2 = NAN,
                                         .t_phase2 = NAN,
                                         .t_stop = NAN,
                                         .t_collapse = NAN,
                                         .w_collapse = NAN,
                                         .x_hinge = NAN,
                                         .w_end = NAN,
                                         .v_end = NAN,
                                         .w_max = NAN,
                                         .M_free = NAN,
                                         .w_perm = NAN,
                                         .w_residual = NAN,
                                         .w_coast = NAN,
                                         .t_coast = NAN,
                                         .w_coast_net = NAN,
                                         .energy_ratio = NAN,
                                         .energy_ratio_paper = NAN};

static plas_status refuse(plas_context *context, const char *reason) {
    return plas_fail(context, PLAS_OUT_OF_RANGE,
                     (plas_fault){.reason = reason, .remedy = "use `solve dynamic method=fibre`"});
}

plas_status plas_pulse_describe(const plas_bar *bar, plas_pulse_bar *described,
                                plas_context *context) {
    plas_status status = plas_bar_check(bar, context);
    if (status != PLAS_OK)
        return status;
    const plas_section *section = bar->section;
    if (bar->ends != PLAS_ENDS_PINNED)
        return refuse(context, "the pulse theory is for a bar pinned at both ends");
    if (section->shape.kind != PLAS_SHAPE_TWO_POINT)
        return refuse(context, "the pulse theory is for two thin flanges (`section I2pt`), which "
                               "turn into a hinge the moment they yield");
    const plas_material *material = section->materials;
    if (material->law != PLAS_LAW_PLASTIC || material->fc != material->fy)
        return refuse(context, "the pulse theory is for an elastic, perfectly plastic material "
                               "with one yield stress");
    if (!(bar->m > 0))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the bar has no mass",
                                      .remedy = "give the material `rho`, or the bar `m`"});
    double P_euler = plas_euler_load(bar);
    *described = (plas_pulse_bar){.e = bar->e,
                                  .m = bar->m,
                                  .l = bar->L / 2,
                                  .EI = section->EI,
                                  .P_euler = P_euler,
                                  .N0 = section->Np,
                                  .M0 = section->Mp,
                                  .omega = PLAS_PI / bar->L * sqrt(P_euler / bar->m)};
    if (!plas_is_moderate(bar->L) || !plas_is_moderate(bar->m) || !plas_is_moderate(P_euler) ||
        !plas_is_moderate(section->Np) || !plas_is_moderate(section->Mp) ||
        !(bar->e == 0 || plas_is_moderate(bar->e)))
        return plas_refuse_scale(context);
    return PLAS_OK;
}

/* (1.9) and (1.3), arranged so that nothing cancels when the bow is small. */
static void find_least_pulse(const plas_pulse_bar *bar, plas_pulse *pulse) {
    double lambda = bar->N0 / bar->P_euler, mu = bar->N0 * bar->e / bar->M0;
    double root = sqrt((1 - lambda) * (1 - lambda) + 4 * mu * (1 + lambda + mu));
    double chi = 2 * lambda / (1 + lambda + 2 * mu + root);
    double spare = lambda > 1 ? 2 * mu * chi / (lambda - chi) : 1 - chi; /* by (1.8) */
    pulse->P_min = chi * bar->P_euler;
    if (bar->e > 0)
        pulse->t_min = PLAS_PI / (bar->omega * sqrt(spare));
}

/* (1.10), for any P below N0. The time is NAN when the bar never yields. */
static plas_pulse_state first_yield(const plas_pulse_bar *bar, double P) {
    double chi = P / bar->P_euler, bend = bar->M0 * (1 - P / bar->N0) / bar->P_euler;
    double push = 2 * bar->e * chi, sine_squared = bend / push * (1 - chi);
    if (bar->e == 0 || sine_squared > 1)
        return (plas_pulse_state){.t = NAN};
    double reach = sqrt(bend / push), sine = sqrt(fabs(sine_squared));
    double stretch = sine == 0 ? 1 : (chi < 1 ? asin(sine) : asinh(sine)) / sine;
    return (plas_pulse_state){.t = 2 * reach * stretch / bar->omega,
                              .w = bar->e + bend,
                              .v = push * reach * bar->omega * sqrt(1 - sine_squared)};
}

static void record_hinge(const plas_pulse_bar *bar, double P, plas_pulse_state at,
                         plas_pulse *pulse) {
    pulse->t_hinge = at.t;
    pulse->P_hinge = P;
    pulse->w_hinge = at.w;
    pulse->v_hinge = at.v;
    pulse->Mp = bar->M0 * fmax(1 - P / bar->N0, 0);
}

/* The load ends on a bar that is still elastic, after a greatest deflection `peak`. */
static void release(const plas_pulse_bar *bar, plas_pulse_state end, double peak,
                    plas_pulse *pulse) {
    double bend = end.w - bar->e, swing = end.v / bar->omega;
    double amplitude = sqrt(bend * bend + swing * swing);
    pulse->w_end = end.w;
    pulse->v_end = end.v;
    pulse->M_free = bar->P_euler * amplitude;
    if (pulse->M_free > bar->M0) {
        pulse->outcome = PLAS_PULSE_YIELDS_LATE;
        return;
    }
    pulse->w_max = fmax(peak, bar->e + amplitude);
    pulse->w_perm = 0;
}

static void stay_elastic(const plas_pulse_bar *bar, double P, double duration, plas_pulse *pulse) {
    double spare = 1 - P / bar->P_euler, peak = bar->e;
    if (spare > 0 && duration * bar->omega * sqrt(spare) >= PLAS_PI)
        peak = bar->e * (2 / spare - 1); /* (1.4) */
    if (isfinite(duration)) {
        release(bar, plas_pulse_step(bar, P, duration), peak, pulse);
    } else {
        pulse->w_max = peak;
        pulse->w_perm = 0;
    }
}

/* With the load gone the hinge carries M0, which stops the halves at a steady rate. A real bar
 * must first bend elastically from Mp to M0, and that takes up some of the kinetic energy. */
static void coast(const plas_pulse_bar *bar, plas_pulse *pulse) {
    double l2 = bar->l * bar->l;
    pulse->t_coast = bar->m * l2 * pulse->v_end / (3 * bar->M0);
    pulse->w_coast = pulse->v_end * pulse->t_coast / 2;
    double reloading = (bar->M0 - pulse->Mp * pulse->Mp / bar->M0) * l2 / (4 * bar->EI);
    pulse->w_coast_net = fmax(0, pulse->w_coast - reloading);
}

static void record_set(const plas_pulse_bar *bar, double travel, plas_pulse *pulse) {
    double per_deflection = 2 * bar->EI / (pulse->Mp * bar->l * bar->l); /* (3.2) */
    pulse->w_perm = travel;
    pulse->energy_ratio = per_deflection * travel;
    pulse->energy_ratio_paper = per_deflection * (pulse->w_hinge + travel);
}

static plas_motion classify(const plas_pulse_hinge *hinge) {
    if (hinge->start.w >= hinge->balance)
        return PLAS_MOTION_ACCELERATED;
    if (hinge->growing == 0)
        return PLAS_MOTION_CRITICAL;
    return hinge->growing > 0 ? PLAS_MOTION_DECELERATED_ACCELERATED : PLAS_MOTION_DECELERATED;
}

static void end_in_phase_one(const plas_pulse_bar *bar, const plas_pulse_hinge *hinge,
                             double duration, plas_pulse *pulse) {
    double v, travel = plas_pulse_hinge_travel(hinge, fmin(duration, pulse->t_stop), &v);
    bool at_rest = duration >= pulse->t_stop || isinf(duration);
    record_set(bar, fmax(travel, 0), pulse);
    if (at_rest)
        pulse->w_max = pulse->w_hinge + pulse->w_perm;
    if (isinf(duration))
        return;
    pulse->w_end = pulse->w_hinge + pulse->w_perm;
    pulse->v_end = at_rest ? 0 : v;
    coast(bar, pulse);
}

static plas_status end_in_phase_two(const plas_pulse_bar *bar, const plas_pulse_hinge *hinge,
                                    double duration, plas_pulse *pulse, plas_context *context) {
    plas_pulse_three_hinges end;
    plas_status status = plas_pulse_phase_two(hinge, duration - pulse->t_phase2, &end, context);
    if (status != PLAS_OK)
        return status;
    pulse->x_hinge = end.side * bar->l;
    if (end.collapsed) {
        pulse->outcome = PLAS_PULSE_COLLAPSES;
        pulse->t_collapse = pulse->t_phase2 + end.elapsed;
        pulse->w_collapse = end.w;
    } else {
        pulse->w_end = end.w;
        pulse->v_end = end.v;
        record_set(bar, end.w - pulse->w_hinge, pulse);
    }
    return PLAS_OK;
}

static plas_status follow_hinge(const plas_pulse_bar *bar, const plas_pulse_hinge *hinge,
                                double duration, plas_pulse *pulse, plas_context *context) {
    pulse->motion = classify(hinge);
    pulse->w_phase2 = PLAS_PHASE_TWO_ONSET * hinge->balance;
    if (pulse->w_hinge > pulse->w_phase2) {
        pulse->outcome = PLAS_PULSE_SKIPS_PHASE_ONE;
        pulse->t_phase2 = pulse->t_hinge;
        pulse->phase2 = true;
        return PLAS_OK;
    }
    if (hinge->growing > 0) {
        double reach = plas_pulse_onset_velocity(hinge) / hinge->k;
        double growth = (pulse->w_phase2 - hinge->balance + reach) / (2 * hinge->growing);
        pulse->t_phase2 = pulse->t_hinge + log(growth) / hinge->k;
    } else if (hinge->growing < 0) {
        pulse->t_stop = pulse->t_hinge + log(hinge->fading / hinge->growing) / (2 * hinge->k);
    }
    pulse->phase2 = duration > pulse->t_phase2;
    if (pulse->phase2)
        return end_in_phase_two(bar, hinge, duration, pulse, context);
    end_in_phase_one(bar, hinge, duration, pulse);
    return PLAS_OK;
}

static plas_status solve_step(const plas_pulse_bar *bar, const plas_axial_load *load,
                              plas_pulse *pulse, plas_context *context) {
    plas_pulse_state yield = first_yield(bar, load->P);
    pulse->t_needed = yield.t;
    if (!(yield.t <= load->duration)) {
        stay_elastic(bar, load->P, load->duration, pulse);
        return PLAS_OK;
    }
    record_hinge(bar, load->P, yield, pulse);
    plas_pulse_hinge hinge = plas_pulse_open_hinge(bar, load->P, yield);
    return follow_hinge(bar, &hinge, load->duration, pulse, context);
}

static plas_status solve_ramp(const plas_pulse_bar *bar, const plas_axial_load *load,
                              plas_pulse *pulse, plas_context *context) {
    plas_pulse_state state = {.w = bar->e};
    bool yielded = false;
    if (bar->e > 0) {
        plas_status status =
            plas_pulse_ramp(bar, load->rate, load->duration, &state, &yielded, context);
        if (status != PLAS_OK)
            return status;
    }
    if (!yielded) {
        release(bar, state, state.w, pulse);
        return PLAS_OK;
    }
    record_hinge(bar, load->rate * state.t, state, pulse);
    pulse->motion = PLAS_MOTION_UNCLASSED;
    pulse->outcome = PLAS_PULSE_RAMP_HINGE;
    return PLAS_OK;
}

plas_status plas_pulse_solve(const plas_bar *bar, const plas_axial_load *load, plas_pulse *pulse,
                             plas_context *context) {
    plas_pulse_bar described;
    plas_status status = plas_pulse_describe(bar, &described, context);
    if (status == PLAS_OK)
        status = plas_axial_check(load, context);
    if (status != PLAS_OK)
        return status;
    if (load->kind == PLAS_AXIAL_HISTORY)
        return refuse(context, "the pulse theory is for a step or a ramp, not a load history");
    bool step = load->kind == PLAS_AXIAL_STEP;
    if (!plas_is_moderate(step ? load->P : load->rate) ||
        !(isinf(load->duration) || plas_is_moderate(load->duration)))
        return plas_refuse_scale(context);

    *pulse = NOTHING_KNOWN;
    pulse->P_euler = described.P_euler;
    pulse->N0 = described.N0;
    pulse->M0 = described.M0;
    find_least_pulse(&described, pulse);
    /* Under a ramp a bowed bar always yields in bending first. */
    double peak = plas_axial_peak(load);
    if (peak >= described.N0 && (step || (bar->e == 0 && described.N0 <= described.P_euler))) {
        pulse->motion = PLAS_MOTION_SQUASH;
        return PLAS_OK;
    }
    if (bar->e == 0 && peak >= described.P_euler)
        return plas_fail(context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "a straight bar is unstable above its Euler load, "
                                                "and its motion depends on the bow it really has",
                                      .remedy = "give the bar a bow `e` above zero"});
    status = step ? solve_step(&described, load, pulse, context)
                  : solve_ramp(&described, load, pulse, context);
    pulse->w_residual = bar->e + pulse->w_perm;
    return status;
}
