/* Runs a block for every combination of values, on all cores, with the outcome of one core. */
#ifndef INTERP_EVAL_SWEEP_H
#define INTERP_EVAL_SWEEP_H

#include "interp/call.h"

enum { MAX_SWEEP_POINTS = 10000000, MAX_JOBS = 1024 };

/* Fills the result's tables `rows` and `warned`. The first columns are the keys of call->node. */
void run_sweep(Vm *vm, const Call *call, Result *result);

/* For the point that is running, vm->point. */
void point_row(Vm *vm, const Node *pairs);
void point_warning(Vm *vm, const char *message);
void point_assumptions(Vm *vm, const Remarks *assumed);

#endif
