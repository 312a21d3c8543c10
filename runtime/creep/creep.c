#include "runtime/creep/creep.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_lambert.h>
#include <math.h>
#include <stddef.h>

#include "runtime/column/bar_internal.h"
#include "runtime/core/numeric.h"
#include "runtime/section/section.h"

static plas_status refuse(plas_context *context, const char *reason, const char *remedy) {
    return plas_fail(context, PLAS_INVALID, (plas_fault){.reason = reason, .remedy = remedy});
}

/* (5.4) is X (1 + ln X) = 1 + M xi^2/Ymu in the growth X of the bow up to the crack, which
 * Lambert's function solves, and then a quadratic in phi. */
static plas_status find_plastic_zone(plas_creep_bar *bar) {
    double xi2 = bar->xi * bar->xi, last_bow = 0;
    if (bar->Ymu > 0) {
        gsl_sf_result lambert;
        double product = 1 + bar->M * xi2 / bar->Ymu;
        if (gsl_sf_lambert_W0_e(exp(1) * product, &lambert) != GSL_SUCCESS)
            return PLAS_NO_CONVERGENCE;
        last_bow = bar->Ymu * product / lambert.val;
    }
    double room = (1 - bar->xi) * (1 - bar->xi) - last_bow;
    if (bar->xi < 1 && room >= 0) {
        double sum = 1 + xi2 - last_bow + sqrt(room * (room + 4 * bar->xi));
        bar->P_plastic_min = bar->N0 * 2 / sum;
        bar->P_plastic_max = bar->P_euler * sum / 2;
    }
    return PLAS_OK;
}

static plas_status check_section(const plas_section *section, plas_context *context) {
    if (!section->has_shape)
        return refuse(context, "creep depends on the section's shape, and this one has none",
                      "describe the section by its shape, such as `section rect b=40 mm h=60 mm`");
    if (section->shape.kind == PLAS_SHAPE_TWO_POINT &&
        fabs(section->I / (section->A * section->top * section->top) - 1) > 0.001)
        return refuse(context, "creep follows the fibres, and the section's `I` is not theirs",
                      "leave out `I`");
    if (section->material_count != 1)
        return refuse(context, "creep is solved for a section of one material",
                      "give every part the same overstress material");
    if (section->materials->law != PLAS_LAW_OVERSTRESS)
        return refuse(context, "creep needs a material that flows with time",
                      "define one: `material overstress E= fy= theta= crack_strain=`");
    if (!(section->materials->crack_strain > 0))
        return refuse(context, "the material has no `crack_strain`",
                      "give it the plastic strain at which it first cracks");
    return PLAS_OK;
}

plas_status plas_creep_describe(const plas_bar *bar, plas_creep_bar *described,
                                plas_context *context) {
    plas_status status = plas_bar_check(bar, context);
    if (status == PLAS_OK)
        status = check_section(bar->section, context);
    if (status != PLAS_OK)
        return status;
    const plas_section *section = bar->section;
    const plas_material *material = section->materials;
    plas_creep_bar b = {.e = bar->e,
                        .E = material->E,
                        .fy = material->fy,
                        .theta = material->theta,
                        .crack_strain = material->crack_strain,
                        .N0 = section->A * material->fy,
                        .P_euler = plas_euler_load(bar),
                        .M = material->E * material->crack_strain / material->fy,
                        .Ymu = plas_mode_amplitude(bar->ends) * bar->e * section->A / section->Wel,
                        .has_residual = section->has_residual,
                        .P_safe = NAN,
                        .P_plastic_min = NAN,
                        .P_plastic_max = NAN};
    b.xi = sqrt(b.N0 / b.P_euler);
    if (!plas_is_moderate(b.N0) || !plas_is_moderate(b.xi) || !plas_is_moderate(b.M) ||
        !plas_is_moderate(b.theta) || !(bar->e == 0 || plas_is_moderate(b.Ymu)))
        return plas_refuse_scale(context);
    if (!b.has_residual) {
        double room = (1 - b.xi) * (1 - b.xi) + b.Ymu;
        b.P_safe = b.N0 * 2 / (room + 2 * b.xi + sqrt(room * (room + 4 * b.xi)));
        status = find_plastic_zone(&b);
    }
    *described = b;
    return status;
}

/* (4.4) as the plastic strain left before the crack, in units of fy/E, when the bow has grown by
 * exp(growth) in `time` relaxation times. */
static double strain_left(const plas_creep_bar *bar, double phi, double time, double growth) {
    return bar->M - time * (phi - 1) - bar->Ymu / (bar->xi * bar->xi) * expm1(growth);
}

typedef struct {
    const plas_creep_bar *bar;
    double given; /* psi, or the time */
} crack_equation;

static double left_at_load(double growth, void *data) {
    const crack_equation *equation = data;
    double psi = equation->given, xi = equation->bar->xi;
    return strain_left(equation->bar, psi / (xi * xi), growth * (1 - psi) / psi, growth);
}

static double left_at_time(double growth, void *data) {
    const crack_equation *equation = data;
    double time = equation->given, xi = equation->bar->xi;
    return strain_left(equation->bar, growth / (time + growth) / (xi * xi), time, growth);
}

/* Both forms are positive at no growth and fall through zero once. */
static plas_status solve_growth(plas_function left, crack_equation equation, double *growth) {
    const plas_creep_bar *bar = equation.bar;
    double low = 0, high = log1p(bar->M * bar->xi * bar->xi / bar->Ymu);
    while (left(high, &equation) > 0) {
        low = high;
        high = fmin(2 * high, high + 1);
    }
    plas_status status = plas_root(left, &equation, low, high, 0, growth);
    return status == PLAS_INVALID ? PLAS_NO_CONVERGENCE : status;
}

plas_status plas_creep_solve(const plas_creep_bar *bar, double P, plas_creep *creep,
                             plas_context *context) {
    if (!(P > 0))
        return refuse(context, "the axial load must compress the bar", NULL);
    if (!plas_is_moderate(P / bar->N0))
        return plas_refuse_scale(context);
    double phi = P / bar->N0, psi = P / bar->P_euler;
    *creep = (plas_creep){PLAS_CREEP_ZONE_EULER, P, phi, psi, NAN, NAN, NAN, NAN};
    if (psi >= 1)
        return PLAS_OK;
    creep->w_start = bar->e / (1 - psi);
    creep->zone = bar->has_residual ? PLAS_CREEP_ZONE_UNKNOWN : PLAS_CREEP_ZONE_ELASTIC;
    if (bar->has_residual || P <= bar->P_safe || (bar->Ymu == 0 && phi <= 1))
        return PLAS_OK;

    double growth = 0, time = bar->M / (phi - 1);
    if (bar->Ymu > 0) {
        plas_status status = solve_growth(left_at_load, (crack_equation){bar, psi}, &growth);
        if (status != PLAS_OK)
            return status;
        time = growth * (1 - psi) / psi;
    }
    if (phi * (1 - bar->Ymu * exp(growth) / (1 - psi)) >= 1) { /* (5.2) */
        creep->zone = PLAS_CREEP_ZONE_PLASTIC;
        creep->t_crack = time * bar->theta;
        creep->w_crack = creep->w_start * exp(growth);
    } else {
        creep->zone = PLAS_CREEP_ZONE_MIXED;
        creep->t_estimate = time * bar->theta;
    }
    return PLAS_OK;
}

plas_status plas_creep_load_for(const plas_creep_bar *bar, double life, double *P,
                                plas_context *context) {
    double time = life / bar->theta;
    if (!(life > 0))
        return refuse(context, "the life must be positive", NULL);
    if (!plas_is_moderate(time))
        return plas_refuse_scale(context);
    if (bar->Ymu == 0) {
        *P = fmin(bar->N0 * (1 + bar->M / time), bar->P_euler);
        return PLAS_OK;
    }
    double growth;
    plas_status status = solve_growth(left_at_time, (crack_equation){bar, time}, &growth);
    if (status == PLAS_OK)
        *P = bar->P_euler * growth / (time + growth);
    return status;
}

plas_creep_sample plas_creep_at(const plas_creep_bar *bar, const plas_creep *creep, double t) {
    double time = creep->zone == PLAS_CREEP_ZONE_PLASTIC ? t / bar->theta : 0;
    double growth = bar->Ymu > 0 ? time * creep->psi / (1 - creep->psi) : 0;
    double bending = bar->Ymu * exp(growth) / (1 - creep->psi), mean = creep->phi * bar->fy;
    double used = 1 - strain_left(bar, creep->phi, time, growth) / bar->M;
    return (plas_creep_sample){t, creep->w_start * exp(growth), mean * (1 + bending),
                               mean * (1 - bending), used * bar->crack_strain};
}
