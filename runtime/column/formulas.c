/* The classical closed formulas for the strength of a column. */
#include "runtime/column/column_internal.h"
#include "runtime/core/numeric.h"

#include <math.h>

static const double ROBERTSON = 0.003;
static const double ROUNDING = 1e-4; /* a length rounded at the limit still counts as on it */

static double elastic_limit(const plas_material *material) {
    if (!isnan(material->fp))
        return material->fp;
    double straight = plas_material_linear_limit(material, -1);
    return straight > 0 ? straight : material->fc;
}

static double has_yielded(double strain, void *column) {
    return plas_section_yielded(((const plas_column *)column)->section, -strain, 0) ? 1 : -1;
}

plas_status plas_column_euler(const plas_column *column, double *P, plas_context *context) {
    plas_status status = plas_column_require(column, PLAS_NEEDS_E, context);
    if (status != PLAS_OK)
        return status;
    const plas_section *section = column->section;
    double strain = column->P_euler / section->EA;
    double excess = column->P_euler / column->P_squash;
    for (int i = 0; i < section->material_count; i++)
        excess =
            fmax(excess, strain * section->materials[i].E / elastic_limit(&section->materials[i]));
    double yield_strain; /* residual stresses bring it forward */
    if (section->has_residual &&
        plas_root(has_yielded, (void *)column, 0, strain, 1e-9, &yield_strain) == PLAS_OK)
        excess = fmax(excess, strain / yield_strain);
    if (excess > 1 + 2 * ROUNDING)
        return plas_fail(
            context, PLAS_OUT_OF_RANGE,
            (plas_fault){.reason = "it holds only from slenderness {value} up",
                         .remedy = "a stockier bar is no longer elastic: use method=tangent, "
                                   "which also gives P_euler",
                         .value = column->slenderness * sqrt(excess)});
    *P = column->P_euler;
    return PLAS_OK;
}

typedef struct {
    double a, b, E;
} straight_line;

static double line_over_euler(double slenderness, void *data) {
    const straight_line *line = data;
    return (line->a - line->b * slenderness) * slenderness * slenderness -
           PLAS_PI * PLAS_PI * line->E;
}

/* The slenderness at which the line first meets Euler's curve; NAN when it passes below. */
static double meeting_point(straight_line line) {
    double nearest = 2 * line.a / (3 * line.b), slenderness;
    return plas_root(line_over_euler, &line, 0, nearest, 0, &slenderness) == PLAS_OK ? slenderness
                                                                                     : NAN;
}

plas_status plas_column_tetmajer(const plas_column *column, double a, double b, double *P,
                                 plas_context *context) {
    bool tabulated = !isnan(a) || !isnan(b);
    if (tabulated && !(a > 0 && b > 0))
        return plas_column_refuse(context, PLAS_INVALID, "its line needs both a and b",
                                  "give both, or neither for the line through fy and fp");
    int needs = tabulated ? PLAS_NEEDS_E | PLAS_NEEDS_ONE_MATERIAL
                          : PLAS_NEEDS_E_AND_YIELD | PLAS_NEEDS_PROPORTIONAL_LIMIT;
    plas_status status = plas_column_require(column, needs, context);
    if (status != PLAS_OK)
        return status;
    const plas_material *material = column->material;
    double A = column->section->A;
    double end = PLAS_PI * sqrt(material->E / material->fp);
    if (tabulated) {
        double meeting = meeting_point((straight_line){a, b, material->E});
        end = isnan(meeting) ? end : meeting;
        if (!(a > b * end))
            return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                      "the line a - b slenderness never meets Euler's curve",
                                      "check a and b, or end the line with fp=... on the material");
    } else {
        a = column->P_squash / A;
        b = (a - material->fp) / end;
    }
    *P = fmin(column->P_euler, column->P_squash);
    if (column->slenderness < end)
        *P = fmin(*P, (a - b * column->slenderness) * A);
    return PLAS_OK;
}

plas_status plas_column_johnson(const plas_column *column, double *P, plas_context *context) {
    plas_status status = plas_column_require(column, PLAS_NEEDS_E_AND_YIELD, context);
    if (status != PLAS_OK)
        return status;
    double ratio = column->P_squash / column->P_euler;
    *P = ratio <= 2 ? column->P_squash * (1 - ratio / 4) : column->P_euler;
    return PLAS_OK;
}

plas_status plas_column_rankine(const plas_column *column, double crushing, double k, double *P,
                                plas_context *context) {
    if (crushing <= 0 || k < 0)
        return plas_column_refuse(context, PLAS_INVALID, "Rankine's constants must be positive",
                                  NULL);
    int needs = PLAS_NEEDS_ONE_MATERIAL | (isnan(crushing) ? PLAS_NEEDS_YIELD : 0) |
                (isnan(k) ? PLAS_NEEDS_E : 0);
    plas_status status = plas_column_require(column, needs, context);
    if (status != PLAS_OK)
        return status;
    double squash = isnan(crushing) ? column->P_squash : crushing * column->section->A;
    *P = squash / (1 + (isnan(k) ? squash / column->P_euler
                                 : k * column->slenderness * column->slenderness));
    if (!isnormal(*P))
        return plas_column_refuse(context, PLAS_INVALID, "Rankine's constants are out of all scale",
                                  "check their units");
    return PLAS_OK;
}

double plas_column_imperfection(const plas_column *column) {
    double bow = column->bar.e * plas_mode_amplitude(column->bar.ends);
    return bow * column->section->A / column->section->Wel;
}

double plas_column_robertson(const plas_column *column) {
    return ROBERTSON * column->slenderness;
}

/* With x = P/P_euler and r = A fy/P_euler, the extreme fibre yields when x (eta/(1 - x) + side) =
 * r, where side is 1 on the concave face and -1 on the convex one. Written not to cancel. */
static double first_yield(double r, double eta, double side) {
    double b = r + eta + side;
    double root = side > 0 ? hypot(r + eta - 1, 2 * sqrt(eta)) : hypot(b, 2 * sqrt(r));
    return b > 0 ? 2 * r / (b + root) : (root - b) / 2;
}

plas_status plas_column_perry(const plas_column *column, double eta, double *P,
                              plas_context *context) {
    int needs = PLAS_NEEDS_E_AND_YIELD | (isnan(eta) ? PLAS_NEEDS_OUTLINE : 0);
    plas_status status = plas_column_require(column, needs, context);
    if (status != PLAS_OK)
        return status;
    double concave = first_yield(column->P_squash / column->P_euler, eta, 1);
    double convex = first_yield(column->section->Np / column->P_euler, eta, -1);
    *P = fmin(concave, convex) * column->P_euler;
    if (!(eta >= 0 && isnormal(*P)))
        return plas_column_refuse(context, PLAS_INVALID,
                                  "the imperfection is negative or out of all scale",
                                  "check the bow e");
    return PLAS_OK;
}
