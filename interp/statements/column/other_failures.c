#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"

static const double SAME = 1e-4; /* a square or a regular polygon, to the digits of its points */

static void warn_of_weaker_axis(Vm *vm, const ColumnJob *job, Span span) {
    const plas_section *section = job->column.section;
    double least = plas_column_least_euler_load(&job->column);
    if (!(least < job->column.P_euler * (1 - SAME)))
        return;
    bool inclined = fabs(section->Ixy) > SAME * sqrt(section->I * section->I_other);
    warn(vm, span,
         inclined ? "the result holds only if the column is braced sideways"
         : section->shape.weak
             ? "brace it sideways, or check that axis too, without `axis=weak`"
             : "brace it sideways, or check that axis too, with `axis=weak` on the section",
         "the column buckles first about %s axis, where Euler's load is %s",
         inclined ? "an inclined" : "its other", shown(vm, least, MEASURE_FORCE));
}

void warn_of_other_failures(Vm *vm, const ColumnJob *job) {
    const plas_section *section = job->column.section;
    const Call *declaration = job->model->section.declaration;
    Span span = declaration ? declaration->span : arg_span(job->model->declaration, "section");
    warn_of_weaker_axis(vm, job, span);
    plas_plate plate = plas_column_slenderest_plate(&job->column);
    if (plate.ratio > plate.limit)
        warn(
            vm, span,
            "no method covers local buckling, so the strength may be lower; use a stockier section",
            "the %s may buckle locally: it is %.3g times as wide as thick, and class 4 begins at "
            "%.3g",
            plate.name, plate.ratio, plate.limit);
    bool is_open = section->has_shape && !section->discrete && !section->closed;
    if (is_open && !(section->symmetric && section->symmetric_in_depth))
        warn(vm, span, "no method covers flexural-torsional buckling; check it apart",
             "an open section without two axes of symmetry may buckle sooner by twisting");
}
