/* Flexural buckling by EN 1993-1-1:2005, AISC 360 and PN-90/B-03200. */
#include "runtime/column/column_internal.h"

#include <math.h>

static const double MPA = 1e6, MM = 1e-3;
static const double ROUNDING = 1 + 1e-9; /* 40 mm, in whatever unit, is not above 40 mm */

static const double LEAST_STEEL_E = 185e9, MOST_STEEL_E = 220e9;

/* The curves were fitted to steel, and the Polish slenderness has steel's E built in. */
static plas_status require_steel(const plas_column *column, plas_context *context) {
    plas_status status = plas_column_require(column, PLAS_NEEDS_E_AND_YIELD, context);
    if (status == PLAS_OK &&
        (column->material->E < LEAST_STEEL_E || column->material->E > MOST_STEEL_E))
        return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                  "it holds for steel, with E from 185 to 220 GPa",
                                  "use method=perry or method=fibre");
    return status;
}

static double yield_stress(const plas_column *column) {
    return column->P_squash / column->section->A;
}

static bool above(double value, double limit) {
    return value > limit * ROUNDING;
}

typedef struct {
    const char *text;
    plas_buckling_curve strong, weak, s460_strong, s460_weak;
} curve_row;

#define CURVES(strong, weak, s460_strong, s460_weak)                                               \
    PLAS_CURVE_##strong, PLAS_CURVE_##weak, PLAS_CURVE_##s460_strong, PLAS_CURVE_##s460_weak

static curve_row i_section_row(const plas_shape *shape) {
    bool thick = above(shape->tf, 40 * MM), very_thick = above(shape->tf, 100 * MM);
    if (!shape->rolled)
        return thick ? (curve_row){"welded I, tf > 40 mm", CURVES(C, D, C, D)}
                     : (curve_row){"welded I, tf <= 40 mm", CURVES(B, C, B, C)};
    if (!above(shape->h, 1.2 * shape->b))
        return very_thick ? (curve_row){"rolled I, h/b <= 1.2, tf > 100 mm", CURVES(D, D, C, C)}
                          : (curve_row){"rolled I, h/b <= 1.2, tf <= 100 mm", CURVES(B, C, A, A)};
    if (very_thick)
        return (curve_row){0};
    return thick ? (curve_row){"rolled I, h/b > 1.2, tf > 40 mm", CURVES(B, C, A, A)}
                 : (curve_row){"rolled I, h/b > 1.2, tf <= 40 mm", CURVES(A, B, A0, A0)};
}

static curve_row section_row(const plas_shape *shape) {
    switch (shape->kind) {
    case PLAS_SHAPE_I:
        return i_section_row(shape);
    case PLAS_SHAPE_RECT:
    case PLAS_SHAPE_CIRCLE:
        return (curve_row){"solid section", CURVES(C, C, C, C)};
    case PLAS_SHAPE_T:
    case PLAS_SHAPE_CHANNEL:
        return (curve_row){"U or T section", CURVES(C, C, C, C)};
    case PLAS_SHAPE_TUBE:
    case PLAS_SHAPE_BOX:
        return (curve_row){"hollow, cold formed; a hot finished one takes a", CURVES(C, C, C, C)};
    default:
        return (curve_row){0};
    }
}

plas_status plas_ec3_curve(const plas_column *column, plas_buckling_curve *curve, const char **row,
                           plas_context *context) {
    plas_status status = require_steel(column, context);
    if (status != PLAS_OK)
        return status;
    const plas_shape *shape = &column->section->shape;
    curve_row found = section_row(shape);
    if (!found.text)
        return plas_column_refuse(context, PLAS_INVALID,
                                  "it needs `curve`: table 6.2 lacks this section",
                                  "add curve=a0, a, b, c or d");
    if (above(460 * MPA, yield_stress(column)))
        *curve = shape->weak ? found.weak : found.strong;
    else
        *curve = shape->weak ? found.s460_weak : found.s460_strong;
    *row = found.text;
    return PLAS_OK;
}

static plas_resistance resistance(const plas_column *column, double chi, double gamma) {
    double P = chi * column->P_squash;
    return (plas_resistance){.P = P, .chi = chi, .P_design = P / gamma, .gamma = gamma};
}

plas_status plas_column_ec3(const plas_column *column, plas_buckling_curve curve, double gamma_M1,
                            plas_resistance *result, plas_context *context) {
    static const double alpha[] = {0.13, 0.21, 0.34, 0.49, 0.76};
    plas_status status = require_steel(column, context);
    if (status != PLAS_OK)
        return status;
    if ((unsigned)curve > PLAS_CURVE_D || !(gamma_M1 > 0 && isfinite(gamma_M1)))
        return plas_column_refuse(context, PLAS_INVALID,
                                  "it needs a curve from a0 to d and a positive partial factor",
                                  NULL);
    double lambda = column->relative_slenderness;
    double Phi = (1 + alpha[curve] * (lambda - 0.2) + lambda * lambda) / 2;
    *result = resistance(column, fmin(1, 1 / (Phi + sqrt(Phi * Phi - lambda * lambda))), gamma_M1);
    return PLAS_OK;
}

plas_status plas_column_aisc(const plas_column *column, plas_resistance *result,
                             plas_context *context) {
    plas_status status = require_steel(column, context);
    if (status != PLAS_OK)
        return status;
    double ratio = column->P_squash / column->P_euler;
    double chi = ratio <= 2.25 ? pow(0.658, ratio) : 0.877 / ratio;
    *result = resistance(column, chi, 1 / PLAS_AISC_PHI);
    return PLAS_OK;
}

static double pn90_phi(double slenderness, double strength, double n) {
    double relative = slenderness / (84 * sqrt(215 * MPA / strength));
    return pow(1 + pow(relative, 2 * n), -1 / n);
}

plas_status plas_column_pn90(const plas_column *column, plas_buckling_curve curve, double fd,
                             plas_resistance *result, plas_context *context) {
    static const double exponents[] = {2.5, 2.0, 1.6, 1.2};
    plas_status status = require_steel(column, context);
    if (status != PLAS_OK)
        return status;
    if ((unsigned)curve > PLAS_CURVE_C)
        return plas_column_refuse(context, PLAS_INVALID, "it has no curve d",
                                  "use curve=a0, a, b or c");
    double fy = yield_stress(column), n = exponents[curve];
    if (fd < fy / 10 || above(fd, fy))
        return plas_column_refuse(context, PLAS_INVALID,
                                  "the design strength fd must lie between fy/10 and fy",
                                  "check its unit");
    double phi = pn90_phi(column->slenderness, fy, n);
    *result = resistance(column, phi, phi * fy / (pn90_phi(column->slenderness, fd, n) * fd));
    return PLAS_OK;
}

static plas_plate slenderer(plas_plate a, plas_plate b) {
    return a.ratio / a.limit >= b.ratio / b.limit ? a : b;
}

/* EN 1993-1-1 table 5.2, with epsilon scaled by E so that it serves other metals too. */
plas_plate plas_column_slenderest_plate(const plas_column *column) {
    const plas_shape *s = &column->section->shape;
    if (plas_column_require(column, PLAS_NEEDS_E_AND_YIELD, NULL) != PLAS_OK)
        return (plas_plate){NULL, NAN, NAN};
    double epsilon = sqrt(235 * MPA / yield_stress(column) * column->material->E / 210e9);
    double internal = 42 * epsilon, outstand = 14 * epsilon;
    plas_plate web = {"web", (s->h - 2 * (s->tf + s->r)) / s->tw, internal};
    plas_plate flange = {"flange", ((s->b - s->tw) / 2 - s->r) / s->tf, outstand};
    switch (s->kind) {
    case PLAS_SHAPE_I:
        return slenderer(web, flange);
    case PLAS_SHAPE_CHANNEL:
        return slenderer(web, (plas_plate){"flange", (s->b - s->tw - s->r) / s->tf, outstand});
    case PLAS_SHAPE_T:
        return slenderer((plas_plate){"web", (s->h - s->tf - s->r) / s->tw, outstand}, flange);
    case PLAS_SHAPE_BOX:
        return (plas_plate){"wall", (fmax(s->h, s->b) - 2 * fmax(s->t, s->r)) / s->t, internal};
    case PLAS_SHAPE_TUBE:
        return (plas_plate){"wall", s->d / s->t, 90 * epsilon * epsilon};
    default:
        return (plas_plate){NULL, NAN, NAN};
    }
}
