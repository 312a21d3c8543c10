#include "runtime/column/odorowicz.h"
#include "runtime/column/column_internal.h"
#include "runtime/core/numeric.h"

#include <math.h>

static const double LENGTH_ROUNDING = 1e-4; /* the paper's shortest rods are cut to lambda_H */
static const double NOISE = 1e-9;

/* (2.10) in its small-bow form, which the paper's numbers follow. */
static double bows_differ(double chi, void *kappa) {
    double scaled = *(const double *)kappa * (chi + 1);
    return scaled * scaled * (chi - 1) - (chi * chi + chi + 1);
}

/* (4.12) */
static double radii_differ(double beta, void *chi_r) {
    double chi = *(const double *)chi_r;
    return beta - 1 / sqrt(beta) - (1 / chi - pow(chi, -4));
}

plas_status plas_odorowicz_constants(double kappa, plas_odorowicz_shape *shape,
                                     plas_context *context) {
    if (!(kappa > 0 && kappa <= 1 + NOISE))
        return plas_column_refuse(context, PLAS_INVALID, "W/(A i) must lie between 0 and 1", NULL);
    *shape = (plas_odorowicz_shape){.kappa = kappa};
    plas_status status =
        plas_root(bows_differ, &kappa, 1, 2 + 2 / (kappa * kappa), 0, &shape->chi_r);
    if (status == PLAS_OK)
        status = plas_root(radii_differ, &shape->chi_r, 1, 2, 0, &shape->beta_H);
    if (status != PLAS_OK)
        return plas_column_refuse(context, PLAS_NO_CONVERGENCE,
                                  "the dividing slenderness of this shape was not found", NULL);
    shape->zeta = log(shape->beta_H) / log(shape->chi_r); /* (4.17) */
    return PLAS_OK;
}

/* The deflection over the length: (4.10), or (1.5) written not to cancel. */
static double relative_bow(const plas_odorowicz *r, double lambda) {
    double X = r->beta * lambda / pow(r->lambda_H, 3) - 1 / (lambda * lambda * sqrt(r->beta));
    return r->elastic ? sqrt(2 * X / (1 + sqrt(1 + PLAS_PI * PLAS_PI * X / 8))) : sqrt(X);
}

static void deform(const plas_column *column, double bow, plas_odorowicz *r) {
    const plas_section *section = column->section;
    double l = column->length, lambda = column->slenderness, sine = PLAS_PI * bow / 2;
    r->w = bow * l;
    r->alpha = 2 * asin(sine); /* (2.12) */
    r->w_limit = r->elastic ? l * r->shape.kappa * (lambda / pow(r->lambda_H, 2) - 1 / lambda)
                            : NAN;                                /* (2.5) */
    r->radius = l / (PLAS_PI * PLAS_PI * bow);                    /* (2.3) */
    r->offset = section->I / section->A / r->w;                   /* (2.2) */
    r->strain = pow(PLAS_PI / lambda, 2);                         /* (2.1) */
    r->strain_perm = r->strain * (1 - 1 / r->beta);               /* (5.4) */
    r->shortening_axial = r->strain * l / sqrt(r->beta);          /* (4.7) */
    r->shortening_bend = l * sine * sine * (1 + sine * sine / 8); /* (2.14) */
    r->side = -section->bottom > section->top * (1 + NOISE) ? -1 : 1;
    r->sigma_concave = plas_odorowicz_at(r, r->side > 0 ? section->top : section->bottom).stress;
    r->sigma_convex = plas_odorowicz_at(r, r->side > 0 ? section->bottom : section->top).stress;
}

/* (5.9) exceeds U_H by no more than the cosine in (5.7) adds; (2.6) closes exactly. */
static bool balance_energy(const plas_column *column, plas_odorowicz *r) {
    const plas_section *section = column->section;
    double l = column->length, fp = column->material->fp, moment = r->P * r->w;
    double cosine = r->elastic ? 1 : cos(r->alpha / 4);
    r->U_H = PLAS_PI / 2 * sqrt(section->A * section->I) * fp *
             sqrt(fp / column->material->E);                        /* (1.6) */
    r->U_axial = r->P / section->EA * r->P * l * sqrt(r->beta) / 2; /* (5.8), (2.8) */
    r->U_bend = r->elastic ? r->P * r->shortening_bend              /* (2.7) */
                           : moment / section->EI * moment * l * r->beta / (4 * cosine); /* (5.7) */
    double ratio = (2 * r->U_bend + r->U_axial) / r->U_H;
    return ratio > 1 - NOISE && ratio < 1 / cosine + NOISE;
}

plas_status plas_column_odorowicz(const plas_column *column, plas_odorowicz *result,
                                  plas_context *context) {
    const plas_section *section = column->section;
    plas_status status = plas_column_require(column, PLAS_NEEDS_E | PLAS_NEEDS_OUTLINE, context);
    if (status == PLAS_OK && !section->closed)
        status = plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                    "it holds for solid and hollow sections only",
                                    "use method=tangent or method=fibre");
    if (status == PLAS_OK)
        status = plas_column_require(column, PLAS_NEEDS_PROPORTIONAL_LIMIT, context);
    plas_odorowicz r = {0};
    if (status == PLAS_OK)
        status = plas_odorowicz_constants(section->Wel / sqrt(section->A * section->I), &r.shape,
                                          context);
    if (status != PLAS_OK)
        return status;
    const plas_material *material = column->material;
    double lambda = column->slenderness;
    r.lambda_H = PLAS_PI * sqrt(material->E / material->fp);
    r.lambda_r = r.shape.chi_r * r.lambda_H;
    if (lambda < r.lambda_H * (1 - LENGTH_ROUNDING))
        return plas_fail(
            context, PLAS_OUT_OF_RANGE,
            (plas_fault){.reason = "it holds only from slenderness lambda_H = {value} up",
                         .remedy = "a stockier bar passes the proportional limit while "
                                   "still straight: use method=tangent or method=fibre",
                         .value = r.lambda_H});
    r.elastic = lambda >= r.lambda_r;
    r.beta = r.elastic ? 1 : pow(r.lambda_r / lambda, r.shape.zeta); /* (4.19) */
    r.E_w = material->E / r.beta;
    r.P = column->P_euler / r.beta;
    r.P_bow = column->P_euler / sqrt(3); /* (1.1) */
    r.sigma = r.P / section->A;
    r.n_e = material->fc / r.sigma;
    r.n_H = material->fp / r.sigma;
    double bow = relative_bow(&r, lambda);
    if (!(bow > 0 && PLAS_PI * bow / 2 < 1))
        return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                  "it gives no bow that this bar can take", "use method=euler");
    deform(column, bow, &r);
    if (!balance_energy(column, &r))
        return plas_column_refuse(context, PLAS_NO_CONVERGENCE, "its energy balance does not close",
                                  "check the units of the data");
    *result = r;
    return PLAS_OK;
}

plas_odorowicz_fibre plas_odorowicz_at(const plas_odorowicz *result, double y) {
    double strain = result->strain * (1 + result->side * y / result->offset);
    return (plas_odorowicz_fibre){.strain = strain,
                                  .stress = result->E_w * strain,
                                  .strain_perm = strain * (1 - 1 / result->beta)};
}
