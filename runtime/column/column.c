#include "runtime/column/column_internal.h"

#include <math.h>

plas_status plas_column_describe(const plas_bar *bar, plas_column *column, plas_context *context) {
    plas_status status = plas_bar_check(bar, context);
    if (status != PLAS_OK)
        return status;
    const plas_section *section = bar->section;
    if (!(section->A > 0 && section->I > 0))
        return plas_column_refuse(context, PLAS_INVALID,
                                  "a column needs a section with an area and a second moment",
                                  "give the section a shape, or give it A and I");
    *column = (plas_column){.bar = *bar,
                            .section = section,
                            .material = section->material_count == 1 ? section->materials : NULL,
                            .length = plas_buckling_length(bar),
                            .P_euler = plas_euler_load(bar),
                            .P_squash = section->Np_compression};
    bool has_stiffness = isfinite(section->EI / section->EA);
    double gyration = sqrt(has_stiffness ? section->EI / section->EA : section->I / section->A);
    column->slenderness = column->length / gyration;
    column->relative_slenderness = sqrt(column->P_squash / column->P_euler);
    if (!(column->slenderness >= PLAS_MIN_SLENDERNESS &&
          column->slenderness <= PLAS_MAX_SLENDERNESS))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "a slenderness of {value} is not that of a column",
                                      .remedy = "check the units of L and of the section",
                                      .value = column->slenderness});
    /* The formulas square the ratio of the two loads. */
    double ratio = column->P_squash / column->P_euler;
    if (fpclassify(column->P_euler) != FP_NAN &&
        !(isnormal(column->P_euler) && (isnan(ratio) || isnormal(ratio * ratio * ratio))))
        return plas_column_refuse(context, PLAS_INVALID,
                                  "the stiffness and strength of this column are out of all scale",
                                  "check the units of E and fy");
    return PLAS_OK;
}

plas_status plas_column_require(const plas_column *column, int needs, plas_context *context) {
    if ((needs & PLAS_NEEDS_E) && isnan(column->P_euler))
        return plas_column_refuse(context, PLAS_INVALID, "it needs the elastic modulus `E`",
                                  "use a material that has E");
    if ((needs & (PLAS_NEEDS_ONE_MATERIAL | PLAS_NEEDS_PROPORTIONAL_LIMIT)) && !column->material)
        return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                  "it holds for a section of one material",
                                  "use method=tangent or method=fibre");
    if ((needs & PLAS_NEEDS_YIELD) && isnan(column->P_squash))
        return plas_column_refuse(context, PLAS_INVALID, "it needs the yield stress `fy`",
                                  "use a material that has fy");
    if ((needs & PLAS_NEEDS_OUTLINE) && !column->section->has_shape)
        return plas_column_refuse(context, PLAS_INVALID, "it needs the shape of the section",
                                  "use any section but a generic one");
    if ((needs & PLAS_NEEDS_PROPORTIONAL_LIMIT) && isnan(column->material->fp))
        return plas_column_refuse(context, PLAS_INVALID, "it needs the proportional limit `fp`",
                                  "add fp=... to the material");
    return PLAS_OK;
}

double plas_column_least_euler_load(const plas_column *column) {
    const plas_section *section = column->section;
    double product = section->Ixy * section->EA / section->A;
    double mean = (section->EI + section->EI_other) / 2;
    double greatest = mean + hypot(section->EI - mean, product);
    /* By the determinant, which does not cancel for a thin strip. */
    double least = section->EI_other / greatest * section->EI - product / greatest * product;
    return column->P_euler * least / section->EI;
}
