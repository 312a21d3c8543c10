/* Odorowicz's theory, as a method of `solve column`. */
#include "runtime/column/odorowicz.h"
#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"

enum { DEPTH_STEPS = 4 }; /* on each side of the centroid; the stress is a straight line */

typedef struct {
    plas_odorowicz state;
    const plas_section *section;
} Limit;

static void fill_stresses(Vm *vm, Table *table, const void *data) {
    const Limit *limit = data;
    for (int i = DEPTH_STEPS; i >= -DEPTH_STEPS; i--) {
        double y = (i > 0 ? limit->section->top : -limit->section->bottom) * i / DEPTH_STEPS;
        plas_odorowicz_fibre fibre = plas_odorowicz_at(&limit->state, y);
        table_numbers(vm, table, (double[]){y, fibre.stress, fibre.strain, fibre.strain_perm}, 4);
    }
}

static void report(Vm *vm, Result *result, const plas_odorowicz *r) {
    const NamedNumber values[] = {{"lambda_H", r->lambda_H},
                                  {"lambda_r", r->lambda_r},
                                  {"kappa", r->shape.kappa},
                                  {"chi_r", r->shape.chi_r},
                                  {"beta_H", r->shape.beta_H},
                                  {"zeta", r->shape.zeta},
                                  {"beta", r->beta},
                                  {"modulus", r->E_w},
                                  {"P_bow", r->P_bow},
                                  {"w", r->w},
                                  {"w_limit", r->w_limit},
                                  {"alpha", r->alpha},
                                  {"radius", r->radius},
                                  {"offset", r->offset},
                                  {"shortening", r->shortening_axial + r->shortening_bend},
                                  {"shortening_axial", r->shortening_axial},
                                  {"shortening_bend", r->shortening_bend},
                                  {"strain", r->strain},
                                  {"strain_perm", r->strain_perm},
                                  {"sigma_concave", r->sigma_concave},
                                  {"sigma_convex", r->sigma_convex},
                                  {"U_H", r->U_H},
                                  {"U_bend", r->U_bend},
                                  {"U_axial", r->U_axial},
                                  {"n_e", r->n_e},
                                  {"n_H", r->n_H}};
    report_numbers(vm, result, values, COUNT_OF(values));
    result_text(vm, result, "range", r->elastic ? "elastic" : "elastoplastic");
    result_note(
        vm, result,
        "It takes the bar as straight and free of residual stress, and never uses the yield "
        "stress. Compression is positive.");
    if (r->sigma_concave > r->n_e * r->sigma)
        result_note(vm, result,
                    "It keeps the stress linear up to {sigma_concave}, which is past yield.");
}

plas_status column_by_odorowicz(Vm *vm, const ColumnJob *job, Strength *strength) {
    Limit *limit = scratch(vm, 1, sizeof *limit);
    limit->section = job->column.section;
    plas_status status = plas_column_odorowicz(&job->column, &limit->state, solver_context(vm));
    if (status != PLAS_OK)
        return status;
    strength->P = limit->state.P;
    strength->basis = "one author's theory, not a design resistance";
    if (job->result && job->column.bar.ends != PLAS_ENDS_PINNED)
        warn(vm, arg_span(job->model->declaration, "ends"),
             "its values are those of a pinned bar of the same buckling length",
             "Odorowicz treats pinned ends only");
    if (job->alone) {
        report(vm, job->result, &limit->state);
        result_lazy_table(vm, job->result, "stresses", fill_stresses, limit);
    }
    return PLAS_OK;
}
