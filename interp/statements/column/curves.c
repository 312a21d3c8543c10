/* Column curves: each method's strength against slenderness, for the section of the bar. */
#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"

enum { CURVE_POINTS = 80 };
static const double RELATIVE_REACH = 2.5; /* by this relative slenderness the curves have merged */
static const double MARGIN = 1.25;        /* past the bar itself */

static double stress_at(Vm *vm, const ColumnJob *job, int method, double slenderness) {
    ColumnJob other = {.call = job->call, .model = job->model};
    plas_bar bar = job->column.bar;
    bar.L *= slenderness / job->column.slenderness;
    bar.e *= slenderness / job->column.slenderness;
    Strength strength;
    plas_status status = plas_column_describe(&bar, &other.column, solver_context(vm));
    if (status == PLAS_OK)
        status = column_strength(vm, &other, method, &strength);
    if (status == PLAS_INVALID || status == PLAS_OUT_OF_RANGE)
        return NAN;
    if (status != PLAS_OK)
        fail_status(vm, job->call->span, status,
                    (FaultNames){.value = column_methods[method].fault});
    return strength.P / bar.section->A;
}

void fill_column_curves(Vm *vm, Table *table, const void *data) {
    const ColumnJob *job = data;
    const plas_column *column = &job->column;
    double reach =
        column->slenderness * fmax(MARGIN, RELATIVE_REACH / column->relative_slenderness);
    for (int method = 0; method < COLUMN_METHOD_COUNT; method++) {
        if (job->alone && method != arg_choice(job->call, "method") - 1)
            continue;
        for (int i = 1; i <= CURVE_POINTS; i++) {
            double slenderness = reach * i / CURVE_POINTS;
            double stress = stress_at(vm, job, method, slenderness);
            if (isnan(stress))
                continue;
            table_text(vm, table, column_method_name(method));
            table_numbers(vm, table, (double[]){slenderness, stress}, 2);
        }
    }
}
