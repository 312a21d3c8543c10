/* Calling libplas: progress and Ctrl-C on the way in, faults as diagnostics on the way out. */
#ifndef INTERP_SOLVER_H
#define INTERP_SOLVER_H

#include "interp/vm.h"

/* A fresh context to pass to a libplas routine. Its fault is read by check_status(). */
plas_context *solver_context(Vm *vm);

/* What a fault's {node}, {member}, {index} and {value} stand for. Any may be left out. */
typedef struct {
    const char *node, *member, *index;
    Measure value;
} FaultNames;

/* Fails unless the status is PLAS_OK: with exit status 2 for invalid or too large data, else 3. */
void check_status(Vm *vm, Span span, plas_status status);

/* The same, for a caller that has looked at vm->solver.fault to choose the place and names. */
noreturn void fail_status(Vm *vm, Span span, plas_status status, FaultNames names);

/* The fault's reason as a sentence, for a method that says why it gives no number. */
const char *fault_reason(Vm *vm, plas_status status, FaultNames names);

#endif
