/* The design codes, as methods of `solve column`. */
#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"

static const char *const curve_names[] = {COLUMN_CURVES};
static const double THICK_PLATE = 0.0400001; /* EN 1993-1-1 table 3.1 lowers fy above 40 mm */
static const double CROOKED = 500.0; /* L/e: twice the bow of L/1000 behind the codes' curves */

static void warn_of_crookedness(Vm *vm, const ColumnJob *job) {
    const plas_bar *bar = &job->model->bar;
    if (job->result && bar->e * CROOKED > bar->L * (1 + 1e-9))
        warn(vm, arg_span(job->model->declaration, "e"),
             "method=perry and method=fibre take the bow as given",
             "the codes ignore this bow of L/%.3g: their curves are for a bar straight to about "
             "L/1000",
             bar->L / bar->e);
}

static void report(Vm *vm, const ColumnJob *job, plas_resistance resistance, const char *basis,
                   Strength *strength) {
    *strength = (Strength){resistance.P, resistance.P_design, resistance.gamma, basis};
    warn_of_crookedness(vm, job);
    if (job->alone)
        result_number(vm, job->result, "chi", resistance.chi);
}

static const char *name_curve(Vm *vm, const ColumnJob *job, plas_buckling_curve curve) {
    if (job->alone)
        result_text(vm, job->result, "curve", curve_names[curve]);
    return format(vm, "curve %s", curve_names[curve]);
}

static double thickness(const plas_shape *shape) {
    if (shape->kind == PLAS_SHAPE_RECT)
        return fmin(shape->b, shape->h);
    return shape->kind == PLAS_SHAPE_CIRCLE ? shape->d : fmax(shape->t, fmax(shape->tf, shape->tw));
}

plas_status column_by_ec3(Vm *vm, const ColumnJob *job, Strength *strength) {
    const plas_shape *shape = &job->column.section->shape;
    plas_buckling_curve curve = (plas_buckling_curve)arg_choice(job->call, "curve");
    const char *row = NULL;
    plas_status status = PLAS_OK;
    plas_resistance resistance;
    if (!arg_given(job->call, "curve"))
        status = plas_ec3_curve(&job->column, &curve, &row, solver_context(vm));
    if (status == PLAS_OK)
        status = plas_column_ec3(&job->column, curve, arg_number(job->call, "gamma"), &resistance,
                                 solver_context(vm));
    if (status != PLAS_OK)
        return status;
    if (row)
        assume(vm, "curve %s, from EN 1993-1-1 table 6.2 (%s%s)", curve_names[curve], row,
               shape->kind != PLAS_SHAPE_I ? ""
               : shape->weak               ? ", weak axis"
                                           : ", strong axis");
    if (job->result && thickness(shape) > THICK_PLATE)
        result_note(vm, job->result,
                    "EN 1993-1-1 lowers the yield stress of steel thicker than 40 mm, as here; fy "
                    "was taken as given.");
    report(vm, job, resistance, name_curve(vm, job, curve), strength);
    return PLAS_OK;
}

plas_status column_by_aisc(Vm *vm, const ColumnJob *job, Strength *strength) {
    plas_resistance resistance;
    plas_status status = plas_column_aisc(&job->column, &resistance, solver_context(vm));
    if (status != PLAS_OK)
        return status;
    report(vm, job, resistance, "section E3; LRFD takes phi = 0.90", strength);
    if (job->alone)
        result_number(vm, job->result, "P_allowable", resistance.P / PLAS_AISC_OMEGA);
    return PLAS_OK;
}

plas_status column_by_pn90(Vm *vm, const ColumnJob *job, Strength *strength) {
    plas_buckling_curve curve = (plas_buckling_curve)arg_choice(job->call, "curve");
    double fd = arg_number(job->call, "fd");
    plas_resistance resistance;
    plas_status status = plas_column_pn90(&job->column, curve, fd, &resistance, solver_context(vm));
    if (status != PLAS_OK)
        return status;
    if (!arg_given(job->call, "curve"))
        return plas_fail(solver_context(vm), PLAS_INVALID,
                         (plas_fault){.reason = "it needs the buckling `curve`",
                                      .remedy = "add curve=a0, a, b or c"});
    report(vm, job, resistance,
           format(vm, "%s; withdrawn%s", name_curve(vm, job, curve),
                  isnan(fd) ? "; its design value needs `fd`" : ""),
           strength);
    return PLAS_OK;
}
