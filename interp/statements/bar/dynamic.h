/* The two methods of `solve dynamic`. */
#ifndef INTERP_STATEMENTS_BAR_DYNAMIC_H
#define INTERP_STATEMENTS_BAR_DYNAMIC_H

#include "interp/statements/bar/bar.h"
#include "runtime/fibre/dynamic.h"
#include "runtime/pulse/pulse.h"

/* Each puts its values, verdict and history into the result. */
void report_pulse_theory(Vm *vm, Result *result, const BarModel *model, const plas_pulse *pulse);
const plas_fibre_dynamic *report_fibre_motion(Vm *vm, Result *result, const BarModel *model);

/* True, false, or none where the theory stops short of knowing. */
Value pulse_collapses(const plas_pulse *pulse);

void fill_pulse_history(Vm *vm, Table *table, const void *model);

#endif
