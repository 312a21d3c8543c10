/* The least sets of critical sections that turn a frame into a mechanism. */
#ifndef PLAS_LIMIT_HINGE_SETS_INTERNAL_H
#define PLAS_LIMIT_HINGE_SETS_INTERNAL_H

#include "runtime/limit/mechanisms.h"
#include "runtime/limit/program_internal.h"

#include <stdint.h>

typedef struct {
    plas_cut sections[PLAS_MAX_CRITICAL_SECTIONS];
    int section_count;
    uint64_t sets[PLAS_MAX_MECHANISMS]; /* bit i stands for sections[i] */
    int set_count;
} plas_hinge_sets;

/* `found` starts zeroed. PLAS_TOO_LARGE leaves no fault. */
plas_status plas_find_hinge_sets(const plas_program *program, plas_hinge_sets *found,
                                 plas_context *context);

#endif
