/* The classical theories and the fibre solver, as methods of `solve column`. */
#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"
#include "runtime/fibre/column.h"

static const char *bow_taken(Vm *vm, const ColumnJob *job) {
    if (isnan(job->model->bar.e))
        assume(vm, "bow e = L/1000");
    return shown(vm, job->column.bar.e, MEASURE_LENGTH);
}

static plas_status by_euler(Vm *vm, const ColumnJob *job, Strength *strength) {
    strength->basis = "straight, with the elastic modulus";
    return plas_column_euler(&job->column, &strength->P, solver_context(vm));
}

static plas_status report_bifurcation(Vm *vm, const ColumnJob *job, plas_status status,
                                      const plas_bifurcation *found, Strength *strength) {
    if (status != PLAS_OK)
        return status;
    strength->P = found->P;
    if (job->alone) {
        result_number(vm, job->result, "modulus", found->modulus);
        result_number(vm, job->result, "strain", found->strain);
    }
    return PLAS_OK;
}

static plas_status by_tangent(Vm *vm, const ColumnJob *job, Strength *strength) {
    plas_bifurcation found;
    plas_status status = plas_column_tangent(&job->column, &found, solver_context(vm));
    strength->basis = "straight: it starts to bow here";
    return report_bifurcation(vm, job, status, &found, strength);
}

static plas_status by_reduced(Vm *vm, const ColumnJob *job, Strength *strength) {
    plas_bifurcation found;
    plas_status status = plas_column_reduced(&job->column, &found, solver_context(vm));
    strength->basis = "straight: the convex side unloads";
    return report_bifurcation(vm, job, status, &found, strength);
}

static plas_status by_tetmajer(Vm *vm, const ColumnJob *job, Strength *strength) {
    strength->basis = arg_given(job->call, "a") ? "the line a, b" : "a line from fy to fp";
    return plas_column_tetmajer(&job->column, arg_number(job->call, "a"),
                                arg_number(job->call, "b"), &strength->P, solver_context(vm));
}

static plas_status by_johnson(Vm *vm, const ColumnJob *job, Strength *strength) {
    strength->basis = job->column.P_euler >= job->column.P_squash / 2
                          ? "on the parabola"
                          : "past the parabola: Euler's load";
    return plas_column_johnson(&job->column, &strength->P, solver_context(vm));
}

static plas_status by_rankine(Vm *vm, const ColumnJob *job, Strength *strength) {
    double crushing = arg_number(job->call, "crushing"), k = arg_number(job->call, "k");
    strength->basis =
        isnan(crushing) && isnan(k) ? "1/P = 1/P_squash + 1/P_euler" : "the constants given";
    return plas_column_rankine(&job->column, crushing, k, &strength->P, solver_context(vm));
}

static plas_status by_perry(Vm *vm, const ColumnJob *job, Strength *strength) {
    bool robertson = arg_flag(job->call, "robertson"), given = arg_given(job->call, "eta");
    if (robertson && given)
        fail(vm, arg_span(job->call, "eta"), "keep one of them",
             "`eta` and `robertson` both set the imperfection");
    double eta = robertson ? plas_column_robertson(&job->column)
                 : given   ? arg_number(job->call, "eta")
                           : plas_column_imperfection(&job->column);
    plas_status status = plas_column_perry(&job->column, eta, &strength->P, solver_context(vm));
    if (status != PLAS_OK)
        return status;
    strength->basis = robertson || given ? format(vm, "first yield, eta %.3g", eta)
                                         : format(vm, "first yield, bow %s", bow_taken(vm, job));
    if (job->alone)
        result_number(vm, job->result, "eta", eta);
    return PLAS_OK;
}

static void free_fibres(void *solution) {
    plas_fibre_column_free(solution);
}

static void fill_path(Vm *vm, Table *table, const void *data) {
    const plas_fibre_column *solution = data;
    for (const plas_column_point *p = solution->path; p < solution->path + solution->count; p++)
        table_numbers(vm, table, (double[]){p->w, p->P, p->shortening}, 3);
}

static plas_status by_fibres(Vm *vm, const ColumnJob *job, Strength *strength) {
    plas_fibre_column *solution = scratch(vm, 1, sizeof *solution);
    defer(vm, free_fibres, solution);
    plas_status status = plas_fibre_column_solve(
        &job->column.bar, arg_number(job->call, "tolerance"), solution, solver_context(vm));
    if (status == PLAS_OK)
        strength->P = solution->peak.P;
    if (!job->result)
        return status;
    job->result->is_partial = status == PLAS_NO_CONVERGENCE;
    if (solution->count && (status == PLAS_OK || status == PLAS_NO_CONVERGENCE)) {
        result_lazy_table(vm, job->result, "path", fill_path, solution);

        strength->basis = format(vm, "the peak, bow %s, %s residual stresses", bow_taken(vm, job),
                                 job->column.section->has_residual ? "with" : "no");
    }
    if (status != PLAS_OK)
        return status;
    result_optional(vm, job->result, "error", solution->accuracy.error);
    if (job->alone) {
        result_number(vm, job->result, "w", solution->peak.w);
        result_number(vm, job->result, "shortening", solution->peak.shortening);
    }
    return PLAS_OK;
}

const ColumnMethod column_methods[COLUMN_METHOD_COUNT] = {
    {"Euler's formula", by_euler},
    {"Odorowicz's theory", column_by_odorowicz},
    {"the tangent modulus", by_tangent},
    {"the reduced modulus", by_reduced},
    {"the Tetmajer-Jasinski line", by_tetmajer, {"a", "b"}},
    {"Johnson's formula", by_johnson},
    {"Rankine's formula", by_rankine, {"crushing", "k"}},
    {"Perry's formula", by_perry, {"eta", "robertson"}},
    {"EN 1993-1-1", column_by_ec3, {"curve", "gamma"}},
    {"AISC 360", column_by_aisc},
    {"PN-90/B-03200", column_by_pn90, {"curve", "fd"}},
    {"fibres", by_fibres, {"tolerance"}, MEASURE_FORCE}};

const char *column_method_name(int index) {
    static const char *const names[COLUMN_METHOD_COUNT] = {COLUMN_METHODS};
    return names[index];
}

plas_status column_strength(Vm *vm, const ColumnJob *job, int index, Strength *strength) {
    *strength = (Strength){.P_design = NAN, .gamma = NAN};
    plas_status status = column_methods[index].solve(vm, job, strength);
    if (status != PLAS_OK)
        strength->P = NAN;
    return status;
}
